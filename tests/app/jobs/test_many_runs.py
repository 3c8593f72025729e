"""Jobs of many runs lose no finished run, however they end."""

import os
import sqlite3
from contextlib import closing
from functools import partial

import openpyxl
import pytest

from app.jobs.executors import WorkerError, open_executor
from app.jobs.kinds.registry import latest_jobs, new_job, stored_job
from app.jobs.listing import listed_jobs
from app.jobs.many_runs import ManyRuns, Work
from app.results.wording import Summary
from app.storage.history import History
from app.storage.history.source import DATA_CHANGED, SETTINGS_CHANGED
from app.study import InputError, load_study, save_study
from app.study.study import with_run
from tests.app.jobs.support import (
    SHOP,
    Inline,
    catalogue_study,
    dies_at,
    eventually,
    finished,
    study,
)

SWEEP = {"setting": "fixed_cost", "start": 5, "stop": 9, "points": 5}


@pytest.fixture(params=["plan", "sweep", "compare"])
def make(request, tmp_path):
    """Makes a catalogue, a sweep or a comparison, of five runs."""
    (tmp_path / "sales.csv").write_text("Sold\n3\n5\n4\n")
    problem = SHOP | {"demand": {"file": "sales.csv"}}
    case = study(problem, 500, tmp_path, sweep=SWEEP, compare={"runs": 5})
    case = catalogue_study(tmp_path) if request.param == "plan" else case
    return partial(new_job, request.param, case)


def stopped_after_one(job):
    for done in job.steps(Inline()):
        if done:
            job.stop()
    assert 0 < job.done < job.total
    return job


def test_it_reopens_whole_without_its_files(make, tmp_path):
    job = finished(make())
    (tmp_path / "sales.csv").unlink()
    again = stored_job(job.entry_id)
    assert (again.status, again.to_json()) == ("finished", job.to_json())
    assert again.summary() == job.summary()
    assert again.summary().grounds
    assert repr(again.views()) == repr(job.views())


def test_a_stopped_job_resumes_from_the_history_to_the_same_end(make):
    first = stopped_after_one(make())
    (entry,) = History().entries()
    assert (entry.status, entry.spent, entry.budget) == ("stopped", first.done, 5)
    job = stored_job(entry.id)
    job.take_over()
    assert next(job.steps(Inline())) == first.done
    assert finished(job).to_json() == finished(make()).to_json()
    assert [(e.id, e.status, e.spent) for e in History().entries()][1] == (entry.id, "finished", 5)


def test_runs_are_stored_as_they_finish(make):
    job = make()
    steps = job.steps(Inline())
    done = next(done for done in steps if done)
    assert eventually(lambda: [entry.spent for entry in History().entries()] == [done])
    assert stored_job(1).to_json() == job.to_json()
    with pytest.raises(InputError, match="Another window"):
        stored_job(1).take_over()
    steps.close()
    assert [entry.id for entry in History().interrupted()] == [1]


def test_changed_data_is_told_and_not_resumed(make, tmp_path):
    job = stopped_after_one(make())
    assert job.change(job.study) == ""
    assert job.change(with_run(job.study, seed=2)) == SETTINGS_CHANGED
    with (tmp_path / "sales.csv").open("a") as sales:
        sales.write("\n")
    assert job.change(job.study) == DATA_CHANGED
    with pytest.raises(InputError, match=r"sales\.csv has changed"):
        stored_job(job.entry_id).take_over()


def test_a_partial_export_says_so_first(tmp_path):
    job = stopped_after_one(new_job("plan", catalogue_study(tmp_path)))
    said = f"Partial result: {job.done} of 5 items are done."
    for name in ("out.csv", "out.html", "out.xlsx"):
        job.export(tmp_path / name)
    assert (tmp_path / "out.csv").read_text("utf-8-sig").startswith("Partial result")
    assert said in (tmp_path / "out.html").read_text("utf-8")
    assert (said,) in openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0].values
    job.take_over()
    finished(job).export(tmp_path / "out.csv")
    assert "Partial" not in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_no_spelling_of_a_file_that_is_read_can_be_exported_to(tmp_path):
    job = finished(new_job("plan", catalogue_study(tmp_path)))
    sales = tmp_path / "sales.csv"
    before = sales.read_bytes()
    (tmp_path / "inner").mkdir()
    os.link(sales, tmp_path / "twin.csv")
    for path in (sales, tmp_path / "inner" / ".." / "sales.csv", tmp_path / "twin.csv"):
        with pytest.raises(InputError, match="a file that this study reads"):
            job.export(path)
    assert sales.read_bytes() == before


def test_a_study_file_has_its_latest_job_for_each_purpose(tmp_path):
    save_study(study(SHOP, 500, tmp_path, sweep=SWEEP), tmp_path / "shop.toml")
    saved = load_study(tmp_path / "shop.toml")
    for seed in (1, 2):
        new_job("plan", with_run(saved, seed=seed)).work()
    finished(new_job("sweep", saved))
    new_job("plan", study(SHOP, 500)).work()
    latest = latest_jobs(tmp_path / "shop.toml")
    assert [(job.kind, job.entry_id) for job in latest] == [("sweep", 3), ("run", 2)]


def test_the_list_puts_the_settings_that_differ_first(tmp_path):
    for cost in (10, 25):
        new_job("plan", study(SHOP | {"holding_cost": cost}, 300)).work()
    finished(new_job("plan", catalogue_study(tmp_path, title="Parts")))
    catalogue, dear, cheap = listed_jobs()
    assert catalogue.data.startswith("sales.csv (")
    assert dear.settings.startswith("Holding cost: 25")
    assert cheap.settings.startswith("Holding cost: 10")


def test_a_damaged_run_is_named(tmp_path):
    job = finished(new_job("plan", catalogue_study(tmp_path)))
    with closing(sqlite3.connect(History().path)) as database, database:
        database.execute("UPDATE parts SET json = '[]' WHERE name = 'outcome 2'")
    with pytest.raises(InputError, match=r"job 1 .* damaged"):
        stored_job(job.entry_id)


class Squares(ManyRuns[int, int, int]):
    """The worker dies on the third case, a given number of times."""

    kind, title, unit = "squares", "Squares", "numbers"

    def _prepare(self):
        return Work(0, partial(dies_at, 2, self.study.folder), range(9), most_in_a_task=2)

    def _summary(self, overview, finished):
        return Summary(None, "Squares")

    def _views(self, overview, finished):
        return []

    def _json(self, outcome):
        return {"square": outcome}


@pytest.mark.parametrize("deaths", [1, 99])
def test_a_dead_workers_run_is_tried_again_and_costs_no_other(tmp_path, deaths, monkeypatch):
    monkeypatch.setattr("app.jobs.executors.processes._TRIES", 2)
    (tmp_path / "deaths").write_text(str(deaths))
    job = Squares(study(SHOP, folder=tmp_path))
    with closing(open_executor(workers=1)) as executor:
        if deaths == 1:
            job.finish(executor)
        else:
            with pytest.raises(WorkerError, match="2 times on the same run"):
                job.finish(executor)
    assert job.finished() == [n * n for n in range(9) if n != 2 or deaths == 1]
    (entry,) = History().entries()
    assert (entry.status, entry.spent) == (("finished", 9) if deaths == 1 else ("failed", 8))
