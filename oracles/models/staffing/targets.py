"""The study's targets: a bound on a measure, for a queue and a time."""

from collections.abc import Iterator
from dataclasses import dataclass

from oracles.models.staffing.kernels import tally
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.working_day import Day

ON_TARGET = -1
"""A row beyond the kernels' own: 1 on a day that reaches its `day_target`, and otherwise 0."""


@dataclass(frozen=True)
class Measure:
    """One row of the tally, divided by another. `formula` is a field of Erlang's `Service`."""

    name: str
    row: int
    per_row: int | None
    formula: str
    unit: str = ""
    more_is_better: bool = False


SERVICE_LEVEL = Measure("Service level", tally.IN_TIME, tally.COUNTED, "late", more_is_better=True)
ABANDONED = Measure("Abandoned", tally.ABANDONED, tally.OFFERED, "abandoned")
MEAN_WAIT = Measure("Mean wait", tally.WAITED, tally.OFFERED, "mean_wait", "s")
OCCUPANCY = Measure("Occupancy", tally.BUSY, tally.ON_DUTY, "occupancy")
DAYS_ON_TARGET = Measure("Days on target", ON_TARGET, None, "", more_is_better=True)


@dataclass(frozen=True)
class Target:
    """An `interval` of None is the whole day, and a `queue` of None is all calls together."""

    measure: Measure
    bound: float
    interval: int | None = None
    queue: int | None = None

    @property
    def allowance(self) -> float:
        """The bound on the measure's formula, where less is better."""
        return 1 - self.bound if self.measure.more_is_better else self.bound


def _callers_bounds(settings: StaffingSettings) -> Iterator[tuple[str, Measure, float, str]]:
    for key, measure, scope in (
        ("min_service_level", SERVICE_LEVEL, settings.service_level_scope),
        ("max_abandoned", ABANDONED, settings.abandoned_scope),
        ("max_mean_wait_seconds", MEAN_WAIT, settings.mean_wait_scope),
    ):
        if (bound := getattr(settings, key)) is not None:
            yield key, measure, bound, scope


def day_target(settings: StaffingSettings, queue: int | None) -> Target | None:
    """What a single day is judged by: the first of the callers' targets, over the whole day.

    None for all calls together where each queue is judged on its own.
    """
    queues = settings.all_queues
    if queue is None and len(queues) > 1:
        if settings.targets_for == "each":
            return None
    else:
        settings = settings.for_queue(queues[queue or 0])
    bounds = _callers_bounds(settings)
    return next((Target(measure, bound, None, queue) for _, measure, bound, _ in bounds), None)


def targets_of(settings: StaffingSettings, day: Day) -> tuple[Target, ...]:
    queues = settings.all_queues
    each = settings.targets_for == "each" or len(queues) == 1
    numbers: list[int | None] = list(range(len(queues))) if len(queues) > 1 else [None]
    wanted = [
        (measure, bound, scope, number)
        for number, queue in zip(numbers, queues, strict=True)
        for key, measure, bound, scope in _callers_bounds(settings.for_queue(queue))
        if each or key in queue.own_settings
    ]
    if not each:
        wanted += [(m, bound, scope, None) for _, m, bound, scope in _callers_bounds(settings)]
    if settings.max_occupancy:
        wanted.append((OCCUPANCY, settings.max_occupancy, settings.occupancy_scope, None))
    if share := settings.min_days_on_target:
        judged = [None] if day_target(settings, None) else numbers
        wanted += [(DAYS_ON_TARGET, share, "day", number) for number in judged]
    return tuple(
        Target(measure, bound, interval, number)
        for measure, bound, scope, number in wanted
        for interval in (range(day.count) if scope == "interval" else [None])
    )
