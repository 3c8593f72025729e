"""What a backtest promised beside what came true, in words, charts and tables."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from app.forecast.days import WEEKDAY_NAMES, long_text
from app.jobs.kinds.staffing import figures
from app.jobs.kinds.staffing.figures import MEASURES, SERVICE_LEVEL, Measure
from app.jobs.kinds.staffing.replay import PastDate, Replayed
from app.jobs.kinds.staffing.week_views import date_ticks, forecast_series
from app.results.result import Verdict
from app.results.wording import Summary
from oracles.models.staffing.results.figures import DayFigures
from oracles.models.staffing.settings import StaffingSettings
from oracles.plurals import counted
from oracles.views import Cell, Chart, Series, Table, View

Past = Sequence[PastDate]

_NEAR = 0.1
"""A miss by less than this share of what a target allows is near: two points under 80%."""
_BAD_DAY = 2
"""A bad day has this many times the late calls that the target allows: under 60% for 80%."""
_FREAK = 1.5


def _promised(days: Past) -> list[DayFigures]:
    return [day.plan.expected for day in days if day.plan.expected]


def _ours(days: Past) -> list[Replayed]:
    return [day.ours for day in days if day.ours]


def _erlang_c(days: Past) -> list[Replayed]:
    return [day.erlang_c for day in days if day.erlang_c]


def _real(replays: Sequence[Replayed]) -> list[DayFigures]:
    return [replay.realised for replay in replays]


def _hours(replays: Sequence[Replayed]) -> float:
    return sum(replay.paid_hours for replay in replays)


def _calls(days: Past) -> float:
    return sum(real.offered for real in _real(_ours(days)))


def _main_measure(settings: StaffingSettings) -> Measure:
    return next(iter(figures.targets(settings)), SERVICE_LEVEL)


def _grouped(days: Past, key: Callable[[PastDate], Any]) -> dict[Any, list[PastDate]]:
    return {value: [d for d in days if key(d) == value] for value in sorted(set(map(key, days)))}


def _strain(measure: Measure, value: float, bound: float) -> float:
    """1 on the target, and more on the wrong side of it."""
    return (1 - value) / (1 - bound) if measure == SERVICE_LEVEL else value / bound


def summary(
    settings: StaffingSettings, finished: Past, length: int, cautions: list[str]
) -> Summary:
    days, measure = [day for day in finished if day.ours], _main_measure(settings)
    if not days:
        return Summary(None, "The backtest could plan no date.", cautions=tuple(cautions))
    real, promised = (measure.text(measure.over(d)) for d in (_real(_ours(days)), _promised(days)))
    headline = (
        f"Backtest on {counted(len(days), 'past day')}: {measure.name.lower()} {real}, "
        f"against {promised} promised."
    )
    method = (
        f"{long_text(days[0].plan.date)} to {long_text(days[-1].plan.date)} was planned "
        f"{counted(length, 'day')} at a time, each time from the calls before, and replayed on "
        "the calls that came."
    )
    sentences = (
        *_on_days(settings, days),
        *_on_erlang_c(measure, days),
        *_on_freaks(measure, days),
    )
    return Summary(_verdict(settings, days), headline, sentences, tuple(cautions), (method,))


def _verdict(settings: StaffingSettings, days: Past) -> Verdict | None:
    real, bounds = _real(_ours(days)), figures.targets(settings)
    if not bounds:
        return None
    worst = max(_strain(measure, measure.over(real), bound) for measure, bound in bounds.items())
    return "meets" if worst <= 1 else "too-close" if worst <= 1 + _NEAR else "fails"


def _on_days(settings: StaffingSettings, days: Past) -> Iterator[str]:
    measure = _main_measure(settings)
    if bound := figures.targets(settings).get(measure):
        strains = [_strain(measure, measure.over([d]), bound) for d in _real(_ours(days))]
        level = 1 - _BAD_DAY * (1 - bound) if measure == SERVICE_LEVEL else _BAD_DAY * bound
        side = "under" if measure == SERVICE_LEVEL else "over"
        bad_days = sum(strain > _BAD_DAY for strain in strains)
        bad = f", and {bad_days or 'none'} came {side} {measure.text(level)}"
        yield (
            f"{sum(s <= 1 for s in strains):,} of {counted(len(days), 'day')} met the target of "
            f"{measure.text(bound)}{bad * (level > 0)}."
        )
    if calls := _calls(days):
        missed = sum(abs(day.forecast.calls - _calls([day])) for day in days) / calls
        yield f"The forecast missed a day's calls by {missed:.1%} on average."


def _on_erlang_c(measure: Measure, days: Past) -> Iterator[str]:
    if both := [day for day in days if day.erlang_c]:
        ours, theirs = (sum(r.cost for r in side(both)) for side in (_ours, _erlang_c))
        yield (
            f"Erlang C on the same forecast: {measure.text(measure.over(_real(_erlang_c(both))))}, "
            f"costing {figures.compared(theirs, ours)}."
        )


def _on_freaks(measure: Measure, days: Past) -> Iterator[str]:
    rest = [day for day in days if _calls([day]) <= _FREAK * day.forecast.high]
    if 0 < len(rest) < len(days):
        yield (
            f"{counted(len(days) - len(rest), 'day')} had far more calls than forecast. The other "
            f"days came to {measure.text(measure.over(_real(_ours(rest))))}."
        )


def totals(finished: Past) -> dict[str, Any]:
    def measured(days: Sequence[DayFigures]) -> dict[str, float | None]:
        values = {measure.field: measure.over(days) for measure in MEASURES}
        return {key: None if math.isnan(value) else value for key, value in values.items()}

    def added(replays: Sequence[Replayed]) -> dict[str, Any]:
        keys = ("paid_hours", "cost", "agent_intervals")
        sums = {key: sum(getattr(replay, key) for replay in replays) for key in keys}
        return {**sums, "realised": measured(_real(replays))}

    return {
        "days": len(_ours(finished)),
        "promised": measured(_promised(finished)),
        **added(_ours(finished)),
        "erlang_c": added(_erlang_c(finished)),
    }


def views(settings: StaffingSettings, finished: Past) -> list[View]:
    days, measure = [day for day in finished if day.ours], _main_measure(settings)
    if not days:
        return []
    by_date = {long_text(day.plan.date): [day] for day in days}
    by_weekday = _grouped(days, lambda day: day.plan.date.weekday())
    by_round = _grouped(days, lambda day: day.planned_on)
    return [
        _service_chart(measure, figures.targets(settings).get(measure), days),
        _calls_chart(days),
        _overall_table(days),
        _table(
            "By weekday", "Weekday", measure, {WEEKDAY_NAMES[k]: v for k, v in by_weekday.items()}
        ),
        _table("By round", "From", measure, {long_text(k): v for k, v in by_round.items()}),
        _table("By date", "Date", measure, by_date),
    ]


def _service_chart(measure: Measure, bound: float | None, days: Past) -> Chart:
    dates = [day.plan.date for day in days]
    x = [date.toordinal() for date in dates]
    style = "line" if len(days) > 1 else "points"
    series = [
        Series("Came true", x, [measure.over(_real(_ours([d]))) for d in days], "points"),
        Series("Promised", x, [measure.over(_promised([d])) for d in days], style, "plan"),  # type: ignore[arg-type]
        Series(
            "Erlang C", x, [measure.over(_real(_erlang_c([d]))) for d in days], "points", "other"
        ),
    ]
    if bound is not None:
        series.append(Series("Target", x, [bound] * len(x), "dashed", "target"))
    is_share = measure.unit == "%"
    label = measure.name if is_share else measure.heading
    return Chart("Promised, and what came true", "Date", label, series, date_ticks(dates), is_share)


def _calls_chart(days: Past) -> Chart:
    calls = {d.plan.date: (d.forecast.calls, d.forecast.low, d.forecast.high) for d in days}
    forecast = forecast_series(calls)
    real = Series("Came", forecast.x, [_calls([day]) for day in days], "bars", "context")
    return Chart("Calls a day", "Date", "Calls", [real, forecast], date_ticks(list(calls)))


def _overall_table(days: Past) -> Table:
    ours, theirs = _ours(days), _erlang_c(days)
    sides = _promised(days), _real(ours), _real(theirs)
    rows: list[list[Cell]] = [[m.heading, *(m.cell(side) for side in sides)] for m in MEASURES]
    hours = (round(_hours(side) / len(side), 1) if side else None for side in (ours, ours, theirs))
    rows.append(["Paid hours a day", *hours])
    return Table("All days together", ["", "Promised", "Came true", "Erlang C"], rows)


def _table(title: str, first: str, measure: Measure, groups: dict[str, list[PastDate]]) -> Table:
    unit = measure.unit
    columns = [first, "Forecast calls", "Real calls", "Paid hours", f"Promised ({unit})"]
    columns += [f"Came true ({unit})", "Erlang C hours", f"Erlang C ({unit})"]
    rows: list[list[Cell]] = [
        [
            name,
            round(sum(day.forecast.calls for day in days)),
            round(_calls(days)),
            round(_hours(_ours(days)), 1),
            measure.cell(_promised(days)),
            measure.cell(_real(_ours(days))),
            round(_hours(_erlang_c(days)), 1),
            measure.cell(_real(_erlang_c(days))),
        ]
        for name, days in groups.items()
    ]
    return Table(f"{measure.name} {title.lower()}", columns, rows)
