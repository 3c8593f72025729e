"""How the objective and each target respond to each variable near a plan, as charts and a table."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from app.results import wording
from app.results.result import Assessment, Outline
from oracles.domain import Variable
from oracles.problem import Limit
from oracles.views import Cell, Chart, Interval, Role, Series, Table, View

_MOST_CHARTS = 12
_MOST_TARGETS = 7


@dataclass(frozen=True)
class Response:
    """The plan with one variable moved. `figures` are its objective, then each limited quantity."""

    axis: int
    position: int
    figures: tuple[Interval, ...]


@dataclass(frozen=True)
class _Quantity:
    place: int
    name: str
    own: Interval
    """At the plan itself."""
    limit: Limit | None = None

    @property
    def share(self) -> bool:
        return bool(self.limit and self.limit.share)

    @property
    def value(self) -> float:
        return self.own.mean

    def text(self, moved: Interval) -> str:
        """Standing alone, a figure also has the error of the plan's own, which it builds on."""
        low = moved.mean - math.hypot(moved.mean - moved.low, self.value - self.own.low)
        high = moved.mean + math.hypot(moved.high - moved.mean, self.own.high - self.value)
        if self.share:
            low, high = max(low, 0.0), min(high, 1.0)
        return wording.estimate(Interval(moved.mean, low, high), self.share)

    def target(self, span: Sequence[float]) -> list[Series]:
        if self.limit is None:
            return []
        name = f"Target: {wording.target(self.limit)}"
        return [Series(name, span, [self.limit.bound] * 2, "dashed", "target")]


def response_views(
    outline: Outline, plan: Assessment, responses: Sequence[Response], count: int
) -> list[View]:
    """A chart for each variable and quantity or, if those would be many, for each quantity."""
    quantities = _quantities(outline, plan)
    axes = sorted({response.axis for response in responses})
    if len(axes) * len(quantities) <= _MOST_CHARTS:
        charts = [
            _curve(q, outline.variables[a], plan.plan[a], [r for r in responses if r.axis == a])
            for a in axes
            for q in quantities
        ]
    else:
        charts = [_overview(q, outline.variables, plan, responses) for q in quantities]
    rows: list[list[Cell]] = [
        [
            outline.variables[r.axis].name,
            str(outline.variables[r.axis].value(r.position)),
            *(q.text(r.figures[q.place]) for q in quantities),
        ]
        for r in responses
    ]
    title = f"Nearby plans, on {count:,} replications each"
    return [*charts, Table(title, ["Variable", "Moved to", *(q.name for q in quantities)], rows)]


def _quantities(outline: Outline, plan: Assessment) -> list[_Quantity]:
    tightest = [limit for limit, _ in wording.tightest(outline, plan)[:_MOST_TARGETS]]
    checks = enumerate(zip(outline.limits, plan.constraints, strict=True), 1)
    return [
        _Quantity(0, outline.objective.name, plan.objective),
        *(_Quantity(i, lim.name, c.value, lim) for i, (lim, c) in checks if lim in tightest),
    ]


def _curve(quantity: _Quantity, variable: Variable, at: int, moves: Sequence[Response]) -> Chart:
    figures = {move.position: move.figures[quantity.place] for move in moves}
    figures[at] = Interval(*[quantity.value] * 3)
    positions = sorted(figures)
    x = [float(variable.number(position)) for position in positions]
    y, low, high = ([getattr(figures[p], e) for p in positions] for e in ("mean", "low", "high"))
    if variable.choices:
        nearby, span = Series("Other choices", x, y, "points", "other"), (x[0] - 0.5, x[-1] + 0.5)
    else:
        band = () if low == high else (low, high)
        nearby, span = Series("Nearby plans", x, y, "line", "other", *band), (x[0], x[-1])
    own = Series("The plan", [x[positions.index(at)]], [quantity.value], "points")
    ticks = [(place, str(variable.value(p))) for place, p in zip(x, positions, strict=True)]
    title, series = f"{quantity.name} against {variable.name}", [nearby, own]
    return Chart(title, variable.name, "", series + quantity.target(span), ticks, quantity.share)


def _overview(
    quantity: _Quantity, variables: Sequence[Variable], plan: Assessment, moves: Sequence[Response]
) -> Chart:
    groups: dict[tuple[str, Role], list[Response]] = {}
    for move in moves:
        group: tuple[str, Role] = "Other choices", "context"
        if not variables[move.axis].choices:
            is_less = move.position < plan.plan[move.axis]
            group = ("Less", "other") if is_less else ("More", "baseline")
        groups.setdefault(group, []).append(move)
    span = -0.5, len(variables) - 0.5
    series = [Series("The plan", span, [quantity.value] * 2), *quantity.target(span)]
    for (name, role), some in groups.items():
        y = [move.figures[quantity.place].mean for move in some]
        series.append(Series(name, [move.axis for move in some], y, "points", role))
    ticks = [(float(axis), variable.name) for axis, variable in enumerate(variables)]
    return Chart(f"{quantity.name} as each variable moves", "", "", series, ticks, quantity.share)
