"""The charts and tables of a plan for several queues or teams."""

from collections.abc import Iterator, Sequence

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels import tally
from oracles.models.staffing.results.views import Columns, PlanViews, day_figures, table
from oracles.models.staffing.simulation import Cell
from oracles.models.staffing.targets import SERVICE_LEVEL
from oracles.problem import Evidence
from oracles.views import Chart, Series, Table, View


class SkillViews(PlanViews):
    def __init__(self, centre: Centre, evidence: Evidence, costs_alone: Sequence[float]) -> None:
        super().__init__(centre, evidence)
        self._costs_alone, self._names = costs_alone, centre.settings.queue_names

    def all(self) -> list[View]:
        views: list[View] = [*self._shift_tables(), self._teams_chart()]
        if len(self._names) > 1:
            views += self._queues_chart(), self._queues_table(), self._saving_table()
        return [
            *views,
            *self._who_answered_what(),
            self._agents_chart(),
            *self._measure_charts(),
            self._whole_day_table(),
            self._calls_chart(),
            self._interval_table(),
        ]

    def _measure_charts(self) -> Iterator[Chart]:
        """All calls together, then each queue's targets but for its service level."""
        yield from (self._measure_chart(measure, None) for measure in self._measures(None))
        for queue in range(len(self._names)):
            yield from (
                self._measure_chart(measure, queue) for measure in self._measures(queue)[1:]
            )

    def _teams_chart(self) -> Chart:
        teams = zip(
            self._workforce.teams, self._workforce.scheduled(self._evidence.plan), strict=True
        )
        series = [self._steps(team.name, "other", heads) for team, heads in teams if heads.any()]
        return self._chart("Agents by team", "People scheduled", series, percent=False)

    def _queues_chart(self) -> Chart:
        series = []
        for queue, name in enumerate(self._names):
            found = self._estimates(self._evidence, SERVICE_LEVEL, queue)
            middles, means = list(map(self._middle, found)), [e.mean for e in found.values()]
            series.append(Series(name, middles, means, "line" if means[1:] else "points", "other"))
        bounds = sorted({t.bound for t in self._centre.targets if t.measure == SERVICE_LEVEL})
        ends = [self._hour(0), self._hour(self._day.minutes)]
        for bound in bounds:
            name = "Target" if len(bounds) == 1 else f"Target of {bound:.0%}"
            series.append(Series(name, ends, [bound] * 2, "dashed", "target"))
        return self._chart("Service level by queue", "Service level", series, percent=True)

    def _queues_table(self) -> Table:
        means = self._evidence.means
        days = [day_figures(self._centre.whole_day(means, q)) for q in range(len(self._names))]
        figures = {key: [day[key] for day in days] for key in days[0] if "Occupancy" not in key}
        return table("The day by queue", {"Queue": self._names, **figures})

    def _who_answered_what(self) -> Iterator[Table]:
        workforce, index = self._workforce, self._centre.outputs.index
        if len(workforce.teams) == 1:
            return
        hours = workforce.by_team(self._evidence.plan) @ workforce.layout.paid_hours
        rows = []
        for number, team in enumerate(workforce.teams):

            def mean(row: int, team: int = number) -> float:
                return self._evidence.means[index(Cell(row, team=team))]

            calls = [
                round(mean(tally.ANSWERED + queue), 1) if name in team.serves else None
                for queue, name in enumerate(self._names)
            ]
            on_duty = mean(tally.ON_DUTY)
            occupancy = round(100 * mean(tally.BUSY) / on_duty, 1) if on_duty else None
            rows.append((team.name, *calls, round(float(hours[number]), 2), occupancy))
        columns = [
            "Team",
            *(f"{name} calls" for name in self._names),
            "Paid hours",
            "Occupancy (%)",
        ]
        yield Table("Who answered what", columns, rows)

    def _saving_table(self) -> Table:
        alone, cost = sum(self._costs_alone), float(self._workforce.costs @ self._evidence.plan)
        rows = [
            *(
                (f"{name} alone", own)
                for name, own in zip(self._names, self._costs_alone, strict=True)
            ),
            ("Each queue alone, in all", alone),
            ("This plan", cost),
            (f"Saving ({1 - cost / alone:.1%})" if alone else "Saving", alone - cost),
        ]
        rounded = [(name, round(value, 1)) for name, value in rows]
        return Table("Saving over staffing each queue alone", ["Staffing", "Cost"], rounded)

    def _interval_table(self) -> Table:
        evidence, workforce = self._evidence, self._workforce
        columns: Columns = self._first_columns()
        for team, heads in zip(workforce.teams, workforce.scheduled(evidence.plan), strict=True):
            columns[f"Team {team.name}"] = self._per_interval(heads)
        for queue in self._centre.outputs.queues:
            title = self._centre.outputs.title(SERVICE_LEVEL, queue)
            columns[f"{title} (%)"] = self._column(evidence, SERVICE_LEVEL, queue)
        for name, baseline in evidence.baselines.items():
            columns[f"{name} agents"] = self._per_interval(self._scheduled(baseline))
        return table("Plan by interval", columns)
