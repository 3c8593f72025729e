"""Files of each format, which every later version must open whole."""

import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

from app.jobs.kinds.registry import KINDS, stored_job
from app.jobs.search.recorded_run import RecordedRun
from app.results.report import report_html
from app.storage.history import History
from app.storage.history.parts import encoded
from app.study import load_study, run_study
from tests.app.jobs.support import finished
from tests.app.study.studies import loaded

SAMPLES = Path(__file__).with_name("samples")


def holds(loaded, written):
    """Whether all that was written is there, allowing for what has been added since."""
    if isinstance(written, dict):
        return all(holds(loaded[key], value) for key, value in written.items())
    if isinstance(written, list):
        return len(loaded) >= len(written) and all(map(holds, loaded, written))
    return loaded == written or (loaded != loaded and written != written)


@pytest.fixture
def history():
    shutil.copyfile(SAMPLES / "history-format-1.sqlite", History().path)
    return History()


def test_the_study_opens_whole_and_runs():
    study = load_study(SAMPLES / "study-format-1.toml")
    assert holds(study.to_dict(), tomllib.loads(study.origin.text))
    assert run_study(study).best


def test_the_history_opens_whole(history):
    with closing(sqlite3.connect(history.path)) as database:
        written = {
            (r, name): json.loads(j) for r, name, j in database.execute("SELECT * FROM parts")
        }
    entries = history.entries()
    assert [(e.title, e.seed, e.status) for e in entries] == [
        ("Corner shop", 9, "interrupted"),
        ("Corner shop", 8, "stopped"),
        ("Corner shop", 7, "finished"),
    ]
    for entry in entries:
        study, trace, result = loaded(entry.id)
        assert holds(study.to_dict(), written[entry.id, "source"]["settings"])
        assert holds(json.loads(encoded(trace)), written[entry.id, "trace"])
        assert holds(json.loads(encoded(result)), written[entry.id, "result"])
        assert result.answer.description in report_html(study, result, trace)


def test_its_interrupted_run_can_be_resumed(history):
    (entry,) = history.interrupted()
    run = RecordedRun.resume(entry.id)
    assert entry.spent < run.finish().replications <= entry.budget
    assert "began in SimLattice 1.0.0" in run.warnings[0]
    assert history.entries()[0].status == "finished"


def test_a_read_only_history_of_format_1_opens_and_is_left_as_it_is(history, monkeypatch):
    before = history.path.read_bytes()
    monkeypatch.setattr("app.storage.history.database.os.access", lambda *_: False)
    assert [stored_job(entry.id).kind for entry in history.entries()] == ["run"] * 3
    assert history.path.read_bytes() == before


def test_its_runs_belong_to_their_study_file(history):
    assert [entry.id for entry in history.of_study(Path("shop.toml"))] == [3, 2, 1]


def test_every_kind_of_job_in_format_2_opens_whole_and_a_stopped_one_resumes(tmp_path):
    history = History()
    shutil.copyfile(SAMPLES / "history-format-2.sqlite", history.path)
    entries = history.entries()
    assert {entry.kind for entry in entries} == set(KINDS)
    for entry in entries:
        job, parts = stored_job(entry.id), history.record(entry.id).parts
        job.export(tmp_path / "report.html")
        if entry.kind != "run":
            written = [json.loads(parts[f"outcome {place}"]) for place in range(entry.spent)]
            assert holds(json.loads(encoded(job.finished())), written)
            assert holds(json.loads(encoded(job.overview)), json.loads(parts["overview"]))
    stopped = stored_job(entries[0].id)
    stopped.take_over()
    assert (stopped.status, finished(stopped).status) == ("stopped", "finished")
