"""Reads a history of calls."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from app.data.arrays import Floats
from app.data.calls import layouts
from app.data.calls.durations import Durations, read_average_handle_times, read_durations
from app.data.calls.profile import spread
from app.data.calls.queues import choose_queue
from app.data.calls.slots import Slots, fill_slots, without_blanks
from app.data.sources import CallSource
from app.data.summary import summary_line
from app.data.tables.rounding import count_fractions, rounded_in_turn
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
from oracles.errors import InputError
from oracles.histories import CallHistory, mean_handle_by_slot
from oracles.plurals import counted
from oracles.times_of_day import time_text

NEEDS_PROFILE = (
    "has a total for each day but no time of day. To plan staff from it, give a profile: "
    'a line for each time slot, with its start and its share of the calls, such as "08:00 12".'
)


@dataclass(frozen=True, eq=False)
class CallTable:
    table: Table
    history: CallHistory
    days: tuple[str, ...]
    day_totals: np.ndarray
    """The calls that the table itself has on each of the `days`, before blanks are filled in."""
    needs_profile: bool
    queues: tuple[str, ...]


def read_calls(source: CallSource, folder: Path, *, dated: bool = False) -> CallHistory:
    """A caller that needs the history to be `dated` gets dates, or else a question."""
    calls = open_calls(source, folder, dated=dated)
    if calls.needs_profile:
        raise InputError(f"{calls.table.where} {NEEDS_PROFILE}")
    return calls.history


def list_queues(source: CallSource, folder: Path) -> tuple[str, ...]:
    """The names that `queue` can take: none if the table does not tell queues apart."""
    return open_calls(source.model_copy(update={"queue": None}), folder).queues


def open_calls(source: CallSource, folder: Path, *, dated: bool = False) -> CallTable:
    table = TableFile(source, folder).best_table(layouts.resemblance)
    entries = layouts.list_entries(table)
    if dated:
        entries.days.need_dates(table, "planning for dates")
    queues, rows_of_queue = choose_queue(table)
    chosen = np.repeat(rows_of_queue, len(entries.calls) // len(table.rows))
    slots = _whole_calls(table, fill_slots(table, source, entries, chosen))
    table.settled |= {"layout": entries.layout, "forecast": slots.forecast}
    days, day_totals = slots.days, np.nansum(slots.counts, axis=1)
    summary = f"{counted(len(days), 'day')}, {counted(day_totals.sum(), 'call')}"
    slots = without_blanks(table, slots)
    durations = Durations()
    if entries.layout == "log" and entries.seconds is not None:
        table.note(f'Each row is one call, which arrives at "{table.settled["time_column"]}".')
        durations = read_durations(table, source, entries.seconds, slots.kept)
    handle = None
    if entries.layout == "counts":
        handle = _by_slot(read_average_handle_times(table, source), entries.calls, slots)
    rows = slots.cells // slots.counts.shape[1]
    daily = entries.seconds is None
    if daily and source.profile:
        slots = spread(slots, source.profile, source.day_starts)
        table.note("Each day's calls were spread over the day by the profile.")
    elif source.profile:
        table.note("The profile is not used, as the table has times of day.")
    if not daily or source.profile:
        summary += (
            f", in {counted(slots.counts.shape[1], 'slot')} of "
            f"{counted(slots.slot_minutes, 'minute')} from {time_text(slots.first_minute)}"
        )
    if slots.forecast:
        table.note("The numbers are taken as a forecast: the calls expected, on average.")
    among = f"{'1 of ' * bool(source.queue)}{len(queues):,} queues" * (len(queues) > 1)
    history = CallHistory(
        slots.counts,
        slots.first_minute,
        slots.slot_minutes,
        slots.forecast,
        days,
        durations.handle,
        durations.wait,
        durations.hung_up,
        (f"{summary}.", *table.notes),
        slots.dates,
        None if handle is None else mean_handle_by_slot(slots.counts, handle),
        handle,
        None if durations.handled is None else rows[durations.handled],
        None if durations.waited is None else rows[durations.waited],
        summary_line(len(days), "day", slots.dates, float(day_totals.mean()), among, "calls"),
    )
    return CallTable(table, history, days, day_totals, daily and not source.profile, queues)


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
