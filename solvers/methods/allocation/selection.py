"""The ways of choosing the wrong system, and the rate at which each becomes unlikely."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.problem import Floats
from solvers.methods.allocation.pairwise import PairwiseComparisons, comparisons
from solvers.methods.allocation.rates import CERTAIN, Rates

_RESOLUTION = 0.25
"""A gap of fewer standard errors counts as this many, or a chance tie would take a whole batch."""


class Selection:
    """Least `cost` with each quantity of `limits` at most its bound.

    `counts` are the replications behind the means; without them the means are exact. `best` is
    the paper's system 1, `worse` is Γ with S_w, and `cheaper` is S_b. When no system is feasible
    there is no best, and all count as cheaper.
    """

    def __init__(
        self, cost: Rates, limits: Sequence[tuple[Rates, float]] = (), counts: Floats | None = None
    ) -> None:
        self.size = len(cost.mean)
        self._cost = cost
        counts = np.full(self.size, CERTAIN) if counts is None else counts
        self._least = _RESOLUTION**2 / 2 / counts

        everyone, shape = np.arange(self.size), (len(limits), self.size)
        self.excess = np.reshape([q.mean - bound for q, bound in limits], shape)
        crossing = np.reshape([q.at(everyone, bound) for q, bound in limits], shape)
        crossing = np.clip(crossing, self._least, CERTAIN)
        missed = np.where(self.excess > 0, crossing, 0.0)
        self.feasible = np.asarray(~missed.any(axis=0))
        self.violation: Floats = missed.sum(axis=0)
        """Σ Jᵢⱼ(γⱼ) over the limits that each system misses."""
        self.worst_violation: Floats = missed.max(axis=0, initial=0.0)
        self.safety: Floats = crossing.min(axis=0, initial=np.inf)
        """minⱼ Jᵢⱼ(γⱼ): the rate at which a feasible system looks infeasible."""

        self.best = self.cheapest(self.feasible)
        best_cost = np.inf if self.best is None else cost.mean[self.best]
        cheaper = ~self.feasible & (cost.mean <= best_cost)
        self.cheaper = everyone[cheaper]
        self.worse = everyone[~cheaper & (everyone != self.best)]

    def cheapest(self, among: NDArray[np.bool_]) -> int | None:
        """The cheapest of some feasible systems and, at equal cost, the safest."""
        if not among.any():
            return None
        tied = among & (self._cost.mean == self._cost.mean[among].min())
        return int(np.where(tied, self.safety, -1.0).argmax())

    @cached_property
    def comparisons(self) -> PairwiseComparisons:
        assert self.best is not None
        return comparisons(
            self._cost, self.best, self.worse, self.violation[self.worse], self._least
        )

    def rate(self, shares: Floats) -> float:
        """Theorem 3: the rate z at which the chance of a false selection falls."""
        rate = (shares[self.cheaper] * self.violation[self.cheaper]).min(initial=np.inf)
        if self.best is None:
            return float(rate)
        best_share = shares[self.best]
        beaten = self.comparisons.rates(best_share, shares[self.worse]).min(initial=np.inf)
        return float(min(rate, beaten, best_share * min(self.safety[self.best], CERTAIN)))
