"""Paths of demand, and what policies come to on them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.lanes import LANES
from oracles.models.inventory.simulation.path_kernel import MEASURES, follow_policies
from oracles.models.inventory.terms import Terms
from oracles.problem import Floats

NOTHING = np.empty(0)


class Paths:
    """`demand` is [path, period] in whole units, for a multiple of sixteen paths.

    `uniforms` gives a fresh array of that shape whenever the supply needs luck of its own.
    Paths begin with `warm_up` periods that are not measured.
    """

    def __init__(
        self,
        terms: Terms,
        demand: Floats,
        reviews: NDArray[np.bool_],
        uniforms: Callable[[], Floats],
        warm_up: int | None = None,
    ) -> None:
        self.count, self.periods = demand.shape
        self._reviews, self._warm_up = np.ascontiguousarray(reviews[: self.periods]), warm_up
        distinct = np.unique(terms.whole_leads).astype(np.int64)
        early = leads = NOTHING
        if terms.part_lead:
            early = _in_lanes(np.floor(terms.part_lead * demand + uniforms()))
        if len(distinct) > 1:
            drawn = (uniforms() * len(terms.whole_leads)).astype(np.intp)
            leads = _in_lanes(np.array(terms.whole_leads)[drawn])
        self._demands = _in_lanes(demand), early, leads
        lots = terms.order_multiple, terms.smallest_order
        self._supply = distinct, *lots, terms.shelf_life, terms.lost_sales
        self._costs = (
            terms.fixed_cost,
            terms.unit_cost,
            terms.holding_cost,
            terms.shortage_cost,
            terms.waste_cost,
        )

    def means(self, policies: Floats, periods: int | None = None) -> Floats:
        """[policy, measure] over all paths, for policies [policy, s or S, period]."""
        sums = self._follow(policies, LANES, periods, NOTHING, NOTHING)
        return np.asarray(sums.sum(axis=2) / self.count)

    def outputs(
        self, policies: Floats, periods: int | None = None, start: Floats = NOTHING
    ) -> Floats:
        """[policy, measure, path]. `start` is the stock on hand, then what is due each period."""
        return self._follow(policies, self.count, periods, start, NOTHING)

    def trace(self, policy: Floats) -> Floats:
        """The stock and the position as each period ends, on one of the paths."""
        trace = np.empty((self.periods, 2, LANES))
        self._follow(policy[None], LANES, None, NOTHING, trace.ravel())
        return trace[:, :, 0].T

    def _follow(
        self, policies: Floats, columns: int, periods: int | None, start: Floats, trace: Floats
    ) -> Floats:
        out = np.zeros((len(policies), MEASURES, columns))
        calendar = self._reviews, self._warm_up or 0, periods or self.periods, self._warm_up is None
        # The kernel checks no bounds, so a policy of one period is repeated and any other must fit.
        shape = len(policies), 2, self.periods
        policies = np.array(np.broadcast_to(policies, shape), dtype=np.float64, order="C")
        follow_policies(
            policies, self._demands, start, calendar, self._supply, self._costs, out, trace
        )
        return out


def _in_lanes(values: Floats) -> Floats:
    groups = values.reshape(-1, LANES, values.shape[1]).transpose(0, 2, 1)
    return np.ascontiguousarray(groups, dtype=np.float64).ravel()
