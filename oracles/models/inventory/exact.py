"""Steady-state values by renewal theory.

Between two orders, the position is j below S for m(j) periods on average. What is on hand or owed
a lead time later is that position less the demand of lead time + 1 periods.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Domain, Plan
from oracles.errors import InputError
from oracles.models.inventory.distribution import Cover, renewal_sequence, total_of
from oracles.models.inventory.item import Item
from oracles.problem import Exact, ExactValues, Floats

_MOST_LEVELS = 2_000_000
_MOST_PLANS_SEARCHED = 150_000_000
_TOLERANCE = 1e-13


def exact_for(item: Item, domain: Domain) -> Exact | None:
    """None where the position no longer settles what is in stock, or the sums are too long."""
    if item.lead.variance or (item.settings.lost_sales and item.lead.most):
        return None
    if item.smallest_order > 1:
        return None
    widest = domain.highs[1] - domain.lows[0]
    if max(item.demand.most * (item.lead.most + 1), widest) > _MOST_LEVELS:
        return None
    return ExactInventory(item, domain)


class ExactInventory(Exact):
    def __init__(self, item: Item, domain: Domain) -> None:
        self._item, self._settings = item, item.settings
        self._points = int(domain.lows[0]), int(domain.highs[0])
        self._levels = int(domain.lows[1]), int(domain.highs[1])
        self._chances = item.demand.on_grid()
        self._before = Cover(total_of(self._chances, item.lead.most))
        self._after = Cover(total_of(self._chances, item.lead.most + 1))

    def values(self, plan: Plan) -> ExactValues:
        visits = self._visits(plan[1] - plan[0] + 1)
        totals = self._per_period(plan[1] - np.arange(len(visits))) @ visits
        cost, stockouts, unmet = (totals / visits.sum()).tolist()
        limited = (
            (self._settings.max_stockout_rate, stockouts),
            (self._settings.min_fill_rate, 1 - unmet),
        )
        return ExactValues(
            cost + self._settings.fixed_cost / float(visits.sum()),
            tuple(value for target, value in limited if target is not None),
        )

    def optimum(self) -> Plan | None:
        """Widens S − s one unit at a time, for every S at once."""
        (least_point, most_point), (least_level, most_level) = self._points, self._levels
        levels, widest = np.arange(least_level, most_level + 1), most_level - least_point
        if len(levels) * widest > _MOST_PLANS_SEARCHED:
            return None
        per_period = self._per_period(np.arange(least_level - widest, most_level + 1))
        totals, cycle = np.zeros((3, len(levels))), 0.0
        best, least_cost = None, np.inf
        for gap, visits in enumerate(self._visits(widest + 1).tolist()):
            totals += visits * per_period[:, widest - gap : widest - gap + len(levels)]
            cycle += visits
            first = max(least_point + gap - least_level, 0)
            inside = totals[:, first : max(most_point + gap - least_level + 1, 0)]
            if gap and inside.size:
                at, cost = self._cheapest(inside, cycle)
                if cost < least_cost * (1 - _TOLERANCE):
                    level = int(levels[first + at])
                    best, least_cost = (level - gap, level), cost
        return best

    def _cheapest(self, totals: Floats, cycle: float) -> tuple[int, float]:
        """Among columns of totals over one order cycle, the cheapest that meets the targets."""
        most_stockouts = self._settings.max_stockout_rate or 2.0
        most_unmet = 1 - (self._settings.min_fill_rate or -1.0)
        meets = totals[1] <= (most_stockouts + _TOLERANCE) * cycle
        meets &= totals[2] <= (most_unmet + _TOLERANCE) * cycle
        costs = np.where(meets, totals[0], np.inf)
        at = int(costs.argmin())
        return at, (float(costs[at]) + self._settings.fixed_cost) / cycle

    @cached_property
    def _visits_in_range(self) -> Floats:
        return renewal_sequence(self._chances, self._levels[1] - self._points[0] + 1)

    def _visits(self, size: int) -> Floats:
        if size <= len(self._visits_in_range):
            return self._visits_in_range[:size]
        if size > 2 * _MOST_LEVELS:
            raise InputError("This plan's orders are too large for exact values.")
        return renewal_sequence(self._chances, size)

    def _per_period(self, positions: NDArray[np.int64]) -> Floats:
        """For each position: the cost but for orders placed, a stockout's chance, the share unmet."""
        settings, mean = self._settings, self._item.demand.mean
        short = self._after.units_short(positions)
        unmet = short - self._before.units_short(positions)
        cost = (
            settings.unit_cost * (mean - unmet if settings.lost_sales else mean)
            + settings.holding_cost * self._after.units_left(positions)
            + settings.shortage_cost * short
        )
        return np.array([cost, self._after.chance_short(positions), unmet / mean])
