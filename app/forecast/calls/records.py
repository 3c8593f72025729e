"""What goes into a forecast of calls, and what comes out."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.forecast.days import Days, Floats


@dataclass(frozen=True, eq=False)
class PastCalls:
    """One queue's calls as [day, slot], with the days in order."""

    days: Days
    counts: Floats
    first_minute: int
    slot_minutes: int


@dataclass(frozen=True, eq=False)
class OwnForecast:
    """The calls that the planner expects on one date, by slot, for all queues together."""

    calls: Floats
    first_minute: int
    slot_minutes: int


@dataclass(frozen=True, eq=False)
class Request:
    """The dates to forecast, and what the planner knows that the history does not."""

    start: datetime.date
    length: int = 7
    closed: Sequence[datetime.date] = ()
    region: str | None = None
    """Whose public holidays count."""
    set_aside: Sequence[datetime.date] = ()
    put_back: Sequence[datetime.date] = ()
    factors: Mapping[datetime.date, float] = field(default_factory=dict)
    own: Mapping[datetime.date, OwnForecast] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class DayForecast:
    """For each queue, expected calls as [future, slot]. Poisson noise comes on top of them.

    The futures are equally likely, and future k of every queue has the errors of one past date.
    """

    date: datetime.date
    futures: tuple[Floats, ...]
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class FreakDay:
    """A past day that is unlike the others, or that the planner has marked."""

    date: datetime.date
    calls: float
    usual: float
    reason: str
    set_aside: bool


@dataclass(frozen=True, eq=False)
class CallForecast:
    days: tuple[DayForecast, ...]
    closed: Mapping[datetime.date, str]
    """The dates without a forecast, and why."""
    freak_days: tuple[FreakDay, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    """Reasons to doubt the forecast."""
