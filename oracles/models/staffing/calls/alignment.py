"""Lines up the histories of several queues, so that a row is the same day in each."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.plurals import counted


def on_the_same_dates(
    names: Sequence[str], histories: Sequence[CallHistory]
) -> tuple[CallHistory, ...]:
    """Keep the stretch of dates that all cover. Within it, a date without a row had no calls.

    A table without dates, or with only one, holds for any day and stays as it is.
    """
    dated = {name: h for name, h in zip(names, histories, strict=True) if len(h.dates) > 1}
    if len({history.dates for history in dated.values()}) < 2:
        return tuple(histories)
    starts_last = max(dated, key=lambda name: dated[name].dates[0])
    ends_first = min(dated, key=lambda name: dated[name].dates[-1])
    first, last = dated[starts_last].dates[0], dated[ends_first].dates[-1]
    if first > last:
        raise InputError(
            f'The calls of the queue "{ends_first}" end on {last}, before those of '
            f'"{starts_last}" begin on {first}. Queues need some dates in common.'
        )
    dates = sorted({d for history in dated.values() for d in history.dates if first <= d <= last})
    return tuple(_on(dates, h) if len(h.dates) > 1 else h for h in histories)


def _on(dates: Sequence[date], history: CallHistory) -> CallHistory:
    part = history.on_days(np.array([dates[0] <= d <= dates[-1] for d in history.dates]))
    row_of = {d: row for row, d in enumerate(dates)}
    rows = np.array([row_of[d] for d in part.dates], dtype=np.intp)
    counts = np.zeros((len(dates), part.counts.shape[1]))
    counts[rows] = part.counts
    handle = None
    if part.day_slot_handle_seconds is not None:
        handle = np.full(counts.shape, np.nan)
        handle[rows] = part.day_slot_handle_seconds
    notes = list(part.notes)
    if dropped := len(history.dates) - len(rows):
        notes.append(f"Left out: {counted(dropped, 'day')} beyond the dates of another queue.")
    if added := len(dates) - len(rows):
        notes.append(f"Taken to have no calls: {counted(added, 'day')} of the other queues.")
    return replace(
        part,
        counts=counts,
        days=tuple(d.isoformat() for d in dates),
        dates=tuple(dates),
        day_slot_handle_seconds=handle,
        handle_rows=None if part.handle_rows is None else rows[part.handle_rows],
        wait_rows=None if part.wait_rows is None else rows[part.wait_rows],
        notes=tuple(notes),
    )
