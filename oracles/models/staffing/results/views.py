"""The charts and tables that explain a staffing plan."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels import tally
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.outputs import cells_of
from oracles.models.staffing.results.figures import DayFigures
from oracles.models.staffing.targets import SERVICE_LEVEL, Measure
from oracles.problem import Evidence
from oracles.views import Cell, Chart, Interval, Role, Series, Table, View

Columns = dict[str, Sequence[Cell]]

_PLAN = "This plan"
_MOST_TICKS = 12


class PlanViews:
    """Charts run in hours since the midnight before opening, so they go on past 24."""

    def __init__(self, centre: Centre, evidence: Evidence) -> None:
        self._centre, self._evidence = centre, evidence
        self._day, self._workforce = centre.day, centre.workforce

    def all(self) -> list[View]:
        return [
            *self._shift_tables(),
            self._agents_chart(),
            *(self._measure_chart(measure, None) for measure in self._measures(None)),
            self._whole_day_table(),
            self._calls_chart(),
            self._interval_table(),
        ]

    def _measures(self, queue: int | None) -> list[Measure]:
        targets = (t for t in self._centre.targets if t.queue == queue and t.interval is not None)
        return list(dict.fromkeys([SERVICE_LEVEL, *(target.measure for target in targets)]))

    def _plans(self) -> Iterator[tuple[str, Role, Evidence]]:
        yield _PLAN, "plan", self._evidence
        for name, evidence in self._evidence.baselines.items():
            yield name, "baseline", evidence

    def _hour(self, minutes_open: float) -> float:
        return (self._day.opens + minutes_open) / 60

    def _middle(self, interval: int) -> float:
        return self._hour(sum(self._day.edges[interval : interval + 2]) / 2)

    def _chart(self, title: str, y_label: str, series: list[Series], percent: bool) -> Chart:
        day = self._day
        edges = day.edges[:: math.ceil(day.count / _MOST_TICKS)]
        ticks = [(self._hour(minute), day.time(minute)) for minute in edges]
        return Chart(title, "Time of day", y_label, series, ticks, percent)

    def _judged(
        self, evidence: Evidence, measure: Measure, queue: int | None
    ) -> dict[int, Interval]:
        return {
            target.interval: found
            for target, found in zip(self._centre.targets, evidence.limits, strict=True)
            if (target.measure, target.queue) == (measure, queue) and target.interval is not None
        }

    def _estimates(
        self, evidence: Evidence, measure: Measure, queue: int | None
    ) -> dict[int, Interval]:
        """By interval, for those that have calls. Only a target brings a confidence band."""
        centre, means = self._centre, evidence.means
        if judged := self._judged(evidence, measure, queue):
            index = centre.outputs.index
            return {i: v for i, v in judged.items() if means[index(cells_of(measure, i, queue)[1])]}
        in_time, counted = (
            centre.by_interval(means, row, queue).tolist() for row in (tally.IN_TIME, tally.COUNTED)
        )
        levels = {i: in_time[i] / calls for i, calls in enumerate(counted) if calls}
        return {i: Interval(level, level, level) for i, level in levels.items()}

    def _steps(self, name: str, role: Role, by_period: Integers) -> Series:
        edges = self._workforce.layout.edges
        step = int(np.gcd.reduce(edges))
        hours = [self._hour(minute) for minute in range(0, self._day.minutes, step)]
        return Series(
            name, hours, np.repeat(by_period, np.diff(edges) // step).tolist(), "steps", role
        )

    def _scheduled(self, evidence: Evidence) -> Integers:
        return np.asarray(self._workforce.scheduled(evidence.plan).sum(axis=0))

    def _on_duty_if_fewer(self) -> Integers | None:
        on_duty = self._workforce.on_duty(self._evidence.plan).sum(axis=0)
        return None if np.array_equal(on_duty, self._scheduled(self._evidence)) else on_duty

    def _agents_chart(self) -> Chart:
        series = [self._steps(name, role, self._scheduled(e)) for name, role, e in self._plans()]
        if (on_duty := self._on_duty_if_fewer()) is not None:
            series.append(self._steps("On duty after shrinkage", "other", on_duty))
        return self._chart("Agents across the day", "People scheduled", series, percent=False)

    def _calls_chart(self) -> Chart:
        day, calls = self._day, self._centre.by_interval(self._evidence.means, tally.OFFERED)
        middles = [self._middle(interval) for interval in range(day.count)]
        rates = (calls * day.interval / day.lengths).tolist()
        series = [Series("Mean calls", middles, rates, "bars", "context")]
        label = f"Calls per {day.interval} min"
        return self._chart("Calls across the day", label, series, percent=False)

    def _measure_chart(self, measure: Measure, queue: int | None) -> Chart:
        series, banded = [], bool(self._judged(self._evidence, measure, queue))
        for name, role, evidence in self._plans():
            found = self._estimates(evidence, measure, queue)
            low = [estimate.low for estimate in found.values()] if banded else None
            high = [estimate.high for estimate in found.values()] if banded else None
            middles, means = list(map(self._middle, found)), [e.mean for e in found.values()]
            curve = Series(name, middles, means, "line" if means[1:] else "points", role, low, high)
            series.append(curve)
        bounds = [t.bound for t in self._centre.targets if (t.measure, t.queue) == (measure, queue)]
        if bounds:
            ends = [self._hour(0), self._hour(self._day.minutes)]
            name = "Target" if banded else "Target for the day"
            series.append(Series(name, ends, [bounds[0]] * 2, "dashed", "target"))
        label = f"{measure.name} ({measure.unit})" if measure.unit else measure.name
        title = f"{self._centre.outputs.title(measure, queue)} by interval"
        return self._chart(title, label, series, percent=not measure.unit)

    def _per_interval(self, by_period: Integers) -> list[Cell]:
        """Time averages, which are whole unless a shift or break begins within the interval."""
        means = self._workforce.layout.by_interval(by_period).tolist()
        return [int(mean) if mean.is_integer() else round(mean, 1) for mean in means]

    def _column(
        self, evidence: Evidence, measure: Measure, queue: int | None = None, end: str = "mean"
    ) -> list[Cell]:
        found, scale = self._estimates(evidence, measure, queue), 1 if measure.unit else 100
        values = (getattr(found.get(i), end, math.nan) for i in range(self._day.count))
        return [round(scale * value, 1) if math.isfinite(value) else None for value in values]

    def _first_columns(self) -> Columns:
        calls = self._centre.by_interval(self._evidence.means, tally.OFFERED)
        columns: Columns = {
            "Interval": self._day.labels,
            "Mean calls": calls.round(1).tolist(),
            "Agents": self._per_interval(self._scheduled(self._evidence)),
        }
        if (on_duty := self._on_duty_if_fewer()) is not None:
            columns["On duty"] = self._per_interval(on_duty)
        return columns

    def _interval_table(self) -> Table:
        evidence, columns = self._evidence, self._first_columns()
        for measure in self._measures(None):
            columns[f"{measure.name} ({measure.unit or '%'})"] = self._column(evidence, measure)
            if measure == SERVICE_LEVEL and self._judged(evidence, measure, None):
                columns["Low (%)"] = self._column(evidence, measure, end="low")
                columns["High (%)"] = self._column(evidence, measure, end="high")
        for name, baseline in evidence.baselines.items():
            columns[f"{name} agents"] = self._per_interval(self._scheduled(baseline))
            columns[f"{name} service level (%)"] = self._column(baseline, SERVICE_LEVEL)
        return table("Plan by interval", columns)

    def _whole_day_table(self) -> Table:
        days = {name: day_figures(self._centre.whole_day(e.means)) for name, _, e in self._plans()}
        figures = {name: list(day.values()) for name, day in days.items()}
        return table("The whole day", {"Figure": list(days[_PLAN]), **figures})

    def _shift_tables(self) -> Iterator[Table]:
        """Shifts that nobody works are left out where rules made them, or there are teams."""
        workforce, plan = self._workforce, self._evidence.plan
        if not workforce.shifts:
            return
        teams, shifts = workforce.teams, workforce.shifts * len(workforce.teams)
        columns: Columns = {"Shift": [shift.label for shift in shifts]}
        if len(teams) > 1:
            columns["Team"] = [team.name for team in teams for _ in workforce.shifts]
        columns |= {
            "People": plan,
            "Start": [shift.start for shift in shifts],
            "End": [shift.end for shift in shifts],
            "Breaks": [shift.breaks for shift in shifts],
            "Paid hours": (workforce.paid_hours * plan).round(2).tolist(),
            "Cost": (workforce.costs * plan).round(2).tolist(),
        }
        if self._centre.settings.shift_rules or len(teams) > 1:
            columns = {
                name: [v for v, n in zip(values, plan, strict=True) if n]
                for name, values in columns.items()
            }
        else:
            columns |= {f"{name} people": e.plan for name, e in self._evidence.baselines.items()}
        yield table("Plan by shift", columns)


def day_figures(day: DayFigures) -> dict[str, Cell]:
    return {
        "Calls": round(day.offered),
        "Service level (%)": round(100 * day.service_level, 1),
        "Abandoned (%)": round(100 * day.abandoned, 1),
        "Mean wait (s)": round(day.mean_wait_seconds, 1),
        "Occupancy (%)": round(100 * day.occupancy, 1),
        "Days that miss (%)": round(100 * day.chance_of_missing, 1),
    }


def table(title: str, columns: Columns) -> Table:
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)))
