"""Small problems with known answers, and the contract that every solver must keep."""

import itertools

import numpy as np
from scipy.special import ndtri

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.problem import Limit, Objective, Problem
from solvers.sampling.executor import Threads
from solvers.sampling.sampler import Sampler


def noise(block, stream=0):
    """One standard normal for each replication of a block."""
    bits = (block.seeds() >> np.uint64(32 * stream)) & np.uint64(2**32 - 1)
    return ndtri((bits + 0.5) / 2**32)


class Bowl(Problem):
    """Least (x − 7)² + (y − 3)², with x + y ≤ 14. With `cap`, the mean of x + noise ≤ cap too.

    It counts its replications, and fails when asked for a forbidden plan or for its answer.
    """

    output_count = 2
    objective = Objective("Cost", 0)

    def __init__(self, cap=None, spread=1.0):
        variables = (Variable("x", 0, 11), Variable("y", 0, 9))
        self.domain = Domain(variables, (LinearConstraint("x + y ≤ 14", (1, 1), high=14),))
        self.limits = () if cap is None else (Limit("Size", 1, "<=", cap),)
        self.spread = spread
        self.calls = []

    def simulate(self, plans, block):
        assert all(tuple(plan) in self.domain for plan in plans.tolist())
        self.calls.append(len(plans) * block.count)
        x, y = plans[:, :1], plans[:, 1:]
        cost = (x - 7) ** 2 + (y - 3) ** 2 + self.spread * (1 + 0.2 * x) * noise(block)
        return np.stack([cost, x + self.spread * noise(block, 1)], axis=1)

    def exact(self):
        raise AssertionError("no solver may read exact values")


def solve(settings, problem, budget, seed=1, **options):
    """Every progress record of one search."""
    return list(settings.create(Sampler(problem, seed, budget, **options), 0.95).search())


def assert_repeats(settings, make):
    threads = Threads(3)
    try:
        again = solve(settings, make(), 6_000, executor=threads, most_bytes=2_000)
    finally:
        threads.close()
    assert again == solve(settings, make(), 6_000)
    assert again != solve(settings, make(), 6_000, seed=2)


def assert_keeps_the_budget(settings, make):
    for budget in (1, 30, 700, 5_000):
        problem = make()
        records = solve(settings, problem, budget)
        spent = [record.spent for record in records]
        assert spent == sorted(spent)
        assert max(spent, default=0) <= sum(problem.calls) <= budget
        assert records or budget < 700
        assert all(record.incumbent.plan in problem.domain for record in records)


def assert_stops(settings, make):
    problem = make()
    sampler = Sampler(problem, 1, 10**7)
    search = settings.create(sampler, 0.95).search()
    next(search)
    sampler.control.stop()
    before = sum(problem.calls)
    assert len(list(itertools.islice(search, 100))) < 100
    assert sum(problem.calls) == before


def assert_carries_on(settings, make):
    sampler = Sampler(make(), 1, 4_000)
    solver = settings.create(sampler, 0.95)
    assert list(solver.search())
    sampler.budget = 30_000
    last = list(solver.search())[-1]
    assert 4_000 < last.spent <= 30_000


CONTRACT = [assert_repeats, assert_keeps_the_budget, assert_stops, assert_carries_on]
