import numpy as np
import pytest

from oracles.domain import Domain, Variable
from oracles.problem import Limit, Objective, Problem
from solvers.methods.cgr_plus.settings import CgrSplinePlusSettings
from solvers.methods.cgr_plus.thresholds import Relaxed
from solvers.sampling.sampler import Sampler
from tests.solvers.support import Bowl, noise, solve


class Blend(Problem):
    """Buy `need` of supply as cheaply as possible. The cost is known; the supply is noisy."""

    objective = Objective("Cost", None)
    output_count = 1

    def __init__(self, prices, yields, need, high=40, starts=()):
        self.prices, self.yields, self.starts = np.array(prices), np.array(yields), starts
        self.domain = Domain(tuple(Variable(f"x{i}", 0, high) for i in range(len(prices))))
        self.limits = (Limit("Supply", 0, ">=", need),)
        self.asked = []

    def known_objective(self, plan):
        return float(self.prices @ plan)

    def starting_plans(self):
        return self.starts

    def simulate(self, plans, block):
        self.asked += map(tuple, plans.tolist())
        return ((plans @ self.yields)[:, None] + noise(block))[:, None, :]


def answer(problem, budget=30_000, seed=1):
    return solve(CgrSplinePlusSettings(), problem, budget, seed)[-1]


def test_an_optimum_right_on_its_limit_is_kept_with_a_safe_plan_beside_it():
    lasts = [answer(Bowl(5.0), seed=seed) for seed in range(12)]
    assert sum(last.finalists[0] == (5, 3) for last in lasts) >= 11
    assert all(last.finalists[-1] == (4, 3) for last in lasts)


def test_moves_in_two_variables_follow_the_limit():
    assert answer(Blend([3, 2], [1, 1], 19.5, starts=[(20, 0)])).incumbent.plan == (0, 20)


def test_among_plans_of_equal_cost_more_slack_wins():
    assert answer(Blend([1, 1], [1.0, 1.02], 9.5, high=7)).incumbent.plan == (3, 7)


def test_a_plan_ruled_out_by_its_known_cost_is_never_simulated():
    problem = Blend([3, 2], [1, 1], 19.5, starts=[(2, 24)])
    sampler = Sampler(problem, 1, 30_000)
    sampler.reserve = 6_000
    list(CgrSplinePlusSettings().create(sampler, 0.95).search())
    assert max(map(problem.known_objective, problem.asked)) == problem.known_objective((2, 24))


def test_it_walks_to_a_feasible_corner_that_random_starts_would_miss():
    last = answer(Blend([1] * 6, [1] * 6, 232.5))
    assert sum(last.incumbent.plan) == 233


def test_with_nothing_feasible_it_ends_at_the_nearest_plan():
    assert answer(Blend([1, 1], [1, 1], 100)).incumbent.plan == (40, 40)


def test_restarts_begin_at_the_models_own_plan_and_keep_to_a_fifth():
    records = solve(CgrSplinePlusSettings(), Blend([3, 2], [1, 1], 19.5, starts=[(0, 20)]), 30_000)
    log = [record for record in records if record.restart]
    assert log[0].restart.start == (0, 20)
    assert log[-1].spent <= 6_000


def test_the_leeway_shrinks_more_slowly_than_the_standard_error():
    limit = Limit("Size", 0, "<=", 0.0)
    threshold = Relaxed((limit,), CgrSplinePlusSettings().delta)
    errors = [
        threshold.leeway(limit, 0.0, 1.0, count) * count**0.5 for count in (10**2, 10**4, 10**6)
    ]
    assert errors == pytest.approx([10**0.2, 10**0.4, 10**0.6])


class Cliff(Blend):
    """No supply at all until every variable is nearly at its top."""

    def simulate(self, plans, block):
        return np.tile(20.0 * (plans >= 38).all(axis=1)[:, None, None], block.count)


def test_it_finds_a_way_in_where_service_is_flat():
    assert answer(Cliff([1] * 3, [1] * 3, 10), 5_000).incumbent.plan == (38, 38, 38)


class Chain(Problem):
    """Each of 30 stages needs 50 units, a third of them from the stage before.

    Its proposals ignore that, and expect too little of a unit, so giving back slack overshoots.
    """

    objective = Objective("Cost", None)
    output_count = 30
    domain = Domain(tuple(Variable(f"x{i}", 0, 200) for i in range(30)))
    limits = tuple(Limit(f"Stage {i}", i, ">=", 50.0) for i in range(30))

    def known_objective(self, plan):
        return float(sum(plan))

    def starting_plans(self):
        return [tuple(60 + 25 * (i % 3) for i in range(30))]

    def adjust(self, plan, shortfall):
        return tuple(
            np.clip(np.ceil(np.add(plan, 1.2 * np.array(shortfall))), 0, 200).astype(int).tolist()
        )

    def supply(self, plans):
        return (2 * plans + np.roll(plans, 1, axis=-1)) / 3

    def simulate(self, plans, block):
        return self.supply(plans)[:, :, None] + 3 * noise(block)


@pytest.mark.parametrize("seed", range(4))
def test_rough_proposals_in_many_variables_end_safe_and_near_the_cheapest(seed):
    problem = Chain()
    safest = answer(problem, 10_000, seed).finalists[-1]
    assert problem.supply(np.array(safest)).min() > 50
    assert sum(safest) <= 1.03 * 30 * 50
