"""The kinds of job, and which of them a study calls for."""

from pathlib import Path

from app.jobs.job import EXPERIMENTS, Job, Purpose
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.single_run import SingleRun
from app.jobs.kinds.staffing.backtest.job import StaffingBacktest
from app.jobs.kinds.staffing.dated_plan import DatedPlan
from app.jobs.kinds.stock.backtest.job import StockBacktest
from app.jobs.kinds.stock.catalogue import Catalogue
from app.jobs.kinds.stock.dated_stock import DatedCatalogue, DatedItem
from app.jobs.kinds.sweep.job import Sweep
from app.storage.history import History
from app.study.study import Study
from oracles.errors import InputError

_IN_ORDER: tuple[type[Job], ...] = (
    DatedCatalogue,
    DatedItem,
    StockBacktest,
    Catalogue,
    DatedPlan,
    SingleRun,
    StaffingBacktest,
    Sweep,
    Comparison,
)
"""The first that serves a study is used. The `kind` of a backtest ends in "backtest"."""

KINDS = {kind.kind: kind for kind in _IN_ORDER}

_NONE_SERVES: dict[Purpose, str] = {
    "sweep": "has no setting to sweep",
    "backtest": "cannot be backtested: that takes staffing or inventory, on a history with dates",
}


def kind_for(purpose: Purpose, study: Study) -> type[Job] | None:
    """Going by the settings alone, which is quick."""
    return next((k for k in _IN_ORDER if k.purpose == purpose and k.serves(study)), None)


def new_job(purpose: Purpose, study: Study) -> Job:
    """This may read the data. Raises InputError."""
    for kind in _IN_ORDER:
        if kind.purpose == purpose and (kind.serves(study) or kind.serves_data(study)):
            return kind(study)
    raise InputError(f'The problem "{study.problem.name}" {_NONE_SERVES[purpose]}.')


def stored_job(entry_id: int) -> Job:
    """A job from the history, to show or to take over. Raises InputError."""
    record = History().record(entry_id)
    if record.entry.kind not in KINDS:
        raise InputError(f"Job {entry_id} is from a newer SimLattice. Update to open it.")
    job = KINDS[record.entry.kind].restored(record)
    job.find_backtest()
    return job


def latest_jobs(path: Path) -> list[Job]:
    """The latest result that a study file has had for each purpose, the plan last."""
    latest: dict[Purpose, int] = {}
    for entry in History().of_study(path):
        if entry.kind in KINDS and entry.spent and entry.status != "running":
            latest.setdefault(KINDS[entry.kind].purpose, entry.id)
    return [stored_job(latest[p]) for p in (*EXPERIMENTS, "plan") if p in latest]
