import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from oracles.problem import Limit
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.cgr_spline.restart import reported
from solvers.methods.cgr_spline.settings import CgrSplineSettings
from solvers.methods.r_spline.method import Retrospective
from solvers.methods.r_spline.sample_path import Iterations, SamplePathProblem
from solvers.sampling.sampler import Sampler
from tests.solvers.support import Bowl, solve


def estimate(excess, spread, count):
    return Estimate((0,), count, 0.0, 0.0, (excess,), (spread,))


def restarts(records):
    return [record for record in records if record.restart]


def test_default_schedules_are_the_papers():
    settings = CgrSplineSettings()
    assert [settings.sample_size(k) for k in (1, 2, 10)] == [9, 10, 21]
    assert [settings.restart_budget(r) for r in (1, 2, 10)] == [500, 1072, 6295]
    assert settings.reporting_threshold(1) == pytest.approx(0.95 * (1 - 0.65**2))
    assert not settings.advice()


def test_the_other_schedules():
    settings = CgrSplineSettings(
        sample_schedule="polynomial",
        sample_growth=2,
        restart_schedule="geometric",
        restart_growth=2,
    )
    assert (settings.sample_size(3), settings.restart_budget(3)) == (72, 4000)
    assert settings.restart_budget(5000) == 10**15


@pytest.mark.parametrize(
    "changed",
    [{"delta": 0.5}, {"delta": 0}, {"sample_growth": 1}, {"restart_growth": 0}, {"alpha": 1}],
)
def test_values_outside_the_theory_are_explained_and_still_run(changed):
    settings = CgrSplineSettings(**changed)
    assert list(settings.advice()) == list(changed)
    assert restarts(solve(settings, Bowl(5.5), 5_000))


def test_the_relaxation_uses_one_replications_spread():
    assert relaxation.passes(estimate(0.1999, 2.0, 10_000), (0.25,))
    assert not relaxation.passes(estimate(0.2001, 2.0, 10_000), (0.25,))


@given(st.floats(-5, 5), st.floats(0.01, 5), st.integers(2, 10**6))
def test_adaptive_delta_is_equation_9(excess, spread, count):
    (delta,) = relaxation.adapted(estimate(excess, spread, count), (0.4,))
    wanted = min(max(spread / count**0.45, -excess), spread / count**0.1)
    assert spread / count**delta == pytest.approx(wanted)


def test_psi_flatters_a_plan_on_its_limit_and_the_plain_estimate_does_not():
    chances = relaxation.chances(estimate(0.0, 1.0, 100), (0.4,))
    assert (chances.psi, chances.plain) == pytest.approx((norm.cdf(100**0.1), 0.5))


def test_eight_quiet_replications_give_no_certainty():
    quiet = estimate(-0.01, 0.0, 8)
    assert relaxation.chances(quiet, (0.4,)).psi == pytest.approx(0.9)
    assert relaxation.adapted(quiet, (0.4,)) == (0.4,)


@pytest.mark.parametrize("count", [10, 1_000])
def test_the_relaxed_test_keeps_a_boundary_plan_that_averages_reject_half_the_time(count):
    sampler, runs = Sampler(BoundaryDemoSettings().build(None), 1, 10**7), 1_000
    found = [sampler.estimate([(5, 0)], ("test", i), count)[0] for i in range(runs)]
    error = 4 * math.sqrt(0.25 / runs)
    assert np.mean([e.excess[0] > 0 for e in found]) == pytest.approx(0.5, abs=error)
    passed = np.mean([relaxation.passes(e, (0.4,)) for e in found])
    assert passed == pytest.approx(norm.cdf(count**0.1), abs=error / 2)


def test_a_restart_backtracks_to_the_latest_feasible_solution():
    def tightening(k, size, deltas):
        sampler = Sampler(Bowl([7.5, 1.5, 0.5][k - 1], spread=0.0), 1, 10**5)
        return SamplePathProblem(sampler, ("test",), size, deltas)

    search = Retrospective(lambda k: 2, 100)
    moves = list(search(Iterations(tightening, (0.4,)), (1, 3), np.random.default_rng(1)))
    assert [move and move.plan for move in moves[-3:]] == [(7, 3), (1, 3), None]


def test_the_reporting_rule_steps_back_from_the_limit_only_when_asked():
    problem = SamplePathProblem(Sampler(Bowl(5.0), 1, 10**5), ("test",), 200, (0.45,))
    on_limit = problem.estimate((5, 3))
    assert reported(problem, on_limit, 0.0).plan == (5, 3)
    assert reported(problem, on_limit, 1 - 1e-9).plan == (4, 3)


def test_restarts_use_their_budget_and_the_incumbents_sample_never_shrinks():
    settings = CgrSplineSettings(alpha=0)
    log = restarts(solve(settings, Bowl(), 60_000))
    budgets = [settings.restart_budget(record.restart.number) for record in log]
    assert np.all(np.diff([0, *(record.spent for record in log)]) >= budgets)
    counts = [record.incumbent.count for record in log]
    assert counts == list(np.maximum.accumulate([record.restart.local.count for record in log]))


def test_early_termination_makes_room_for_more_restarts():
    eager, patient = (solve(CgrSplineSettings(early_quantile=p), Bowl(), 20_000) for p in (0.9, 1))
    assert len(restarts(eager)) > 3 * len(restarts(patient))
    assert eager[-1].incumbent.plan == (7, 3)


def test_with_nothing_feasible_the_incumbent_is_the_nearest_miss():
    records = solve(CgrSplineSettings(), Bowl(-5.0), 3_000)
    assert all(record.restart.local is None for record in restarts(records))
    assert records[-1].incumbent.plan[0] == 0


def test_several_limits_all_count():
    problem = Bowl(9.5)
    problem.limits += (Limit("Floor", 1, ">=", 8.5),)
    assert solve(CgrSplineSettings(), problem, 30_000)[-1].incumbent.plan == (9, 3)
