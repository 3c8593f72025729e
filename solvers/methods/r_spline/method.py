"""The retrospective loop around SPLINE, alone and as cgR-SPLINE's local search."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.r_spline.sample_path import Iterations, SamplePathProblem
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.methods.r_spline.spline import spline
from solvers.progress import Progress
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver, first_plan


@dataclass(frozen=True)
class Retrospective:
    """Algorithm 1 of R-SPLINE, which is steps 4 to 10 of cgR-SPLINE: a `LocalSearch`."""

    sample_size: Callable[[int], int]
    call_limit: int
    line_search: bool = True
    early_quantile: float = 1.0

    def __call__(
        self, iterations: Iterations, start: Plan, rng: np.random.Generator
    ) -> Iterator[Estimate | None]:
        solutions = [start]
        while iterations.calls_left > 0:
            problem = iterations.next(self.sample_size(iterations.count + 1))
            limit = min(self.call_limit * len(start) * problem.size, iterations.calls_left)
            warm = _feasible_warm_start(problem, solutions)
            if warm is None:
                yield None
                return
            if iterations.count == 1:
                yield problem.estimate(warm)
            for plan in spline(problem, warm, limit, rng, self.line_search):
                yield problem.estimate(plan)
            solutions.append(plan)
            iterations.solved(problem.estimate(plan))
            if self.early_quantile < 1 and _surely_local(problem, plan, self.early_quantile):
                return


def _feasible_warm_start(problem: SamplePathProblem, solutions: list[Plan]) -> Plan | None:
    """Backtracking (EC.2): the latest earlier solution that is still feasible."""
    return next((plan for plan in reversed(solutions) if problem.cost(plan) < math.inf), None)


def _surely_local(problem: SamplePathProblem, plan: Plan, quantile: float) -> bool:
    """Early termination (EC.3.3): every feasible neighbour is clearly no better."""
    rivals = [near for near in problem.domain.neighbours(plan) if problem.cost(near) < math.inf]
    if problem.sampler.problem.objective.output is None or not rivals:
        return all(problem.cost(near) >= problem.cost(plan) for near in rivals)
    gaps, spreads = problem.sampler.differences(rivals, plan, problem.path, problem.size)
    needed = stdtrit(problem.size - 1, quantile) * spreads[:, 0] / math.sqrt(problem.size)
    return bool(np.all(gaps[:, 0] >= needed))


class RSpline(Solver):
    def __init__(self, settings: RSplineSettings, sampler: Sampler) -> None:
        self._sampler = sampler
        self._rng = sampler.rng("r-spline")
        self._plan = first_plan(sampler.problem, settings.start, self._rng)
        self._iterations = Iterations.independent(sampler)
        self._loop = Retrospective(settings.sample_size, settings.call_limit, settings.line_search)

    def _steps(self) -> Iterator[Progress]:
        for estimate in self._loop(self._iterations, self._plan, self._rng):
            if estimate:
                self._plan = estimate.plan
                stage = f"Iteration {self._iterations.count}"
                yield Progress(self._sampler.spent, stage, estimate, estimate)
