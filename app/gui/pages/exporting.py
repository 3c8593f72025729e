"""Asks where a job's export goes, and writes it."""

from functools import partial

from PySide6.QtWidgets import QWidget

from app.gui.pdf import write_pdf
from app.gui.state.background import awaited
from app.gui.widgets import messages
from app.jobs.job import Job
from app.jobs.kinds.single_run import SingleRun
from app.study.study import display_name

_REPORT = {".html": "Report, as a web page", ".pdf": "Report, as PDF"}
_TABLES = {".xlsx": "Spreadsheet", ".csv": "CSV"}


def ask_and_export(parent: QWidget, job: Job) -> None:
    name, kinds = display_name(job.study), _REPORT | _TABLES
    if not isinstance(job, SingleRun):
        name, kinds = f"{name} - {job.title}", _TABLES | _REPORT
    if path := messages.choose_target(parent, "Export", name, kinds):
        with messages.reporting(parent):
            awaited(partial(job.export, path, write_pdf))
            messages.tell_saved(parent, path)
