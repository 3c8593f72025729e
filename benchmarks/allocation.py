"""How long one allocation takes, and how often each rule picks the right system.

python -m benchmarks.allocation [--runs 200]
"""

import argparse
import math
import statistics
import time
from pathlib import Path
from typing import get_args

import numpy as np

from app.data import FileInputs
from oracles.models.systems.settings import System, SystemsSettings
from oracles.problem import Problem
from solvers.methods.allocation.rules import optimal
from solvers.methods.allocation.settings import (
    AllocationSettings,
    EqualAllocationSettings,
    OcbaCoSettings,
    OptimalAllocationSettings,
    RateFunction,
    ScoreSettings,
)
from solvers.methods.allocation.tally import Tally
from solvers.sampling.sampler import Sampler

RULES = (OptimalAllocationSettings, ScoreSettings, OcbaCoSettings, EqualAllocationSettings)
BUDGETS = (1_000, 2_000, 4_000)


def random_table(size: int, seed: int, bernoulli: bool = False) -> Problem:
    """Two constraints. No two costs tie, and no mean is within 0.05 of its threshold."""
    rng = np.random.default_rng(seed)
    costs = np.linspace(0.05, 0.95, size)
    levels = 0.5 + rng.choice([-1, 1], (size, 2)) * rng.uniform(0.05, 0.45, (size, 2))
    systems = tuple(
        System(mean=cost, variance=0.1, constraint_means=row, constraint_variances=(0.25, 0.25))
        for cost, row in zip(costs.tolist(), levels.tolist(), strict=True)
    )
    settings = SystemsSettings(
        systems=systems,
        thresholds=(0.5, 0.5),
        bernoulli_cost=bernoulli,
        bernoulli_constraints=bernoulli,
    )
    return settings.build(FileInputs(Path()))


def allocation_seconds(kind: RateFunction, size: int = 3_000) -> tuple[float, float]:
    """Taking in a pilot of 100 replications a system, and then one allocation."""
    problem = random_table(size, 0, bernoulli=kind == "bernoulli")
    plans = list(problem.domain.plans())
    samples = dict(enumerate(Sampler(problem, 1, 100 * size).observe(plans, ("search",), 100)))
    times = []
    for _ in range(5):
        tally, began = Tally(problem, plans, kind), time.perf_counter()
        tally.add(samples)
        taken_in = time.perf_counter()
        optimal(tally.selection())
        times.append((taken_in - began, time.perf_counter() - taken_in))
    return statistics.median(t[0] for t in times), statistics.median(t[1] for t in times)


def correct_selections(settings: AllocationSettings, runs: int) -> list[float]:
    """At each budget, over a new table of 30 systems for every run."""
    correct = np.zeros(len(BUDGETS))
    for seed in range(runs):
        problem = random_table(30, seed)
        exact, sampler = problem.exact(), Sampler(problem, seed, BUDGETS[0])
        assert exact is not None
        solver = settings.create(sampler, 0.95)
        for column, budget in enumerate(BUDGETS):
            sampler.budget = budget
            *_, last = solver.search()
            correct[column] += last.incumbent.plan == exact.optimum()
    return list(correct / runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs

    print("| Rate function | Reading the pilot | One allocation, 3,000 systems |")
    print("| --- | --- | --- |")
    for kind in get_args(RateFunction):
        reading, allocating = allocation_seconds(kind)
        print(f"| {kind} | {1e3 * reading:.0f} ms | {1e3 * allocating:.0f} ms |", flush=True)

    print(f"\nCorrect selections in {runs} runs, ± one standard error, by budget\n")
    print("| Rule | " + " | ".join(f"{budget:,}" for budget in BUDGETS) + " |")
    print("| --- " * (1 + len(BUDGETS)) + "|")
    for rule in RULES:
        shares = correct_selections(rule(), runs)
        cells = [f"{p:.1%} ± {100 * math.sqrt(p * (1 - p) / runs):.1f}" for p in shares]
        print(f"| `{rule.name}` | " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
