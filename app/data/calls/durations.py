"""Handle times and waits from a log with a row for each call."""

import re
from dataclasses import dataclass

import numpy as np

from app.data import words
from app.data.arrays import Floats, Mask
from app.data.calls.layouts import timed_columns
from app.data.cells.numbers import is_blank, number
from app.data.cells.times import DAY, duration
from app.data.files.grid import Cell
from app.data.sources import CallSource
from app.data.tables import roles
from app.data.tables.date_columns import read_times, read_timestamps
from app.data.tables.number_columns import decimal_mark
from app.data.tables.table import Table, name_key
from app.data.words import says
from oracles.errors import AmbiguousInputError, InputError, suggestion
from oracles.plurals import counted

_SECONDS_IN = {"milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": DAY}
_YES = words.vocabulary("1 y yes true t ja j oui si sí x wahr")
_NO = words.vocabulary("0 n no false f nein non falsch") | {""}
_NOT = words.vocabulary("no not nicht non")
_AVERAGE = words.vocabulary("average avg mean aht")
_TALKING = words.vocabulary("talk acd conversation")
_LENGTH = words.DURATION | words.vocabulary("time zeit").union(*words.UNITS.values())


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
    answered, hung_up = _outcomes(table, source, handle, kept)
    answered, hung_up = answered & kept, hung_up & kept
    handles = known = None
    if handle is not None and (known := answered & (handle >= 0)).any():
        handles = handle[known]
        calls = counted(len(handles), "answered call")
        table.note(f"Mean handle time {handles.mean():,.2f} s, from {calls}.")
        if unknown := int((answered & ~known).sum()):
            table.note(f"{counted(unknown, 'answered call')} had a blank or negative handle time.")
    if wait is None or (handle is None and not table.choice("outcome_column")):
        return Durations(handles, handled=known)
    if early := int((hung_up & (wait == 0)).sum()):
        table.note(
            f"{counted(early, 'caller')} hung up without having waited. "
            "They count as calls, but say nothing about patience."
        )
    waited = (answered & (wait >= 0)) | (hung_up & (wait > 0))
    if not waited.any():
        return Durations(handles, handled=known)
    table.note(
        f"Patience from {counted(waited.sum(), 'wait')}, "
        f"of which {hung_up[waited].sum():,} ended in hanging up."
    )
    return Durations(handles, wait[waited], hung_up[waited], known, waited)


def read_average_handle_times(table: Table, source: CallSource) -> Floats | None:
    """From a table with a row for each slot: the mean seconds that its calls took, or NaN."""
    lengths = _length_columns(table)
    means = [name for name in lengths if says(name, _LENGTH | words.SUMMARY | {"aht"})]
    means = [name for name in means if name != table.choice("column")]
    named = roles.best_named(means, words.HANDLE) or [
        name for name in means if says(name, _TALKING) and says(name, _AVERAGE)
    ]
    named = roles.best_named(named, _AVERAGE) or [n for n in named if not says(n, words.TOTAL)]
    name = roles.choose_column(table, "handle_column", lambda: roles.first(named))
    if name is None:
        return None
    parts = [name]
    if says(name, _TALKING):
        parts += [n for n in means if says(n, words.AFTER_TALK) and says(n, _AVERAGE)]
    handle = _seconds(table, source, name, must_be_plausible=True)
    for part in parts[1:]:
        handle = handle + np.nan_to_num(_seconds(table, source, part))
    table.note('Average handle times by time of day from "' + '" + "'.join(parts) + '".')
    return np.where(handle > 0, handle, np.nan)


def _handle_and_wait(
    table: Table, source: CallSource, arrivals: Floats
) -> tuple[Floats | None, Floats | None]:
    lengths = _length_columns(table)
    waits = roles.best_named(lengths, words.WAIT - {"queue", "q"}, words.WAIT, frozenset({"ring"}))
    waits = [name for name in waits if says(name, _LENGTH) or not says(name, frozenset({"queue"}))]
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


def _outcomes(
    table: Table, source: CallSource, handle: Floats | None, kept: Mask
) -> tuple[Mask, Mask]:
    """Which calls were answered, and which callers hung up. Some calls are neither."""
    name = roles.choose_column(table, "outcome_column", lambda: _guess_outcome(table))
    served = np.zeros(len(table.rows), bool) if handle is None else handle > 0
    if name is None:
        if handle is not None:
            table.note("With no column of outcomes, a call without a handle time was abandoned.")
        return served, ~served
    values, index = table.column(name).labels()
    values.append("")  # So that index -1 is the blank.
    meanings = [_meaning(name, value, source) for value in values]
    for value in (source.answered_outcomes or ()) + (source.abandoned_outcomes or ()):
        if name_key(value) not in map(name_key, values):
            raise InputError(
                f'{table.where}: no call has the outcome "{value}". '
                f"{suggestion(value, values[:-1])}"
            )
    if "answered" not in meanings and source.answered_outcomes is None:
        share = np.bincount(index % len(values), served, len(values)) / np.maximum(
            np.bincount(index % len(values), minlength=len(values)), 1
        )
        meanings = [
            m or ("answered" if s > 0.5 else None) for m, s in zip(meanings, share, strict=True)
        ]
    masks = []
    for meaning in ("answered", "abandoned"):
        chosen = [m == meaning for m in meanings]
        listed = tuple(v for v, yes in zip(values, chosen, strict=True) if yes and v)
        table.settled[f"{meaning}_outcomes"] = listed if len(listed) <= 50 else None
        masks.append(np.array(chosen)[index])
    if neither := int((kept & ~masks[0] & ~masks[1]).sum()):
        unknown = [value for value, m in zip(values, meanings, strict=True) if value and not m]
        table.note(
            f"{counted(neither, 'call')} with another outcome "
            f"({', '.join(unknown[:5]) or 'blank'}): "
            "counted as calls, but not used for handle times or patience."
        )
    return masks[0], masks[1]


def _guess_outcome(table: Table) -> str | None:
    def recognised(name: str) -> float:
        cells = table.sample(name)
        texts = [re.sub(r"\.0$", "", str(cell)) for cell in cells]
        return sum(_guess_meaning(name, text) is not None for text in texts) / max(len(cells), 1)

    names = [n for n in table.of_kind("text", "number") if not says(n, _LENGTH | words.IDENTIFIER)]
    names = [
        n for n in names if words.words_of(n) != {"agent"} and not says(n, words.NAME - {"code"})
    ]
    named = roles.best_named(names, words.OUTCOME)
    known = [name for name in named + names if recognised(name) > (0.2 if name in named else 0.7)]
    return roles.first(known or named)


def _meaning(column: str, value: str, source: CallSource) -> str | None:
    stated = {"answered": source.answered_outcomes, "abandoned": source.abandoned_outcomes}
    for meaning, values in stated.items():
        if values and name_key(value) in map(name_key, values):
            return meaning
    guess = _guess_meaning(column, value)
    return guess if guess and (stated[guess] is None or not value) else None


def _guess_meaning(column: str, value: str) -> str | None:
    flag = name_key(value)
    if flag in _YES | _NO:
        if says(column, words.ABANDONED):
            return "abandoned" if flag in _YES else "answered"
        if says(column, words.ANSWERED - {"agent", "resolved", "transferred"}):
            return "answered" if flag in _YES else "abandoned"
    if re.search(r"\d", value):  # "Agent 7" is a name.
        return None
    if says(value, words.ABANDONED) or (says(value, words.ANSWERED) and says(value, _NOT)):
        return "abandoned"
    return "answered" if says(value, words.ANSWERED) else None
