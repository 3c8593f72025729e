"""Reports, each one HTML file that needs nothing else. The one for paper becomes a PDF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Literal

from app import __version__
from app.results import wording
from app.results.number_formats import decimals, rounded_text
from app.results.report.assumptions import assumptions
from app.results.report.plan_tables import plan_table
from app.results.report.sheets import plain_cell
from app.results.report.svg import draw, picture
from app.results.result import Assessment, Result, Verdict
from app.results.trace import Trace
from app.results.trace_views import spent_label, trace_charts
from app.results.wording import Summary
from app.study.study import Study, display_name
from oracles.views import Cell, Chart, Table, View
from resources import FOLDER as RESOURCES

if TYPE_CHECKING:
    from jinja2 import Template

Medium = Literal["screen", "paper"]
_TEMPLATES: dict[Medium, str] = {"screen": "report.html.j2", "paper": "report-print.html.j2"}


@dataclass(frozen=True)
class _Grid:
    """A table in words. Each cell may carry a verdict, and columns of numbers stand right."""

    title: str
    columns: Sequence[str]
    rows: list[list[tuple[str, Verdict | None]]]
    numeric: list[bool]


def report_html(
    study: Study,
    result: Result,
    trace: Trace | None = None,
    summary: Summary | None = None,
    medium: Medium = "screen",
) -> str:
    """The plan, its verdicts and plots, and all that it rests on."""
    plans, answer = wording.named_plans(result), result.answer
    facts = {
        "Seed": str(result.seed),
        spent_label(result.outline): f"{result.replications:,}",
        "Solving time": f"{result.solve_seconds:,.2f} s",
    }
    return _page(
        replace(study, run=study.run.model_copy(update={"seed": result.seed})),
        display_name(study),
        summary or wording.summarise(result),
        [*wording.outputs_tables(plans), *result.views],
        facts,
        medium,
        trace_charts(trace, result) if trace else (),
        badge=wording.verdict_text(answer) if answer else "",
        error=result.error,
        has_targets=bool(result.outline.limits),
        plan=answer and plan_table(result.outline, {"": answer}).rows,
        verdicts=answer and _verdict_grid(result, plans),
        notes=result.notes,
    )


def views_html(
    study: Study,
    title: str,
    summary: Summary | str | Sequence[str],
    views: Iterable[View],
    medium: Medium = "screen",
) -> str:
    """A report of any charts and tables, such as a comparison, under a sentence or several."""
    if not isinstance(summary, Summary):
        summary = Summary(None, "", (summary,) if isinstance(summary, str) else tuple(summary))
    return _page(study, title, summary, list(views), {"Seed": str(study.run.seed)}, medium)


def _page(
    study: Study,
    title: str,
    summary: Summary,
    views: Sequence[View],
    facts: dict[str, str],
    medium: Medium,
    search: Sequence[Chart] = (),
    **sections: object,
) -> str:
    today, figure = date.today(), draw if medium == "screen" else picture
    page = _template(medium).render(
        title=title,
        description=study.description,
        summary=summary,
        charts=[figure(view) for view in views if isinstance(view, Chart)],
        search=[figure(chart) for chart in search],
        tables=[_grid(view) for view in views if isinstance(view, Table)],
        assumptions=assumptions(study),
        facts={"Written": f"{today.day} {today:%B %Y}", **facts, "SimLattice": __version__},
        verdict_words=wording.VERDICTS,
        **sections,
    )
    return page.encode(errors="replace").decode()


@cache
def _template(medium: Medium) -> "Template":
    import jinja2

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string((RESOURCES / _TEMPLATES[medium]).read_text("utf-8"))


def _grid(table: Table) -> _Grid:
    columns = [[plain_cell(cell) for cell in column] for column in zip_longest(*table.rows)]
    numeric = [any(isinstance(cell, int | float) for cell in column) for column in columns]
    rows = zip(*map(_in_words, columns), strict=True)
    return _Grid(table.title, table.columns, [[(t, None) for t in row] for row in rows], numeric)


def _in_words(column: list[Cell]) -> list[str]:
    places = decimals(column)
    return [rounded_text(cell, places) for cell in column]


def _verdict_grid(result: Result, plans: dict[str, Assessment]) -> _Grid:
    """The plans side by side, with each target's own verdict beside its figure."""
    grid = _grid(wording.plans_table(result.outline, plans))
    target_rows = grid.rows[len(grid.rows) - len(result.outline.limits) :]
    for column, plan in enumerate(plans.values(), len(grid.columns) - len(plans)):
        for row, check in zip(target_rows, plan.constraints, strict=True):
            row[column] = (row[column][0], check.verdict if plan.replications else None)
    return grid
