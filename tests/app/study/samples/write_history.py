"""Writes the sample history: `python -m tests.app.study.samples.write_history`.

Run it only while its format is unreleased. After that the sample stays as it is for ever.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from app.jobs.search.recorded_run import RecordedRun
from app.storage.history import History, journal
from app.storage.history.database import MIGRATIONS
from app.study import load_study
from app.study.study import Origin, with_run
from tests.app.study.studies import stop_at

FOLDER = Path(__file__).parent


def write_runs():
    study = load_study(FOLDER / "study-format-1.toml")
    study = replace(study, folder=Path(), origin=Origin(Path("shop.toml"), study.origin.text))
    RecordedRun(study).finish()
    stop_at(RecordedRun(with_run(study, seed=8)), 500)

    journal._SECONDS_PER_NUMBER = 0  # So that the sample has outputs too.
    run = RecordedRun(with_run(study, seed=9, budget=300))
    run.finish()
    run.extend(1_000)
    steps = run.steps()
    next(steps)
    steps.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SIMLATTICE_HOME"] = home
        write_runs()
        shutil.copyfile(History().path, FOLDER / f"history-format-{len(MIGRATIONS)}.sqlite")
