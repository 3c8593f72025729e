"""The charts and tables that explain a staffing plan."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from oracles.models.staffing import kernel
from oracles.models.staffing.kernel import Integers
from oracles.models.staffing.roster import Roster
from oracles.models.staffing.targets import SERVICE_LEVEL, Measure, Outputs, Target
from oracles.problem import Evidence
from oracles.views import Cell, Chart, Interval, Role, Series, Table, View

_PLAN = "This plan"
_MOST_TICKS = 12


@dataclass(frozen=True)
class PlanViews:
    """Charts run in hours since the midnight before opening, so they go on past 24."""

    roster: Roster
    targets: Sequence[Target]
    outputs: Outputs
    evidence: Evidence

    def all(self) -> list[View]:
        shifts = [self._shift_table()] if self.roster.shifts else []
        measures = [self._measure_chart(measure) for measure in self._measures]
        return [self._agents_chart(), *measures, self._calls_chart(), *shifts, self._table()]

    @property
    def _measures(self) -> list[Measure]:
        by_interval = (target.measure for target in self.targets if target.interval is not None)
        return list(dict.fromkeys([SERVICE_LEVEL, *by_interval]))

    def _has_band(self, measure: Measure) -> bool:
        return any(t.measure == measure and t.interval is not None for t in self.targets)

    def _plans(self) -> Iterator[tuple[str, Role, Evidence]]:
        yield _PLAN, "plan", self.evidence
        for name, evidence in self.evidence.baselines.items():
            yield name, "baseline", evidence

    def _hours(self, step: int) -> list[float]:
        day = self.roster.day
        return [(day.opens + minute) / 60 for minute in range(0, day.minutes, step)]

    def _chart(self, title: str, y_label: str, series: list[Series], percent: bool) -> Chart:
        day = self.roster.day
        step = day.interval * math.ceil(day.count / _MOST_TICKS)
        ticks = [((day.opens + m) / 60, day.time(m)) for m in range(0, day.minutes + 1, step)]
        return Chart(title, "Time of day", y_label, series, ticks, percent)

    def _means(self, evidence: Evidence, row: int) -> list[float]:
        return [evidence.means[self.outputs.index(row, i)] for i in range(self.roster.day.count)]

    def _estimates(self, evidence: Evidence, measure: Measure) -> dict[int, Interval]:
        """By interval, for those that have calls. Only a target brings a confidence band."""
        pairs = zip(self.targets, evidence.limits, strict=True)
        judged = {target.interval: found for target, found in pairs if target.measure == measure}
        tops, bottoms = self._means(evidence, measure.row), self._means(evidence, measure.per_row)
        return {
            i: judged.get(i) or Interval(top / bottom, top / bottom, top / bottom)
            for i, (top, bottom) in enumerate(zip(tops, bottoms, strict=True))
            if bottom
        }

    def _agents_chart(self) -> Chart:
        edges = self.roster.edges
        step = int(np.gcd.reduce(edges))
        hours, repeats = self._hours(step), np.diff(edges) // step

        def steps(name: str, role: Role, agents: Integers) -> Series:
            return Series(name, hours, np.repeat(agents, repeats).tolist(), "steps", role)

        series = [steps(n, role, self.roster.scheduled(e.plan)) for n, role, e in self._plans()]
        if self._shrinks:
            on_duty = self.roster.on_duty(self.evidence.plan)
            series.append(steps("On duty after shrinkage", "other", on_duty))
        return self._chart("Agents across the day", "People scheduled", series, percent=False)

    @property
    def _shrinks(self) -> bool:
        plan = self.evidence.plan
        return not np.array_equal(self.roster.on_duty(plan), self.roster.scheduled(plan))

    def _calls_chart(self) -> Chart:
        length, calls = self.roster.day.interval, self._means(self.evidence, kernel.OFFERED)
        middles = [hour + length / 120 for hour in self._hours(length)]
        series = [Series("Mean calls", middles, calls, "bars", "context")]
        return self._chart("Calls across the day", f"Calls per {length} min", series, percent=False)

    def _measure_chart(self, measure: Measure) -> Chart:
        day, series = self.roster.day, []
        target = next((target for target in self.targets if target.measure == measure), None)
        banded = self._has_band(measure)
        for name, role, evidence in self._plans():
            found = self._estimates(evidence, measure)
            middles = [(day.opens + (i + 0.5) * day.interval) / 60 for i in found]
            low = [estimate.low for estimate in found.values()] if banded else None
            high = [estimate.high for estimate in found.values()] if banded else None
            means = [estimate.mean for estimate in found.values()]
            series.append(
                Series(
                    name, middles, means, "line" if len(means) > 1 else "points", role, low, high
                )
            )
        if target is not None:
            ends = [day.opens / 60, (day.opens + day.minutes) / 60]
            name = "Target" if banded else "Target for the day"
            series.append(Series(name, ends, [target.bound] * 2, "dashed", "target"))
        label = f"{measure.name} ({measure.unit})" if measure.unit else measure.name
        return self._chart(f"{measure.name} by interval", label, series, percent=not measure.unit)

    def _per_interval(self, by_period: Integers) -> list[Cell]:
        """Time averages, which are whole unless a shift or break begins within the interval."""
        roster = self.roster
        minutes = np.bincount(roster.interval_of_period, by_period * np.diff(roster.edges))
        means = (minutes / roster.day.interval).tolist()
        return [int(mean) if mean.is_integer() else round(mean, 1) for mean in means]

    def _column(self, evidence: Evidence, measure: Measure, end: str = "mean") -> list[Cell]:
        found, scale = self._estimates(evidence, measure), 1 if measure.unit else 100
        values = (getattr(found.get(i), end, math.nan) for i in range(self.roster.day.count))
        return [round(scale * value, 1) if math.isfinite(value) else None for value in values]

    def _table(self) -> Table:
        roster, evidence = self.roster, self.evidence
        columns: dict[str, Sequence[Cell]] = {
            "Interval": roster.day.labels,
            "Mean calls": [round(calls, 1) for calls in self._means(evidence, kernel.OFFERED)],
            "Agents": self._per_interval(roster.scheduled(evidence.plan)),
        }
        if self._shrinks:
            columns["On duty"] = self._per_interval(roster.on_duty(evidence.plan))
        for measure in self._measures:
            columns[f"{measure.name} ({measure.unit or '%'})"] = self._column(evidence, measure)
            if measure == SERVICE_LEVEL and self._has_band(measure):
                columns["Low (%)"] = self._column(evidence, measure, "low")
                columns["High (%)"] = self._column(evidence, measure, "high")
        for name, baseline in evidence.baselines.items():
            columns[f"{name} agents"] = self._per_interval(roster.scheduled(baseline.plan))
            columns[f"{name} service level (%)"] = self._column(baseline, SERVICE_LEVEL)
        return _table("Plan by interval", columns)

    def _shift_table(self) -> Table:
        roster, plan = self.roster, self.evidence.plan
        columns: dict[str, Sequence[Cell]] = {
            "Shift": [shift.label for shift in roster.shifts],
            "Start": [shift.start for shift in roster.shifts],
            "End": [shift.end for shift in roster.shifts],
            "Breaks": [shift.breaks for shift in roster.shifts],
            "People": plan,
            "Paid hours": (roster.paid_hours * plan).round(2).tolist(),
            "Cost": (roster.costs * plan).round(2).tolist(),
        }
        for name, baseline in self.evidence.baselines.items():
            columns[f"{name} people"] = baseline.plan
        return _table("Plan by shift", columns)


def _table(title: str, columns: dict[str, Sequence[Cell]]) -> Table:
    return Table(title, list(columns), list(zip(*columns.values(), strict=True)))
