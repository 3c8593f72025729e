"""The simulated day, against Erlang's formulas, a Markov chain and a SimPy model."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats

from benchmarks.baselines import staffing_simpy
from oracles.models.staffing.calls.callers import lognormal_values, patience_values
from oracles.models.staffing.kernels.one_queue import serve_one_queue
from oracles.models.staffing.proposals.erlang import erlang_a, erlang_c
from tests.oracles.models.staffing.support import (
    forecast,
    history,
    measured,
    offered,
    rules,
    study,
    timetable,
)
from tests.oracles.support import assert_keeps_the_contract, assert_mean, simulate

ERLANG_C = {13: 0.795595, 14: 0.888350}
ERLANG_A = {11: (0.742209, 0.094155), 12: (0.825583, 0.061597), 13: (0.888550, 0.038426)}


def steady(problem, agents, family, count=1_500):
    """A family's numerators and denominators over a flat day, away from opening and closing."""
    outputs = simulate(problem, (agents,) * problem.domain.dimension, count)
    limits = [limit for limit in problem.limits if limit.family == family][6:-2]
    return sum(outputs[x.output] for x in limits), sum(outputs[x.per] for x in limits)


def assert_steady(problem, agents, family, truth):
    top, bottom = steady(problem, agents, family)
    assert_mean(top - truth * bottom, 0)


@pytest.mark.parametrize("agents", ERLANG_C)
def test_erlang_c(agents):
    formula = erlang_c(agents, 10, 180, 20)
    assert 1 - formula.late == pytest.approx(ERLANG_C[agents], abs=1e-6)
    problem = study(forecast([100] * 24), max_mean_wait_seconds=30, mean_wait_scope="interval")
    assert_steady(problem, agents, "Service level", ERLANG_C[agents])
    assert_steady(problem, agents, "Mean wait", formula.mean_wait)


@pytest.mark.parametrize("agents", ERLANG_A)
def test_erlang_a(agents):
    level, abandoned = ERLANG_A[agents]
    formula = erlang_a(agents, 10, 180, 20, 120)
    assert (1 - formula.late, formula.abandoned) == pytest.approx((level, abandoned), abs=1e-6)
    problem = study(
        forecast([100] * 24),
        patience_seconds=120,
        max_abandoned=0.05,
        max_mean_wait_seconds=30,
        max_occupancy=0.9,
        **dict.fromkeys(["abandoned_scope", "mean_wait_scope", "occupancy_scope"], "interval"),
    )
    assert_steady(problem, agents, "Service level", level)
    assert_steady(problem, agents, "Abandoned", abandoned)
    assert_steady(problem, agents, "Mean wait", 120 * abandoned)
    assert_steady(problem, agents, "Occupancy", 10 * (1 - abandoned) / agents)


@given(st.floats(1e-6, 15_000), st.floats(1, 14_400), st.floats(1, 14_400), st.floats(0, 600))
def test_formulas_improve_with_agents_at_any_size(load, handle, patience, answer):
    agents = np.unique(np.linspace(0, 2 * load + 10, 40).astype(int))
    for values in erlang_a(agents, load, handle, answer, patience):
        assert np.isfinite(values).all()
        assert (np.diff(values) <= 1e-3 * values[0]).all()
    late = erlang_c(agents, load, handle, answer).late
    assert late[0] == 1
    assert (np.diff(late) <= 1e-9).all()


def test_a_peak_after_a_quiet_spell_follows_the_markov_chain():
    """With patience like handle time, callers leave at one rate whether served or waiting."""
    calls, agents, sizes = [3, 0, 60], (1, 1, 6), np.arange(40)
    problem = study(
        forecast(calls), patience_seconds=180, max_occupancy=0.9, occupancy_scope="interval"
    )
    chances, busy = np.eye(len(sizes))[0], []
    for rate, on_duty in zip(calls, agents, strict=True):
        moves = np.diag(np.full(39, rate), 1) + np.diag(10.0 * sizes[1:], -1)
        step = linalg.expm((moves - np.diag(moves.sum(axis=1))) / 2_000)
        path = [chances := chances @ step for _ in range(2_000)]
        busy.append(np.mean(path, axis=0) @ np.minimum(sizes, on_duty))
    outputs = simulate(problem, agents, 20_000)
    for limit, truth in zip(problem.limits[3:], busy, strict=True):
        assert_mean(outputs[limit.output], truth)


@given(st.lists(st.integers(0, 9), min_size=1, max_size=6), st.integers(0, 10**6), st.booleans())
def test_the_same_calls_fare_exactly_as_in_simpy(agents, seed, patient):
    """Long calls outlast whole intervals, so agents leave and come back while still busy."""
    rng, length, answer = np.random.default_rng(seed), 600_000, 20_000
    agents[-1] = agents[-1] or int(patient)
    count = rng.integers(0, 25 * len(agents))
    arrivals = np.sort(rng.integers(0, length * len(agents), count))
    handle = rng.exponential(rng.choice([1e5, 8e5]), count).round().astype(np.float32)
    patience = np.float32(rng.exponential(2e5, count).round() + (1e14 if patient else 0.5))
    tally, times = np.empty((7, len(agents) + 1)), timetable(len(agents), length)
    serve_one_queue(
        arrivals, handle, patience, np.array([agents]), times, rules([[0]], answer), tally
    )

    calls = map(staffing_simpy.Call, arrivals.tolist(), handle.tolist(), patience.tolist())
    expected = [
        (t.offered, t.in_time, t.abandoned, t.waited / 1000, min(t.busy / length, n), n)
        for t, n in zip(staffing_simpy.serve(calls, agents, length, answer), agents, strict=True)
    ]
    np.testing.assert_allclose(tally[:6].T, [*expected, np.sum(expected, axis=0)], atol=1e-6)


def test_whole_days_agree_with_simpy_on_its_own_random_numbers():
    counts, agents = [2, 0, 5, 9, 14, 20, 18, 12, 6, 9, 9, 12], (3, 13, 4, 6)
    problem = study(
        history([counts], slot_minutes=5),
        interval_minutes=15,
        handle_seconds=240,
        patience_seconds=300,
    )
    days = [
        staffing_simpy.simulate_day(counts, agents, seed, interval_seconds=900)
        for seed in range(400)
    ]
    means = simulate(problem, agents, 40_000).mean(axis=1)
    for interval, limit in enumerate(problem.limits):
        assert means[limit.per] == days[0][interval].offered
        assert_mean(np.array([day[interval].in_time for day in days]), means[limit.output])


def test_a_history_replays_whole_days_with_equal_chances():
    calls = offered(study(history([[10, 0, 30], [20, 5, 0]])), 2_000)
    assert {tuple(day) for day in calls.T} == {(10, 0, 30), (20, 5, 0)}
    assert_mean(calls[0], 15)


def test_slots_need_not_line_up_with_intervals_or_opening_hours():
    problem = study(history([[120, 60, 240]], slot_minutes=60), opens="08:15", closes="10:15")
    calls = offered(problem, 3_000)
    for row, truth in zip(calls, [60, 45, 30, 75], strict=True):
        assert_mean(row, truth)
    assert_mean((calls[0] - 60) ** 2, 120 * 0.5 * 0.5)
    assert any("210 of 420 calls" in note for note in problem.notes())


@pytest.mark.parametrize("variation", [0, 0.2])
def test_a_forecast_is_poisson_with_one_factor_on_the_day(variation):
    first, second = offered(study(forecast([50.5, 100]), day_variation=variation), 8_000)
    assert_mean(first, 50.5)
    assert_mean((second - 100) ** 2, 100 + (100 * variation) ** 2)
    assert_mean((first - 50.5) * (second - 100), 50.5 * 100 * variation**2)


@pytest.mark.parametrize(
    ("settings", "second_moment"),
    [
        ({"handle_distribution": "exponential"}, 2 * 60**2),
        ({"handle_distribution": "lognormal", "handle_sd_seconds": 40}, 60**2 + 40**2),
        ({"handle_distribution": "lognormal"}, 60**2 + 30**2),
        ({"handle_distribution": "observed"}, 60**2 + 30**2),
    ],
)
def test_one_agent_has_the_wait_of_pollaczek_and_khinchine(settings, second_moment):
    problem = study(
        forecast([15] * 48, first_minute=0, handle_seconds=np.array([30.0, 90.0])),
        handle_seconds=None,
        max_mean_wait_seconds=60,
        mean_wait_scope="interval",
        **settings,
    )
    assert_steady(problem, 1, "Mean wait", second_moment / 120 / (2 * (1 - 0.5)))


def test_lognormal_values_have_its_mean_and_quantiles():
    values, sigma = lognormal_values(240, 300), np.sqrt(np.log(1 + 1.25**2))
    truth = stats.lognorm(sigma, scale=240 * np.exp(-(sigma**2) / 2))
    assert values.mean() == pytest.approx(240)
    assert stats.kstest(values, truth.cdf).statistic < 1e-4


def censored_log(rng, patience):
    answered_after = rng.exponential(60, len(patience))
    return np.minimum(patience, answered_after).round(), patience < answered_after


def test_observed_patience_is_the_kaplan_meier_estimate():
    rng = np.random.default_rng(1)
    waits, hung_up = censored_log(rng, rng.gamma(2, 150, 3_000))
    truth = stats.ecdf(stats.CensoredData.right_censored(waits, ~hung_up)).sf
    values, times = patience_values(waits, hung_up), np.arange(waits.max())
    np.testing.assert_allclose(
        [(values > t).mean() for t in times], truth.evaluate(times), atol=1e-4
    )
    assert np.isfinite(values).all()


@pytest.mark.parametrize("distribution", ["exponential", "observed"])
def test_patience_from_a_log_allows_for_answered_calls(distribution):
    rng = np.random.default_rng(1)
    waits, hung_up = censored_log(rng, rng.exponential(120, 400_000))
    calls = forecast([100] * 24, wait_seconds=waits, hung_up=hung_up)
    problem = study(
        calls, patience_distribution=distribution, max_abandoned=0.1, abandoned_scope="interval"
    )
    abandoned, arrived = steady(problem, 11, "Abandoned")
    assert abandoned.sum() / arrived.sum() == pytest.approx(ERLANG_A[11][1], rel=0.02)


def test_overload_and_no_agents_stay_finite():
    problem = study(history([[50_000, 0, 10]]), max_mean_wait_seconds=20)
    swamped, shut = (measured(problem, plan, 2) for plan in [(1, 0, 1), (0, 0, 0)])
    assert swamped["Mean wait"] == pytest.approx(180 * 25_000, rel=0.03)
    assert swamped["Service level 09:00"] == shut["Service level 08:00"] == 0
    assert 86_400 < shut["Mean wait"] < 86_400 + 5_400


@pytest.mark.parametrize("calls", [history([[30, 0, 70], [0, 0, 0]]), forecast([30, 0.4, 70])])
@pytest.mark.parametrize("shifts", [[], [{"start": "08:00", "breaks": "08:40-08:50"}, {}]])
def test_contract(calls, shifts):
    more = {"patience_seconds": 90, "day_variation": 0.3, "max_occupancy": 0.8}
    assert_keeps_the_contract(study(calls, shifts=shifts, **more))
