"""Solver overhead: microseconds a replication spent outside the simulation, on one core.

It should not grow with the budget, and should grow no faster than the dimension.
"""

import time
from collections.abc import Sequence
from statistics import median

from benchmarks.trials import built
from oracles.models.papers.bus.settings import BusSettings
from oracles.models.papers.quadratic.settings import QuadraticSettings
from oracles.problem import Floats, Plans, Problem
from oracles.settings.problem import ProblemSettings
from oracles.streams import Block
from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.sampling.sampler import Sampler
from solvers.solver import SolverSettings

SOLVERS = (RSplineSettings(), AdalineSettings())
BUDGETS = (10_000, 100_000, 1_000_000)
DIMENSIONS = (25, 50, 100, 200)
CALLS_PER_VARIABLE = 500
"""A budget in step with the dimension takes each search through the same stages."""


class Timed(Problem):
    """A problem that adds up the time spent simulating it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.domain, self.objective = problem.domain, problem.objective
        self.output_count = problem.output_count
        self.seconds = 0.0

    def simulate(self, plans: Plans, block: Block) -> Floats:
        began = time.process_time()
        outputs = self._problem.simulate(plans, block)
        self.seconds += time.process_time() - began
        return outputs

    def fixed_start(self) -> tuple[int, ...] | None:
        return self._problem.fixed_start()


def overhead(solver: SolverSettings, settings: ProblemSettings, budget: int) -> float:
    """The median of three runs."""
    runs = []
    for seed in (1, 2, 3):
        problem = Timed(built(settings))
        sampler, began = Sampler(problem, seed, budget), time.process_time()
        for _ in solver.create(sampler, 0.95).search():
            pass
        runs.append(1e6 * (time.process_time() - began - problem.seconds) / sampler.spent)
    return median(runs)


def table(title: str, heads: Sequence[int], cases: Sequence[tuple[ProblemSettings, int]]) -> None:
    print(f"{title:<28}" + "".join(f"{head:>11,}" for head in heads))
    for solver in SOLVERS:
        overhead(solver, cases[0][0], 1_000)  # Compiles the kernels.
        print(f"  {solver.name:<26}" + "".join(f"{overhead(solver, *c):>11.2f}" for c in cases))


def main() -> None:
    print("Overhead in µs a replication")
    table("9 buses, by budget", BUDGETS, [(BusSettings(buses=9), b) for b in BUDGETS])
    quadratics = [(QuadraticSettings(dimensions=d), CALLS_PER_VARIABLE * d) for d in DIMENSIONS]
    table("Quadratic, by dimension", DIMENSIONS, quadratics)


if __name__ == "__main__":
    main()
