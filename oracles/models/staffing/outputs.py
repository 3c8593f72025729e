"""Which cells of the tally the problem reports, and its targets as limits on them."""

from collections.abc import Iterator, Sequence

from oracles.models.staffing.kernels import tally
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.simulation import Cell
from oracles.models.staffing.targets import (
    ABANDONED,
    DAYS_ON_TARGET,
    MEAN_WAIT,
    OCCUPANCY,
    ON_TARGET,
    SERVICE_LEVEL,
    Measure,
    Target,
    day_target,
)
from oracles.models.staffing.working_day import Day
from oracles.problem import Floats, Limit


class Outputs:
    """The targets' cells, each interval's service level, and the figures of the whole day."""

    def __init__(self, settings: StaffingSettings, targets: Sequence[Target], day: Day) -> None:
        self._settings, self._day, self._names = settings, day, settings.queue_names
        self.queues: list[int | None] = [*range(len(self._names))] if self._names[1:] else [None]
        """As targets name them."""
        self._day_targets = {q: day_target(settings, q) for q in [*self.queues, None]}
        self.cells = list(dict.fromkeys(map(self._same, self._wanted(targets))))
        self._index = {cell: i for i, cell in enumerate(self.cells)}

    def _wanted(self, targets: Sequence[Target]) -> Iterator[Cell]:
        for queue in self.queues:
            for row in (tally.OFFERED, tally.IN_TIME, tally.COUNTED):
                yield from (Cell(row, interval, queue) for interval in range(self._day.count))
        for queue in self._day_targets:
            for measure in (SERVICE_LEVEL, ABANDONED, MEAN_WAIT, DAYS_ON_TARGET):
                yield from cells_of(measure, None, queue)
        yield from cells_of(OCCUPANCY, None, None)
        for target in targets:
            yield from cells_of(target.measure, target.interval, target.queue)
        teams = self._settings.all_teams
        for number, team in enumerate(teams if len(teams) > 1 else ()):
            answered = (tally.ANSWERED + self._names.index(name) for name in team.serves)
            yield from (Cell(row, team=number) for row in (tally.BUSY, tally.ON_DUTY, *answered))

    def _same(self, cell: Cell) -> Cell:
        counts_all = cell.row == tally.COUNTED and self._settings.abandons_left_out == "none"
        return cell._replace(row=tally.OFFERED) if counts_all else cell

    def index(self, cell: Cell) -> int:
        return self._index[self._same(cell)]

    def judge_days(self, outputs: Floats) -> Floats:
        """Fill in the ON_TARGET rows of [plan, output, replication]."""
        on_target = [self.index(Cell(ON_TARGET, queue=queue)) for queue in self._day_targets]
        for row, target in zip(on_target, self._day_targets.values(), strict=True):
            if target is None:
                outputs[:, row] = outputs[:, on_target[:-1]].all(axis=1)
                continue
            top, bottom = map(self.index, cells_of(target.measure, None, target.queue))
            surplus = outputs[:, top] - target.bound * outputs[:, bottom]
            outputs[:, row] = surplus >= -1e-9 if target.measure.more_is_better else surplus <= 1e-9
        return outputs

    def title(self, measure: Measure, queue: int | None) -> str:
        return measure.name if queue is None else f"{self._names[queue]} {measure.name.lower()}"

    def limit(self, target: Target) -> Limit:
        measure, interval = target.measure, target.interval
        top, *bottom = map(self.index, cells_of(measure, interval, target.queue))
        title = self.title(measure, target.queue)
        return Limit(
            title if interval is None else f"{title} {self._day.time(self._day.edges[interval])}",
            top,
            ">=" if measure.more_is_better else "<=",
            target.bound,
            per=bottom[0] if bottom else None,
            share=not measure.unit,
            unit=measure.unit,
            family="" if interval is None else title,
        )


def cells_of(measure: Measure, interval: int | None, queue: int | None) -> list[Cell]:
    """The numerator, then any denominator."""
    return [Cell(row, interval, queue) for row in (measure.row, measure.per_row) if row is not None]
