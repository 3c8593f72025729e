"""Lays a planner's own forecast over the slots of the history."""

import datetime
from collections.abc import Sequence

import numpy as np

from app.forecast.calls.records import OwnForecast, PastCalls
from app.forecast.days import Floats
from oracles.errors import InputError
from oracles.times_of_day import MINUTES_A_DAY, time_text

_TRACE = 1e-9


def fitted(
    own: OwnForecast, ours: Sequence[Floats], queues: Sequence[PastCalls], date: datetime.date
) -> list[Floats]:
    """Each of its slots is shared among finer slots, and among queues, as in our forecast."""
    theirs = _minutes(own.first_minute, own.slot_minutes, len(own.calls))
    overlaps = [
        theirs @ _minutes(past.first_minute, past.slot_minutes, len(calls)).T / past.slot_minutes
        for past, calls in zip(queues, ours, strict=True)
    ]
    weights = [overlap * (calls + _TRACE) for overlap, calls in zip(overlaps, ours, strict=True)]
    covered = np.sum([weight.sum(axis=1) for weight in weights], axis=0)
    if len(outside := np.flatnonzero((covered == 0) & (own.calls > 0))):
        time = time_text(own.first_minute + int(outside[0]) * own.slot_minutes)
        raise InputError(
            f"Your own forecast has calls at {time} on {date}, outside the hours of the history. "
            "To plan for new hours, give the forecast as the study's calls."
        )
    scale = own.calls / np.where(covered > 0, covered, 1)
    return [scale @ weight for weight in weights]


def _minutes(first: int, length: int, count: int) -> Floats:
    """As [slot, minute of the day]: 1 where the slot has the minute."""
    since = np.arange(MINUTES_A_DAY) - (first + length * np.arange(count))[:, None]
    return np.asarray(since % MINUTES_A_DAY < length, dtype=float)
