"""The calendar's effects on a day's calls, as the columns of a regression on their logarithm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.forecast.calls.calendar import Calendar
from app.forecast.days import Days, Floats, as_datetimes, days_of_month

MONTH, YEAR, FINE_YEAR, ALWAYS = "month", "year", "fine year", "always"
_DAYS_FOR_A_SEASON, _DAYS_FOR_A_FINE_SEASON = 400, 730
_SECOND_DAY = 0.4
"""The part of the rise after a closure that is still there on the second day."""


@dataclass(frozen=True, eq=False)
class Effect:
    """A value by day, and what is believed of its coefficient before any calls are seen."""

    group: str
    values: Floats
    deviation: float
    mean: float = 0.0


def effects(span: Days, known: int, calendar: Calendar, peaks: Sequence[int]) -> list[Effect]:
    """For every day of `span`, of which the first `known` are the history's."""
    found = [*_after_closures(span, calendar), *_time_of_month(span, calendar)]
    found += [Effect(ALWAYS, 1.0 * (days_of_month(span) == peak), 1.0) for peak in peaks]
    if known >= _DAYS_FOR_A_SEASON:
        for cycles in range(1, 11 if known >= _DAYS_FOR_A_FINE_SEASON else 4):
            group = YEAR if cycles < 4 else FINE_YEAR
            found += _waves(group, cycles * span / 365.25, 0.15 / cycles)
    return found


def _after_closures(span: Days, calendar: Calendar) -> Iterator[Effect]:
    """Some of those who found the centre closed call when it opens, fewer after a weekend."""
    for over_weekend, mean in ((False, 0.1), (True, 0.05)):
        values = np.zeros(len(span))
        for first, second, weekend in calendar.reopenings():
            if weekend == over_weekend:
                values += (span == first) + _SECOND_DAY * (span == second)
        if values.any():
            yield Effect(ALWAYS, values, 0.1, mean)


def _time_of_month(span: Days, calendar: Calendar) -> Iterator[Effect]:
    """Bills and pay cluster at the turn of the month, which is counted in working days."""
    dates = as_datetimes(span)
    month = dates.astype("datetime64[M]")
    first, following = month.astype(dates.dtype), (month + 1).astype(dates.dtype)
    week = calendar.open_weekdays.tolist()
    since = np.busday_count(first, dates, weekmask=week)
    until = np.busday_count(dates + 1, following, weekmask=week)
    yield Effect(MONTH, np.exp(-since / 2), 0.07)
    yield Effect(MONTH, np.exp(-until / 1.5), 0.07)
    for cycles in (1, 2):
        yield from _waves(MONTH, cycles * ((dates - first) / (following - first)), 0.02)


def _waves(group: str, turns: Floats, deviation: float) -> list[Effect]:
    return [Effect(group, wave(2 * np.pi * turns), deviation) for wave in (np.sin, np.cos)]
