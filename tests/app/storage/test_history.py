import math
import sqlite3
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from app.jobs.search.recorded_run import RecordedRun
from app.jobs.search.run import Run
from app.results.overlay import overlay
from app.storage.history import History, database
from app.study import InputError
from oracles.views import Chart, Series, Table
from tests.app.study.studies import bakery, loaded, outcome, python, shop, stop_at


def recorded(study):
    run = RecordedRun(study)
    run.finish()
    return run


def execute(statement):
    with closing(sqlite3.connect(History().path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_looking_at_an_empty_history_makes_no_file(own_home):
    assert History().entries() == History().interrupted() == []
    with pytest.raises(InputError, match="no job 1"):
        loaded(1)
    assert not list(own_home.iterdir())


def test_a_run_comes_back_whole_even_without_its_data(tmp_path):
    study = shop(tmp_path, seed=2**63 - 1)
    run = recorded(study)
    assert outcome(run.result) == outcome(Run(study).finish())
    (tmp_path / "sales.csv").unlink()

    (entry,) = History().entries()
    assert (entry.id, entry.title, entry.problem) == (run.entry_id, "Shop", "inventory")
    assert (entry.status, entry.seed, entry.budget) == ("finished", 2**63 - 1, 4_000)
    assert (entry.spent, entry.verdict) == (run.result.replications, run.result.answer.verdict)
    assert run.result.answer.description in entry.outcome
    reopened, trace, result = loaded(entry.id)
    assert (reopened, trace, outcome(result)) == (study, run.trace, outcome(run.result))
    assert result.best == run.result.best
    assert "# on the corner" in reopened.origin.text
    assert run.warnings == []


def test_views_may_hold_arrays_ranges_and_gaps(tmp_path, monkeypatch):
    chart = Chart("c", "", "", [Series("s", range(3), np.array([1.5, math.nan, math.inf]))])
    table = Table("t", ("a", "b"), [(np.int64(1), np.float32(0.5)), ("2", None)])
    run = recorded(shop(tmp_path))
    monkeypatch.setattr(run.problem, "views", lambda _: (chart, table))
    run.extend(100)
    run.finish()
    chart, table = loaded(run.entry_id)[2].views
    np.testing.assert_equal(chart.series[0].y, [1.5, math.nan, math.inf])
    assert (chart.series[0].x, table.rows) == ([0, 1, 2], [[1, 0.5], ["2", None]])
    assert run.warnings == []


def test_an_extension_updates_its_entry(tmp_path):
    run = RecordedRun(shop(tmp_path))
    stop_at(run, 500)
    assert [entry.status for entry in History().entries()] == ["stopped"]
    run.extend(3_000)
    run.finish()
    assert [(e.status, e.spent) for e in History().entries()] == [("finished", run.spent)]
    assert loaded(run.entry_id)[1] == run.trace


def test_a_failed_run_is_kept_with_its_message(tmp_path):
    study = bakery(tmp_path)
    (tmp_path / "broken").touch()
    run = recorded(study)
    (entry,) = History().entries()
    assert entry.status == "failed"
    assert entry.outcome.startswith("The model failed on the plan")
    assert "the oven broke" in loaded(run.entry_id)[2].error


def test_a_study_that_cannot_start_leaves_no_entry(tmp_path):
    study = shop(tmp_path)
    (tmp_path / "sales.csv").unlink()
    with pytest.raises(InputError, match=r"sales\.csv was not found"):
        recorded(study)
    assert History().entries() == []


def test_deleting_leaves_the_rest_and_gives_the_space_back(tmp_path, own_home):
    history = History()
    ids = [recorded(shop(tmp_path, seed=seed)).entry_id for seed in (1, 2, 3)]
    size = history.path.stat().st_size
    history.delete([ids[0], ids[2], 99])
    assert [entry.seed for entry in history.entries()] == [2]
    assert execute("SELECT DISTINCT run FROM parts") == [(ids[1],)]
    assert history.path.stat().st_size < size
    assert not list((own_home / "locks").iterdir())


def test_runs_on_several_threads_are_all_recorded(tmp_path):
    study = shop(tmp_path, budget=500)
    with ThreadPoolExecutor(4) as pool:
        runs = list(pool.map(recorded, [study] * 4))
    assert [run.warnings for run in runs] == [[]] * 4
    assert [entry.status for entry in History().entries()] == ["finished"] * 4


def test_overlay_has_a_curve_for_each_run_and_one_target(tmp_path):
    traces = {f"Seed {seed}": recorded(shop(tmp_path, seed=seed)).trace for seed in (1, 2)}
    cost, service = overlay(traces | {"Empty": replace(traces["Seed 1"], points=[])})
    assert [series.name for series in cost.series] == ["Seed 1", "Seed 2"]
    assert [s.y[-1] for s in cost.series] == [t.points[-1].leading.cost for t in traces.values()]
    assert [series.role for series in service.series] == ["plan", "other", "target"]


def test_a_later_format_is_reached_by_migration(tmp_path, monkeypatch):
    run = recorded(shop(tmp_path))
    later = (*database.MIGRATIONS, ("ALTER TABLE runs ADD COLUMN note TEXT",))
    monkeypatch.setattr(database, "MIGRATIONS", later)
    assert loaded(run.entry_id)[1] == run.trace
    assert execute("PRAGMA user_version") == [(len(later),)]


def test_one_damaged_run_does_not_hide_the_others(tmp_path):
    first, second = (recorded(shop(tmp_path)).entry_id for _ in range(2))
    execute(f"UPDATE parts SET json = '{{}}' WHERE run = {first}")
    with pytest.raises(InputError, match=f"job {first} .* damaged"):
        loaded(first)
    assert loaded(second)[2].best


def cut_short(path):
    path.write_bytes(path.read_bytes()[:5_000])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(b"not a database" * 99), "damaged"),
        (cut_short, "damaged"),
        (lambda _: execute("PRAGMA user_version = 99"), "newer SimLattice"),
        (lambda _: execute("PRAGMA application_id = 7"), "another program"),
    ],
)
def test_a_file_that_cannot_be_used_is_untouched_and_costs_no_run(tmp_path, spoil, words):
    study, history = shop(tmp_path), History()
    expected = recorded(study).result
    spoil(history.path)
    before = history.path.read_bytes()
    run = recorded(study)
    assert outcome(run.result) == outcome(expected)
    (warning,) = run.warnings
    assert words in warning
    assert str(history.path) in warning
    for action in (history.entries, history.interrupted, lambda: history.delete([1])):
        with pytest.raises(InputError, match=words):
            action()
    assert history.path.read_bytes() == before


def test_a_locked_history_catches_up_once_it_is_free(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE", 0.01)
    study = shop(tmp_path)
    recorded(study)
    with closing(sqlite3.connect(History().path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        run = recorded(study)
        assert "has it locked" in run.warnings[0]
        with pytest.raises(InputError, match="has it locked"):
            History().entries()
    run.extend(500)
    run.finish()
    assert run.warnings == []
    assert loaded(run.entry_id)[1] == run.trace


def test_a_full_disk_keeps_earlier_runs(tmp_path, monkeypatch):
    study = shop(tmp_path)
    first, connect = recorded(study), database._connected

    def cramped(path, write):
        connection = connect(path, write)
        connection.execute("PRAGMA max_page_count = 1")  # This means: no larger than it is.
        return connection

    monkeypatch.setattr(database, "_connected", cramped)
    run = recorded(study)
    assert outcome(run.result) == outcome(first.result)
    assert "the disk is full" in run.warnings[0]
    assert loaded(first.entry_id)[1] == first.trace


READ_ONLY = """
import os, sys
from app.study import load_study
from app.storage.history import History
from app.jobs.search.recorded_run import RecordedRun

first = RecordedRun(load_study(sys.argv[1]))
first.finish()
second = RecordedRun(first.study)
second.prepare()
for path in (History().path, History().path.with_name("locks"), History().path.parent):
    path.chmod(0o555)
if os.getuid() == 0:
    os.setuid(65534)
print(second.finish().best == first.result.best, len(History().entries()), *second.warnings)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs Unix permissions")
def test_a_read_only_home_can_be_listed_and_costs_no_run(tmp_path, monkeypatch):
    with tempfile.TemporaryDirectory() as home:  # Unlike pytest's folders, any user can reach it.
        monkeypatch.setenv("SIMLATTICE_HOME", home)
        with python(READ_ONLY, shop(tmp_path).origin.path) as child:
            said = child.stdout.read()
    assert said.startswith("True 1 This run could not be recorded")
    assert "read-only" in said
