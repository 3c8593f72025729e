"""Writes a result in the form that a file's suffix asks for."""

from collections.abc import Sequence
from pathlib import Path

from app.files import write_text
from app.results.report import export_plan, export_views, report_html, views_html
from app.results.result import Result
from app.results.trace import Trace
from app.study.study import Study
from oracles.views import View


def export_result(path: Path, study: Study, result: Result, trace: Trace | None) -> None:
    if path.suffix.lower() == ".html":
        write_text(path, report_html(study, result, trace))
    else:
        export_plan(path, study, result)


def export_batch(path: Path, study: Study, title: str, summary: str, views: Sequence[View]) -> None:
    if path.suffix.lower() == ".html":
        write_text(path, views_html(study, title, summary, views))
    else:
        export_views(path, views)
