"""The working day, from the study's hours or else from when the calls come."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.working_day import Day, minutes_until
from oracles.plurals import counted
from oracles.times_of_day import MINUTES_A_DAY, minute_of


def working_day(settings: StaffingSettings, histories: Sequence[CallHistory]) -> Day:
    """An end that the study leaves out is the nearest that takes in all calls.

    Where a table of counts begins or ends within that interval, so does the day.
    """
    spans = [_span_of_calls(history) for history in histories if history.counts.any()]
    if not spans:
        raise InputError("The table of calls has no calls in it.")
    first, last = min(span[0] for span in spans), max(span[1] for span in spans)
    interval = settings.interval_minutes
    if settings.opens:
        opens = minute_of(settings.opens)
    elif settings.closes:
        opens = first - (first - minute_of(settings.closes)) % interval
    else:
        opens = first - first % math.gcd(interval, 60)
    closes = minute_of(settings.closes) if settings.closes else last
    count = min(math.ceil(minutes_until(opens, closes) / interval), MINUTES_A_DAY // interval)
    edges = [opens + interval * number for number in range(count + 1)]

    counted = [h for h in histories if h.handle_seconds is None and h.wait_seconds is None]
    if counted and count > 1 and count * interval < MINUTES_A_DAY:
        if not settings.closes and last == max(map(_end_of_table, counted)):
            edges[-1] = min(edges[-1], opens + minutes_until(opens, last))
        if not settings.opens and first == min(history.first_minute for history in counted):
            edges[0] = first
        # A few minutes need as many agents as a whole interval, so they join their neighbour.
        if 2 * (edges[-1] - edges[-2]) < interval:
            del edges[-2]
        if 2 * (edges[1] - edges[0]) < interval and len(edges) > 2:
            del edges[1]
    return Day(edges[0] % MINUTES_A_DAY, interval, tuple(edge - edges[0] for edge in edges))


def _span_of_calls(history: CallHistory) -> tuple[int, int]:
    used = np.flatnonzero(history.counts.any(axis=0))
    first, last = history.first_minute + history.slot_minutes * np.array([used[0], used[-1] + 1])
    return int(first), int(last)


def _end_of_table(history: CallHistory) -> int:
    return int(history.first_minute + history.slot_minutes * history.counts.shape[1])


def notes_on_day(day: Day, mean_calls: float) -> Iterator[str]:
    start = (
        "The centre never closes, so calls under way or waiting at the end of the day carry over."
        if day.round_the_clock
        else "It starts with nobody waiting."
    )
    yield (
        f"The day runs from {day.hours_text}, in {counted(day.count, 'interval')} "
        f"of {day.interval} minutes, with {mean_calls:,.0f} calls on average. {start}"
    )
    for begins, length in zip(day.edges, day.lengths, strict=False):
        if length != day.interval:
            yield (
                f"The interval from {day.time(begins)} to {day.time(begins + length)} lasts "
                f"{length} minutes, as that is how far the table reaches. It is paid for that long."
            )
