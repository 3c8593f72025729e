"""The restarts of a search, in the terms of the cgR-SPLINE paper."""

from app.results import wording
from app.results.trace import Trace
from oracles.views import Cell, Table
from solvers.progress import RestartParameters


def restart_log(trace: Trace) -> Table | None:
    """As Table 1 of the cgR-SPLINE paper: the incumbent after each restart."""
    if not trace.restarts:
        return None
    objective, limits = trace.outline.objective, trace.outline.limits
    shown = limits[:2]
    rows: list[list[Cell]] = []
    for record in trace.restarts:
        assert record.restart is not None
        held, local = record.incumbent, record.restart.local
        values = (lim.bound + lim.sign * h for lim, h in zip(shown, held.excess, strict=False))
        rows.append(
            [
                record.restart.number,
                wording.plan_text(trace.outline.values(local.plan))
                if local
                else "nothing feasible",
                wording.plan_text(trace.outline.values(held.plan)),
                objective.sign * held.cost,
                *values,
                *([round(record.chances.psi, 2) if record.chances else None] if limits else []),
                *_parameter_cells(record.restart.parameters, bool(limits)),
                record.spent,
            ]
        )
    figures = [objective.name, *(limit.name for limit in shown), *(["ψ"] if limits else [])]
    symbols = [*(["αᵣ", "δ"] if limits else []), "k", "mₖ", "bᵣ"]
    columns = ["Restart", "It found", "Best so far", *figures, *symbols]
    return Table("Restart log", [*columns, "Replications"], rows)


def _parameter_cells(used: RestartParameters | None, has_limits: bool) -> list[Cell]:
    """Blank for a stored run that did not note them."""
    if used is None:
        return [None] * (5 if has_limits else 3)
    sizes: list[Cell] = [used.iteration, used.sample_size, used.budget]
    if not has_limits:
        return sizes
    least, most = round(min(used.deltas), 2), round(max(used.deltas), 2)
    return [round(used.alpha, 3), least if least == most else f"{least:g} to {most:g}", *sizes]
