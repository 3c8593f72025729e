"""What a user's table comes to once it is read: demand by period, or calls by time slot."""

import datetime
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class DemandHistory:
    """One item's demand in whole units, in the periods that have a value."""

    item: str
    quantities: NDArray[np.int64]
    period: str = "period"
    """"day", "week", "month", or "period" when the table does not say."""
    labels: tuple[str, ...] = ()
    """The name of each period, such as its ISO date, when the table has them."""
    notes: tuple[str, ...] = ()
    """What was read, skipped, rounded or merged, in sentences."""
    calendar: tuple[datetime.date, ...] = ()
    """The first day of every period from the table's first to its last, or none without dates.

    All items of a table share it. Days, weeks and months follow one another without gaps.
    """
    recorded: NDArray[np.bool_] | None = None
    """For each period of the table, whether this item has a value there. None if it has all."""
    summary: str = ""
    """What was read, in one line."""

    @property
    def with_blanks(self) -> NDArray[np.float64]:
        """The demand in every period of the table, with NaN for a blank or a closed day."""
        if self.recorded is None:
            return self.quantities.astype(np.float64)
        values = np.full(len(self.recorded), np.nan)
        values[self.recorded] = self.quantities
        return values


@dataclass(frozen=True, eq=False)
class CallHistory:
    """Calls by day and time slot. Slot j starts `first_minute + j * slot_minutes` after midnight.

    Slots run on past midnight when the working day does. In a `forecast`, each row is an equally
    likely set of expected calls for one day; otherwise the counts are whole calls that happened.
    """

    counts: NDArray[np.float64]
    first_minute: int
    slot_minutes: int
    forecast: bool = False
    days: tuple[str, ...] = ()
    """The name of each row, such as its ISO date or "Mon"."""
    handle_seconds: NDArray[np.float64] | None = None
    """From a call log: the handle time of each answered call."""
    wait_seconds: NDArray[np.float64] | None = None
    """From a call log: each call's wait. An answered call's patience is only known to exceed it."""
    hung_up: NDArray[np.bool_] | None = None
    """Beside `wait_seconds`: whether the wait ended with the caller hanging up."""
    notes: tuple[str, ...] = ()
    dates: tuple[datetime.date, ...] = ()
    """The date of each row, in order, or none without dates. A day without data has no row."""
    slot_handle_seconds: NDArray[np.float64] | None = None
    """From a column of average handle times: the mean over all calls in each slot, never NaN."""
    day_slot_handle_seconds: NDArray[np.float64] | None = None
    """The same for each row and slot of the table, with NaN where it gives none."""
    handle_rows: NDArray[np.intp] | None = None
    """Beside `handle_seconds`: the row of each call's day."""
    wait_rows: NDArray[np.intp] | None = None
    """Beside `wait_seconds`: the row of each call's day."""
    summary: str = ""
    """What was read, in one line."""

    def on_days(self, keep: NDArray[np.bool_]) -> Self:
        """The rows to `keep`, with handle times and waits from those days alone."""
        rows, new_row = np.flatnonzero(keep).tolist(), np.cumsum(keep) - 1
        part = replace(
            self,
            counts=self.counts[keep],
            days=tuple(self.days[row] for row in rows) if self.days else (),
            dates=tuple(self.dates[row] for row in rows) if self.dates else (),
        )
        if self.day_slot_handle_seconds is not None:
            handle = self.day_slot_handle_seconds[keep]
            means = mean_handle_by_slot(part.counts, handle)
            part = replace(part, day_slot_handle_seconds=handle, slot_handle_seconds=means)
        if self.handle_rows is not None and self.handle_seconds is not None:
            calls = keep[self.handle_rows]
            part = replace(
                part,
                handle_seconds=self.handle_seconds[calls] if calls.any() else None,
                handle_rows=new_row[self.handle_rows[calls]],
            )
        if not (self.wait_rows is None or self.wait_seconds is None or self.hung_up is None):
            calls = keep[self.wait_rows]
            part = replace(
                part,
                wait_seconds=self.wait_seconds[calls] if calls.any() else None,
                hung_up=self.hung_up[calls] if calls.any() else None,
                wait_rows=new_row[self.wait_rows[calls]],
            )
        return part


def mean_handle_by_slot(
    counts: NDArray[np.float64], handle_seconds: NDArray[np.float64]
) -> NDArray[np.float64] | None:
    """Each slot's mean over days, weighted by calls. A slot without any gets the overall mean."""
    calls = np.where(np.isnan(handle_seconds), 0, counts).sum(axis=0)
    work = np.nansum(counts * handle_seconds, axis=0)
    if not calls.any():
        return None
    means = np.full(len(calls), work.sum() / calls.sum())
    return np.asarray(np.divide(work, calls, out=means, where=calls > 0))
