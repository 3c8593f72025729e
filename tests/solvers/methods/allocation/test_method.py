"""The sequential loop, on simulated systems."""

import numpy as np
import pytest

from oracles.domain import Domain, Variable
from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from oracles.models.systems.settings import SystemsSettings
from oracles.problem import Limit, Objective, Problem
from solvers.control import Control
from solvers.methods.allocation.settings import (
    EqualAllocationSettings,
    OcbaCoSettings,
    OptimalAllocationSettings,
    ScoreSettings,
)
from solvers.methods.allocation.tally import Tally
from solvers.sampling.sampler import Sampler
from tests.solvers.support import CONTRACT, Bowl, noise, solve

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

EVERY_KIND = [
    *(OptimalAllocationSettings(rate_function=k) for k in ("normal", "bernoulli", "empirical")),
    ScoreSettings(),
    OcbaCoSettings(),
    EqualAllocationSettings(),
]


def table(*rows, thresholds=(0.0,), variance=1.0, **options):
    systems = [
        {
            "mean": cost,
            "variance": variance,
            "constraint_means": levels,
            "constraint_variances": [variance] * len(levels),
        }
        for cost, *levels in rows
    ]
    return SystemsSettings(systems=systems, thresholds=thresholds, **options).build(None)


def counts(record):
    return np.array([share.count for share in sorted(record.shares, key=lambda s: s.plan)])


class Desk(Problem):
    """Most profit, with served ÷ offered = x / 10 at least 0.55. Nobody calls when x is 9."""

    domain = Domain((Variable("x", 1, 9),))
    objective = Objective("Profit", 0, maximise=True)
    limits = (Limit("Service", 1, ">=", 0.55, per=2, share=True),)
    output_count = 3

    def simulate(self, plans, block):
        offered = (plans != 9) * (20 + 4 * noise(block))
        served = offered * (plans / 10 + 0.1 * noise(block, 1))
        return np.stack([1e9 - plans + noise(block), served, offered], axis=1)


@pytest.mark.parametrize("kind", ["normal", "empirical"])
def test_the_counts_approach_the_allocation_of_example_1(kind):
    settings = OptimalAllocationSettings(rate_function=kind, even_share=0.001)
    last = solve(settings, SystemsSettings().build(None), 100_000)[-1]
    assert (last.incumbent.plan, last.spent) == ((1,), 100_000)
    assert counts(last) / 100_000 == pytest.approx([0.414214, 0.292893, 0.292893], abs=0.02)


def test_bernoulli_outputs_get_the_bernoulli_allocation():
    problem = table((0, 0.5), (1, 0.99), thresholds=(0.9,), bernoulli_constraints=True, variance=0)
    settings = OptimalAllocationSettings(rate_function="bernoulli", even_share=0.001)
    first = 0.9 * np.log(0.9 / 0.5) + 0.1 * np.log(0.1 / 0.5)
    second = 0.9 * np.log(0.9 / 0.99) + 0.1 * np.log(0.1 / 0.01)
    last = solve(settings, problem, 100_000)[-1]
    assert counts(last)[0] / 100_000 == pytest.approx(second / (first + second), abs=0.03)


def test_running_sums_agree_with_the_sampler():
    problem, plans = Desk(), [(3,), (6,), (9,)]
    sampler, tally = Sampler(problem, 1, 10**6), Tally(problem, plans, "normal")
    for count in (1, 7, 5_000):
        tally.add(dict(enumerate(sampler.observe(plans, ("search",), count))))
    selection = tally.selection()
    for system, estimate in enumerate(sampler.estimate(plans[:2], ("search",), 5_000)):
        assert selection.excess[0, system] == pytest.approx(estimate.excess[0])
        rate = (estimate.excess[0] / estimate.excess_sd[0]) ** 2 / 2
        assert selection.safety[system] == pytest.approx(rate, rel=1e-3)
    assert selection.feasible.tolist() == [False, True, True]


@pytest.mark.parametrize("settings", EVERY_KIND)
@pytest.mark.parametrize(
    ("make", "answers"),
    [
        pytest.param(Desk, {6}, id="ratio"),
        pytest.param(lambda: table((0, 1)), {1}, id="one system"),
        pytest.param(lambda: table((1,), (0,), thresholds=()), {2}, id="no limits"),
        pytest.param(lambda: table((0, 1), (0, 1), (3, 1)), {1, 2}, id="tie"),
        pytest.param(lambda: table((0, -1), (1, 0), (2, 1), variance=0), {2}, id="no noise"),
        pytest.param(lambda: table((0, -3), (1, -1), (2, -2)), {2}, id="nothing feasible"),
        pytest.param(
            lambda: table((0, 1, -1), (1, -1, 1), (2, 1, 1), thresholds=(0, 0)),
            {3},
            id="two limits",
        ),
        pytest.param(
            lambda: table((1,), (0,), (0.2,), thresholds=(), bernoulli_cost=True), {2}, id="0 or 1"
        ),
    ],
)
def test_awkward_problems(settings, make, answers):
    last = solve(settings, make(), 1_000)[-1]
    assert last.incumbent.plan[0] in answers
    assert last.spent == counts(last).sum() == 1_000
    assert sum(share.target for share in last.shares) == pytest.approx(1)


def test_a_best_plan_on_its_limit_comes_with_a_safe_fallback():
    problem = table((0, 0.05), (1, 2), (2, 2))
    last = solve(OptimalAllocationSettings(), problem, 20_000)[-1]
    assert (last.incumbent.plan, last.fallbacks) == ((1,), ((2,),))
    assert last.chances.plain > 0.99
    assert min(share.target for share in last.shares) >= 0.05 / 3
    assert counts(last).min() > 0.75 * 20_000 * 0.05 / 3


def test_known_costs_send_the_budget_to_the_plan_on_the_limit():
    records = solve(OptimalAllocationSettings(), BoundaryDemoSettings().build(None), 1_000_000)
    assert records[-1].shares[0].plan == (5, 0)
    assert records[-1].shares[0].count > 900_000
    assert len(records[-1].shares) == 30
    assert len(records) < 300


def test_equal_allocation_is_equal():
    assert np.ptp(counts(solve(EqualAllocationSettings(), Desk(), 5_000)[-1])) <= 1


def test_a_budget_below_one_replication_a_plan_says_how_far_it_got_and_can_be_raised():
    sampler = Sampler(Bowl(), 1, 30)
    solver = OptimalAllocationSettings().create(sampler, 0.95)
    assert list(solver.search())[-1].stage == "Tried 30 of 99 plans"
    sampler.budget = 10_000
    assert list(solver.search())[-1].incumbent.plan == (7, 3)


def test_a_stop_in_the_middle_of_a_batch_loses_nothing():
    class Stopping(Desk):
        calls = 0

        def simulate(self, plans, block):
            self.calls += 1
            if self.calls == 40:
                sampler.control.stop()
            return super().simulate(plans, block)

    sampler = Sampler(Stopping(), 1, 3_000)
    solver = EqualAllocationSettings().create(sampler, 0.95)
    assert list(solver.search())[-1].spent < 3_000
    sampler.control = Control()
    assert counts(list(solver.search())[-1]).sum() == sampler.spent == 3_000


@pytest.mark.parametrize("check", CONTRACT)
def test_the_empirical_rate_function_keeps_the_contract(check):
    check(OptimalAllocationSettings(rate_function="empirical"), lambda: Bowl(5.5))
