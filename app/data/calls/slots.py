"""Puts a table's calls into working days and time slots."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from app.data import limits, words
from app.data.arrays import Floats, Integers, Mask
from app.data.calls.layouts import CallEntries
from app.data.cells.times import DAY
from app.data.sources import CallSource
from app.data.tables import roles
from app.data.tables.periods import kept_by_filters
from app.data.tables.rounding import rounded_in_turn
from app.data.tables.table import Table
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.times_of_day import minute_of, time_text

LOG_SLOT_MINUTES = 5


@dataclass(frozen=True, eq=False)
class Slots:
    """Calls by day and slot, with NaN where the table is blank. Daily totals are one slot."""

    counts: Floats
    first_minute: int
    slot_minutes: int
    days: tuple[str, ...]
    dates: tuple[datetime.date, ...]
    cells: Integers
    """Where each entry is in the flattened `counts`, or -1 if it was left out."""
    forecast: bool

    @property
    def kept(self) -> Mask:
        return self.cells >= 0


def fill_slots(table: Table, source: CallSource, entries: CallEntries, chosen: Mask) -> Slots:
    """Counts the `chosen` entries, on the days and slots of all, which queues then share."""
    keys = entries.days.keys
    seconds = np.zeros(len(keys)) if entries.seconds is None else entries.seconds
    kept = (keys > 0) & ~np.isnan(seconds)
    filled = ~np.isnan(entries.calls)
    if not (kept & filled).any():
        raise InputError(f"{table.where} has no row with both a time and a number of calls.")
    if lost := int((filled & ~kept).sum()):
        key = "date_column" if (filled & (keys == 0)).sum() == lost else "time_column"
        rivals = table.of_kind("date", "time")
        roles.check_most_rows_have(table, key, lost, int(filled.sum()), rivals)
        table.note(f"Skipped {counted(lost, 'row')} without a date or a time.")
    one_day = entries.layout != "log" and not np.ptp(keys[kept])
    if source.day_starts and entries.seconds is not None:
        keys, seconds, kept = _working_days(
            table, source.day_starts, entries, seconds, kept, one_day
        )
    days = np.unique(keys[kept & filled])
    if blank_days := len(np.unique(keys[kept])) - len(days):
        table.note(f"Left out {counted(blank_days, 'day')} without any value.")
    if not len(days):
        raise InputError(f"{table.where} has no working day with calls.")
    if entries.days.names != {1: "1"}:  # An undated day stands for any day.
        days = days[kept_by_filters(table, entries.days, days)]
    kept = kept & np.isin(keys, days)
    first, width, slot = _slot_numbers(entries, seconds[kept])
    shape = (len(days), int(slot.max()) + 1)
    limits.check(table.where, shape[0] * shape[1], limits.HISTORY_VALUES, "time slots")
    cell = np.searchsorted(days, keys[kept]) * shape[1] + slot
    cell, kept = cell[chosen[kept]], kept & chosen
    counts = _add_up(table, entries.layout, cell, entries.calls[kept], shape)
    cells = np.full(len(kept), -1)
    cells[kept] = cell
    expected = one_day or words.says(table.choice("column") or "", words.FORECAST)
    return Slots(
        counts,
        first,
        width,
        tuple(entries.days.label(day) for day in days.tolist()),
        tuple(map(datetime.date.fromordinal, days.tolist())) if entries.days.names is None else (),
        cells,
        expected if source.forecast is None else source.forecast,
    )


def _working_days(
    table: Table, day_starts: str, entries: CallEntries, seconds: Floats, kept: Mask, one_day: bool
) -> tuple[Integers, Floats, Mask]:
    """Moves the calls before `day_starts` to the end of the day before."""
    keys = entries.days.keys
    early = kept & (seconds < 60 * minute_of(day_starts))
    seconds = seconds + DAY * early
    named_days = entries.days.names is not None and entries.days.question is None
    if one_day or named_days or not early.any():
        return keys, seconds, kept
    entries.days.need_dates(table, "a working day that runs past midnight")
    dates, working = np.unique(keys[kept]), keys - early
    table.note(f"Calls before {day_starts} belong to the working day before.")
    # The table's first morning and last evening are parts of days that it does not cover.
    whole = kept & (working >= dates[0]) & (working < dates[-1])
    if not whole.any():
        return working, seconds, kept
    if partial := len(np.unique(working[kept & ~whole])):
        table.note(
            f"Left out {counted(partial, 'working day')} that the table covers only in part."
        )
    return working, seconds, whole


def _slot_numbers(entries: CallEntries, seconds: Floats) -> tuple[int, int, Integers]:
    """The first slot's minute, the minutes in a slot, and the slot of each entry."""
    if entries.seconds is None:
        return 0, DAY // 60, np.zeros(len(seconds), np.int64)
    if entries.layout == "log":
        slots = (seconds // (60 * LOG_SLOT_MINUTES)).astype(np.int64)
        return int(slots.min()) * LOG_SLOT_MINUTES, LOG_SLOT_MINUTES, slots - slots.min()
    # A spreadsheet's 07:29:59.999 is half past seven.
    minutes = ((seconds + 1) // 60).astype(np.int64)
    first = int(minutes.min())
    width = int(np.gcd.reduce(np.unique(minutes) - first))
    if not width:
        raise InputError(
            f"The calls are all in one time slot, at {time_text(first)}, "
            "so there is no telling how long a slot is. Add the time at which it ends to the "
            f"table, with 0 calls: for half an hour, that is {time_text(first + 30)} and 0."
        )
    return first, width, (minutes - first) // width


def _add_up(
    table: Table, layout: str, cell: Integers, calls: Floats, shape: tuple[int, int]
) -> Floats:
    filled, size = ~np.isnan(calls), shape[0] * shape[1]
    counts = np.bincount(cell[filled], calls[filled], size).astype(float)
    if layout != "log":
        rows = np.bincount(cell[filled], minlength=size)
        counts[cell[rows[cell] == 0]] = np.nan
        noun = "day" if layout == "daily" else "time slot"
        if repeated := int((rows > 1).sum()):
            table.note(f"{counted(repeated, noun)} with several rows: the rows were added up.")
        if absent := int(((rows == 0) & ~np.isnan(counts)).sum()):
            table.note(f"{counted(absent, noun)} without a row: taken to have no calls.")
    return counts.reshape(shape)


def without_blanks(table: Table, slots: Slots) -> Slots:
    """Gives a blank the mean of its slot: on the same weekday, where the table has several."""
    blank = np.isnan(slots.counts)
    if not blank.any():
        return slots
    if (
        len(slots.days) == 1
        and blank[0, blank[0].argmin() : len(blank[0]) - blank[0, ::-1].argmin()].any()
    ):
        inner = int(blank[0].argmin() + blank[0, blank[0].argmin() :].argmax())
        time = time_text(slots.first_minute + inner * slots.slot_minutes)
        raise InputError(f"{table.where} has no value at {time}. Write 0 if no calls come then.")
    estimates = np.tile(_slot_means(slots.counts), (len(blank), 1))
    weekdays = np.array([date.weekday() for date in slots.dates])
    for weekday in np.unique(weekdays):
        same = weekdays == weekday
        if np.sum(same) > 1:
            estimates[same] = _slot_means(slots.counts[same])
    if not slots.forecast:
        estimates.T[blank.T] = rounded_in_turn(estimates.T[blank.T])
    table.note(
        f"{counted(blank.sum(), 'blank time slot')}: filled in from the same time on other days, "
        f"which adds {counted(estimates[blank].sum(), 'call')} to those read."
    )
    return replace(slots, counts=np.where(blank, estimates, slots.counts))


def _slot_means(counts: Floats) -> Floats:
    means: Floats = np.nansum(counts, axis=0) / np.maximum((~np.isnan(counts)).sum(axis=0), 1)
    return means
