"""The live plots of a run, as charts."""

import math
from collections.abc import Callable, Sequence
from typing import Literal

from app.results import wording
from app.results.result import Assessment, Result
from app.results.trace import Trace
from oracles.problem import Limit
from oracles.views import Cell, Chart, Role, Series, Table
from solvers.estimate import Estimate
from solvers.progress import Progress

SPENT = "Replications"

_Z = 1.96
_UNSETTLED = 0.08
_MOST_VARIABLE_CURVES = 6
_MOST_LIMIT_CHARTS = 4


def trace_charts(trace: Trace, result: Result | None = None) -> list[Chart]:
    """With the result, they mark the recommended plan, which may not be where the search ended."""
    if not trace.points:
        return []
    charts = [
        _objective_chart(trace, result),
        *_limit_charts(trace, result),
        _chance_chart(trace),
        _allocation_chart(trace),
        _variables_chart(trace, result),
        _lattice_chart(trace),
    ]
    return [chart for chart in charts if chart]


def _objective_chart(trace: Trace, result: Result | None) -> Chart:
    objective, exact = trace.outline.objective, trace.outline.optimum_values
    series = [_banded(trace.points, "Best so far", lambda e: (objective.sign * e.cost, e.cost_sd))]
    found = [(p.spent, p.restart.local) for p in trace.restarts if p.restart and p.restart.local]
    if found:
        values = [objective.sign * local.cost for _, local in found]
        series.append(Series("Each restart", [x for x, _ in found], values, "points", "other"))
    if exact:
        series.append(_level(trace, result, "Exact optimum", exact.objective, "baseline"))
    series += _recommended(result, lambda plan: [plan.objective.mean])
    return Chart(objective.name, SPENT, objective.unit, series, y_range=_settled_range(series))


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
    return Table("Restart log", ["Restart", "It found", "Best so far", *figures, SPENT], rows)


def _stairs(points: Sequence[Progress], *columns: Sequence[float]) -> list[list[float]]:
    """x and each column, as values that hold until the next change."""
    rows = list(zip(*columns, strict=True))
    changes = [i for i, row in enumerate(rows) if i == 0 or row != rows[i - 1]]
    edges = [float(points[i].spent) for i in (*changes, -1)]
    x = [edge for edge in edges for _ in range(2)][1:-1]
    return [x, *([column[i] for i in changes for _ in range(2)] for column in columns)]


def _curve(
    name: str,
    points: Sequence[Progress],
    values: Sequence[float],
    role: Role = "plan",
    style: Literal["line", "dashed"] = "line",
) -> Series:
    x, y = _stairs(points, values)
    return Series(name, x, y, style, role)


def _recommended(
    result: Result | None, read: Callable[[Assessment], Sequence[float]]
) -> list[Series]:
    if not (result and result.recommended):
        return []
    values = read(result.recommended)
    return [Series(wording.RECOMMENDED, [result.replications] * len(values), values, "points")]


def _banded(
    points: Sequence[Progress],
    name: str,
    read: Callable[[Estimate], tuple[float, float]],
    share: bool = False,
) -> Series:
    """`read` gives a value, and the standard deviation of one replication."""
    least, most = (0.0, 1.0) if share else (-math.inf, math.inf)
    rows = []
    for point in points:
        value, spread = read(point.incumbent)
        reach = _Z * spread / math.sqrt(point.incumbent.count)
        rows.append((value, max(value - reach, least), min(value + reach, most)))
    x, y, low, high = _stairs(points, *zip(*rows, strict=True))
    return Series(name, x, y) if low == high else Series(name, x, y, low=low, high=high)


def _settled_range(series: Sequence[Series]) -> tuple[float, float] | None:
    """Leaves out the first wild guesses, and the worse half of the restarts' solutions."""
    curve, start = series[0], _UNSETTLED * series[0].x[-1]
    ends = zip(curve.x, curve.low or curve.y, curve.high or curve.y, strict=True)
    values = [y for x, low, high in ends if x >= start for y in (low, high)]
    for other in series[1:]:
        nearest = sorted(other.y, key=lambda y: abs(y - curve.y[-1]))
        values += nearest[: len(nearest) // 2 + 1]
    return (min(values), max(values)) if min(values) < max(values) else None


def _level(trace: Trace, result: Result | None, name: str, value: float, role: Role) -> Series:
    end = max(trace.points[-1].spent, result.replications if result and result.recommended else 0)
    return Series(name, [0, end], [value, value], "dashed", role)


def _limit_charts(trace: Trace, result: Result | None) -> list[Chart]:
    families: dict[str, list[int]] = {}
    for i, limit in enumerate(trace.outline.limits):
        families.setdefault(limit.family or limit.name, []).append(i)
    if len(families) > _MOST_LIMIT_CHARTS:
        return [_all_limits_chart(trace)]
    return [_family_chart(trace, result, name, members) for name, members in families.items()]


def _family_chart(trace: Trace, result: Result | None, name: str, members: list[int]) -> Chart:
    limits = trace.outline.limits
    first: Limit = limits[members[0]]

    def worst(estimate: Estimate) -> tuple[float, float]:
        i = max(members, key=estimate.excess.__getitem__)
        return limits[i].bound + limits[i].sign * estimate.excess[i], estimate.excess_sd[i]

    def confirmed(plan: Assessment) -> list[float]:
        means = {i: plan.constraints[i].value.mean for i in members}
        return [means[max(means, key=lambda i: limits[i].sign * (means[i] - limits[i].bound))]]

    label = "Best so far" if len(members) == 1 else f"Worst of {len(members)}"
    goal = _level(trace, result, f"Target: {wording.target(first)}", first.bound, "target")
    series = [
        _banded(trace.points, label, worst, first.share),
        goal,
        *_recommended(result, confirmed),
    ]
    return Chart(name, SPENT, first.unit, series, (), first.share, _settled_range(series))


def _all_limits_chart(trace: Trace) -> Chart:
    """With many targets, each one's present distance from its limit."""
    limits, held = trace.outline.limits, trace.points[-1].incumbent
    room = [-h / (abs(limit.bound) or 1) for limit, h in zip(limits, held.excess, strict=True)]
    series = [Series("Room to spare", range(len(limits)), room, "bars")]
    ticks = [(float(i), limit.name) for i, limit in enumerate(limits)]
    return Chart("Room to spare on each target", "", "", series, ticks, percent=True)


def _chance_chart(trace: Trace) -> Chart | None:
    points = [point for point in trace.points if point.chances]
    chances = [point.chances for point in points if point.chances]
    if not chances:
        return None
    series = [
        _curve("Chance of meeting", points, [c.plain for c in chances]),
        _curve("ψ", points, [c.psi for c in chances], "other"),
    ]
    if chances[-1].alpha is not None:
        series.append(_curve("αᵣ", points, [c.alpha or 0.0 for c in chances], "target", "dashed"))
    return Chart("Feasibility", SPENT, "", series, (), True, (0, 1))


def _variables_chart(trace: Trace, result: Result | None) -> Chart:
    variables, points, optimum = trace.outline.variables, trace.points, trace.outline.optimum
    if len(variables) <= _MOST_VARIABLE_CURVES:
        series = [
            _curve(
                variable.name,
                points,
                [p.incumbent.plan[i] for p in points],
                "other" if i else "plan",
            )
            for i, variable in enumerate(variables)
        ]
        series += _recommended(result, lambda plan: plan.plan)
        return Chart("The best plan so far", SPENT, "", series)
    places = range(len(variables))
    series = [
        Series("Now", places, points[-1].incumbent.plan, "bars"),
        Series("At the start", places, points[0].incumbent.plan, "line", "context"),
    ]
    if optimum:
        series.append(Series("Exact optimum", places, optimum, "dashed", "baseline"))
    ticks = [(float(i), variable.name) for i, variable in enumerate(variables)]
    return Chart("The best plan so far", "", "", series, ticks)


def _lattice_chart(trace: Trace) -> Chart | None:
    if not any(trace.visits):
        return None
    across, up = trace.outline.variables
    x, y = ([plan[axis] if plan else math.nan for plan in trace.visits] for axis in (0, 1))
    series = [Series("Path", x, y, role="context")]
    marks: list[tuple[str, Role, list[tuple[int, ...]]]] = [
        (
            "Each restart",
            "other",
            [p.restart.local.plan for p in trace.restarts if p.restart and p.restart.local],
        ),
        ("Exact optimum", "baseline", [trace.outline.optimum] if trace.outline.optimum else []),
        ("Best so far", "plan", [trace.points[-1].incumbent.plan]),
    ]
    for name, role, plans in marks:
        if plans:
            series.append(
                Series(name, [p[0] for p in plans], [p[1] for p in plans], "points", role)
            )
    return Chart("Search path", across.name, up.name, series)


def _allocation_chart(trace: Trace) -> Chart | None:
    latest = trace.points[-1]
    if not latest.shares:
        return None
    shares = latest.shares[:12]
    places = range(len(shares))
    series = [
        Series("Has had", places, [share.count / latest.spent for share in shares], "bars"),
        Series("Should get", places, [share.target for share in shares], "points", "target"),
    ]
    ticks = [(float(i), wording.plan_text(share.plan, 4)) for i, share in enumerate(shares)]
    return Chart("Share of the replications", "Plan", "", series, ticks, percent=True)
