"""How s and S follow the forecast, so that two numbers name a policy for every period."""

import math

import numpy as np
from numpy.typing import NDArray

from oracles.models.inventory.terms import Terms
from oracles.problem import Floats

_SAFETY_POWER = 0.85
"""Stock grows a little slower than the demand it covers, since larger numbers vary less."""
_WORTH_A_CHANGE = 0.08
_NOISE_WORTH_A_CHANGE = 0.4


def order_cycle(terms: Terms, mean_demand: float) -> float:
    """Roughly the periods that an order lasts."""
    order = max(terms.economic_order(mean_demand), terms.smallest_order - 1)
    return order / max(mean_demand, 1e-9)


def cover(terms: Terms) -> int:
    """The periods whose demand an order must provide for: until the next order can arrive."""
    return math.ceil(terms.mean_lead) + terms.longest_wait


def lowest_point(terms: Terms) -> float:
    """Where waiting costs nothing, a plan could leave customers waiting until the horizon ends."""
    if terms.reorder_points:
        return terms.reorder_points[0]
    return -math.inf if terms.shortage_cost and not terms.lost_sales else 0


class Shape:
    """A candidate is (s, S − s) at average demand. Each period's levels scale with what it covers.

    `expected` and `reviews` should reach beyond the `span`, by a lead time and an order cycle.
    """

    def __init__(
        self, terms: Terms, expected: Floats, reviews: NDArray[np.bool_], span: int
    ) -> None:
        chances = np.append(np.flatnonzero(reviews), len(reviews))
        # Between two reviews the levels of the last one stand, and before the first, its own.
        place = np.maximum(np.searchsorted(chances, np.arange(span), side="right") - 1, 0)
        latest, following = chances[place], chances[place + 1]
        totals = np.concatenate([[0], np.cumsum(expected)])
        cycle = order_cycle(terms, float(expected[:span].mean()))
        ends = following + terms.mean_lead
        low, high = (_demand_between(totals, latest, ends + extra) for extra in (0, cycle / 2))
        self._points = terms.reorder_points or (lowest_point(terms), math.inf)
        self._levels = terms.levels or (0, math.inf)
        self.covered = float(low.mean())
        self._low, self._high = _steadied(low, high)

    def policies(self, candidates: Floats) -> Floats:
        """[candidate, s or S, period], in whole units."""
        points, gaps = candidates[:, :1], candidates[:, 1:]
        low = np.rint(points * self._low**_SAFETY_POWER)
        high = np.rint(points * self._high**_SAFETY_POWER + gaps * np.sqrt(self._high))
        low = np.clip(low, *self._points)
        high = np.clip(np.maximum(high, low), *self._levels)
        # Adding 0 turns −0 into 0.
        return np.asarray(np.stack([np.minimum(low, high), high], axis=1) + 0.0)


def _demand_between(totals: Floats, starts: Floats, ends: Floats) -> Floats:
    """Beyond the forecast, demand goes on as in its last seven periods."""
    known = len(totals) - 1
    rate = (totals[-1] - totals[max(known - 7, 0)]) / min(known, 7)
    places = np.arange(known + 1)
    until = np.interp(ends, places, totals) + rate * np.maximum(ends - known, 0)
    return np.asarray(until - np.interp(starts, places, totals))


def _steadied(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Both as ratios to their means, level over each stretch in which neither moves by much."""
    if low.max() <= 0:
        return np.ones_like(low), np.ones_like(low)
    both = np.array([low, high])
    means = both.mean(axis=1)
    allowed = np.maximum(_WORTH_A_CHANGE * means, _NOISE_WORTH_A_CHANGE * np.sqrt(means))
    first = 0
    while first < len(low):
        rest = both[:, first:]
        ranges = np.maximum.accumulate(rest, axis=1) - np.minimum.accumulate(rest, axis=1)
        length = int((ranges <= allowed[:, None]).all(axis=0).sum())
        rest[:, :length] = rest[:, :length].mean(axis=1, keepdims=True)
        first += length
    return both[0] / means[0], both[1] / means[1]
