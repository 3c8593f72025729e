"""The live plots of a run, as charts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from app.results import wording
from app.results.result import Assessment, Outline, Result
from app.results.trace import Trace
from oracles.domain import Plan
from oracles.problem import Limit
from oracles.views import Chart, Role, Series
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.progress import Progress

_Z = 1.96
_UNSETTLED = 0.08
_MOST_VARIABLE_CURVES = 6
_MOST_LIMIT_CHARTS = 4

Figure = tuple[float, float]
"""A value, and the standard deviation of one replication."""


@dataclass(frozen=True)
class _Line:
    """One of the plans that the plots follow, at each point of the trace."""

    name: str
    role: Role
    estimates: list[Estimate]


def trace_charts(trace: Trace, result: Result | None = None) -> list[Chart]:
    """With the result, they mark the recommended plan, which may not be where the search ended."""
    if not trace.points:
        return []
    charts = [
        _objective_chart(trace, result),
        *_limit_charts(trace, result),
        _chance_chart(trace, result),
        _allocation_chart(trace),
        _variables_chart(trace, result),
        _lattice_chart(trace, result),
    ]
    return [chart for chart in charts if chart]


def spent_label(outline: Outline) -> str:
    return f"{outline.vocabulary.replication.capitalize()}s"


def _lines(trace: Trace, result: Result | None) -> list[_Line]:
    """The plan that would be recommended, then the cheaper one on the limit, if they differ."""
    incumbents = [point.incumbent for point in trace.points]
    if any(point.leading.plan != point.incumbent.plan for point in trace.points):
        main = _Line("Plan to recommend", "plan", [point.leading for point in trace.points])
        return [main, _Line(wording.BORDERLINE, "other", incumbents)]
    if result and result.recommended and result.recommended.plan != incumbents[-1].plan:
        return [_Line(wording.BORDERLINE, "other", incumbents)]
    return [_Line("Best so far", "plan", incumbents)]


def _followed(
    trace: Trace, result: Result | None, read: Callable[[Estimate], Figure], share: bool = False
) -> list[Series]:
    """A curve for each line. Only the main one has a band, as two would hide each other."""
    (main, *others), points = _lines(trace, result), trace.points
    plain = (_curve(o.name, points, [read(e)[0] for e in o.estimates], o.role) for o in others)
    return [_banded(points, main, read, share), *plain]


def _objective_chart(trace: Trace, result: Result | None) -> Chart:
    objective, exact = trace.outline.objective, trace.outline.optimum_values
    series = _followed(trace, result, lambda e: (objective.sign * e.cost, e.cost_sd))
    found = [(p.spent, p.restart.local) for p in trace.restarts if p.restart and p.restart.local]
    if found:
        values = [objective.sign * local.cost for _, local in found]
        series.append(Series("Each restart", [x for x, _ in found], values, "points", "context"))
    if exact:
        series.append(_level(trace, result, "Exact optimum", exact.objective, "baseline"))
    series += _recommended(result, lambda plan: [plan.objective.mean])
    across = spent_label(trace.outline)
    return Chart(objective.name, across, objective.unit, series, y_range=_settled_range(series))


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
    points: Sequence[Progress], line: _Line, read: Callable[[Estimate], Figure], share: bool
) -> Series:
    least, most = (0.0, 1.0) if share else (-math.inf, math.inf)
    rows = []
    for estimate in line.estimates:
        value, spread = read(estimate)
        reach = _Z * spread / math.sqrt(estimate.count)
        rows.append((value, max(value - reach, least), min(value + reach, most)))
    x, y, low, high = _stairs(points, *zip(*rows, strict=True))
    return Series(line.name, x, y, "line", line.role, *(() if low == high else (low, high)))


def _settled_range(series: Sequence[Series]) -> tuple[float, float] | None:
    """Leaves out the first wild guesses, and the worse half of the restarts' solutions."""
    curve, start = series[0], _UNSETTLED * series[0].x[-1]
    ends = zip(curve.x, curve.low or curve.y, curve.high or curve.y, strict=True)
    values = [y for x, low, high in ends if x >= start for y in (low, high)]
    for other in series[1:]:
        nearest = sorted(other.y, key=lambda y: abs(y - curve.y[-1]))
        values += nearest[: len(nearest) // 2 + 1]
        values += other.y[-1:] if other.style == "line" else ()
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

    def worst(estimate: Estimate) -> Figure:
        i = max(members, key=estimate.excess.__getitem__)
        return limits[i].bound + limits[i].sign * estimate.excess[i], estimate.excess_sd[i]

    def confirmed(plan: Assessment) -> list[float]:
        means = {i: plan.constraints[i].value.mean for i in members}
        return [means[max(means, key=lambda i: limits[i].sign * (means[i] - limits[i].bound))]]

    goal = _level(trace, result, f"Target: {wording.target(first)}", first.bound, "target")
    series = [*_followed(trace, result, worst, first.share), goal, *_recommended(result, confirmed)]
    across, up = spent_label(trace.outline), first.unit
    if len(members) > 1:
        up = f"Worst {trace.outline.vocabulary.interval}" + (up and f" ({up})")
    return Chart(name, across, up, series, (), first.share, _settled_range(series))


def _all_limits_chart(trace: Trace) -> Chart:
    """With many targets, each one's present distance from its limit."""
    limits, held = trace.outline.limits, trace.points[-1].leading
    room = [-h / (abs(limit.bound) or 1) for limit, h in zip(limits, held.excess, strict=True)]
    series = [Series("Room to spare", range(len(limits)), room, "bars")]
    ticks = [(float(i), limit.name) for i, limit in enumerate(limits)]
    return Chart("Room to spare on each target", "", "", series, ticks, percent=True)


def _chance_chart(trace: Trace, result: Result | None) -> Chart | None:
    """The published method also shows its own test: ψ, against the αᵣ that it must reach."""
    points = [point for point in trace.points if point.chances]
    chances = [point.chances for point in points if point.chances]
    if not chances:
        return None
    series = [
        _curve(line.name, trace.points, list(map(_chance_of_meeting, line.estimates)), line.role)
        for line in _lines(trace, result)
    ]
    if chances[-1].alpha is not None:
        series.append(_curve("ψ", points, [c.psi for c in chances], "other"))
        series.append(_curve("αᵣ", points, [c.alpha or 0.0 for c in chances], "target", "dashed"))
    if result and result.recommended and result.recommended.replications:
        name = f"{wording.RECOMMENDED}: {wording.number(result.confidence, percent=True)} or more"
        series.append(Series(name, [result.replications], [result.confidence], "points"))
    title = f"Chance of meeting the target{'s' * (len(trace.outline.limits) > 1)}"
    return Chart(title, spent_label(trace.outline), "", series, (), True, (0, 1))


@lru_cache(maxsize=2048)
def _chance_of_meeting(estimate: Estimate) -> float:
    return relaxation.chances(estimate, (0.5,) * len(estimate.excess)).plain


def _variables_chart(trace: Trace, result: Result | None) -> Chart | None:
    """Choices are left out, as they have no size."""
    points, optimum, main = trace.points, trace.outline.optimum, _lines(trace, result)[0]
    variables = [variable for variable in trace.outline.variables if not variable.choices]
    if not variables:
        return None

    def numbers(plan: Plan) -> list[float]:
        return [value for value in trace.outline.values(plan) if not isinstance(value, str)]

    if len(variables) <= _MOST_VARIABLE_CURVES:
        rows = [numbers(estimate.plan) for estimate in main.estimates]
        series = [
            _curve(v.name, points, [row[i] for row in rows], "other" if i else "plan")
            for i, v in enumerate(variables)
        ]
        series += _recommended(result, lambda plan: numbers(plan.plan))
        return Chart("The best plan so far", spent_label(trace.outline), "", series)
    places, name, plan = range(len(variables)), main.name, main.estimates[-1].plan
    if result and result.recommended:
        name, plan = wording.RECOMMENDED, result.recommended.plan
    series = [
        Series(name, places, numbers(plan), "bars"),
        Series("At the start", places, numbers(main.estimates[0].plan), "line", "context"),
    ]
    if optimum:
        series.append(Series("Exact optimum", places, numbers(optimum), "dashed", "baseline"))
    ticks = [(float(i), variable.name) for i, variable in enumerate(variables)]
    return Chart("The best plan so far", "", "", series, ticks)


def _lattice_chart(trace: Trace, result: Result | None) -> Chart | None:
    if not any(trace.visits) or any(variable.choices for variable in trace.outline.variables):
        return None
    across, up = trace.outline.variables

    def places(plans: Sequence[Plan | None]) -> tuple[list[float], list[float]]:
        x = [across.number(plan[0]) if plan else math.nan for plan in plans]
        return x, [up.number(plan[1]) if plan else math.nan for plan in plans]

    series = [Series("Path", *places(trace.visits), role="context")]
    marks: list[tuple[str, Role, list[tuple[int, ...]]]] = [
        (
            "Each restart",
            "context",
            [p.restart.local.plan for p in trace.restarts if p.restart and p.restart.local],
        ),
        ("Exact optimum", "baseline", [trace.outline.optimum] if trace.outline.optimum else []),
        *(
            (line.name, line.role, [line.estimates[-1].plan])
            for line in _lines(trace, result)[::-1]
        ),
    ]
    for name, role, plans in marks:
        if plans:
            series.append(Series(name, *places(plans), "points", role))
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
    names = (wording.plan_text(trace.outline.values(share.plan), 4) for share in shares)
    ticks = [(float(i), name) for i, name in enumerate(names)]
    return Chart(
        f"Share of the {spent_label(trace.outline).lower()}",
        "Plan",
        "",
        series,
        ticks,
        percent=True,
    )
