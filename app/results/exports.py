"""Writes a result in the form that a file's suffix asks for, and never over the study's data."""

import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from app import __version__
from app.files import Printer, require_not_read, write_text
from app.results.report import Medium, export_plan, export_views, report_html, views_html
from app.results.result import Result
from app.results.trace import Trace
from app.results.wording import Summary
from app.study.study import Study, display_name
from oracles.errors import InputError
from oracles.views import Table, View

_REPORTS = (".html", ".pdf")
SUFFIXES = (*_REPORTS, ".xlsx", ".csv")


def require_exportable(path: Path, files_read: Iterable[Path]) -> None:
    """Raises InputError where an export is sure to fail, or would destroy one of `files_read`."""
    if path.suffix.lower() not in SUFFIXES:
        kinds = f"{', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}"
        raise InputError(f"An export's name must end in {kinds}, but is {path.name}.")
    require_not_read(path, files_read)
    if obstacle := _obstacle(Path(os.path.realpath(path))):
        raise InputError(f"{path} could not be saved: {obstacle}.")


def export_result(
    path: Path,
    study: Study,
    result: Result | None,
    trace: Trace | None,
    summary: Summary,
    printer: Printer | None,
) -> None:
    if result is None:
        raise InputError("This run did not finish, so there is no plan to export.")
    if path.suffix.lower() in _REPORTS:
        _write_report(path, partial(report_html, study, result, trace, summary), printer)
    else:
        export_plan(path, study, result, summary)


def export_summed_up(
    path: Path,
    study: Study,
    title: str,
    summary: Summary,
    views: Sequence[View],
    is_partial: bool,
    printer: Printer | None,
) -> None:
    """A job of many runs. A partial one says so before anything else."""
    if not views:
        raise InputError("Nothing has finished, so there is nothing to export.")
    if path.suffix.lower() in _REPORTS:
        title += " (partial)" * is_partial
        _write_report(path, partial(views_html, study, title, summary, views), printer)
        return
    lines = [*summary.lines, f"Seed {study.run.seed}, SimLattice {__version__}."]
    heading = "Partial result" if is_partial else "About this result"
    about = Table(heading, [display_name(study)], [[line] for line in lines])
    export_views(path, [about, *views] if is_partial else [*views, about])


def _write_report(path: Path, html: Callable[[Medium], str], printer: Printer | None) -> None:
    if path.suffix.lower() == ".pdf":
        assert printer is not None
        printer(path, html("paper"))
    else:
        write_text(path, html("screen"))


def _obstacle(path: Path) -> str:
    try:
        if not path.parent.is_dir():
            return f"there is no folder {path.parent}"
        if path.exists() and not path.is_file():
            return "that is a folder or a device, not a file"
        if path.exists() and not os.access(path, os.W_OK):
            return "the file is read-only"
        tempfile.TemporaryFile(dir=path.parent).close()
    except (OSError, ValueError) as error:
        return f"its folder cannot be written to ({getattr(error, 'strerror', error)})"
    return ""
