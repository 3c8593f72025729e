import sqlite3
import threading
import time
from contextlib import closing

import numpy as np
import pytest

from app.jobs.search.recorded_run import RecordedRun
from app.jobs.search.run import Run
from app.jobs.search.time_limit import Pace
from app.storage.history import History
from app.storage.history.journal import SlowOutputs
from app.study import InputError, Study
from app.study.problems.registry import PROBLEMS
from oracles.streams import Block
from solvers.registry import SOLVERS
from tests.app.jobs.search.victim import doomed
from tests.app.study.studies import bakery, loaded, outcome, shop, stop_at


def abandon(run, spent):
    """Walk away part way, as when the app is closed."""
    steps = run.steps()
    next(record for record in steps if record.spent >= spent)
    steps.close()
    return run.entry_id


def kept_replications():
    with closing(sqlite3.connect(History().path)) as database:
        return database.execute("SELECT total(count) FROM outputs").fetchone()[0]


def calls(folder):
    log = folder / "calls.log"
    return log.stat().st_size if log.exists() else 0


def test_a_built_in_model_killed_at_many_moments_ends_the_same(tmp_path):
    study = shop(tmp_path, budget=2_500)
    whole = RecordedRun(study)
    whole.finish()
    for moment in range(10):
        with doomed(study):
            time.sleep(0.013 * moment)
    interrupted = History().interrupted()
    assert interrupted
    for entry in interrupted:
        assert loaded(entry.id)[2] is None
        RecordedRun.resume(entry.id).finish()
    assert len(History().entries()) == 11
    for entry in History().entries():
        _, trace, result = loaded(entry.id)
        assert (entry.status, trace) == ("finished", whole.trace)
        assert outcome(result) == outcome(whole.result)


def test_a_slow_model_killed_again_and_again_ends_the_same_and_repeats_little(tmp_path):
    expected = Run(bakery(tmp_path, budget=400)).finish()
    study = bakery(tmp_path, seconds=0.004, budget=400)
    for entry_id, moment in [(None, 60), (1, 150), (1, 220), (1, 300)]:
        with doomed(study, entry_id, finishes=False):
            while kept_replications() < moment:
                time.sleep(0.005)
            assert History().interrupted() == []
            assert History().entries()[0].status == "running"
            for refused in (RecordedRun.resume, lambda run: History().delete([run])):
                with pytest.raises(InputError, match=r"Another window|still going"):
                    refused(1)
        assert [entry.id for entry in History().interrupted()] == [1]
    before = calls(tmp_path)
    assert outcome(RecordedRun.resume(1).finish()) == outcome(expected)
    assert calls(tmp_path) - before < 200
    assert kept_replications() == 0


@pytest.mark.parametrize("solver", SOLVERS)
def test_legs_that_were_stopped_at_any_moment_are_replayed_exactly(solver):
    for name in ("boundary-demo", "systems", "tour", "bus"):
        content = Study(PROBLEMS[name].starter(), SOLVERS[solver]()).to_dict()
        study = Study.from_dict(content | {"run": {"budget": 10**7}})
        run = RecordedRun(study)
        try:
            run.prepare()
            break
        except InputError:
            continue
    for more in (10**7, 3_000):
        timer = threading.Timer(0.02, run.stop)
        timer.start()
        run.finish()
        timer.join()
        run.extend(more)
    run.finish()
    with closing(sqlite3.connect(History().path)) as database, database:
        database.execute("UPDATE runs SET status = 'running'")  # As if it died at the very end.
    resumed = RecordedRun.resume(run.entry_id)
    assert outcome(resumed.finish()) == outcome(run.result)
    assert resumed.trace == run.trace


def test_a_crash_in_an_extension_simulates_no_earlier_leg_again(tmp_path):
    study = bakery(tmp_path, seconds=0.002, budget=150)
    whole, broken = RecordedRun(study), RecordedRun(study)
    for run in (whole, broken):
        run.finish()
        run.extend(200)
    whole.finish()
    entry_id = abandon(broken, 170)
    assert loaded(entry_id)[2].replications <= 150
    before = calls(tmp_path)
    assert outcome(RecordedRun.resume(entry_id).finish()) == outcome(whole.result)
    assert calls(tmp_path) - before <= whole.spent - broken.spent


def test_a_timed_run_resumes_with_the_pace_it_had(tmp_path):
    study = shop(tmp_path, budget=10**9, max_seconds=100)
    run = RecordedRun(study)
    run.pace = Pace(64, 50.0)
    resumed = RecordedRun.resume(abandon(run, 2_000))
    assert outcome(resumed.finish()) == outcome(Run(study, pace=run.pace).finish())


def test_a_search_that_ran_out_of_time_is_cut_at_the_same_place(tmp_path):
    run = RecordedRun(shop(tmp_path, budget=10**9, max_seconds=0.2))
    run.pace = Pace(0, 1e18)
    assert run.finish().ending == "time"
    with closing(sqlite3.connect(History().path)) as database, database:
        database.execute("UPDATE runs SET status = 'running'")
    resumed = RecordedRun.resume(run.entry_id)
    assert resumed.finish().ending == "time"
    assert resumed.trace == run.trace


def test_stopping_while_catching_up_leaves_the_run_on_offer(tmp_path):
    study = shop(tmp_path)
    entry_id = abandon(RecordedRun(study), 2_500)
    (before,) = History().interrupted()
    run = RecordedRun.resume(entry_id)
    steps = run.steps()
    next(steps)
    assert run.phase.startswith("Catching up")
    run.stop()
    list(steps)
    assert History().interrupted() == [before]
    assert outcome(RecordedRun.resume(entry_id).finish()) == outcome(Run(study).finish())


def test_changed_or_moved_data_is_named_and_can_be_put_back(tmp_path):
    entry_id = abandon(RecordedRun(shop(tmp_path)), 500)
    sales = tmp_path / "sales.csv"
    original = sales.read_text()
    sales.write_text(original + "7\n")
    with pytest.raises(InputError, match=r"sales\.csv has changed"):
        RecordedRun.resume(entry_id)
    sales.unlink()
    with pytest.raises(InputError, match=r"sales\.csv has been moved"):
        RecordedRun.resume(entry_id)
    sales.write_text(original)
    assert RecordedRun.resume(entry_id).finish().ending == "budget"


def test_a_changed_model_is_named(tmp_path):
    entry_id = abandon(RecordedRun(bakery(tmp_path)), 1)
    bakery(tmp_path, seconds=0.1)
    with pytest.raises(InputError, match=r"model\.py has changed"):
        RecordedRun.resume(entry_id)


def test_a_dismissed_run_stays_in_the_list_but_is_not_offered(tmp_path):
    entry_id = abandon(RecordedRun(shop(tmp_path)), 500)
    History().dismiss(entry_id)
    assert History().interrupted() == []
    assert [entry.status for entry in History().entries()] == ["interrupted"]
    assert loaded(entry_id)[1].points


def test_a_stopped_run_ends_as_if_it_had_not_been_stopped(tmp_path):
    run = RecordedRun(shop(tmp_path))
    stop_at(run, 500)
    resumed = RecordedRun.resume(run.entry_id)
    assert outcome(resumed.finish()) == outcome(Run(run.study).finish())
    assert [entry.status for entry in History().entries()] == ["finished"]


def test_a_stopped_slow_run_simulates_little_again(tmp_path):
    study = bakery(tmp_path, seconds=0.004, budget=200)
    run = RecordedRun(study)
    steps = run.steps()
    next(record for record in steps if record.spent >= 80)
    run.abandon()
    list(steps)
    before = calls(tmp_path)
    result = RecordedRun.resume(run.entry_id).finish()
    assert calls(tmp_path) - before <= result.replications - 70
    assert outcome(result) == outcome(Run(study).finish())


def test_the_journal_joins_pieces_up_to_the_first_gap():
    outputs, journal = np.arange(24.0).reshape(1, 2, 12), SlowOutputs()
    for start, count in [(3, 4), (0, 3), (2, 2), (9, 3)]:
        piece = outputs[:, :, start : start + count]
        journal.keep([(-1, 2)], Block(2**64 - 1, start, count), piece, seconds=1.0)
    later = SlowOutputs(journal.rows)
    np.testing.assert_equal(later.recall(2**64 - 1, (-1, 2)), outputs[0, :, :7])
    assert later.recall(1, (-1, 2)) is None


def test_the_journal_ignores_what_is_quick_to_simulate():
    journal = SlowOutputs()
    for start in range(100):
        seconds = 0.01 if start == 99 else 1e-5  # One hiccup does not make a model slow.
        journal.keep([(1,)], Block(1, start, 1), np.ones((1, 2, 1)), seconds)
    assert journal.rows == []


def test_a_run_from_before_the_guided_opening_resumes_without_it(tmp_path):
    entry_id = abandon(RecordedRun(shop(tmp_path)), 500)
    with closing(sqlite3.connect(History().path)) as database, database:
        older = "json_remove(json, '$.settings.solver.surrogate')"
        database.execute(f"UPDATE parts SET json = {older} WHERE name = 'source'")
    assert RecordedRun.resume(entry_id).study.solver.surrogate == "never"
