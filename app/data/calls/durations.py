"""Handle times and waits from a log with a row for each call."""

from dataclasses import dataclass

import numpy as np

from app.data import words
from app.data.arrays import Floats, Mask
from app.data.calls.arrival_times import timed_columns
from app.data.calls.outcomes import read_outcomes
from app.data.cells.numbers import is_blank, number
from app.data.cells.times import DAY, duration
from app.data.files.grid import Cell
from app.data.sources import CallSource
from app.data.tables import roles
from app.data.tables.date_columns import read_times, read_timestamps
from app.data.tables.number_columns import decimal_mark
from app.data.tables.table import Table
from app.data.words import says
from oracles.errors import AmbiguousInputError, InputError
from oracles.plurals import counted

_SECONDS_IN = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
_AVERAGE = words.vocabulary("average avg mean aht")
_TALKING = words.vocabulary("talk acd conversation")


@dataclass(frozen=True, eq=False)
class Durations:
    handle: Floats | None = None
    wait: Floats | None = None
    hung_up: Mask | None = None
    handled: Mask | None = None
    """The rows that `handle` comes from."""
    waited: Mask | None = None


def read_durations(table: Table, source: CallSource, arrivals: Floats, kept: Mask) -> Durations:
    """From the rows that are `kept`. `arrivals` are each row's seconds after midnight."""
    handle, wait = _handle_and_wait(table, source, arrivals)
    answered, hung_up = read_outcomes(table, source, handle, kept)
    answered, hung_up = answered & kept, hung_up & kept
    handles = handled = None
    if handle is not None and (known := answered & (handle >= 0)).any():
        handles, handled = handle[known], known
        calls = counted(len(handles), "answered call")
        table.note(f"Mean handle time {handles.mean():,.2f} s, from {calls}.")
        if unknown := int((answered & ~known).sum()):
            table.note(f"{counted(unknown, 'answered call')} had a blank or negative handle time.")
    if handle is None and not table.choice("outcome_column"):
        return Durations()
    wait = _with_unknown_waits(table, wait, answered, hung_up)
    if wait is None:
        return Durations(handles, handled=handled)
    if early := int((hung_up & (wait == 0)).sum()):
        table.note(
            f"{counted(early, 'caller')} hung up without having waited. "
            "They count as calls, but say nothing about patience."
        )
    waited = (answered & (wait >= 0)) | (hung_up & (wait > 0))
    if not waited.any():
        return Durations(handles, handled=handled)
    table.note(
        f"Patience from {counted(waited.sum(), 'wait')}, "
        f"of which {hung_up[waited].sum():,} ended in hanging up."
    )
    return Durations(handles, wait[waited], hung_up[waited], handled, waited)


def _with_unknown_waits(
    table: Table, wait: Floats | None, answered: Mask, hung_up: Mask
) -> Floats | None:
    """Some systems record a wait only for answered calls. The others still hung up."""
    if wait is None:
        unknown = hung_up
    else:
        unknown = hung_up & (np.isnan(wait) if (wait[hung_up] > 0).any() else ~(wait > 0))
    if not unknown.any():
        return wait
    calls = int((answered | hung_up).sum())
    what = f"{unknown.sum():,} of {counted(calls, 'caller')} hung up, after unknown waits."
    known = np.empty(0) if wait is None else wait[(answered | hung_up) & (wait > 0)]
    if wait is None or not len(known):
        table.note(f"{what} The log cannot show their patience, so set patience_seconds.")
        return None
    table.note(f"{what} They are taken to have waited as long as the other callers who waited.")
    wait = wait.copy()
    wait[unknown] = np.quantile(known, (np.arange(unknown.sum()) * 0.618034 + 0.5) % 1)
    return wait


def read_average_handle_times(table: Table, source: CallSource, calls: Floats) -> Floats | None:
    """From a table with a row for each slot: the mean seconds that its `calls` took, or NaN."""
    lengths = [name for name in _length_columns(table) if name != table.choice("column")]
    lengths = [n for n in lengths if says(n, words.LENGTH | _AVERAGE)]
    lengths = [n for n in lengths if not says(n, words.OUTBOUND | words.ABANDONED | {"max"})]
    named = roles.best_named(lengths, words.HANDLE, _TALKING, words.DURATION)
    named = roles.best_named(named, _AVERAGE) or named
    name = roles.choose_column(table, "handle_column", lambda: roles.first(named))
    if name is None:
        return None
    parts = [name]
    if says(name, _TALKING):
        alike = [n for n in lengths if says(n, _AVERAGE) == says(name, _AVERAGE)]
        parts += [n for n in alike if says(n, words.AFTER_TALK)]
    try:
        return _average_handle_times(table, source, parts, calls)
    except InputError as error:
        if source.handle_column:
            raise
        table.settled["handle_column"] = None
        table.note(f'Not used: the handle times under "{name}". {error}')
        return None


def _average_handle_times(
    table: Table, source: CallSource, parts: list[str], calls: Floats
) -> Floats:
    is_average = says(parts[0], _AVERAGE)
    handle = _seconds(table, source, parts[0], must_be_plausible=is_average)
    for part in parts[1:]:
        handle = handle + np.nan_to_num(_seconds(table, source, part))
    known = (handle > 0) & (calls > 0)
    handle, each = np.where(known, handle, np.nan), handle / np.where(known, calls, np.nan)
    # A sum over the slot's calls rises and falls with them, which an average does not.
    is_sum = not is_average and says(parts[0], words.TOTAL)
    if not is_average and known.sum() > 3:
        is_sum = is_sum or np.log(each[known]).std() < np.log(handle[known]).std()
    handle = each if is_sum else handle
    typical = float(np.median(handle[known])) if known.any() else 0
    if not (source.handle_column or source.duration_unit or 15 <= typical <= 7200):
        raise InputError(
            f"A typical call would take {typical:,.0f} seconds. Set handle_column to use them "
            "all the same, and duration_unit if they are not in seconds."
        )
    origin = '" + "'.join(parts)
    table.note(f'Handle times by time of day from "{origin}"{", over the calls" * int(is_sum)}.')
    return handle


def _handle_and_wait(
    table: Table, source: CallSource, arrivals: Floats
) -> tuple[Floats | None, Floats | None]:
    lengths = _length_columns(table)
    waits = roles.best_named(lengths, words.WAIT - {"queue", "q"}, words.WAIT, frozenset({"ring"}))
    waits = [
        name for name in waits if says(name, words.LENGTH) or not says(name, frozenset({"queue"}))
    ]
    wait_name = roles.choose_column(table, "wait_column", lambda: roles.first(waits))
    others = [n for n in lengths if not says(n, words.WAIT | words.AFTER_TALK | {"ring"})]
    handles = roles.best_named(others, words.HANDLE, words.TALK, words.DURATION)
    handle_name = roles.choose_column(table, "handle_column", lambda: roles.first(handles))
    handle = wait = None
    if handle_name:
        handle = _seconds(table, source, handle_name, must_be_plausible=True)
        parts = [handle_name]
        if says(handle_name, words.TALK):
            parts += [n for n in lengths if says(n, words.AFTER_TALK) and n != wait_name]
        for name in parts[1:]:
            handle = handle + np.nan_to_num(_seconds(table, source, name))
        table.note('Handle times from "' + '" + "'.join(parts) + '".')
    if wait_name:
        wait = _seconds(table, source, wait_name)
        table.note(f'Waits from "{wait_name}".')
    if handle is not None and wait is not None:
        return handle, wait
    if handle is not None and handle_name == "billsec" and table.lookup("duration"):
        # Asterisk's duration runs from the call's start, and billsec from its answer.
        table.note('Waits from "duration" less "billsec".')
        return handle, _seconds(table, source, table.find("duration")) - handle
    by_clock = _from_clock_times(table, arrivals)
    return by_clock[0] if handle is None else handle, by_clock[1] if wait is None else wait


def _length_columns(table: Table) -> list[str]:
    other = words.IDENTIFIER | words.MENU | words.ARRIVAL | words.END
    other |= words.vocabulary("level type number no position at")
    names = [name for name in table.of_kind("number", "time") if not says(name, other)]
    return [name for name in names if name != table.choice("time_column")]


def _from_clock_times(table: Table, arrivals: Floats) -> tuple[Floats | None, Floats | None]:
    """Handle times and waits from when each call was answered and when it ended."""
    timed = [name for name in timed_columns(table) if name != table.choice("time_column")]
    timed = [name for name in timed if not says(name, words.MENU | words.WAIT)]
    ends = [name for name in timed if says(name, words.END)]
    answers = [
        name
        for name in timed
        if name not in ends
        if says(name, words.ANSWERED) or (says(name, words.TALK) and says(name, words.ARRIVAL))
    ]
    answer_name = roles.choose_column(table, "answer_column", lambda: roles.first(answers))
    end_name = roles.choose_column(table, "end_column", lambda: roles.first(ends))
    if not answer_name or not end_name:
        return None, None
    answer, end = (_clock_times(table, name) for name in (answer_name, end_name))
    table.note(f'Durations that the log lacks come from "{answer_name}" and "{end_name}".')
    return _between(answer, end), _between(arrivals, np.where(np.isnan(answer), end, answer))


def _clock_times(table: Table, name: str) -> Floats:
    if name in roles.dated_columns(table):
        return read_timestamps(table, table.column(name)).seconds
    seconds = read_times(table, table.column(name))
    return np.where(seconds == 0, np.nan, seconds)  # 0:00:00 stands for "did not happen".


def _between(start: Floats, end: Floats) -> Floats:
    """Across midnight too. An end just before its start comes out negative."""
    return (end - start + DAY / 2) % DAY - DAY / 2


def _seconds(
    table: Table, source: CallSource, name: str, must_be_plausible: bool = False
) -> Floats:
    column = table.column(name)
    mark = decimal_mark(table, column, whole=True)
    bare = np.fromiter((_or_nan(number(cell, mark)) for cell in column.cells), float)
    written = np.fromiter(
        (
            _written_duration(cell) if np.isnan(n) else np.nan
            for cell, n in zip(column.cells, bare, strict=True)
        ),
        float,
    )
    too_long = np.isinf(written) | (np.abs(bare) > 1e9)
    column.refuse(too_long[column.index], "is not a duration, such as 200 or 0:03:20")
    unit = _unit(table, source, name, bare[column.index], must_be_plausible)
    return np.where(np.isnan(bare), written, np.round(bare * _SECONDS_IN[unit], 3))[column.index]


def _or_nan(value: float | None) -> float:
    return np.nan if value is None else value


def _written_duration(cell: Cell) -> float:
    if is_blank(cell):
        return np.nan
    text = str(cell)
    seconds = duration(text.removeprefix("-"))
    return np.inf if seconds is None else -seconds if text.startswith("-") else seconds


def _unit(table: Table, source: CallSource, name: str, bare: Floats, check: bool) -> str:
    named = (unit for unit, meaning in words.UNITS.items() if says(name, meaning))
    positive = bare[bare > 0]
    if unit := next(named, None) or table.choice("duration_unit"):
        return str(unit)
    if not len(positive):
        return "seconds"
    typical = float(np.median(positive))
    if check and not 15 <= typical <= 10_000 and typical >= 0.05:
        other = "minutes" if typical < 15 else "milliseconds"
        raise AmbiguousInputError(
            f'{table.where}: a typical value of "{name}" is {typical:g}. In what unit?',
            "duration_unit",
            [(u, f"{typical * _SECONDS_IN[u]:g} s") for u in (other, "seconds")],
        )
    table.settled["duration_unit"] = "days" if typical < 0.05 else "seconds"
    return str(table.settled["duration_unit"])
