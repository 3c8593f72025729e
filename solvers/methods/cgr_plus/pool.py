"""Every observation of a run, on one sample path, so that any two plans can be paired."""

import math
from collections.abc import Sequence

from oracles.domain import Plan
from oracles.problem import Floats
from solvers.estimate import Estimate
from solvers.methods.r_spline.sample_path import SamplePathProblem
from solvers.methods.relaxation import Deltas
from solvers.sampling.sampler import Sampler

_PATH = ("pool",)


class Pool:
    def __init__(self, sampler: Sampler) -> None:
        self.sampler = sampler
        self.problem = sampler.problem
        self.known: dict[Plan, Estimate] = {}
        """Each plan that has been simulated, on all that it has had."""

    def count(self, plan: Plan) -> int:
        estimate = self.known.get(plan)
        return estimate.count if estimate else 0

    def estimates(self, plans: Sequence[Plan], size: int) -> list[Estimate]:
        estimates = self.sampler.estimate(plans, _PATH, size, stratified=True)
        self.known.update((e.plan, e) for e in estimates if size > self.count(e.plan))
        return estimates

    def differences(self, plans: Sequence[Plan], leader: Plan, size: int) -> tuple[Floats, Floats]:
        if behind := [plan for plan in plans if self.count(plan) < size]:
            self.estimates(behind, size)
        return self.sampler.differences(plans, leader, _PATH, size)

    def known_cost(self, plan: Plan) -> float:
        """The cost where it needs no simulation, and otherwise a cost that rules nothing out."""
        objective = self.problem.objective
        if objective.output is not None:
            return -math.inf
        return objective.sign * self.problem.known_objective(plan)


class PooledProblem(SamplePathProblem):
    """A restart's view of the pool.

    A plan whose known cost is above `ceiling` cannot win. It is not simulated but taken as
    feasible, so that a search passes over it on the way down.
    """

    def __init__(self, pool: Pool, size: int, deltas: Deltas, ceiling: float) -> None:
        super().__init__(pool.sampler, _PATH, size, deltas)
        self._pool = pool
        self._ceiling = ceiling

    def close(self) -> None:
        """The pool outlives its views."""

    def _observe(self, plans: list[Plan]) -> list[Estimate]:
        costs = {plan: self._pool.known_cost(plan) for plan in plans}
        hopeful = [plan for plan in plans if costs[plan] <= self._ceiling]
        zeros = (0.0,) * len(self.deltas)
        return self._pool.estimates(hopeful, self.size) + [
            Estimate(plan, self.size, cost, 0.0, zeros, zeros)
            for plan, cost in costs.items()
            if cost > self._ceiling
        ]
