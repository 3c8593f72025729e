"""Which column says when calls arrived, and what time of day each of its cells is."""

import re
from dataclasses import replace

import numpy as np

from app.data import words
from app.data.arrays import Floats, count_distinct
from app.data.cells.dates import split_stamp
from app.data.cells.kinds import cell_kind
from app.data.cells.numbers import number
from app.data.cells.times import DAY, start_before, time_of_day
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.date_columns import read_times, read_timestamps
from app.data.tables.periods import Periods
from app.data.tables.table import Table
from app.data.words import says

_HOUR = 3600
_HALF_OF_DAY = re.compile(r"\d ?[ap]\.?m", re.IGNORECASE)


def _has_time_of_day(table: Table, name: str) -> bool:
    if table.kinds[name] == "number":
        values = [number(cell, "point") or 0 for cell in table.sample(name)]
        return any(value % 1 or value > 1e8 for value in values)
    times = {split_stamp(text_of(cell))[1] for cell in table.sample(name)}
    return any(time_of_day(time) for time in times if time)


def timed_columns(table: Table) -> list[str]:
    """The columns that may hold a time of day, with or without its date."""
    stamped = [name for name in roles.dated_columns(table) if _has_time_of_day(table, name)]
    return [name for name in table.names if table.kinds[name] == "time" or name in stamped]


def has_column(table: Table) -> bool:
    return bool(timed_columns(table) or guess_column(table))


def guess_column(table: Table) -> str | None:
    names = [name for name in timed_columns(table) if _arrival_merit(table, name) > -3]
    if names:
        return max(names, key=lambda name: _arrival_merit(table, name))
    plain = words.TIME | words.vocabulary("of day call arrival")
    bare = [
        n for n in table.of_kind("number") if says(n, words.TIME) and words.words_of(n) <= plain
    ]
    dated = roles.dated_columns(table)
    bare += [
        name for name in table.of_kind("number")[:5] if dated and _are_hours(table, name, dated[0])
    ]
    return roles.first([name for name in bare if name not in dated])


def _are_hours(table: Table, name: str, date: str) -> bool:
    """Whether a column runs through the same hours on each date."""
    hours, days = table.column(name), table.column(date)
    values = sorted({number(cell, "point") or 0 for cell in hours.cells[:26]})
    if len(values) < 4 or values != list(range(int(values[0]), 25))[: len(values)]:
        return False
    pairs = count_distinct(days.index, hours.index)
    full = pairs == len(table.rows) >= 0.8 * len(values) * len(days.cells)
    return full and values[0] != 1 and not says(name, words.KNOWN)


def _arrival_merit(table: Table, name: str) -> int:
    """A call arrives, for the agents, when it leaves the voice menu and joins the queue."""
    cells = [text_of(cell) for cell in table.sample(name)]
    happened = sum(cell_kind(c) != "blank" and c not in ("0:00:00", "00:00:00") for c in cells)
    gappy = happened < 0.9 * min(len(table.rows), 200) or happened < 0.9 * len(cells)
    begins, ends = says(name, words.ARRIVAL), says(name, words.END)
    if (says(name, words.MENU) and ends) or (says(name, words.WAIT) and begins):
        return 1 if gappy else 4
    if (
        says(name, words.CALL_TIMES | words.WAIT)
        and table.kinds[name] == "time"
        and not (begins or ends)
    ):
        return -3
    if ends or says(name, words.ANSWERED | words.ABANDONED | words.TALK):
        return -2
    return 3 if begins else 2 if says(name, words.TIME | words.DATE) else 0


def read_seconds(table: Table, name: str, own_days: Periods | None) -> Floats:
    if own_days is not None and own_days.seconds is not None:
        seconds = own_days.seconds
    elif name in roles.dated_columns(table):
        seconds = read_timestamps(table, table.column(name)).seconds
    else:
        return _with_half_of_day(table, name, read_times(table, table.column(name)))
    # A spreadsheet shows midnight as the bare date.
    written = np.array([cell != "" for cell in table.column(name).cells])[table.column(name).index]
    return np.where(np.isnan(seconds) & written, 0.0, seconds)


def _with_half_of_day(table: Table, name: str, seconds: Floats) -> Floats:
    """In "1:00 - 1:30PM", spread over several cells, only the end says which half of the day."""
    if _has_half_of_day(table, name) or not (seconds < 13 * _HOUR).any():
        return seconds
    for end in table.names[table.names.index(name) + 1 :][:2]:
        if table.kinds[end] == "time" and _has_half_of_day(table, end):
            ends = read_times(table, table.column(end))
            return np.where(np.isnan(ends), seconds, start_before(seconds, ends))
    return _past_noon(seconds)


def _has_half_of_day(table: Table, name: str) -> bool:
    return any(_HALF_OF_DAY.search(text_of(cell)) for cell in table.sample(name))


def _past_noon(seconds: Floats) -> Floats:
    """On a twelve-hour clock without AM and PM, 1:00 follows 12:30 until the next morning."""
    if not ((seconds >= _HOUR) & (seconds < 13 * _HOUR) | np.isnan(seconds)).all():
        return seconds
    drops = np.flatnonzero(np.diff(seconds) < 0) + 1
    noons = drops[(seconds[drops - 1] >= 12 * _HOUR) & (seconds[drops] < 2 * _HOUR)]
    step = np.median(np.diff(seconds)[np.diff(seconds) > 0]) if len(noons) else 0
    # The afternoon ends where the clock goes back, or leaps on to the next day's opening.
    leaps = np.flatnonzero(np.diff(seconds) > max(step, _HOUR / 2) * 1.5) + 1
    ends = np.union1d(np.union1d(drops, leaps), [len(seconds)])
    later = seconds.copy()
    for noon in noons.tolist():
        later[noon : ends[np.searchsorted(ends, noon, "right")]] += DAY / 2
    return later


def slot_starts(table: Table, days: Periods, seconds: Floats) -> tuple[Periods, Floats]:
    """A report may name each slot by its end, under a heading such as "Interval ending"."""
    name = table.choice("time_column")
    times = np.unique(seconds[~np.isnan(seconds)])
    if not says(name, words.END) or says(name, words.ARRIVAL) or len(times) < 2:
        return days, seconds
    if any(re.search(r"\d\s*[-–]\s*\d+:", text_of(cell)) for cell in table.sample(name)[:1]):
        return days, seconds
    table.note(f'"{name}" gives the end of each slot, so the slots begin that much earlier.')
    starts = seconds - np.diff(times).min()
    if days.names is None and name == table.choice("date_column"):
        days = replace(days, keys=days.keys - (starts < 0))
    return days, starts % DAY


def in_a_grid(seconds: Floats) -> Floats:
    return _past_midnight(_past_noon(seconds))


def _past_midnight(seconds: Floats) -> Floats:
    """In a grid whose times run 22:00, 23:00, 00:00, the later ones are on the next date."""
    drops = np.flatnonzero(np.diff(seconds) < 0)
    if len(drops) != 1 or len(seconds) < 3 or not seconds[-1] < seconds[0]:
        return seconds
    steps = np.diff(seconds) % DAY
    if steps[drops[0]] > np.delete(steps, drops[0]).max():
        return seconds
    return np.where(np.arange(len(seconds)) > drops[0], seconds + DAY, seconds)
