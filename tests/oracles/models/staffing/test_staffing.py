"""A staffing study's settings, messages and views."""

import datetime
from types import SimpleNamespace

import numpy as np
import pytest
from pydantic import ValidationError

from app.data.inputs import FileInputs
from app.study.problems.staffing import StaffingWithCalls
from oracles.errors import InputError
from tests.oracles.models.staffing.support import (
    USUAL,
    forecast,
    history,
    measured,
    offered,
    study,
    views_of,
)
from tests.oracles.support import simulate

FLAT = forecast([100] * 8)


def test_the_starter_runs_without_a_file(tmp_path):
    problem = StaffingWithCalls.starter().build(FileInputs(tmp_path))
    levels = measured(problem, problem.starting_plans()[0], 200)
    assert len(levels) == 16
    assert all(0.7 < level < 0.95 for level in levels.values())


def test_limits_and_variables_are_named_by_time():
    problem = study(FLAT, opens=datetime.time(8), closes="9:00", max_mean_wait_seconds=30)
    assert [v.name for v in problem.domain.variables] == ["Agents 08:00", "Agents 08:30"]
    assert [(x.name, x.sense, x.bound, x.share, x.family) for x in problem.limits] == [
        ("Service level 08:00", ">=", 0.8, True, "Service level"),
        ("Service level 08:30", ">=", 0.8, True, "Service level"),
        ("Mean wait", "<=", 30, False, ""),
    ]
    assert problem.output_count == 2 * 2 + 7  # Two for each interval, and the whole day's.


def test_opening_hours_left_out_take_in_all_the_calls():
    problem = study(history([[0, 4, 4, 4, 0, 0]], first_minute=425, slot_minutes=20))
    assert [v.name[-5:] for v in problem.domain.variables] == ["07:00", "07:30", "08:00"]
    assert (offered(problem, 20).sum(axis=0) == 12).all()


@pytest.mark.parametrize(
    ("hours", "own", "asked"),
    [
        (("22:00", "02:00"), None, "22:00"),
        (("22:00", "22:00"), None, "22:00"),
        (("22:00", "02:00"), "12:00", "12:00"),
        (("22:00", "24:00"), None, None),
    ],
)
def test_a_day_past_midnight_tells_the_reader_when_it_starts(hours, own, asked):
    seen = []

    def read(reader, source):
        seen.append(source.day_starts)
        return history([[1, 2, 3, 4]], first_minute=22 * 60, slot_minutes=60)

    calls = {"file": "calls.csv", "day_starts": own}
    settings = {**USUAL, "calls": calls, "opens": hours[0], "closes": hours[1]}
    StaffingWithCalls(**settings).build(SimpleNamespace(read=read))
    assert seen == [asked]


def test_a_night_keeps_its_calls_together(tmp_path):
    rows = [
        "2024-03-04 23:00,10",
        "2024-03-05 00:00,20",
        "2024-03-05 23:00,1",
        "2024-03-06 00:00,2",
    ]
    (tmp_path / "calls.csv").write_text("\n".join(["Time,Calls", *rows]))
    night = {"opens": "23:00", "closes": "01:00", "interval_minutes": 60}
    problem = StaffingWithCalls(**USUAL, **night).build(FileInputs(tmp_path))
    assert problem.limits[1].name == "Service level 00:00"
    assert {tuple(day) for day in offered(problem, 50).T} == {(10, 20), (1, 2)}


def test_shifts_breaks_and_shrinkage_come_to_agents_per_interval():
    night = history([[30] * 6], first_minute=23 * 60)
    shifts = [
        {"start": "22:00", "hours": 3.5, "breaks": "00:00-00:30"},
        {"name": "Late", "start": datetime.time(0), "hours": 2, "wage": 30},
    ]
    by_shift = study(night, shifts=shifts, shrinkage=0.3, wage=20)
    np.testing.assert_array_equal(
        simulate(by_shift, (10, 4), 20), simulate(study(night), (7, 7, 2, 9, 9, 2), 20)
    )
    assert by_shift.known_objective((10, 4)) == 10 * 3 * 20 + 4 * 2 * 30
    assert study(night, shifts=shifts, paid_breaks=True).known_objective((1, 0)) == 3.5
    words = "Schedule 10 on 22:00–01:30, 4 on Late: 38 paid hours"
    assert by_shift.describe((10, 4)) == words


def test_a_break_within_an_interval_counts_to_the_minute():
    shifts = [{"start": "08:00", "hours": 1, "breaks": "08:10-08:20"}]
    calls, day = history([[10] * 6], slot_minutes=10), {"service_level_scope": "day"}
    coarse = study(calls, shifts=shifts, **day)
    fine = study(calls, interval_minutes=10, **day)
    assert measured(coarse, (5,), 50) == measured(fine, (5, 0, 5, 5, 5, 5), 50)
    assert any("from 08:10 to 08:20" in note for note in coarse.notes())


def test_ranges_reach_the_peak_day_and_plans_may_go_beyond():
    problem = study(history([[20, 20]] * 30 + [[400, 20]]), min_service_level=0.99)
    highs = tuple(v.high for v in problem.domain.variables)
    assert min(measured(problem, highs, 500).values()) > 0.999
    assert problem.objection((5_000, 0)) is None
    assert min(measured(problem, (5_000, 5_000), 5).values()) == 1
    assert "Agents 08:30 is -1" in problem.objection((3, -1))
    assert "must be from 0" in problem.objection((10**30, 1))
    assert "needs 2" in problem.objection((3,))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"opens": "7am"}, "not a time of day"),
        ({"closes": "24:30"}, "not a time of day"),
        ({"opens": "08:00", "closes": "09:45"}, "whole number of 30-minute"),
        ({"min_service_level": None, "max_occupancy": 0.8}, "need a target"),
        ({"min_service_level": 80}, "less than 1"),
        ({"min_heads": 5, "max_heads": 4}, "below min_heads"),
        ({"shifts": [{"breaks": "18:00-18:30"}]}, "break at 18:00 is not within"),
        ({"shifts": [{"breaks": "lunch"}]}, "not a span of time"),
        ({"shifts": [{"breaks": "09:00-17:00"}]}, "no working time"),
        ({"shifts": [{}, {}]}, "two shifts are called"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(ValidationError, match=words):
        StaffingWithCalls(**{**USUAL, **settings})


@pytest.mark.parametrize(
    ("calls", "settings", "words"),
    [
        (FLAT, {"handle_seconds": None}, "Set handle_seconds"),
        (FLAT, {"handle_distribution": "lognormal"}, "Set handle_sd_seconds"),
        (FLAT, {"handle_distribution": "observed"}, "without handle times"),
        (FLAT, {"patience_distribution": "observed"}, "without waits"),
        (FLAT, {"max_abandoned": 0.05}, "nobody hangs up"),
        (FLAT, {"opens": "13:00", "closes": "14:00"}, "No calls fall within.*13:00 to 14:00"),
        (FLAT, {"shifts": [{"hours": 2}]}, "from 08:00 to 09:00 or from 11:00 to 12:00"),
        (FLAT, {"shifts": [{"start": "14:00"}]}, "outside the opening hours"),
        (FLAT, {"shifts": [{}], "min_heads": 2}, "At 08:00 the shifts allow 0"),
        (FLAT, {"shifts": [{"min_heads": 9}], "max_heads": 5}, "At 09:00 the shifts need 9"),
        (FLAT, {"max_heads": 1, "shrinkage": 0.5}, "nobody on duty"),
        (history([[0, 0]]), {}, "has no calls"),
        (forecast([3e6]), {}, "at most 2,000,000"),
        (forecast([1e6]), {}, "At 08:00 the calls could need"),
    ],
)
def test_studies_that_cannot_run_say_why(calls, settings, words):
    with pytest.raises(InputError, match=words):
        study(calls, **settings)


def test_views_set_the_plan_beside_erlang_c():
    problem, plan = study(history([[100, 0, 100]])), (12, 1, 15)
    views, level = views_of(problem, plan), measured(problem, plan, 100)["Service level 08:00"]
    agents = views["Agents across the day"].series
    assert [(s.name, s.y) for s in agents] == [
        ("This plan", [12, 1, 15]),
        ("Erlang C", [14, 0, 14]),
    ]
    assert views["Calls across the day"].series[0].y == [100, 0, 100]
    ours, _, target = views["Service level by interval"].series
    assert (ours.x, ours.y[0], ours.low[0]) == ([8.25, 9.25], level, level - 0.01)
    assert target.y == [0.8, 0.8]
    first, empty, _ = views["Plan by interval"].rows
    assert first[:4] == ("08:00", 100, 12, round(100 * level, 1))
    assert empty[3] is None


def test_views_of_shifts_and_of_a_target_for_the_day():
    shifts = [{"name": "Day", "start": "08:00", "hours": 4, "breaks": "10:00-10:15", "wage": 10}]
    more = {"service_level_scope": "day", "max_occupancy": 0.9, "occupancy_scope": "interval"}
    views = views_of(study(FLAT, shifts=shifts, shrinkage=0.2, **more), (20,))
    assert views["Plan by shift"].rows[0][:7] == (
        "Day",
        20,
        "08:00",
        "12:00",
        "10:00-10:15",
        75,
        750,
    )
    assert views["Plan by interval"].rows[4][2:4] == (10, 8)
    assert views["Agents across the day"].series[0].y[7:10] == [20, 0, 20]
    assert views["Service level by interval"].series[0].low is None
    assert len(views["Occupancy by interval"].series[0].low) == 8


@pytest.mark.parametrize(
    ("opens", "closes", "spans"),
    [
        ("07:00", "10:00", ["from 07:00 to 08:00 or from 09:00 to 10:00"]),
        ("08:00", "08:00", ["from 09:00 to 08:00"]),
        ("08:00", "09:00", []),
    ],
)
def test_opening_hours_beyond_the_table_get_a_note(opens, closes, spans):
    notes = study(forecast([50, 60]), opens=opens, closes=closes).notes()
    start = "The table has no calls "
    assert [n.removeprefix(start).split(",")[0] for n in notes if n.startswith(start)] == spans


@pytest.mark.parametrize("shifts", [[], [{"start": "08:00", "hours": 1}]])
@pytest.mark.parametrize(
    ("heads", "natural"),
    [
        ({}, (True, True)),
        ({"max_heads": 500}, (True, True)),
        ({"max_heads": 5}, (True, False)),
    ],
)
def test_only_an_end_that_a_setting_moves_is_an_edge(shifts, heads, natural):
    variables = study(forecast([50, 60]), shifts=shifts, **heads).domain.variables
    assert {(v.natural_low, v.natural_high) for v in variables} == {natural}
