"""What real centres need of one queue: other hours, handle times and targets, futures, cautions."""

import datetime
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from app.data.inputs import FileInputs
from app.study.problems.staffing import StaffingWithCalls
from oracles.errors import InputError
from oracles.models.staffing.proposals.erlang import erlang_c
from tests.oracles.models.staffing.support import (
    USUAL,
    evidence_for,
    forecast,
    history,
    measured,
    offered,
    shortfall,
    study,
    swinging_history,
    views_of,
    whole_day,
)
from tests.oracles.support import assert_mean, simulate


def futures(rows, **more):
    return replace(history(rows, **more), forecast=True)


def dated(rows):
    dates = [datetime.date(2025, 3, 3) + datetime.timedelta(day) for day in range(len(rows))]
    return replace(history(rows), dates=tuple(dates), days=tuple(map(str, dates)))


def test_futures_add_poisson_noise_once():
    first, second = offered(study(futures([[80, 40], [120, 60]]), day_variation=0.3), 6_000)
    assert_mean(first, 100)
    assert_mean((first - 100) ** 2, 100 + 20**2)
    assert_mean((first - 100) * (second - 50), 20 * 10)


def test_a_replay_has_the_real_days_calls_in_the_plans_hours():
    problem = study(futures([[80, 40], [120, 60]]), patience_seconds=100)
    real = history([[7, 90, 30, 9]], first_minute=450)
    found = problem.replay((12, 5), [real], seed=1, replications=2_000)
    assert (found.offered, found.day.offered) == ((90, 30), 120)
    truth = whole_day(study(history([[90, 30]]), patience_seconds=100), (12, 5), 2_000)
    assert found.day.service_level == pytest.approx(truth.service_level, abs=0.012)
    assert sum(found.in_time) == pytest.approx(found.day.in_time)
    assert problem.replay((12, 5), [history([[0, 0]])], 1).day.service_level == 1


def test_a_schedule_shares_hours_and_cost_among_intervals():
    shifts = [
        {"start": "08:00", "hours": 1, "breaks": "08:30-08:45"},
        {"start": "08:30", "hours": 1, "wage": 4},
    ]
    found = study(forecast([10, 20]), shifts=shifts, wage=2).schedule((4, 3))
    assert (found.labels, found.calls, found.agents) == (("08:00", "08:30"), (10, 20), (4, 5))
    assert (found.paid_hours, found.cost) == ((2, 1 + 3), (4, 2 + 12))
    assert found.shifts == (("08:00–09:00", 4), ("08:30–09:30", 3))


@pytest.mark.parametrize(
    ("mean", "plan"), [(240, (8, 8, 15, 15)), (None, (8, 8, 15, 15)), (120, (5, 5, 8, 8))]
)
def test_a_column_of_handle_times_shapes_the_day(tmp_path, mean, plan):
    cells = (
        "Time\tCalls\tAHT (s)\n08:00\t120\t150\n09:00\t120\t150\n10:00\t120\t330\n11:00\t120\t330"
    )
    given = {**USUAL, "calls": {"cells": cells}, "handle_seconds": mean, "interval_minutes": 60}
    problem = StaffingWithCalls(**given).build(FileInputs(tmp_path))
    assert problem.baselines()["Erlang C"] == plan
    handle = 150 * (mean or 240) / 240
    exact = 1 - erlang_c(plan[1], handle / 30, handle, 20).late
    assert measured(problem, plan, 3_000)["Service level 09:00"] == pytest.approx(exact, abs=0.012)


@pytest.mark.parametrize("hours", [{}, {"opens": "06:00", "closes": "06:00"}])
def test_a_centre_that_never_closes_is_as_busy_at_the_start_of_its_day(hours):
    problem = study(forecast([60] * 24, 0, 60), handle_seconds=1_200, **hours)
    outputs, exact = simulate(problem, (25,) * 48, 3_000), 1 - erlang_c(25, 20, 1_200, 20).late
    for limit in (problem.limits[0], problem.limits[-1]):
        assert_mean(outputs[limit.output] - exact * outputs[limit.per], 0)
    assert_mean(sum(outputs[limit.per] for limit in problem.limits), 1_440)
    assert min(problem.starting_plans()[0]) >= 24


def test_those_waiting_at_midnight_are_served_by_the_first_interval():
    calls = history([[0] * 47 + [10]], first_minute=0)
    problem = study(calls, opens="00:00", closes="00:00", answer_seconds=1_800)
    assert measured(problem, (10,) + (0,) * 47, 20)["Service level 23:30"] == 1


@pytest.mark.parametrize(
    ("first", "slots", "labels", "minutes"),
    [
        (480, 13, ("08:00", "08:30"), (30, 35)),
        (480, 16, ("08:00", "08:30", "09:00"), (30, 30, 20)),
        (475, 13, ("07:55", "08:30"), (35, 30)),
        (465, 9, ("07:45", "08:00"), (15, 30)),
    ],
)
def test_the_day_goes_as_far_as_the_table_covers_an_interval(first, slots, labels, minutes):
    problem = study(history([[10] * slots], first, 5))
    found = problem.schedule(problem.baselines()["Erlang C"])
    assert (found.labels, found.minutes) == (labels, minutes)
    assert len(set(found.agents)) == 1
    assert found.total_hours == pytest.approx(found.agents[0] * slots / 12)
    assert (2 * np.array(minutes) == offered(problem, 5).T).all()
    assert "Plan by interval" in views_of(problem, problem.starting_plans()[0])


def test_definitions_of_service_level():
    """Callers hang up at one rate while they wait, which gives the short abandons."""
    calls, plan = forecast([100] * 8), (9,) * 8

    def day(**definition):
        return whole_day(study(calls, patience_seconds=120, **definition), plan, 500)

    usual, answered = day(), day(abandons_left_out="all")
    assert usual.counted == usual.offered
    assert answered.service_level == pytest.approx(usual.service_level / (1 - usual.abandoned))
    assert day(abandons_left_out="short", short_abandon_seconds=0).counted == usual.offered
    short = day(abandons_left_out="short", short_abandon_seconds=2)
    waiting = 1 - day(answer_seconds=0).service_level
    assert 1 - short.counted / short.offered == pytest.approx(waiting * 2 / 120, rel=0.07)


@pytest.mark.parametrize("more", [{}, {"redial_share": 0.1}])
def test_leaving_out_abandons_does_not_make_an_empty_floor_perfect(more):
    problem = study(forecast([50, 50]), patience_seconds=60, abandons_left_out="all", **more)
    assert set(measured(problem, (0, 0), 20).values()) == {0}


def test_the_chance_of_missing_counts_single_days():
    problem = study(swinging_history(), patience_seconds=200, service_level_scope="day")
    outputs, (limit,) = simulate(problem, problem.starting_plans()[0], 400), problem.limits
    missed = np.mean(outputs[limit.output] < 0.8 * outputs[limit.per])
    assert 0.2 < missed < 0.6
    assert problem.whole_day(outputs.mean(axis=1)).chance_of_missing == pytest.approx(missed)


@pytest.mark.parametrize("calls", [swinging_history(), forecast([60] * 16)])
def test_adjustments_reach_nine_days_in_ten(calls):
    problem = study(calls, patience_seconds=200, service_level_scope="day", min_days_on_target=0.9)
    plan = problem.starting_plans()[0]
    for _ in range(5):
        plan = problem.adjust(plan, shortfall(problem, plan, 400))
    assert measured(problem, plan, 400)["Days on target"] == pytest.approx(0.9, abs=0.03)


def test_the_whole_day_and_the_reason_that_erlang_c_differs_are_always_shown():
    problem = study(swinging_history(), patience_seconds=200)
    rows = views_of(problem, problem.starting_plans()[0])["The whole day"].rows
    figures = {name: ours for name, ours, _ in rows}
    assert figures["Mean wait (s)"] == pytest.approx(2 * figures["Abandoned (%)"], abs=0.3)
    assert 80 < figures["Occupancy (%)"] < 95
    (reason,) = (note for note in problem.notes() if note.startswith("Erlang C differs"))
    assert "exactly the mean calls, which asks for too few" in reason
    assert "nobody hangs up, which asks for too many" in reason


def cautions_on(calls):
    problem = study(calls, patience_seconds=200)
    return problem.cautions(evidence_for(problem, problem.starting_plans()[0], 10))


def test_a_plan_that_misses_on_a_weekday_says_so():
    (caution,) = cautions_on(dated([[135 if day % 7 == 0 else 100] * 4 for day in range(28)]))
    assert caution.startswith("One plan for every day misses on Mondays. Service level: ")
    assert caution.endswith("use the Dates tab, or add a [horizon].")
    assert not cautions_on(dated([[100] * 4] * 28))


def test_a_plan_that_a_few_days_set_says_so():
    cautions = cautions_on(dated([[900 if day == 9 else 100] * 4 for day in range(28)]))
    assert "set by 1 day of 28, with up to 9.0 times the usual calls (2025-03-12)" in cautions[0]


def test_a_forecast_of_several_dates_is_not_averaged_in_silence():
    (caution,) = cautions_on(replace(dated([[300], [100]]), forecast=True))
    assert "2 dates" in caution
    assert not cautions_on(futures([[300], [100]]))


def shifts_of(calls=None, **rule):
    problem = study(calls or forecast([50] * 20), shift_rules=[rule])
    return [variable.name for variable in problem.domain.variables]


def test_rules_give_every_start_and_reach_closing_time():
    assert shifts_of(hours=[8, 9.5]) == [
        *("08:00–16:00", "09:00–17:00", "10:00–18:00"),
        *("08:00–17:30", "08:30–18:00"),
    ]
    night = shifts_of(forecast([5] * 48, 0), earliest_start="22:00", step_minutes=480)
    assert night == ["22:00–06:00", "06:00–14:00", "14:00–22:00"]


def test_rules_stagger_breaks_so_that_someone_stays_on_the_phones():
    rule = {"hours": 10, "breaks": "15 after 2-2:15, 30 min after 4 to 5 h"}
    assert shifts_of(**rule) == [
        "08:00–18:00 (break 10:00, 12:00)",
        "08:00–18:00 (break 10:00, 12:30)",
        "08:00–18:00 (break 10:15, 13:00)",
    ]
    problem = study(forecast([50] * 20), shift_rules=[rule])
    plan = problem.starting_plans()[0]
    assert shortfall(problem, plan, 200).max() < 0.03
    first = next(iter(views_of(problem, plan).values()))
    assert (first.title, first.columns[1]) == ("Plan by shift", "People")
    assert sum(row[1] for row in first.rows) == sum(plan)


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"breaks": "12:00-12:30"}, "not a break with its window"),
        ({"hours": [4, 8], "breaks": "30 after 3-5"}, "end of a shift of 4 hours"),
        ({"breaks": "60 after 2, 15 after 2.5"}, "overlap"),
        ({"hours": [4, 5, 6], "step_minutes": 5, "breaks": "15 after 1-3"}, "more than 500 shifts"),
    ],
)
def test_bad_rules(rule, words):
    with pytest.raises((ValidationError, InputError), match=words):
        shifts_of(**rule)
