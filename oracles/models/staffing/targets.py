"""The study's targets, as the problem's limits and the outputs that they need."""

from dataclasses import dataclass

import numpy as np

from oracles.models.staffing import kernel
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.working_day import Day
from oracles.problem import Limit


@dataclass(frozen=True)
class Measure:
    """One row of the kernel's tally divided by another. `formula` is a field of `Service`."""

    name: str
    row: int
    per_row: int
    formula: str
    unit: str = ""


SERVICE_LEVEL = Measure("Service level", kernel.IN_TIME, kernel.OFFERED, "late")
ABANDONED = Measure("Abandoned", kernel.ABANDONED, kernel.OFFERED, "abandoned")
MEAN_WAIT = Measure("Mean wait", kernel.WAITED, kernel.OFFERED, "mean_wait", "s")
OCCUPANCY = Measure("Occupancy", kernel.BUSY, kernel.ON_DUTY, "occupancy")


@dataclass(frozen=True)
class Target:
    """A bound on a measure in one interval or, when `interval` is None, over the day."""

    measure: Measure
    bound: float
    interval: int | None

    @property
    def allowance(self) -> float:
        """The bound on the measure's formula, where less is better."""
        return 1 - self.bound if self.measure == SERVICE_LEVEL else self.bound


def targets_of(settings: StaffingSettings, day: Day) -> tuple[Target, ...]:
    wanted = [
        (SERVICE_LEVEL, settings.min_service_level, settings.service_level_scope),
        (ABANDONED, settings.max_abandoned, settings.abandoned_scope),
        (MEAN_WAIT, settings.max_mean_wait_seconds, settings.mean_wait_scope),
        (OCCUPANCY, settings.max_occupancy, settings.occupancy_scope),
    ]
    return tuple(
        Target(measure, bound, interval)
        for measure, bound, scope in wanted
        if bound is not None
        for interval in (range(day.count) if scope == "interval" else [None])
    )


class Outputs:
    """The cells of the tally that are reported: the targets', and each interval's service level."""

    def __init__(self, targets: tuple[Target, ...], day: Day) -> None:
        self._day = day
        shown = [(SERVICE_LEVEL, interval) for interval in range(day.count)]
        cells = {
            self._cell(row, interval)
            for measure, interval in shown + [(t.measure, t.interval) for t in targets]
            for row in (measure.row, measure.per_row)
        }
        self._index = {cell: i for i, cell in enumerate(sorted(cells))}
        self.cells = np.array(sorted(cells), dtype=np.int64)

    def _cell(self, row: int, interval: int | None) -> tuple[int, int]:
        return row, self._day.count if interval is None else interval

    def index(self, row: int, interval: int | None) -> int:
        return self._index[self._cell(row, interval)]

    def limit(self, target: Target) -> Limit:
        measure, interval = target.measure, target.interval
        when = "" if interval is None else f" {self._day.time(interval * self._day.interval)}"
        return Limit(
            measure.name + when,
            self.index(measure.row, interval),
            ">=" if measure == SERVICE_LEVEL else "<=",
            target.bound,
            per=self.index(measure.per_row, interval),
            share=not measure.unit,
            unit=measure.unit,
            family=measure.name if when else "",
        )
