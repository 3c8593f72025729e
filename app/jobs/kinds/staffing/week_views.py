"""The charts and tables of a plan for several dates."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence

from app.forecast.days import long_text, short_text
from app.jobs.kinds.staffing.date_plan import DatePlan
from app.jobs.kinds.staffing.overview import Overview
from oracles.models.staffing.results.figures import Schedule
from oracles.views import Cell, Chart, Series, Table, View

DATES, AGENTS, FORECAST = "Plan by date", "Agents by date and interval", "Calls a day"
_MOST_TICKS = 6

Schedules = Mapping[datetime.date, Schedule]


def week_views(overview: Overview, plans: Sequence[DatePlan]) -> list[View]:
    schedules = {plan.date: plan.schedule for plan in plans if plan.schedule}
    views: list[View] = [_forecast_chart(overview)]
    if schedules:
        views.append(_agents_chart(schedules))
    views.append(_dates_table(overview, plans))
    if schedules:
        views += [*_shifts_table(schedules), _agents_table(schedules), _long_table(schedules)]
    if overview.freak_days:
        views.append(_freak_table(overview))
    return [*views, Table("Data and assumptions", [""], [[note] for note in overview.notes])]


def percent(share: float | None) -> float | None:
    return None if share is None or not math.isfinite(share) else round(100 * share, 1)


def date_ticks(dates: Sequence[datetime.date]) -> list[tuple[float, str]]:
    """Whole weeks apart where there is room, so that they fall on one weekday."""
    first, last = min(dates).toordinal(), max(dates).toordinal()
    step = math.ceil((last - first + 1) / _MOST_TICKS)
    step = step if step < 4 else 7 * math.ceil(step / 7)
    return [
        (day, short_text(datetime.date.fromordinal(day))) for day in range(first, last + 1, step)
    ]


def _forecast_chart(overview: Overview) -> Chart:
    dates, series = overview.dates, []
    if overview.recent:
        past = [date.toordinal() for date, _ in overview.recent]
        series.append(Series("Past", past, [n for _, n in overview.recent], "bars", "context"))
    x, calls = [day.date.toordinal() for day in dates], [day.calls for day in dates]
    low, high = [day.low for day in dates], [day.high for day in dates]
    style = "line" if len(dates) > 1 else "points"
    series.append(Series("Forecast, with 8 days in 10", x, calls, style, "plan", low, high))  # type: ignore[arg-type]
    ticks = date_ticks([*(date for date, _ in overview.recent), *(day.date for day in dates)])
    return Chart(FORECAST, "Date", "Calls", series, ticks)


def _agents_chart(schedules: Schedules) -> Chart:
    """The dates follow one another, each as wide as its share of the longest day."""
    labels, x, agents = interval_labels(schedules), [], []
    for place, schedule in enumerate(schedules.values()):
        on_duty = dict(zip(schedule.labels, schedule.agents, strict=True))
        x += [place + i / (len(labels) + 1) for i in range(len(labels) + 1)]
        agents += [*(on_duty.get(label, 0) for label in labels), 0]
    step = math.ceil(len(schedules) / _MOST_TICKS)
    ticks = [(place + 0.5, short_text(date)) for place, date in enumerate(schedules)][::step]
    return Chart(
        "Agents", "Date", "People scheduled", [Series("Agents", x, agents, "steps")], ticks
    )


def interval_labels(schedules: Schedules) -> list[str]:
    """Of all dates, in the order of the working day, which may run past midnight."""
    opening = min(schedule.labels[0] for schedule in schedules.values())
    labels = {label for schedule in schedules.values() for label in schedule.labels}
    return sorted(labels, key=lambda label: (label < opening, label))


def _dates_table(overview: Overview, plans: Sequence[DatePlan]) -> Table:
    columns = ["Date", "Calls", "Verdict", "Paid hours", "Cost", "Service level (%)"]
    columns += ["Abandoned (%)", "Mean wait (s)", "Occupancy (%)", "Chance of a miss (%)", "Remark"]
    planned = {plan.date: plan for plan in plans}
    rows: dict[datetime.date, list[Cell]] = {
        date: [None, "Closed", *[None] * 7, reason * (reason != "Closed")]
        for date, reason in overview.closed
    }
    for day in overview.dates:
        plan = planned.get(day.date, DatePlan(day.date))
        verdict = plan.verdict if day.date in planned else "Not planned yet"
        rows[day.date] = [round(day.calls), verdict, *_figures(plan), plan.error or day.remark]
    return Table(DATES, columns, [[long_text(date), *rows[date]] for date in sorted(rows)])


def _figures(plan: DatePlan) -> list[Cell]:
    schedule, day = plan.schedule, plan.expected
    if schedule is None:
        return [None] * 7
    paid: list[Cell] = [round(schedule.total_hours, 2), round(schedule.total_cost, 2)]
    if day is None:
        return [*paid, *[None] * 5]
    service = [percent(day.service_level), percent(day.abandoned), round(day.mean_wait_seconds, 1)]
    return [*paid, *service, percent(day.occupancy), percent(day.chance_of_missing)]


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
        yield Table("People by shift and date", ["Shift", *map(short_text, schedules)], rows)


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
