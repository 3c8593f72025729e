"""Files of format 1, which every later version must open whole."""

import json
import shutil
import sqlite3
import tomllib
from contextlib import closing
from pathlib import Path

import pytest

from app.jobs.search.recorded_run import RecordedRun
from app.results.report import report_html
from app.storage.history import History
from app.storage.history.parts import encoded
from app.study import load_study, run_study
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
    assert entry.spent < RecordedRun.resume(entry.id).finish().replications <= entry.budget
    assert history.entries()[0].status == "finished"
