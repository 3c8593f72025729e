from typing import get_args

import numpy as np
import pytest
from scipy import stats

from oracles.domain import Domain, Variable
from oracles.models.papers.quadratic.settings import QuadraticSettings
from oracles.models.papers.tour.settings import TourSettings
from solvers.methods.random_search.settings import RandomSearchSettings, Scheme
from solvers.sampling.sampler import Sampler
from tests.solvers.support import CONTRACT, Bowl, solve

SCHEMES = get_args(Scheme)


class WatchedBowl(Bowl):
    """Keeps each request to the simulation, with the costs that it gave."""

    def __init__(self, **options):
        super().__init__(**options)
        self.requests = {}

    def simulate(self, plans, block):
        outputs = super().simulate(plans, block)
        for plan, rows in zip(plans.tolist(), outputs, strict=True):
            self.requests.setdefault(block.key, {}).setdefault(tuple(plan), []).extend(rows[0])
        return outputs


def samples(budget=5_000, spread=1.0, **values):
    """For each sample path in turn, each plan's costs on it."""
    problem = WatchedBowl(spread=spread)
    solve(RandomSearchSettings(**values), problem, budget)
    return [list(costs.values()) for costs in problem.requests.values()]


@pytest.mark.parametrize("check", CONTRACT)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_contract(scheme, check):
    # With fewer replications a plan, FFS would finish within the first of the contract's budgets.
    check(RandomSearchSettings(scheme=scheme, first_sample=100 if scheme == "fixed" else 10), Bowl)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_easy_problem_is_solved(scheme):
    records = solve(RandomSearchSettings(scheme=scheme, first_sample=4), Bowl(spread=0.3), 50_000)
    assert records[-1].incumbent.plan == (7, 3)
    assert len(records) < 1_000


@pytest.mark.filterwarnings("ignore:Precision loss")  # Plans with one x differ by a constant.
def test_avs_grows_when_the_t_test_cannot_tell_and_every_k_tries():
    tries, size, grown = samples(30_000, spread=200, sample_step=3, step_every=7), 10, 0
    for k, costs in enumerate(tries, 1):
        assert len(costs[0]) == size
        same = len(costs) == 2 and costs[0] == costs[1]
        unclear = len(costs) == 2 and (same or stats.ttest_rel(*costs).pvalue >= 0.2)
        size, grown = size + 3 * unclear + 3 * (k % 7 == 0), grown + unclear
    assert 10 < grown < len(tries) - 10


@pytest.mark.parametrize(
    ("values", "sizes"),
    [
        ({"scheme": "fresh"}, [10, 10, 10, 10]),
        ({"scheme": "growing"}, [10, 15, 18, 20]),
        ({"scheme": "growing", "sample_schedule": "logarithmic"}, [10, 14, 16, 17]),
    ],
)
def test_fresh_samples_follow_their_schedule(values, sizes):
    assert [len(costs[0]) for costs in samples(500, **values)[:4]] == sizes
    assert RandomSearchSettings(**values).previews()["scheme"].series[0].y[:4] == sizes


@pytest.mark.parametrize(
    "values", [{"scheme": "fixed"}, {"scheme": "cumulative", "added_sample": 0}]
)
def test_one_fixed_sample_tries_each_plan_once_and_ends_on_its_best(values):
    problem = WatchedBowl(spread=30)
    last = solve(RandomSearchSettings(**values), problem, 10**9)[-1]
    (costs,) = problem.requests.values()
    assert sorted(costs) == list(problem.domain.plans())
    assert last.spent == 10 * len(costs)
    assert last.incumbent.plan == min(costs, key=lambda plan: np.mean(costs[plan]))


def test_cumulative_estimates_rest_on_every_replication_so_far():
    problem = WatchedBowl()
    last = solve(RandomSearchSettings(scheme="cumulative", added_sample=5), problem, 20_000)[-1]
    (costs,) = problem.requests.values()
    own = costs[last.incumbent.plan]
    assert last.incumbent.count == len(own) == 10 + 5 * (int(last.stage.split()[1]) - 1)
    assert last.incumbent[2:4] == pytest.approx((np.mean(own), np.std(own, ddof=1)))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_raised_budget_continues_the_same_search(scheme):
    settings = RandomSearchSettings(scheme=scheme)
    sampler = Sampler(Bowl(), 1, 500)
    solver = settings.create(sampler, 0.95)
    list(solver.search())
    sampler.budget = 3_000
    assert list(solver.search())[-1] == solve(settings, Bowl(), 3_000)[-1]


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_single_plan_is_the_answer(scheme):
    problem = Bowl()
    problem.domain = Domain((Variable("x", 2, 2), Variable("y", 5, 5)))
    assert solve(RandomSearchSettings(scheme=scheme), problem, 300)[-1].incumbent.plan == (2, 5)


def test_avs_ends_on_one_of_the_best_tours():
    problem = TourSettings().build(None)
    last = solve(RandomSearchSettings(), problem, 400_000)[-1]
    assert problem.exact().values(last.incumbent.plan).objective <= 37


@pytest.mark.parametrize(
    ("values", "warned"),
    [
        ({}, None),
        ({"scheme": "growing", "sample_growth": 0.01}, None),
        ({"scheme": "cumulative", "sample_step": 0}, None),
        ({"scheme": "fresh"}, "scheme"),
        ({"scheme": "fixed"}, "scheme"),
        ({"sample_step": 0}, "sample_step"),
        ({"scheme": "growing", "sample_growth": 0}, "sample_growth"),
        ({"scheme": "growing", "sample_schedule": "logarithmic"}, "sample_schedule"),
        ({"scheme": "cumulative", "added_sample": 0}, "added_sample"),
    ],
)
def test_schedules_that_may_not_converge_get_a_warning_on_a_visible_setting(values, warned):
    settings = RandomSearchSettings(**values)
    assert list(settings.advice()) == ([warned] if warned else [])
    assert warned not in settings.unused()


def test_each_scheme_shows_only_its_own_settings():
    shown = set(RandomSearchSettings.model_fields) - RandomSearchSettings(scheme="fixed").unused()
    assert shown == {"scheme", "first_sample"}


def test_limits_and_open_ranges_are_refused():
    settings = RandomSearchSettings()
    assert settings.unavailable(Bowl()) is None
    assert "targets" in settings.unavailable(Bowl(5.5))
    assert "highest value" in settings.unavailable(QuadraticSettings().build(None))
