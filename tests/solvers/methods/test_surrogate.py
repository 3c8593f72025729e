"""The model-guided opening of cgR-SPLINE Plus, judged by exact values."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.slow_models.__main__ import answer
from benchmarks.slow_models.tuning import FiveQueues, Perishables, Reorder
from oracles.domain import Domain, LinearConstraint, Variable
from oracles.problem import Limit
from solvers.methods.cgr_plus.settings import CgrSplinePlusSettings
from solvers.methods.cgr_plus.surrogate.blas import one_thread, thread_controls
from solvers.methods.cgr_plus.surrogate.process import GaussianProcess, Inputs, Sample
from solvers.methods.cgr_plus.surrogate.region import Region, Space
from solvers.sampling.executor import Threads
from solvers.sampling.reserve import check_sizes
from solvers.sampling.sampler import Sampler
from tests.solvers.methods.test_choices import Suppliers
from tests.solvers.support import Bowl, assert_stops, noise, solve

GUIDED = CgrSplinePlusSettings(surrogate="always")


@pytest.mark.parametrize(
    ("model", "most"), [(Reorder, 0.1), (FiveQueues, 0.15), (Perishables, 0.15)]
)
def test_300_replications_give_a_confirmed_plan_near_the_best(model, most):
    gaps = [model().gap(answer(model(), "ours", 300, seed)) for seed in range(3)]
    assert np.median([np.inf if gap is None else gap for gap in gaps]) <= most


def test_a_share_that_was_not_declared_gets_the_sample_that_confirming_it_takes():
    model = Reorder()
    model.limits = (Limit("Fill rate", 1, ">=", 0.95, per=2),)
    assert model.gap(answer(model, "ours", 300, 1)) < 0.2


def test_a_focused_check_gives_the_safest_plan_all_that_can_be_spared():
    assert check_sizes(Reorder.limits, 1_000, 2) == (500, 500)
    assert check_sizes(Reorder.limits, 1_000, 2, focus=1) == (950, 50)
    assert check_sizes(Reorder.limits, 1_000, 4, focus=2) == (450, 50)


@pytest.mark.parametrize(
    ("setting", "in_process", "learns"),
    [("automatic", True, False), ("automatic", False, True), ("never", False, False)],
)
def test_only_a_model_of_ones_own_is_worth_the_thinking(setting, in_process, learns):
    problem = Bowl()
    problem.in_process = in_process
    first = solve(CgrSplinePlusSettings(surrogate=setting), problem, 30)[0]
    assert first.stage.startswith("Learning") == learns


@pytest.mark.parametrize("cap", [None, 5.5])
@pytest.mark.parametrize("budget", [1, 12, 13, 17, 31, 64])
def test_it_keeps_to_a_tiny_budget_and_to_the_rules(budget, cap):
    problem = Bowl(cap)
    last = solve(GUIDED, problem, budget)[-1]
    assert last.spent == sum(problem.calls) <= budget


def test_it_stops_when_asked():
    assert_stops(GUIDED, Bowl)


def test_more_budget_carries_the_opening_on_and_then_starts_the_races():
    sampler = Sampler(Bowl(5.5), 1, 0)
    solver, stages = GUIDED.create(sampler, 0.95), []
    for sampler.budget in (60, 200, 25_000):
        last = list(solver.search())[-1]
        stages.append(last.stage.split()[0])
        assert sampler.budget / 3 < last.spent <= sampler.budget
    assert stages == ["Learning", "Learning", "Comparing"]
    assert last.incumbent.plan == last.favourite.plan == (5, 3)


@pytest.mark.parametrize("settings", [GUIDED, CgrSplinePlusSettings()])
def test_the_best_choice_is_found_wherever_it_is_listed(settings):
    budget = 200 if settings is GUIDED else 1_500
    assert solve(settings, Suppliers(), budget)[-1].incumbent.plan == (4, 41)


def test_all_choices_are_equally_far_apart():
    region = Region(Space(Suppliers.domain, []), (0, 3), 0.1)
    features = Inputs.of(region, np.array([(choice, 3) for choice in range(5)])).features
    assert np.linalg.norm(features[:, None] - features, axis=2) == pytest.approx(
        2**0.5 * (1 - np.eye(5))
    )


class Squares(Bowl):
    def __init__(self, domain, centre):
        super().__init__()
        self.domain, self.centre = domain, centre

    def simulate(self, plans, block):
        assert all(tuple(plan) in self.domain for plan in plans.tolist())
        cost = np.square(plans - self.centre).sum(axis=1, keepdims=True) + noise(block)
        return np.stack([cost, cost], axis=1)


BOX = Domain(tuple(Variable(name, 0, 40) for name in "abc"))


@pytest.mark.parametrize(
    ("domain", "centre", "best"),
    [
        (replace(BOX, linear=(LinearConstraint("", (1, 1, 1), 30, 30),)), (8, 13, 18), (5, 10, 15)),
        (replace(BOX, test=lambda plan: plan[0] % 3 == 0), (8, 13, 50), (9, 13, 40)),
        (Domain((Variable("a", None, None), Variable("b", 0, None))), (-170, 260), (-170, 260)),
        (Domain((Variable("a", 4, 4), Variable("b", 0, 1))), (0, 1), (4, 1)),
        (Domain((Variable("a", 4, 4),)), (0,), (4,)),
    ],
    ids=["a fixed total", "a rule of its own", "open sides", "two plans", "one plan"],
)
def test_awkward_domains(domain, centre, best):
    found = solve(GUIDED, Squares(domain, centre), 200)[-1].incumbent.plan
    assert np.abs(np.subtract(found, best)).max() <= (0 if domain.box_size else 3)


@pytest.fixture
def process():
    rng = np.random.default_rng(1)
    plans, batches = rng.integers(0, 41, (30, 3)), np.arange(30) // 6
    inputs = Inputs.of(Region(Space(BOX, []), (20, 20, 20), 0.4), plans)
    values = np.sin(plans[:, 0] * plans[:, 1] / 300) + 0.1 * rng.standard_normal(30)
    fitted = GaussianProcess(3)
    fitted.fit(
        Sample(inputs, np.eye(30), np.equal.outer(batches, batches) / 2), values, 0 * values, 3
    )
    return fitted


def test_the_gradient_matches_finite_differences(process):
    def density(logs):
        process._logs = logs
        process._factorise()
        fit = np.linalg.slogdet(process._inverse)[1] - process._values @ process._weights
        return (fit - np.square((logs - process._prior) / process._prior_sd).sum()) / 2

    logs, gradient = process._logs, process._gradient()
    steps = 1e-4 * np.eye(len(logs))
    expected = [(density(logs + step) - density(logs - step)) / 2e-4 for step in steps]
    assert gradient == pytest.approx(expected, abs=1e-3)


def test_draws_have_the_posteriors_mean_and_spread(process):
    process._logs[4] = -13  # Draws leave out each plan's own term.
    process._factorise()
    means, errors = process.fitted()
    rng, inputs = np.random.default_rng(2), process._sample.inputs
    assert process.draws(np.zeros(1), rng)(inputs)[:, 0] == pytest.approx(means, abs=1e-3)
    draws = np.hstack([process.draws(np.ones(50), rng)(inputs) for _ in range(40)])
    assert draws.std(axis=1) == pytest.approx(errors, rel=0.2)


def test_neither_rounding_nor_the_number_of_cores_changes_the_search(monkeypatch):
    expected = solve(GUIDED, Perishables(), 200)
    invert, threads = np.linalg.inv, Threads(3)
    monkeypatch.setattr(np.linalg, "inv", lambda matrix: invert(matrix.T[::-1, ::-1]).T[::-1, ::-1])
    try:
        assert solve(GUIDED, Perishables(), 200, executor=threads) == expected
    finally:
        threads.close()
    assert solve(GUIDED, Perishables(), 200, seed=2) != expected


@pytest.mark.skipif(not thread_controls(), reason="numpy has another BLAS here")
def test_thinking_keeps_to_one_thread_and_gives_the_others_back():
    get_threads, set_threads = thread_controls()
    before = get_threads()
    set_threads(2)
    try:
        with one_thread():
            assert get_threads() == 1
        assert get_threads() == 2
    finally:
        set_threads(before)
