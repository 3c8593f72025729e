"""The inventory problem. A plan is (reorder point s, order-up-to level S)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from oracles.domain import Plan
from oracles.histories import DemandHistory
from oracles.kernels.lanes import LANES
from oracles.models.inventory import explain
from oracles.models.inventory.item import Item
from oracles.models.inventory.ranges import least_gap, search_domain
from oracles.models.inventory.renewal.exact import exact_for
from oracles.models.inventory.settings import MOST_UNITS, InventorySettings
from oracles.models.inventory.simulation.long_run import (
    PathSimulator,
    PlainSimulator,
    run_length_for,
)
from oracles.models.inventory.simulation.path_kernel import COST, HOLDING, SHORTAGE, WASTE_COST
from oracles.models.inventory.targets import limits_of
from oracles.models.inventory.terms import Terms
from oracles.models.inventory.textbook import Textbook
from oracles.models.inventory.today import Today, today
from oracles.problem import Evidence, Exact, Floats, Limit, Objective, Plans, Problem, Vocabulary
from oracles.streams import Block, stream_key
from oracles.views import View

_SAMPLE_PERIODS = (60, 1_000)


class Inventory(Problem):
    vocabulary = Vocabulary("simulation")
    lanes = LANES

    def __init__(
        self,
        settings: InventorySettings,
        sales: DemandHistory | float,
        cautions: Sequence[str] = (),
    ) -> None:
        """`cautions` say why the history may be a poor guide."""
        self.history_cautions = tuple(cautions)
        history = sales if isinstance(sales, DemandHistory) else None
        self._item, self._history = Item.of(settings, sales), history
        self._period = self._item.terms.period
        self.run_length = run_length_for(self._item)
        self.mean_demand = self._item.demand.mean
        self.domain = search_domain(self._item)
        self.objective = Objective("Cost", output=0, unit=f"per {self._period}")
        self._measures, self.limits = _measures_and_limits(self._item.terms)
        self.output_count = len(self._measures)

    @cached_property
    def _simulator(self) -> PlainSimulator | PathSimulator:
        if not self._item.terms.is_plain:
            return PathSimulator(self._item, self.run_length, self._measures)
        widest_gap = int(self.domain.highs[1] - self.domain.lows[0])
        return PlainSimulator(self._item, self.run_length, self._measures, widest_gap)

    @cached_property
    def _textbook(self) -> Textbook:
        return Textbook(self._item)

    def simulate(self, plans: Plans, block: Block) -> Floats:
        return self._simulator.outputs(plans, block)

    def starting_plans(self) -> Sequence[Plan]:
        plans = [*self._textbook.starting_plans(), self._textbook.safety_stock_plan()]
        return list(dict.fromkeys(self._in_range(plan) for plan in plans))

    def moves(self, plan: Plan) -> Iterable[Plan]:
        """Shift both levels, or trade a higher reorder point against smaller orders.

        Along a target, one unit of s is worth several of S, so the trades come in rising sizes.
        """
        point, level = plan
        stride = max(1, (level - point) // 50)
        steps = [(1, 1), (stride, stride), *((stride, -stride * k) for k in (1, 2, 4, 8))]
        near = [(point + way * a, level + way * b) for a, b in steps for way in (1, -1)]
        return [other for other in dict.fromkeys(near) if other in self.domain]

    def adjust(self, plan: Plan, shortfall: Sequence[float]) -> Plan | None:
        shift = self._textbook.shift(plan, shortfall)
        return self._in_range((plan[0] + shift, plan[1] + shift))

    def baselines(self) -> Mapping[str, Plan]:
        return {"Textbook safety stock": self._textbook.safety_stock_plan()}

    def objection(self, plan: Plan) -> str | None:
        if len(plan) != self.domain.dimension:
            return self.domain.objection(plan)
        if plan[0] > plan[1]:
            return f"its reorder point, {plan[0]}, is above its order-up-to level, {plan[1]}"
        if max(-plan[0], plan[1]) > MOST_UNITS:
            return f"its numbers must lie within ±{MOST_UNITS:,}"
        if self._item.settings.lost_sales and plan[0] < 1:
            return "with lost sales, a reorder point below 1 never places an order"
        return None

    def describe(self, plan: Plan) -> str:
        return explain.description(self._item.terms, plan)

    def views(self, evidence: Evidence) -> Sequence[View]:
        item, plan, unit = self._item, evidence.plan, self.objective.unit
        order = max(plan[1] - plan[0], item.smallest_order)
        five_cycles = round(5 * order / item.demand.mean) + 2 * item.terms.longest_lead
        periods = min(max(five_cycles, _SAMPLE_PERIODS[0]), _SAMPLE_PERIODS[1])
        sample = self._simulator.sample(plan, stream_key(0, "illustration"), periods)
        plans = {"This plan": evidence, **evidence.baselines}
        now = self.today(plan)
        return (
            *([explain.today_table(now, self._period)] if now else []),
            explain.stock_chart(item, plan, sample, self._period),
            explain.cost_chart(plans, self._measures, unit),
            explain.comparison_table(plans, self._measures, self.limits, unit),
        )

    def notes(self) -> Sequence[str]:
        return explain.notes(self._item, self._history, self.run_length)

    def today(self, plan: Plan) -> Today | None:
        item = self._item
        expected = np.full(1, item.demand.mean)
        return today(item.settings, item.terms, plan, expected, np.ones(1, dtype=bool))

    def cautions(self, evidence: Evidence) -> Sequence[str]:
        return self.history_cautions

    def exact(self) -> Exact | None:
        return exact_for(self._item, self.domain)

    def _in_range(self, plan: Plan) -> Plan:
        point, level = self.domain.nearest(plan)
        point = min(point, int(self.domain.highs[1]))
        return point, max(level, point + least_gap(self._item))


def _measures_and_limits(terms: Terms) -> tuple[list[int], tuple[Limit, ...]]:
    """Only what this study needs is an output, since solvers store and sum every one."""
    measures, limits = [COST], []
    for limit in limits_of(terms):
        at = len(measures)
        limits.append(replace(limit, output=at, per=None if limit.per is None else at + 1))
        measures += [limit.output] if limit.per is None else [limit.output, limit.per]
    measures += [HOLDING, SHORTAGE] if terms.shortage_cost else [HOLDING]
    return measures + [WASTE_COST] * bool(terms.shelf_life and terms.waste_cost), tuple(limits)
