"""What a backtest promised beside what came true, in charts and tables."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from app.forecast.days import WEEKDAY_NAMES, long_text
from app.jobs.kinds.staffing import figures
from app.jobs.kinds.staffing.backtest.past_days import (
    Past,
    erlang_c_replays,
    main_measure,
    our_replays,
    paid_hours,
    promises,
    real_calls,
    realised,
)
from app.jobs.kinds.staffing.backtest.replay import PastDate
from app.jobs.kinds.staffing.figures import MEASURES, Measure
from app.jobs.kinds.staffing.week_views import date_ticks, forecast_series
from oracles.models.staffing.settings import StaffingSettings
from oracles.views import Cell, Chart, Series, Table, View


def views(settings: StaffingSettings, finished: Past) -> list[View]:
    days, measure = [day for day in finished if day.ours], main_measure(settings)
    if not days:
        return []
    by_date = {long_text(day.plan.date): [day] for day in days}
    by_weekday = _grouped(days, lambda day: day.plan.date.weekday())
    by_round = _grouped(days, lambda day: day.planned_on)
    return [
        _service_chart(measure, figures.targets(settings).get(measure), days),
        _calls_chart(days),
        _overall_table(days),
        *_queues_table(settings.queue_names, measure, days),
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
        Series("Came true", x, [measure.over(realised(our_replays([d]))) for d in days], "points"),
        Series("Promised", x, [measure.over(promises([d])) for d in days], style, "plan"),  # type: ignore[arg-type]
        Series(
            "Erlang C",
            x,
            [measure.over(realised(erlang_c_replays([d]))) for d in days],
            "points",
            "other",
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
    real = Series("Came", forecast.x, [real_calls([day]) for day in days], "bars", "context")
    return Chart("Calls a day", "Date", "Calls", [real, forecast], date_ticks(list(calls)))


def _overall_table(days: Past) -> Table:
    ours, theirs = our_replays(days), erlang_c_replays(days)
    sides = promises(days), realised(ours), realised(theirs)
    rows: list[list[Cell]] = [[m.heading, *(m.cell(side) for side in sides)] for m in MEASURES]
    hours = (
        round(paid_hours(side) / len(side), 1) if side else None for side in (ours, ours, theirs)
    )
    rows.append(["Paid hours a day", *hours])
    return Table("All days together", ["", "Promised", "Came true", "Erlang C"], rows)


def _queues_table(names: Sequence[str], measure: Measure, days: Past) -> Iterator[Table]:
    if len(names) > 1:
        sides = (
            [day.plan.queues for day in days if day.plan.queues],
            [replay.queues for replay in our_replays(days)],
            [replay.queues for replay in erlang_c_replays(days)],
        )
        rows: list[list[Cell]] = [
            [name, *(measure.cell([queues[i] for queues in side]) for side in sides)]
            for i, name in enumerate(names)
        ]
        columns = [f"{side} ({measure.unit})" for side in ("Promised", "Came true", "Erlang C")]
        yield Table(f"{measure.name} by queue", ["Queue", *columns], rows)


def _table(title: str, first: str, measure: Measure, groups: dict[str, list[PastDate]]) -> Table:
    unit = measure.unit
    columns = [first, "Forecast calls", "Real calls", "Paid hours", f"Promised ({unit})"]
    columns += [f"Came true ({unit})", "Erlang C hours", f"Erlang C ({unit})"]
    rows: list[list[Cell]] = [
        [
            name,
            round(sum(day.forecast.calls for day in days)),
            round(real_calls(days)),
            round(paid_hours(our_replays(days)), 1),
            measure.cell(promises(days)),
            measure.cell(realised(our_replays(days))),
            round(paid_hours(erlang_c_replays(days)), 1),
            measure.cell(realised(erlang_c_replays(days))),
        ]
        for name, days in groups.items()
    ]
    return Table(f"{measure.name} {title.lower()}", columns, rows)


def _grouped(days: Past, key: Callable[[PastDate], Any]) -> dict[Any, list[PastDate]]:
    return {value: [d for d in days if key(d) == value] for value in sorted(set(map(key, days)))}
