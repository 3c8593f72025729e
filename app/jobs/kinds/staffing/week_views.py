"""The charts and tables of a plan for several dates."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence

from app.forecast.days import dated, long_text, short_text
from app.jobs.kinds.staffing.date_plan import DatePlan
from app.jobs.kinds.staffing.overview import Overview
from oracles.models.staffing.results.figures import Schedule
from oracles.views import Cell, Chart, Series, Table, View

AGENTS, SHIFTS = "Agents by date and interval", "People by shift and date"

Schedules = Mapping[datetime.date, Schedule]


def week_views(overview: Overview, plans: Sequence[DatePlan]) -> list[View]:
    schedules = {plan.date: plan.schedule for plan in plans if plan.schedule}
    views: list[View] = [_dates_table(overview, plans), _forecast_chart(overview)]
    if schedules:
        views[1:1] = *_shifts_table(schedules), _agents_table(schedules), _long_table(schedules)
        views.append(_hours_chart(schedules))
    if overview.freak_days:
        views.append(_freak_table(overview))
    return [*views, Table("Data and assumptions", [""], [[note] for note in overview.notes])]


def _percent(share: float | None) -> float | None:
    return None if share is None or not math.isfinite(share) else round(100 * share, 1)


def date_ticks(dates: Sequence[datetime.date]) -> list[tuple[float, str]]:
    days = range(min(dates).toordinal(), max(dates).toordinal() + 1)
    return [(day, short_text(dated(day))) for day in days]


def forecast_series(calls: Mapping[datetime.date, tuple[float, float, float]]) -> Series:
    """From each date's forecast and the ends of its band."""
    dates = sorted(calls)
    middle, low, high = zip(*([round(n, 1) for n in calls[date]] for date in dates), strict=True)
    x, name = [date.toordinal() for date in dates], "Forecast, with its 80% range"
    return Series(name, x, middle, "line" if len(x) > 1 else "points", "plan", low, high)


def _forecast_chart(overview: Overview) -> Chart:
    calls = {day.date: (day.calls, day.low, day.high) for day in overview.dates}
    calls |= {date: (0, 0, 0) for date, _ in overview.closed if min(calls) < date < max(calls)}
    past, series = dict(overview.recent), [forecast_series(calls)]
    if past:
        x = [date.toordinal() for date in past]
        series.insert(0, Series("Past", x, list(past.values()), "bars", "context"))
    return Chart("Calls a day", "Date", "Calls", series, date_ticks([*past, *calls]))


def _hours_chart(schedules: Schedules) -> Chart:
    x, hours = (
        [date.toordinal() for date in schedules],
        [round(s.total_hours, 2) for s in schedules.values()],
    )
    series = [Series("Paid hours", x, hours, "bars")]
    return Chart("Paid hours", "Date", "Paid hours", series, date_ticks(list(schedules)))


def interval_labels(schedules: Schedules) -> list[str]:
    """Of all dates, in the order of the working day, which may run past midnight."""
    opening = min(schedule.labels[0] for schedule in schedules.values())
    labels = {label for schedule in schedules.values() for label in schedule.labels}
    return sorted(labels, key=lambda label: (label < opening, label))


def _dates_table(overview: Overview, plans: Sequence[DatePlan]) -> Table:
    columns = ["Date", "Calls", "Verdict", "Hours", "Cost", "Service (%)", "Abandoned (%)"]
    columns += ["Wait (s)", "Occupancy (%)", "May miss (%)", "Remark"]
    planned = {plan.date: plan for plan in plans}
    rows: dict[datetime.date, list[Cell]] = {
        date: [None, "Closed", *[None] * 7, reason * (reason != "Closed")]
        for date, reason in overview.closed
    }
    for day in overview.dates:
        plan = planned.get(day.date, DatePlan(day.date))
        verdict = plan.verdict if day.date in planned else "Not planned yet"
        rows[day.date] = [round(day.calls), verdict, *_figures(plan), plan.error or day.remark]
    lines = [[long_text(date), *rows[date]] for date in sorted(rows)]
    if all(line[3] == line[4] for line in lines):  # Without wages, the cost is the hours.
        columns, lines = columns[:4] + columns[5:], [line[:4] + line[5:] for line in lines]
    return Table("Plan by date", columns, lines)


def _figures(plan: DatePlan) -> list[Cell]:
    schedule, day = plan.schedule, plan.expected
    if schedule is None:
        return [None] * 7
    paid: list[Cell] = [round(schedule.total_hours, 2), round(schedule.total_cost, 2)]
    if day is None:
        return [*paid, *[None] * 5]
    service = [
        _percent(day.service_level),
        _percent(day.abandoned),
        round(day.mean_wait_seconds, 1),
    ]
    return [*paid, *service, _percent(day.occupancy), _percent(day.chance_of_missing)]


def _heads(agents: float) -> Cell:
    return int(agents) if float(agents).is_integer() else round(agents, 1)


def _agents_table(schedules: Schedules) -> Table:
    """Upright, to fit a page."""
    dates = [dict(zip(s.labels, map(_heads, s.agents), strict=True)) for s in schedules.values()]
    rows = [[label, *(date.get(label) for date in dates)] for label in interval_labels(schedules)]
    return Table(AGENTS, ["Interval", *map(short_text, schedules)], rows)


def _shifts_table(schedules: Schedules) -> Iterator[Table]:
    heads = [dict(schedule.shifts) for schedule in schedules.values()]
    if names := sorted({name for each in heads for name in each}):
        rows: list[list[Cell]] = [[name, *(each.get(name, 0) for each in heads)] for name in names]
        yield Table(SHIFTS, ["Shift", *map(short_text, schedules)], rows)


def _long_table(schedules: Schedules) -> Table:
    """A row for each date and interval, as workforce systems take it in."""
    teams = [name for name, _ in next(iter(schedules.values())).teams]
    teams = teams if len(teams) > 1 else []
    rows = [
        [
            date.isoformat(),
            label,
            round(schedule.calls[i], 1),
            _heads(schedule.agents[i]),
            *(_heads(dict(schedule.teams)[team][i]) for team in teams),
            round(schedule.paid_hours[i], 2),
            round(schedule.cost[i], 2),
        ]
        for date, schedule in schedules.items()
        for i, label in enumerate(schedule.labels)
    ]
    columns = ["Date", "Interval", "Calls", "Agents", *teams, "Paid hours", "Cost"]
    return Table("Every interval", columns, rows)


def _freak_table(overview: Overview) -> Table:
    rows: list[list[Cell]] = [
        [
            long_text(day.date),
            round(day.calls),
            round(day.usual),
            day.reason,
            "Set aside" if day.set_aside else "Put back",
        ]
        for day in reversed(overview.freak_days)
    ]
    return Table("Freak days", ["Date", "Calls", "Usual calls", "Why", "Use"], rows)
