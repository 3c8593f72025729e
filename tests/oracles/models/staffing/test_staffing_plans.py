"""The plans that the staffing model proposes."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.data.inputs import FileInputs
from app.study.problems.staffing import StaffingWithCalls
from oracles.models.staffing.agents.covering import cheapest_cover
from tests.oracles.models.staffing.support import (
    forecast,
    history,
    shortfall,
    study,
    swinging_history,
)

SHIFTS = [
    {"start": "08:00", "hours": 8, "breaks": "12:00-12:45"},
    *({"start": f"{hour:02}:00", "hours": 3, "wage": 1.1} for hour in range(8, 14)),
]


def adjusted(problem, plan, rounds, count):
    for _ in range(rounds):
        plan = problem.adjust(plan, shortfall(problem, plan, count))
        assert plan in problem.domain
    return plan


def test_erlang_c_plan():
    problem = study(forecast([100, 0, 100]))
    assert problem.baselines() == {"Erlang C": (14, 0, 14)}
    assert problem.known_objective((14, 0, 14)) == 14
    assert study(forecast([100]), min_service_level=0.79).baselines()["Erlang C"] == (13,)
    assert study(forecast([100]), shrinkage=0.3).baselines()["Erlang C"] == (20,)
    assert study(forecast([100]), max_occupancy=0.6).baselines()["Erlang C"] == (17,)
    assert study(forecast([100, 1]), min_heads=3, max_heads=12).baselines()["Erlang C"] == (12, 3)


def test_erlang_c_plan_with_shifts_is_the_cheapest_cover():
    shifts = [{"start": "08:00", "hours": 1}, {"start": "08:00", "hours": 0.5, "wage": 1.5}]
    requirement = study(forecast([100, 40])).baselines()["Erlang C"]
    plan = study(forecast([100, 40]), shifts=shifts).baselines()["Erlang C"]
    assert plan == (requirement[1], 14 - requirement[1])


@given(st.integers(0, 10**6))
def test_covering_matches_enumeration(seed):
    rng = np.random.default_rng(seed)
    presence, costs = rng.integers(0, 2, (4, 5)), rng.integers(1, 9, 4).astype(float)
    wanted = np.minimum(rng.integers(0, 6, 5), 5 * presence.sum(axis=0))
    plans = np.array(list(itertools.product(range(6), repeat=4)))
    plans = plans[(plans @ presence <= 6).all(axis=1)]
    found = cheapest_cover(costs, presence, wanted, (0, 6), (np.zeros(4, int), np.full(4, 5)))
    assert (found @ presence <= 6).all()
    if len(covers := plans[(plans @ presence >= wanted).all(axis=1)]):
        assert (found @ presence >= wanted).all()
        assert found @ costs == (covers @ costs).min()


@pytest.mark.parametrize("start", ["offered", "lows", "highs"])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"patience_seconds": None},
        {"service_level_scope": "day"},
        {"min_service_level": None, "max_abandoned": 0.03},
        {"max_occupancy": 0.75, "max_mean_wait_seconds": 5, "shrinkage": 0.25},
        {"shifts": SHIFTS},
        {"shifts": SHIFTS, "service_level_scope": "day"},
    ],
    ids=lambda settings: "+".join(settings),
)
def test_a_few_adjustments_reach_the_targets_with_little_to_spare(settings, start):
    problem = study(swinging_history(), **{"patience_seconds": 200, **settings})
    ends = {"lows": problem.domain.lows, "highs": problem.domain.highs}
    plan = adjusted(problem, ends.get(start) or problem.starting_plans()[0], 5, 200)
    scale = np.array([min(limit.bound, abs(1 - limit.bound)) for limit in problem.limits])
    assert (shortfall(problem, plan, 200) / scale).max() < 0.02
    leaner = tuple(int(0.97 * heads) for heads in plan)
    assert shortfall(problem, leaner, 200).max() > 0


def test_no_interval_keeps_agents_that_it_can_do_without():
    problem = study(swinging_history(), patience_seconds=200)
    plan = adjusted(problem, problem.starting_plans()[0], 4, 200)
    for interval, two in enumerate(2 * np.eye(len(plan), dtype=int)):
        assert shortfall(problem, plan - two, 200)[interval] > 0


def test_any_shortfall_buys_an_agent_and_none_changes_nothing():
    problem = study(swinging_history())
    plan, nothing = problem.starting_plans()[0], np.zeros(16)
    assert problem.adjust(plan, nothing) == plan
    assert problem.adjust(plan, nothing + 1e-6) == tuple(heads + 1 for heads in plan)


def test_a_sample_with_no_late_calls_gives_back_only_a_few_agents():
    problem = study(swinging_history())
    plan = problem.starting_plans()[0]
    kept = np.divide(problem.adjust(plan, [-0.2] * 16), plan)
    assert ((kept > 0.7) & (kept < 1)).all()


def test_intervals_without_calls_get_nobody_and_keep_their_limit():
    problem = study(history([[0, 2, 0, 0, 300]]), opens="08:00")
    plan = adjusted(problem, (9,) * 5, 5, 300)
    assert len(problem.limits) == 5
    assert [heads > 0 for heads in plan] == [False, True, False, False, True]
    assert shortfall(problem, plan, 300).max() <= 0


def test_a_target_out_of_reach_gets_all_the_seats():
    problem = study(forecast([100, 100]), max_heads=8)
    assert adjusted(problem, (2, 2), 2, 50) == (8, 8)


def test_moves_exchange_one_person_within_the_domain():
    assert set(study(forecast([20] * 3)).moves((0, 4, 4))) == {(1, 3, 4), (0, 3, 5), (0, 5, 3)}
    problem = study(swinging_history(), shifts=SHIFTS, min_heads=5, max_heads=50)
    plan = problem.starting_plans()[0]
    moves = list(problem.moves(plan))
    assert moves
    assert all(move in problem.domain and sum(move) == sum(plan) for move in moves)


def test_the_bank(real_data):
    problem = StaffingWithCalls(
        calls={"file": "calls_bank_5min_long.csv"},
        opens="07:00",
        closes="21:00",
        handle_seconds=240,
        patience_seconds=300,
        min_service_level=0.8,
    ).build(FileInputs(real_data))
    erlang_c = problem.baselines()["Erlang C"]
    assert sum(erlang_c) == 4_559
    assert shortfall(problem, erlang_c, 1_000).max() == pytest.approx(0.8 - 0.75, abs=0.025)
    plan = adjusted(problem, problem.starting_plans()[0], 3, 1_000)
    assert sum(plan) == pytest.approx(4_570, rel=0.01)
    assert shortfall(problem, plan, 1_000).max() < 0.002


def test_the_technion_log_with_shifts(real_data):
    days = ["Sun", "Mon", "Tue", "Wed", "Thu"]
    problem = StaffingWithCalls(
        calls={"file": "calls_technion_log_jan1999.txt", "weekdays": days},
        opens="07:00",
        closes="24:00",
        handle_distribution="observed",
        patience_distribution="observed",
        min_service_level=0.8,
        shifts=[{"start": f"{hour}:00", "hours": 6} for hour in range(7, 19)],
    ).build(FileInputs(real_data))
    plan = adjusted(problem, problem.starting_plans()[0], 4, 1_000)
    assert -0.05 < shortfall(problem, plan, 1_000).max() <= 0


def test_the_first_plan_sees_calls_that_crowd_into_part_of_an_interval():
    calls = forecast([100] * 7, slot_minutes=5)  # The second half hour has five minutes of them.
    problem = study(calls, closes="09:00", patience_seconds=None)
    assert shortfall(problem, problem.starting_plans()[0], 400).max() < 0.15
