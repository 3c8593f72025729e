"""The restarts of a search, in the terms of the cgR-SPLINE paper."""

from app.results import wording
from app.results.trace import Trace
from oracles.views import Cell, Table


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
                wording.plan_text(local.plan) if local else "nothing feasible",
                wording.plan_text(held.plan),
                objective.sign * held.cost,
                *values,
                *([round(record.chances.psi, 2) if record.chances else None] if limits else []),
                record.spent,
            ]
        )
    figures = [objective.name, *(limit.name for limit in shown), *(["ψ"] if limits else [])]
    columns = ["Restart", "It found", "Best so far", *figures]
    return Table("Restart log", [*columns, "Replications"], rows)
