"""Writes the sample history: `python -m tests.app.study.samples.write_history`.

Run it only while its format is unreleased. After that the sample stays as it is for ever.
"""

import os
import shutil
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

from app.jobs.kinds.registry import new_job
from app.jobs.search.recorded_run import RecordedRun
from app.storage.history import History, journal
from app.storage.history.database import MIGRATIONS
from app.study import load_study
from app.study.study import Origin, with_run
from tests.app.jobs.support import SHOP, Inline, finished
from tests.app.jobs.support import study as small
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


def write_jobs():
    """A small one of each other kind, with pasted data. The last is stopped."""
    dates = [date(2024, 1, 1) + timedelta(days) for days in range(42)]
    calls = [
        f"{day} {hour}:00\t{20 + 3 * day.weekday() + hour}" for day in dates for hour in (9, 10)
    ]
    sales = [f"{day}\t{day.day % 5}\t{3 + day.day % 3}" for day in dates]
    centre = {"name": "staffing", "calls": {"cells": "\n".join(["Time\tCalls", *calls])}}
    centre |= {"interval_minutes": 60, "handle_seconds": 240, "min_service_level": 0.8}
    items = SHOP | {"demand": {"cells": "\n".join(["Date\tBolt\tNut", *sales])}}
    bolt = items | {"demand": items["demand"] | {"item": "Bolt"}}
    dated = {"horizon": {"periods": 2}, "backtest": {"rounds": 1}}
    for purpose, problem, tables in [
        ("plan", centre, dated),
        ("backtest", centre, dated),
        ("plan", bolt, dated),
        ("plan", items, dated | {"catalogue": {}}),
        ("backtest", items, dated | {"catalogue": {}}),
        ("plan", items, {"catalogue": {}}),
        ("sweep", SHOP, {"sweep": {"setting": "fixed_cost", "start": 5, "stop": 9, "points": 2}}),
    ]:
        finished(new_job(purpose, replace(small(problem, 300, **tables), folder=Path())))
    job = new_job("compare", replace(small(SHOP, 300, compare={"runs": 4}), folder=Path()))
    for done in job.steps(Inline()):
        if done:
            job.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SIMLATTICE_HOME"] = home
        write_runs()
        write_jobs()
        shutil.copyfile(History().path, FOLDER / f"history-format-{len(MIGRATIONS)}.sqlite")
