"""The figures of several days taken together, and their words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from oracles.models.staffing.results.figures import DayFigures
from oracles.models.staffing.settings import StaffingSettings


@dataclass(frozen=True)
class Measure:
    """A field of `DayFigures`, the calls that it is an average over, and its target's key."""

    name: str
    field: str
    per: str
    target: str
    unit: str = "%"

    def over(self, days: Sequence[DayFigures]) -> float:
        """A ratio of totals, so that busy days count for more. NaN without any calls."""
        pairs = [(getattr(day, self.field), getattr(day, self.per)) for day in days]
        pairs = [(value, calls) for value, calls in pairs if calls and value is not None]
        total = sum(calls for _, calls in pairs)
        return sum(value * calls for value, calls in pairs) / total if total else math.nan

    def text(self, value: float) -> str:
        if math.isnan(value):
            return "unknown"
        return f"{amount(100 * value)}%" if self.unit == "%" else f"{amount(value)} {self.unit}"

    def cell(self, days: Sequence[DayFigures]) -> float | None:
        value = self.over(days)
        return None if math.isnan(value) else round(value * (100 if self.unit == "%" else 1), 1)

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})"


SERVICE_LEVEL = Measure("Service level", "service_level", "counted", "min_service_level")
ABANDONED = Measure("Abandoned", "abandoned", "offered", "max_abandoned")
MEAN_WAIT = Measure("Mean wait", "mean_wait_seconds", "offered", "max_mean_wait_seconds", "s")
MEASURES = (SERVICE_LEVEL, ABANDONED, MEAN_WAIT)


def targets(settings: StaffingSettings) -> dict[Measure, float]:
    bounds = {measure: getattr(settings, measure.target) for measure in MEASURES}
    return {measure: bound for measure, bound in bounds.items() if bound is not None}


def queue_targets(settings: StaffingSettings) -> list[dict[Measure, float]]:
    """The targets that each of several queues must meet by itself."""
    each, queues = settings.targets_for == "each", settings.all_queues
    return [
        {
            measure: bound
            for measure, bound in targets(settings.for_queue(queue)).items()
            if each or measure.target in queue.own_settings
        }
        for queue in (queues if len(queues) > 1 else ())
    ]


def amount(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def compared(other: float, ours: float) -> str:
    """Such as "6% more"."""
    change = other / ours - 1 if ours else 0.0
    if abs(change) < 0.005:
        return "about the same"
    return f"{abs(change):.0%} {'more' if change > 0 else 'less'}"
