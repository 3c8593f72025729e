"""Reads a history of calls."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.data import words
from app.data.arrays import Floats
from app.data.calls import asterisk, layouts, other_rows
from app.data.calls.durations import Durations, read_average_handle_times, read_durations
from app.data.calls.profile import spread
from app.data.calls.queues import choose_queue
from app.data.calls.slots import Slots, fill_slots, without_blanks
from app.data.calls.totals import period_of_totals, what_is_lacking
from app.data.sources import CallSource
from app.data.summary import summary_line
from app.data.tables import roles
from app.data.tables.rounding import count_fractions, rounded_in_turn
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
from oracles.errors import InputError
from oracles.histories import CallHistory, mean_handle_by_slot
from oracles.plurals import counted
from oracles.times_of_day import time_text


@dataclass(frozen=True, eq=False)
class CallTable:
    table: Table
    history: CallHistory
    period: str
    """What each row of the history is: a "day", or else a "week" or a "month"."""
    totals: Floats
    """The calls that the table itself has in each period, before blanks are filled in."""
    lack: str | None
    """Why staff cannot be planned from the table as it is."""
    queues: tuple[str, ...]


def read_calls(source: CallSource, folder: Path, *, dated: bool = False) -> CallHistory:
    """A caller that needs the history to be `dated` gets dates, or else a question."""
    calls = calls_in(call_file(source, folder), source, dated=dated)
    if calls.lack:
        raise InputError(f"{calls.table.where} {calls.lack}")
    return calls.history


def list_queues(source: CallSource, folder: Path) -> tuple[str, ...]:
    """The names that `queue` can take: none if the table does not tell queues apart."""
    return calls_in(call_file(source, folder), source.model_copy(update={"queue": None})).queues


def call_file(source: CallSource, folder: Path) -> TableFile:
    return TableFile(source, folder, asterisk.make_table)


def calls_in(file: TableFile, source: CallSource, *, dated: bool = False) -> CallTable:
    with file.reading(source, layouts.resemblance) as table:
        asterisk.keep_one_record_a_call(table)
        other_rows.keep_incoming_calls(table)
        entries = layouts.list_entries(table)
        if dated:
            entries.days.need_dates(table, "planning for dates")
        return _call_table(table, source, entries)


def _call_table(table: Table, source: CallSource, entries: layouts.CallEntries) -> CallTable:
    queues, rows_of_queue = choose_queue(table)
    chosen = np.repeat(rows_of_queue, len(entries.calls) // len(table.rows))
    slots = _whole_calls(table, fill_slots(table, source, entries, chosen))
    table.settled |= {"layout": entries.layout, "forecast": slots.forecast}
    period, totals = period_of_totals(table, entries), np.nansum(slots.counts, axis=1)
    lack = what_is_lacking(period, entries, source)
    history = _with_durations(table, source, entries, without_blanks(table, slots), lack)
    if slots.forecast:
        table.note("The numbers are taken as a forecast: the calls expected, on average.")
    _note_unused(table, entries.layout)
    overview = f"{counted(len(totals), period)}, {counted(totals.sum(), 'call')}"
    if entries.seconds is not None or not lack:
        overview += (
            f", in {counted(history.counts.shape[1], 'slot')} of "
            f"{counted(history.slot_minutes, 'minute')} from {time_text(history.first_minute)}"
        )
    among = (
        f"{source.queue} (1 of {len(queues):,} queues)"
        if source.queue
        else f"{len(queues):,} queues"
    )
    among *= len(queues) > 1
    summary = summary_line(len(totals), period, slots.dates, float(totals.mean()), among, "calls")
    history = replace(history, notes=(f"{overview}.", *table.notes), summary=summary)
    return CallTable(table, history, period, totals, lack, queues)


def _with_durations(
    table: Table, source: CallSource, entries: layouts.CallEntries, slots: Slots, lack: str | None
) -> CallHistory:
    durations, handle = Durations(), None
    rows = slots.cells // slots.counts.shape[1]
    if entries.layout == "log" and entries.seconds is not None:
        table.note(f'Each row is one call, which arrives at "{table.settled["time_column"]}".')
        durations = read_durations(table, source, entries.seconds, slots.kept)
    if entries.layout == "counts":
        seconds = read_average_handle_times(table, source, entries.calls)
        handle = _by_slot(seconds, entries.calls, slots)
    if source.profile and entries.seconds is not None:
        table.note("The profile is not used, as the table has times of day.")
    elif source.profile and not lack:
        slots = spread(slots, source.profile, source.day_starts)
        table.note("Each day's calls were spread over the day by the profile.")
    return CallHistory(
        slots.counts,
        slots.first_minute,
        slots.slot_minutes,
        slots.forecast,
        slots.days,
        durations.handle,
        durations.wait,
        durations.hung_up,
        dates=slots.dates,
        slot_handle_seconds=None if handle is None else mean_handle_by_slot(slots.counts, handle),
        day_slot_handle_seconds=handle,
        handle_rows=None if durations.handled is None else rows[durations.handled],
        wait_rows=None if durations.waited is None else rows[durations.waited],
    )


def _note_unused(table: Table, layout: str) -> None:
    unused = [
        name
        for name in table.of_kind("number", "time", "date")
        if not table.is_noted(name) and name not in table.settled.values()
    ]
    if layout == "log":
        by_clock = table.choice("answer_column") and table.choice("end_column")
        if not (table.choice("handle_column") or by_clock):
            unused = [name for name in unused if not words.says(name, words.IDENTIFIER)]
            unused = [name for name in unused if not roles.is_row_number(table, name)]
            advice = "For handle times, set handle_column, or answer_column and end_column."
            roles.note_unused(table, unused, advice)
    elif layout in ("counts", "daily"):
        useful = words.HANDLE | words.TALK - {"service"} | words.ABANDONED
        advice = "That may help you to estimate the handle time and the patience."
        roles.note_unused(table, [name for name in unused if words.says(name, useful)], advice)


def _by_slot(seconds: Floats | None, calls: Floats, slots: Slots) -> Floats | None:
    """The mean of the entries' `seconds` in each day's slots, weighted by their calls."""
    if seconds is None:
        return None
    known = slots.kept & (seconds > 0) & (calls > 0)
    work, weight = (
        np.bincount(slots.cells[known], values[known], slots.counts.size)
        for values in (seconds * calls, calls)
    )
    means: Floats = work / np.where(weight > 0, weight, np.nan)
    return means.reshape(slots.counts.shape)


def _whole_calls(table: Table, slots: Slots) -> Slots:
    if slots.forecast:
        return slots
    if fractions := count_fractions(slots.counts):
        table.note(
            f"{counted(fractions, 'count')} with a fraction: rounded to whole calls, "
            "with each remainder carried to the next so that the total is kept. "
            "If these are expected calls, set forecast = true."
        )
    return replace(slots, counts=rounded_in_turn(slots.counts))
