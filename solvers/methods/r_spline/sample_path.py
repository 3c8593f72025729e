"""The sample-path problems P(m, ε) that a local search solves one after another."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats
from oracles.streams import SamplePath
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.relaxation import Deltas
from solvers.sampling.sampler import Sampler


class SamplePathProblem:
    """A deterministic problem: every plan on the same `size` replications.

    `calls` counts the replications that its estimates rest on. A method may change `size`.
    """

    def __init__(self, sampler: Sampler, path: SamplePath, size: int, deltas: Deltas) -> None:
        self.sampler = sampler
        self.domain = sampler.problem.domain
        self.path = path
        self.size = size
        self.deltas = deltas
        self.calls = 0
        self._estimates: dict[Plan, Estimate] = {}
        self._counted: dict[Plan, int] = {}

    def estimates(self, plans: Sequence[Plan]) -> list[Estimate]:
        """For plans in the domain."""
        known, size = self._estimates, self.size
        if new := [plan for plan in plans if plan not in known or known[plan].count != size]:
            for estimate in self._observe(new):
                known[estimate.plan] = estimate
                self._count(estimate.plan, size)
        return [known[plan] for plan in plans]

    def estimate(self, plan: Plan) -> Estimate:
        return self.estimates([plan])[0]

    def costs(self, plans: Sequence[Plan]) -> list[float]:
        """ĝ of each plan, or infinity for one outside the domain or failing the relaxed test."""
        allowed = self.estimates([plan for plan in plans if plan in self.domain])
        costs = {e.plan: e.cost for e in allowed if relaxation.passes(e, self.deltas)}
        return [costs.get(plan, math.inf) for plan in plans]

    def cost(self, plan: Plan) -> float:
        return self.costs([plan])[0]

    def outputs(self, plans: Sequence[Plan], count: int) -> list[Floats]:
        """Each plan's [output, replication] over the path's first `count`, whatever `size` is."""
        outputs = self.sampler.observe(plans, self.path, count)
        for plan in plans:
            self._count(plan, count)
        return outputs

    def close(self) -> None:
        self.sampler.release(self.path)

    def _count(self, plan: Plan, count: int) -> None:
        if (more := count - self._counted.get(plan, 0)) > 0:
            self.calls += more
            self._counted[plan] = count

    def _observe(self, plans: list[Plan]) -> list[Estimate]:
        return self.sampler.estimate(plans, self.path, self.size)


class Iterations:
    """One local search's sequence of sample-path problems, with its budget and its δ."""

    def __init__(
        self,
        make: Callable[[int, int, Deltas], SamplePathProblem],
        deltas: Deltas = (),
        adaptive: bool = False,
        budget: float = math.inf,
    ) -> None:
        """`make` takes the iteration k, the sample size and δ."""
        self._make = make
        self._adaptive = adaptive
        self._left_before = budget
        self.deltas = deltas
        self.count = 0
        self.latest: SamplePathProblem | None = None

    @classmethod
    def independent(
        cls, sampler: Sampler, restart: int = 1, deltas: Deltas = (), **options: bool | float
    ) -> "Iterations":
        """Each problem draws random numbers of its own, as retrospective approximation asks."""

        def make(k: int, size: int, deltas: Deltas) -> SamplePathProblem:
            return SamplePathProblem(sampler, ("search", restart, k), size, deltas)

        return cls(make, deltas, **options)  # type: ignore[arg-type]

    @property
    def calls_left(self) -> float:
        return self._left_before - (self.latest.calls if self.latest else 0)

    def next(self, size: int) -> SamplePathProblem:
        self._left_before = self.calls_left
        self.close()
        self.count += 1
        self.latest = self._make(self.count, size, self.deltas)
        return self.latest

    def solved(self, solution: Estimate) -> None:
        """Note an iteration's solution W_k, which sets the next δ when that adapts."""
        if self._adaptive:
            self.deltas = relaxation.adapted(solution, self.deltas)

    def close(self) -> None:
        if self.latest:
            self.latest.close()


LocalSearch = Callable[[Iterations, Plan, np.random.Generator], Iterator[Estimate | None]]
"""Yields its current plan as it moves from a start, until the iterations' budget is used.

It ends with None when it knows no plan that passes the relaxed test.
"""
