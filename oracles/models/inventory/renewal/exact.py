"""Steady-state values by renewal theory.

Between two orders, the position is j below where the first left it for m(j) periods on average.
What is on hand or owed a lead time later is that position less the demand of lead time + 1 periods.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Domain, Plan
from oracles.errors import InputError
from oracles.models.inventory.item import Item
from oracles.models.inventory.ranges import least_gap
from oracles.models.inventory.renewal.distribution import (
    Cover,
    convolve,
    renewal_sequence,
    total_of,
)
from oracles.models.inventory.renewal.overshoot import LARGEST_LOT, MOST_LEVELS, overshoot_chances
from oracles.problem import Exact, ExactValues, Floats

_MOST_PLANS_SEARCHED = 150_000_000
_MOST_LOT_WORK = 100_000_000
_TOLERANCE = 1e-13


def exact_for(item: Item, domain: Domain) -> Exact | None:
    """None where the position no longer settles what is in stock, or the sums are too long."""
    lost_sales, lot = item.settings.lost_sales, item.smallest_order
    if not item.terms.is_plain:
        return None
    if len(item.lead.values) > 1 or (lost_sales and (item.lead.most or lot > 1)):
        return None
    widest = domain.highs[1] - domain.lows[0]
    if max(item.demand.most * max(item.lead.most + 1, lot), widest) > MOST_LEVELS:
        return None
    if lot > LARGEST_LOT:
        return None
    return ExactInventory(item, domain) if lot == 1 else ExactInLots(item, domain)


class ExactInventory(Exact):
    """Every order lifts the position to S exactly."""

    def __init__(self, item: Item, domain: Domain) -> None:
        self._item, self._terms = item, item.terms
        self._overshoot = item.smallest_order - 1
        self._points = int(domain.lows[0]), int(domain.highs[0])
        self._levels = int(domain.lows[1]), int(domain.highs[1])
        self._widest = self._levels[1] - self._points[0]
        self._chances = item.demand.on_grid()
        self._before = Cover(total_of(self._chances, item.lead.most))
        self._after = Cover(total_of(self._chances, item.lead.most + 1))

    def values(self, plan: Plan) -> ExactValues:
        visits = self._visits(plan[1] - plan[0])
        positions = plan[1] + self._overshoot - np.arange(len(visits))
        cost, stockouts, unmet = (self._per_period(positions) @ visits / visits.sum()).tolist()
        limited = (
            (self._terms.max_stockout_rate, stockouts),
            (self._terms.min_fill_rate, 1 - unmet),
        )
        return ExactValues(
            cost + self._terms.fixed_cost / float(visits.sum()),
            tuple(value for target, value in limited if target is not None),
        )

    def optimum(self) -> Plan | None:
        if self._search_is_too_long():
            return None
        (least_point, most_point), (least_level, most_level) = self._points, self._levels
        positions = np.arange(least_level - self._widest, most_level + self._overshoot + 1)
        best, least_cost = None, np.inf
        for gap, cycle, totals in self._cycle_totals(self._per_period(positions)):
            first = max(least_point + gap - least_level, 0)
            inside = totals[:, first : max(most_point + gap - least_level + 1, 0)]
            if inside.size and gap >= least_gap(self._item):
                at, cost = self._cheapest(inside, cycle)
                if cost < least_cost * (1 - _TOLERANCE):
                    level = least_level + first + at
                    best, least_cost = (level - gap, level), cost
        return best

    def _search_is_too_long(self) -> bool:
        return (self._levels[1] - self._levels[0] + 100) * self._widest > _MOST_PLANS_SEARCHED

    def _cycle_totals(self, per_period: Floats) -> Iterator[tuple[int, float, Floats]]:
        """Each S − s, its mean cycle length, and `per_period` summed over a cycle for every S."""
        count = per_period.shape[1] - self._widest
        totals, cycle = np.zeros((3, count)), 0.0
        for gap, visits in enumerate(self._visits(self._widest).tolist()):
            totals += visits * per_period[:, self._widest - gap :][:, :count]
            cycle += visits
            yield gap, cycle, totals

    def _cheapest(self, totals: Floats, cycle: float) -> tuple[int, float]:
        """Among columns of totals over one order cycle, the cheapest that meets the targets."""
        meets = np.ones(totals.shape[1], dtype=bool)
        if (most := self._terms.max_stockout_rate) is not None:
            meets &= totals[1] <= (most + _TOLERANCE) * cycle
        if (least := self._terms.min_fill_rate) is not None:
            meets &= totals[2] <= (1 - least + _TOLERANCE) * cycle
        costs = np.where(meets, totals[0], np.inf)
        at = int(costs.argmin())
        return at, (float(costs[at]) + self._terms.fixed_cost) / cycle

    def _visits(self, gap: int) -> Floats:
        """The mean periods of a cycle spent at each position, from the highest down to s."""
        size = gap + self._overshoot + 1
        if size <= len(self._renewal):
            return self._renewal[:size]
        if size > 2 * MOST_LEVELS:
            raise InputError("This plan's orders are too large for exact values.")
        return renewal_sequence(self._chances, size)

    @cached_property
    def _renewal(self) -> Floats:
        return renewal_sequence(self._chances, self._widest + self._overshoot + 1)

    def _per_period(self, positions: NDArray[np.int64]) -> Floats:
        """By position: the cost without the fixed part, a stockout's chance, the share unmet."""
        terms, mean = self._terms, self._item.demand.mean
        short = self._after.units_short(positions)
        unmet = short - self._before.units_short(positions)
        cost = (
            terms.unit_cost * (mean - unmet if terms.lost_sales else mean)
            + terms.holding_cost * self._after.units_left(positions)
            + terms.shortage_cost * short
        )
        return np.array([cost, self._after.chance_short(positions), unmet / mean])


class ExactInLots(ExactInventory):
    """Packs and minimum orders overshoot S, by amounts that form a Markov chain."""

    def _search_is_too_long(self) -> bool:
        each_gap = self._item.smallest_order * (1_000 + len(self._chances) ** 2 // 100)
        each_gap += (self._levels[1] - self._levels[0] + 1) * self._widest // 100
        return self._widest * each_gap > _MOST_LOT_WORK

    def _cycle_totals(self, per_period: Floats) -> Iterator[tuple[int, float, Floats]]:
        for gap in range(self._widest + 1):
            visits = self._visits(gap)
            rows = per_period[:, self._widest - gap :]
            totals = np.array([np.convolve(row, visits, "valid") for row in rows])
            yield gap, float(visits.sum()), totals

    def _visits(self, gap: int) -> Floats:
        renewal, lot = super()._visits(gap), self._item.smallest_order
        chances = overshoot_chances(self._chances, renewal, gap, self._terms.order_multiple, lot)
        from_top = np.pad(chances[::-1], (lot - len(chances), 0))
        return convolve(from_top, renewal)[: len(renewal)]
