"""How the opening shares out its replications: many plans on few at first, more on each later.

Thinking costs about the same for each plan. So the number of plans stops growing with the budget,
and a model that can afford many replications spends little of its time waiting.
"""

import numpy as np

from oracles.problem import Limit
from solvers.sampling.reserve import wanted_size
from solvers.sampling.sampler import Sampler

_MOST_PLANS = 480
_REPLICATIONS_A_PLAN = 1.5
_SIZE_GROWTH = 10
"""The last batch has about this many times the replications of the first."""
_AMPLE = 8
_CONFIRMATION_SHARE, _LARGEST_SHARE = 0.35, 0.7


def needs_focus(limits: tuple[Limit, ...], replications: int) -> bool:
    """A share needs room for a mishap not yet seen, which shrinks fast as the sample grows."""
    return _AMPLE * wanted_size(limits) > replications


class Pacing:
    """Plans for a `share` of what confirmation leaves."""

    def __init__(self, sampler: Sampler, limits: tuple[Limit, ...], share: float) -> None:
        self._sampler, self._share, self._began = sampler, share, sampler.spent
        self._budget, dimension = (
            sampler.remaining + sampler.reserve,
            sampler.problem.domain.dimension,
        )
        self.hold_back(limits)
        self._plans = min(self.left / _REPLICATIONS_A_PLAN, 12 * self.left**0.5, _MOST_PLANS)
        self._done = 0.0
        self.width = 4 if self._plans < 72 else 6 if self._plans < 240 else 8
        """Plans in a batch. It cannot follow the number of cores, or results would."""
        self.design_size = max(int(min(6 + 1.5 * dimension, self._plans / 4)), 2)
        self.short_descent = (self.design_size + (3 + dimension / 2) * self.width) / self._plans
        """The part of the whole that a descent needs to show its worth."""

    @property
    def progress(self) -> float:
        return self._done / self._plans if self.left > 0 else 1.0

    @property
    def left(self) -> int:
        allowance = int(self._share * (self._budget - self.held_back))
        return self._began + allowance - self._sampler.spent

    def hold_back(self, limits: tuple[Limit, ...]) -> None:
        """With few replications, confirmation's room costs more than a shorter search does."""
        budget, dimension = self._budget, self._sampler.problem.domain.dimension
        spare = min(max(budget - 50 - 20 * dimension, budget / 2), _LARGEST_SHARE * budget)
        wanted = max(_CONFIRMATION_SHARE * budget, min(3 * wanted_size(limits), spare))
        self.held_back = max(
            int(wanted) if limits and self._share == 1 else 0, self._sampler.reserve
        )

    def next_size(self, plans: int) -> int:
        """The replications for each of the next batch's plans."""
        to_come = np.arange(max(self._plans - self._done, plans)) / self._plans
        self._done += plans
        if self._plans - self._done < self.width / 2:
            self._done = self._plans
        size = int(self.left / (_SIZE_GROWTH**to_come).sum() + 0.3)
        return max(self.left // plans if self._done >= self._plans else size, 1)
