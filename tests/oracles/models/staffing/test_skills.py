"""Studies with queues and teams: their tables, messages, proposals and views."""

import numpy as np
import pytest

from app.data.inputs import FileInputs
from app.study import Study, load_study, run_study, save_study
from benchmarks.centres import SMALL
from oracles.errors import InputError
from oracles.models.staffing.proposals import by_pilot
from tests.oracles.models.staffing.support import (
    centre,
    forecast,
    history,
    measured,
    offered,
    shortfall,
    views_of,
)

BY_QUEUE = "Time\tQueue\tCalls\n" + "\n".join(
    f"{hour}:00\t{queue}\t{calls}" for hour in (10, 11) for queue, calls in (("A", 60), ("B", 20))
)
TWO = {"A": forecast([50, 70, 60, 40]), "B": forecast([12, 20, 20, 10])}
MIXED = ["A", "B", {"name": "Both", "serves": ["B", "A"], "wage": 1.05}]


@pytest.fixture(autouse=True)
def short_pilots(monkeypatch):
    monkeypatch.setattr(by_pilot, "_PILOT_DAYS", 4_000)


def built(folder, **settings):
    usual = {"name": "staffing", "handle_seconds": 200, "min_service_level": 0.8}
    study = Study.from_dict({"format": 1, "problem": usual | {"interval_minutes": 60} | settings})
    return study.problem.build(FileInputs(folder))


def teams(*skills, **own):
    return [{"name": name, "serves": list(name), **own} for name in skills]


@pytest.mark.parametrize("queues", [[], [{"name": "B"}, {"name": "A"}]])
def test_queues_come_from_one_tables_column(tmp_path, queues):
    problem = built(tmp_path, calls={"cells": BY_QUEUE}, queues=queues, teams=teams("BA", "A"))
    assert [v.name for v in problem.domain.variables] == [
        "BA 10:00",
        "BA 11:00",
        "A 10:00",
        "A 11:00",
    ]
    assert problem.limits[0].name == "B service level 10:00"
    np.testing.assert_allclose(offered(problem, 500).mean(axis=1), [20, 20, 60, 60], rtol=0.05)


def test_separate_tables_are_lined_up_by_date(tmp_path):
    def queue(name, calls_by_day):
        rows = (f"2025-03-0{d}\t{h}:00\t{n}" for d, n in calls_by_day.items() for h in (10, 11))
        return {"name": name, "calls": {"cells": "\n".join(["Date\tTime\tCalls", *rows])}}

    queues = [queue("A", {1: 9, 2: 20, 3: 30, 4: 40}), queue("B", {2: 7, 4: 5, 5: 99})]
    problem = built(tmp_path, queues=queues, teams=teams("AB"))
    assert {tuple(day) for day in offered(problem, 30)[::2].T} == {(20, 7), (30, 0), (40, 5)}
    assert any("Taken to have no calls: 1 day" in note for note in problem.notes())
    with pytest.raises(InputError, match='"A" end on 2025-03-04, before those of "B"'):
        built(tmp_path, queues=[queues[0], queue("B", {5: 1, 6: 1})], teams=teams("AB"))


LISTED = {"calls": {"cells": BY_QUEUE}, "queues": [{"name": "A"}, {"name": "B"}]}


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (LISTED | {"teams": teams("A")}, 'no team serves the queue "B"'),
        (LISTED, 'no team serves the queue "A"'),
        ({"calls": {"cells": BY_QUEUE}, "teams": teams("A")}, 'No team serves the queue "B"'),
        (LISTED | {"teams": [{"name": "Idle"}]}, 'team "Idle" has no skills'),
        (LISTED | {"teams": teams("A", "Bb")}, 'team "Bb" serves "b".*Did you mean "B"'),
        (LISTED | {"teams": teams("AB", "AB")}, 'two teams are called "AB"'),
        (LISTED | {"teams": teams("AB", speed={"C": 2})}, 'speed on "C"'),
        (LISTED | {"teams": teams("AB", speed={"A": 80})}, "must be from 0.1 to 10"),
        ({"calls": {"cells": BY_QUEUE}, "teams": teams("AZ")}, 'Queue "Z"'),
        ({"queues": [{"name": "A"}]}, 'the queue "A" needs calls'),
        ({}, "calls: needs a value"),
        (
            LISTED | {"calls": {"cells": "Time\tCalls\n10:00\t4\n11:00\t4"}, "teams": teams("AB")},
            "no column of queues",
        ),
        (LISTED | {"teams": teams("AB"), "handle_seconds": None}, 'Queue "A": .*handle_seconds'),
        (LISTED | {"teams": teams("A", "B", min_heads=9), "max_heads": 10}, "come to 18"),
        (LISTED | {"teams": teams("A", "B", max_heads=3)}, '"A service level 1.*max_heads of "A"'),
        (LISTED | {"teams": teams("A", "B", "AB"), "max_heads": 3}, "rule out the service levels"),
        ({"calls": {"cells": BY_QUEUE}, "teams": teams("abcdefghijklmnopqrstu")}, "20 is the most"),
    ],
)
def test_what_cannot_work_is_named(tmp_path, settings, words):
    with pytest.raises(InputError, match=words):
        built(tmp_path, **settings)


def test_targets_hold_for_each_queue_or_for_all_together():
    queues = {"A": forecast([50]), "B": (forecast([12]), {"min_service_level": 0.9})}
    each, together = (centre(queues, MIXED, targets_for=whom) for whom in ("each", "all"))
    assert [(x.name, x.bound) for x in each.limits] == [
        ("A service level 08:00", 0.8),
        ("B service level 08:00", 0.9),
    ]
    assert [(x.name, x.bound) for x in together.limits] == [
        ("B service level 08:00", 0.9),
        ("Service level 08:00", 0.8),
    ]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"targets_for": "all"},
        {"service_level_scope": "day", "max_abandoned": 0.05},
        {"service_level_scope": "day", "min_days_on_target": 0.8},
        {"shrinkage": 0.3, "max_mean_wait_seconds": 8, "mean_wait_scope": "interval"},
        {"shift_rules": [{"hours": [1, 2], "step_minutes": 30}], "min_heads": 9},
        {"max_occupancy": 0.65},
        {"chats_at_once": 2, "redial_share": 0.4},
    ],
    ids=lambda settings: "+".join(settings),
)
def test_adjustments_reach_the_targets_with_little_to_spare(settings):
    problem = centre(TWO, MIXED, patience_seconds=200, **settings)
    plan, met = problem.starting_plans()[0], []
    for _ in range(4):
        assert plan in problem.domain
        missing = shortfall(problem, plan, 600)
        met += [plan] * bool(missing.max() <= 0)
        plan = problem.adjust(plan, missing)
    best = min(met, key=problem.known_objective)
    assert shortfall(problem, [int(0.85 * heads) for heads in best], 200).max() > 0


def test_teams_keep_to_their_own_and_the_shared_limits_on_heads():
    limited = [{"name": "A", "serves": ["A"], "max_heads": 3}, *teams("B", min_heads=1), MIXED[2]]
    problem = centre(TWO, limited, patience_seconds=200, max_heads=11)
    first = problem.starting_plans()[0]
    for plan in (first, problem.adjust(first, [0.3] * 8), *problem.moves(first)):
        heads = np.reshape(plan, (3, 4))
        assert heads[0].max() <= 3
        assert heads[1].min() >= 1
        assert heads.sum(axis=0).max() <= 11


def test_moves_exchange_people_between_teams_that_share_a_skill():
    problem = centre({"A": forecast([20]), "B": forecast([20])}, MIXED)
    assert set(problem.moves((2, 2, 1))) == {(1, 2, 2), (2, 1, 2), (3, 2, 0), (2, 3, 0)}


def test_a_queue_without_calls_needs_nobody():
    problem = centre({"A": forecast([50, 60]), "B": forecast([0, 0])}, MIXED)
    plan = problem.starting_plans()[0]
    assert plan[2:] == (0, 0, 0, 0)
    assert views_of(problem, plan)["The day by queue"].rows[1][1] == 0


def test_views_show_teams_queues_and_who_answered():
    problem = centre({"A": history([[50, 70]]), "B": history([[12, 20]])}, MIXED)
    plan = (7, 9, 2, 3, 1, 1)
    views, levels = views_of(problem, plan), list(measured(problem, plan, 100).values())
    assert [(s.name, s.y) for s in views["Agents by team"].series] == [
        ("A", [7, 9]),
        ("B", [2, 3]),
        ("Both", [1, 1]),
    ]
    assert [s.y for s in views["Service level by queue"].series] == [
        levels[:2],
        levels[2:],
        [0.8] * 2,
    ]
    a, b, both = views["Who answered what"].rows
    assert (a[1] + both[1], b[2] + both[2]) == pytest.approx((120, 32), abs=0.11)
    assert (a[2], b[1]) == (None, None)
    a, b, _, _, saving = dict(views["Saving over staffing each queue alone"].rows).values()
    assert saving == pytest.approx(a + b - 11.55, abs=0.1)


def test_a_replay_reports_each_queue():
    found = centre(TWO, MIXED).replay(
        (9,) * 4 + (0,) * 8, [history([[30] * 4]), history([[5] * 4])], 1
    )
    assert [(queue.offered, queue.service_level > 0.9) for queue in found.queues] == [
        (120, True),
        (20, False),
    ]
    assert (found.day.offered, found.day.chance_of_missing) == (140, 1)


def test_the_small_centre_is_confirmed_below_the_best_plan_known_before():
    result = run_study(Study.from_dict({"format": 1, "problem": SMALL}), budget=15_000)
    assert result.recommended.objective.mean <= 126.9
    alone = dict(next(view for view in result.views if view.title.startswith("Saving")).rows)
    assert alone["Each queue alone, in all"] == pytest.approx(134, abs=2)


def test_a_study_with_teams_is_saved_elsewhere_and_opens_the_same(tmp_path):
    (tmp_path / "b.csv").write_text("Time,Calls\n10:00,5\n11:00,9\n", encoding="utf-8")
    own = {"handle_seconds": 90}
    queues = [{"name": "A", **own}, {"name": "B", "calls": {"file": "b.csv"}, **own}]
    problem = {"name": "staffing", "min_service_level": 0.8, "calls": {"cells": BY_QUEUE}}
    problem |= {"queues": queues, "teams": teams("BA", speed={"A": 0.8})}
    study = Study.from_dict({"format": 1, "problem": problem}, tmp_path)
    assert "handle_seconds" in study.problem.unused()
    (tmp_path / "sub").mkdir()
    save_study(study, tmp_path / "sub" / "study.toml")
    again = load_study(tmp_path / "sub" / "study.toml").problem
    assert again.teams == study.problem.teams
    assert again.queues[1].calls.file == "../b.csv"
