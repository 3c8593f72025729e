"""One trust-region search: it chooses a batch of plans, learns from it, and moves its region."""

import numpy as np

from oracles.domain import Plan
from oracles.problem import Problem
from solvers.methods.cgr_plus.surrogate.acquisition import best_plans
from solvers.methods.cgr_plus.surrogate.blas import one_thread
from solvers.methods.cgr_plus.surrogate.model import Observation, Surrogate
from solvers.methods.cgr_plus.surrogate.region import Region, Space
from solvers.methods.cgr_plus.thresholds import Threshold

WIDEST = 0.4
_NARROW = 0.12
_GROWTH, _SHRINKING = 1.2, 0.7
_LONG_STRIDE = 0.6
_LEAST_BOLDNESS = 0.5


class Descent:
    """`thresholds` run from the hopeful to the safest, and `leaders` has a plan for each."""

    def __init__(self, problem: Problem, space: Space, centre: Plan, radius: float) -> None:
        self.centre, self.leaders = centre, [centre]
        self.observations: list[Observation] = []
        self._surrogate = Surrogate(problem)
        self._space, self._radius = space, radius
        self._aim = self._rounds = 0

    @property
    def region(self) -> Region:
        return Region(self._space, self.centre, self._radius)

    @property
    def has_settled(self) -> bool:
        patience = 3 + 1.5 * len(self.centre)
        return self._radius < _NARROW or self.region.is_smallest or self._rounds > patience

    @one_thread()
    def choose(
        self, width: int, thresholds: list[Threshold], closing: bool, rng: np.random.Generator
    ) -> list[Plan]:
        """The centre again, which ties the batches together; the likely best; and bolder guesses.

        Near the close, each threshold gets its likely best, so that a leader is a plan well tried.
        """
        surrogate, aim = self._surrogate, thresholds[min(self._aim, len(thresholds) - 1)]
        sober = thresholds if closing else [aim]
        boldness = np.linspace(_LEAST_BOLDNESS, 1, width - 1 - len(sober))
        errors = surrogate.errors[1:, [surrogate.plans.index(self.centre)]]
        ceilings = [surrogate.ceilings(each, errors) for each in sober + [aim] * len(boldness)]
        guesses = surrogate.draws(np.append(np.zeros(len(sober)), boldness), rng)
        return best_plans(self.region, guesses, np.hstack(ceilings), [self.centre], rng)

    @one_thread()
    def learn(self, batch: list[Observation], thresholds: list[Threshold], late: bool) -> None:
        """Aim at the plan to recommend. If by `late` none has the room, aim at the best instead."""
        self.observations += batch
        self._surrogate.fit(self.region, self.observations, thresholds[0].scales)
        self.leaders, passing = map(list, zip(*map(self._surrogate.best, thresholds), strict=True))
        self._aim = 0 if late and not any(passing[1:]) else min(1, len(thresholds) - 1)
        if self._rounds:
            self._resize(self.leaders[self._aim], batch)
        self.centre = self.leaders[self._aim]
        self._rounds += 1

    def _resize(self, centre: Plan, batch: list[Observation]) -> None:
        """Grow after a long stride, or where noise hides the differences. Otherwise shrink."""
        plans, region = [seen.estimate.plan for seen in batch], self.region
        strode = centre in plans and np.abs(region.offsets(np.array(centre))).max() > _LONG_STRIDE
        if strode or not self._surrogate.tells_apart(plans, batch[0].estimate.count):
            self._radius = min(self._radius * _GROWTH, WIDEST)
        elif not region.is_smallest:
            self._radius *= _SHRINKING
