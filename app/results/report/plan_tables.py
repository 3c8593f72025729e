"""A result as tables of plain numbers, for a spreadsheet."""

from collections.abc import Sequence
from pathlib import Path

from app import __version__
from app.results import wording
from app.results.report.sheets import export_views
from app.results.result import Assessment, Outline, Result
from app.study.study import Study, display_name
from oracles.errors import InputError
from oracles.views import Cell, Interval, Table


def export_plan(
    path: str | Path, study: Study, result: Result, summary: wording.Summary | None = None
) -> None:
    """The plan, its verdicts and the result's tables, as .xlsx or .csv. Raises InputError."""
    if result.answer is None:
        raise InputError("This run found no plan, so there is none to export.")
    plans = wording.named_plans(result)
    own = [view for view in result.views if isinstance(view, Table)]
    verdicts = _verdicts(result.outline, plans)
    about = _about(study, result, summary or wording.summarise(result))
    export_views(path, [plan_table(result.outline, plans), verdicts, *_outputs(plans), *own, about])


def plan_table(outline: Outline, plans: dict[str, Assessment]) -> Table:
    names = (variable.name for variable in outline.variables)
    rows = zip(names, *(assessment.x for assessment in plans.values()), strict=True)
    return Table("Plan", ["Variable", *plans], list(rows))


def _verdicts(outline: Outline, plans: dict[str, Assessment]) -> Table:
    def figures(interval: Interval, scale: int = 1) -> list[Cell]:
        return [scale * interval.mean, scale * interval.low, scale * interval.high]

    objective = outline.objective
    rows: list[list[Cell]] = []
    for name, plan in plans.items():
        overall = wording.verdict_text(plan)
        rows.append([name, objective.name, objective.unit, *figures(plan.objective), "", overall])
        for limit, check in zip(outline.limits, plan.constraints, strict=True):
            unit, scale = ("%", 100) if limit.share else (limit.unit, 1)
            verdict = wording.VERDICTS[check.verdict] if plan.replications else overall
            values = figures(check.value, scale)
            rows.append([name, limit.name, unit, *values, wording.target(limit), verdict])
    columns = ["Plan", "Measure", "Unit", "Estimate", "Low", "High", "Target", "Verdict"]
    return Table("Verdicts", columns, rows)


def _outputs(plans: dict[str, Assessment]) -> list[Table]:
    rows: list[list[Cell]] = [
        [heading, name, value.mean, value.low, value.high]
        for heading, plan in plans.items()
        for name, value in plan.outputs.items()
    ]
    columns = ["Plan", "Output", "Estimate", "Low", "High"]
    return [Table("All outputs", columns, rows)] if rows else []


def _about(study: Study, result: Result, summary: wording.Summary) -> Table:
    rows: list[Sequence[Cell]] = [
        ["Study", display_name(study)],
        ["Result", summary.headline],
        *(["", sentence] for sentence in (*summary.lines[1:], result.error) if sentence),
        *(["Note", note] for note in result.notes),
        ["Solver", study.solver.title],
        ["Seed", str(result.seed)],  # A spreadsheet would round a long one.
        ["Replications", result.replications],
        ["SimLattice version", __version__],
    ]
    return Table("About this run", ["About", "This run"], rows)
