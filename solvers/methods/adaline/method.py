"""Algorithm 1 of ADALINE, alone and as cgR-SPLINE's local search."""

import math
from collections.abc import Callable, Generator, Iterator

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.adaline.lines import acquire_direction, search_line
from solvers.methods.adaline.neighbours import LARGEST_BATCH, Better, NeighbourTest
from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.r_spline.sample_path import Iterations, LocalSearch, SamplePathProblem
from solvers.methods.throttling import throttled
from solvers.progress import Progress
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver, first_plan


class Descent:
    """One local search: NE, then LI and DA in turn, in each iteration.

    Under limits, only plans that pass the relaxed test count as feasible. When the centre fails
    on its growing sample, the search backtracks, and no later sample is smaller than that one.
    """

    def __init__(
        self,
        settings: AdalineSettings,
        least_sample: Callable[[int], int],
        iterations: Iterations,
        start: Plan,
        rng: np.random.Generator,
    ) -> None:
        """`least_sample` gives λ_k for k = 0, 1, …"""
        self._settings = settings
        self._least_sample = least_sample
        self._iterations = iterations
        self._rng = rng
        self._trail = [start]
        self._floor = 0
        self._kept = math.inf
        self._test: NeighbourTest | None = None

    def moves(self) -> Iterator[Estimate | None]:
        """As a `LocalSearch` does. A later call takes up an unfinished test where it stopped."""
        while self._trail and self._iterations.calls_left > 0:
            if self._test is None:
                problem = self._next_problem()
                if not self._backtrack(problem):
                    yield None
                    return
                if self._iterations.count == 1:
                    yield problem.estimate(self._trail[-1])
                    yield from self._search_lines(problem, None)
                    continue
                alpha, batch = self._settings.significance, self._settings.batch
                self._test = NeighbourTest(problem, self._trail[-1], alpha, batch, self._kept)
            problem = self._test.problem
            better = yield from self._test_neighbours(self._test)
            self._test = None
            if better:
                yield from self._follow(problem, better)

    def _next_problem(self) -> SamplePathProblem:
        least = max(self._least_sample(self._iterations.count), self._floor)
        if self._iterations.calls_left == math.inf:  # Else that budget bounds the memory.
            self._kept = max(LARGEST_BATCH, least)
        return self._iterations.next(least)

    def _backtrack(self, problem: SamplePathProblem) -> bool:
        """Go back to the latest plan that passes the relaxed test, if there is one."""
        while problem.deltas and self._trail and problem.cost(self._trail[-1]) == math.inf:
            self._trail.pop()
        return bool(self._trail)

    def _test_neighbours(
        self, test: NeighbourTest
    ) -> Generator[Estimate | None, None, Better | None]:
        problem = test.problem
        while self._iterations.calls_left > 0:
            if better := test.step(self._rng):
                return better
            centre = test.estimate()
            if not relaxation.passes(centre, problem.deltas):
                self._floor = centre.count
                yield problem.estimate(self._trail[-1]) if self._backtrack(problem) else None
                break
            yield centre
        return None

    def _follow(self, problem: SamplePathProblem, better: Better) -> Iterator[Estimate]:
        """Step to NE's neighbour and search on from it, unless its sample was too large to keep."""
        direction = np.subtract(better.plan, self._trail[-1], dtype=float)
        direction[list(problem.domain.unordered)] = 0.0
        problem.size = int(min(better.size, self._kept))
        yield self._move(problem, better.plan)
        if better.size <= self._kept:
            yield from self._search_lines(problem, direction)

    def _search_lines(
        self, problem: SamplePathProblem, direction: Floats | None
    ) -> Iterator[Estimate]:
        """Steps 5 to 9: at most b₂ − 1 line searches. DA finds each direction that is not given."""
        step, limit = self._settings.first_step, self._settings.line_limit
        for _ in range(math.ceil(math.sqrt(problem.domain.dimension))):
            if self._iterations.calls_left <= 0:
                break
            if direction is None:
                found = acquire_direction(
                    problem, self._trail[-1], self._rng, self._settings.all_neighbours
                )
                if found is None:
                    break
                plan, direction = found
                yield self._move(problem, plan)
            if direction.any():
                plan = search_line(problem, self._trail[-1], direction, step, limit)
                yield self._move(problem, plan)
            direction = None
        self._iterations.solved(problem.estimate(self._trail[-1]))

    def _move(self, problem: SamplePathProblem, plan: Plan) -> Estimate:
        if not problem.deltas:
            self._trail.clear()
        self._trail.append(plan)
        return problem.estimate(plan)


def local_search(sample_size: Callable[[int], int]) -> LocalSearch:
    """ADALINE with its defaults, and with cgR-SPLINE's m_1, m_2, … as its least samples."""
    settings = AdalineSettings()

    def search(
        iterations: Iterations, start: Plan, rng: np.random.Generator
    ) -> Iterator[Estimate | None]:
        return Descent(settings, lambda k: sample_size(k + 1), iterations, start, rng).moves()

    return search


class Adaline(Solver):
    def __init__(self, settings: AdalineSettings, sampler: Sampler) -> None:
        self._sampler = sampler
        self._iterations = Iterations.independent(sampler)
        rng = sampler.rng("adaline")
        start = first_plan(sampler.problem, settings.start, rng)
        self._descent = Descent(settings, settings.least_sample, self._iterations, start, rng)

    def _steps(self) -> Iterator[Progress]:
        return throttled(
            Progress(self._sampler.spent, f"Iteration {self._iterations.count}", estimate, estimate)
            for estimate in self._descent.moves()
            if estimate
        )
