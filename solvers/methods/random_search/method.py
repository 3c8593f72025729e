"""Algorithm SPRS, with each way of sampling its comparisons."""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator

from scipy.special import stdtr

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.random_search.settings import RandomSearchSettings
from solvers.methods.throttling import throttled
from solvers.progress import Progress
from solvers.sampling.running_mean import RunningMean, replication_costs
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver

_ONE_PATH = ("search",)
_PATIENCE = 15
"""Repeats in a row, for each plan seen, that leave a chance of e⁻¹⁵ of a plan still unseen."""
_MOST_REMEMBERED = 200_000


class RandomSearch(Solver):
    """Compare the incumbent x_k with a uniformly drawn y, on common random numbers."""

    def __init__(self, settings: RandomSearchSettings, sampler: Sampler) -> None:
        self._settings = settings
        self._sampler = sampler
        self._domain = sampler.problem.domain
        self._rng = sampler.rng("random-search")
        self._plan = self._domain.random_plan(self._rng)
        self._rival: Plan | None = None
        self._k = 1

    def _steps(self) -> Iterator[Progress]:
        return throttled(self._tries())

    def _tries(self) -> Iterator[Progress]:
        # The rival is kept until it has been compared, in case the budget is raised meanwhile.
        while rival := self._rival or self._draw():
            self._rival = rival
            held, tried = self._compare(rival, self._settings.sample_size(self._k))
            best = tried if tried.cost < held.cost else held
            stage = f"Try {self._k}"
            self._plan, self._rival, self._k = best.plan, None, self._k + 1
            yield Progress(self._sampler.spent, stage, best, tried)

    def _draw(self) -> Plan | None:
        """y, or None when nothing is left to learn."""
        return self._domain.random_plan(self._rng)

    @abstractmethod
    def _compare(self, rival: Plan, size: int) -> tuple[Estimate, Estimate]:
        """ĝ_k(x_k) and ĝ_k(y), given the schedule's sample size."""


class FreshSampleSearch(RandomSearch):
    """A new sample for each try, as in equation (2): AVS, FVS and the growing schedules."""

    _added = 0
    """The replications that AVS's t-tests have added to the schedule."""

    def _compare(self, rival: Plan, size: int) -> tuple[Estimate, Estimate]:
        path, size = ("search", self._k), size + self._added
        held, tried = self._sampler.estimate([self._plan, rival], path, size)
        if self._settings.scheme == "adaptive" and rival != self._plan:
            gaps, spreads = self._sampler.differences([rival], self._plan, path, size)
            if _p_value(gaps[0, 0], spreads[0, 0], size) >= self._settings.p_value:
                self._added += self._settings.sample_step
        self._sampler.release(path)
        return held, tried


def _p_value(gap: float, spread: float, size: int) -> float:
    """Of the two-sided paired t-test."""
    if not spread:
        return 0.0 if gap else 1.0
    return float(2 * stdtr(size - 1, -abs(gap) * math.sqrt(size) / spread))


class FixedSampleSearch(RandomSearch):
    """FFS: one sample for all. A plan tried twice would lose twice, so repeats are skipped."""

    def __init__(self, settings: RandomSearchSettings, sampler: Sampler) -> None:
        super().__init__(settings, sampler)
        self._held: Estimate | None = None
        self._seen: set[Plan] = set()
        self._box_size = self._domain.box_size

    def _draw(self) -> Plan | None:
        if len(self._seen) == self._box_size:
            return None
        for _ in range(_PATIENCE * (len(self._seen) + 1)):
            self._sampler.control.checkpoint()
            if (plan := self._domain.random_plan(self._rng)) not in self._seen:
                return plan
        return None

    def _compare(self, rival: Plan, size: int) -> tuple[Estimate, Estimate]:
        plans = [rival] if self._held else [self._plan, rival]
        estimates = self._sampler.estimate(plans, _ONE_PATH, size)
        self._sampler.release(_ONE_PATH)
        if len(self._seen) < _MOST_REMEMBERED:
            self._seen.update(plans)
        held, tried = self._held or estimates[0], estimates[-1]
        self._held = tried if tried.cost < held.cost else held
        return held, tried


class CumulativeSearch(RandomSearch):
    """One sample that grows, as in equation (33). A plan pays only for what it has not yet had."""

    def __init__(self, settings: RandomSearchSettings, sampler: Sampler) -> None:
        super().__init__(settings, sampler)
        self._costs: dict[Plan, RunningMean] = defaultdict(RunningMean)

    def _compare(self, rival: Plan, size: int) -> tuple[Estimate, Estimate]:
        plans = [self._plan, rival]
        for plan, outputs in zip(plans, self._sampler.observe(plans, _ONE_PATH, size), strict=True):
            cost = self._costs[plan]
            cost.add(*replication_costs(self._sampler.problem, [plan], [outputs], cost.count))
        return self._costs[self._plan].estimate(self._plan), self._costs[rival].estimate(rival)
