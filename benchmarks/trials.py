"""Runs a solver straight on a sampler, for the benchmarks of the papers' test problems."""

import math
from collections.abc import Sequence
from pathlib import Path

from app.data import FileInputs
from oracles.domain import Plan
from oracles.problem import Exact, Problem
from oracles.settings.problem import ProblemSettings
from solvers.sampling.sampler import Sampler
from solvers.solver import SolverSettings

Claim = tuple[str, str, bool]
"""What a paper says, what we measure, and whether they agree."""


def built(settings: ProblemSettings) -> Problem:
    return settings.build(FileInputs(Path()))


def answers(
    settings: SolverSettings, problem: Problem, budgets: Sequence[int], seed: int
) -> list[Plan]:
    """One run's incumbent after each number of replications, the largest last."""
    records = list(settings.create(Sampler(problem, seed, budgets[-1]), 0.95).search())
    first = problem.fixed_start() or records[0].incumbent.plan
    return [
        next((r.incumbent.plan for r in reversed(records) if r.spent <= budget), first)
        for budget in budgets
    ]


class Judge:
    """How far a plan is from a problem's optimum."""

    def __init__(self, problem: Problem) -> None:
        exact = problem.exact()
        optimum = exact.optimum() if exact else None
        assert exact is not None
        assert optimum is not None
        self.exact: Exact = exact
        self.optimum = optimum
        self.best = exact.values(optimum).objective

    def gap(self, plan: Plan) -> float:
        return abs(self.exact.values(plan).objective - self.best)

    def percent_gap(self, plan: Plan) -> float:
        return 100 * self.gap(plan) / self.best

    def distance(self, plan: Plan) -> float:
        return math.dist(plan, self.optimum)


def show(claims: Sequence[Claim]) -> None:
    for claim, measured, agrees in claims:
        print(f"{'agrees ' if agrees else 'DIFFERS'}  {claim}\n         {measured}")
