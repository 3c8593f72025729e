"""Works out how a table of calls is laid out, and lists its entries."""

from dataclasses import dataclass, replace

import numpy as np

from app.data import words
from app.data.arrays import Floats
from app.data.cells.dates import split_stamp
from app.data.cells.kinds import cell_kind
from app.data.cells.numbers import number
from app.data.cells.times import DAY, time_of_day
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.date_columns import read_times, read_timestamps
from app.data.tables.headings import is_total
from app.data.tables.number_columns import read_numbers
from app.data.tables.periods import Periods, numbered, read_periods, row_periods
from app.data.tables.table import Column, Table
from app.data.words import says
from oracles.errors import AmbiguousInputError, InputError

_DURATIONS = words.HANDLE | words.TALK | words.DURATION | words.AFTER_TALK
_NOT_COUNTS = (
    _DURATIONS
    | words.WAIT - {"queue", "queued"}
    | words.vocabulary("time level rate % percent average avg agents staff priority occupancy")
)


@dataclass(frozen=True, eq=False)
class CallEntries:
    """Entry i is `calls[i]` calls (NaN if blank), `seconds[i]` after midnight on its day."""

    layout: str
    days: Periods
    seconds: Floats | None
    calls: Floats


def resemblance(table: Table) -> int:
    """How much a sheet looks like calls."""
    try:
        entries = list_entries(table)
    except AmbiguousInputError:
        return 2
    except InputError:
        return 2 * bool(len(table.rows) > 9 and (table.of_kind("time") or table.of_kind("date")))
    return 1 if entries.seconds is None or len(entries.calls) < 2 else 2


def list_entries(table: Table) -> CallEntries:
    layout = table.stated("layout")
    times_across = _times_across(table)
    if layout == "days-in-rows" or (layout is None and times_across):
        return _days_in_rows(table, times_across)
    time = (
        None
        if layout == "daily"
        else roles.choose_column(table, "time_column", lambda: _time(table))
    )
    date = None
    if layout != "days-in-columns":
        date = roles.choose_column(table, "date_column", lambda: _date(table, time))
    if date is None and time is None:
        raise InputError(
            f"{table.where} has no column of dates or times of day. "
            f"Its columns are: {', '.join(table.names[:12])}{', …' * (len(table.names) > 12)}."
        )
    days = row_periods(table, date) if date else numbered(np.ones(len(table.rows), np.int64))
    seconds = _seconds(table, time, days if time == date else None) if time else None
    if layout is None and _is_one_a_day(days, seconds):
        seconds = None
    if seconds is not None and _has_days_across(table, layout, date, time):
        return _days_in_columns(table, time, seconds)
    return _one_column(table, layout, days, seconds, [date, time])


def _one_column(
    table: Table, layout: str | None, days: Periods, seconds: Floats | None, keys: list[str | None]
) -> CallEntries:
    if seconds is None and layout not in (None, "daily"):
        raise InputError(f"{table.where} has no column with the time of day. Set time_column.")
    numbers = [name for name in roles.measures(table, keys) if not says(name, _NOT_COUNTS)]
    named = _named_counts(numbers)
    if layout is None and seconds is not None and table.stated("column") is None:
        layout = "log" if _is_log(table, seconds, numbers, named) else None
    if layout == "log":
        return CallEntries("log", days, seconds, np.ones(len(table.rows)))
    name = roles.choose_column(
        table,
        "column",
        lambda: roles.one_of(table, named or numbers, "column", "the calls offered"),
    )
    if name is not None:
        table.note(f'Calls from "{name}".')
        calls = _counts(table, table.column(name))
    elif seconds is None and len(np.unique(days.keys)) < len(days.keys):
        calls = np.ones(len(table.rows))
    else:
        raise InputError(f"{table.where} has no column with the number of calls. Set column.")
    return CallEntries("daily" if seconds is None else "counts", days, seconds, calls)


def _counts(table: Table, column: Column) -> Floats:
    expected = says(column.name, words.FORECAST) or table.stated("forecast")
    calls = read_numbers(table, column, whole=not expected and bool(table.choice("date_column")))
    column.refuse(calls < 0, "is negative, which a number of calls cannot be")
    return calls


def _named_counts(numbers: list[str]) -> list[str]:
    offered = [name for name in numbers if not says(name, words.ANSWERED | words.ABANDONED)]
    calls = roles.best_named(offered, words.OFFERED, words.CALLS, words.FORECAST, words.TOTAL)
    return roles.best_named(calls, words.TOTAL) or calls


def _is_log(table: Table, seconds: Floats, numbers: list[str], named: list[str]) -> bool:
    known = seconds[~np.isnan(seconds)]
    if len(known) and (known % 60 != 0).mean() > 0.5:
        return True
    if named:
        return False
    for name in roles.best_named(table.of_kind("text", "blank"), words.OFFERED, words.CALLS):
        if not (known % 300).any() and not says(name, words.IDENTIFIER | words.OUTCOME):
            _counts(table, table.column(name))
            raise InputError(f'{table.where}: the column "{name}" has no values.')
    about_a_call = roles.best_named(table.names, words.OUTCOME, _DURATIONS, words.WAIT)
    if not numbers and not about_a_call and not (known % 300).any() and len(table.names) <= 2:
        raise InputError(
            f"{table.where} has time slots but no column with the number of calls. "
            'If each row is one call, set layout = "log".'
        )
    steps = np.unique_counts(np.diff(known)).counts
    uneven = len(steps) > 0 and 2 * steps.max() <= steps.sum()
    return not numbers or bool((about_a_call or uneven) and (known % 300).any())


def _is_one_a_day(days: Periods, seconds: Floats | None) -> bool:
    if seconds is None or np.isnan(seconds).all():
        return True
    return bool(np.nanmin(seconds) == np.nanmax(seconds) and np.ptp(days.keys))


def has_time_of_day(table: Table, name: str) -> bool:
    if table.kinds[name] == "number":
        values = [number(cell, "point") or 0 for cell in table.sample(name)]
        return any(value % 1 or value > 1e8 for value in values)
    times = {split_stamp(text_of(cell))[1] for cell in table.sample(name)}
    return any(time_of_day(time) for time in times if time)


def timed_columns(table: Table) -> list[str]:
    """The columns that may hold a time of day, with or without its date."""
    stamped = [name for name in roles.dated_columns(table) if has_time_of_day(table, name)]
    return [name for name in table.names if table.kinds[name] == "time" or name in stamped]


def _time(table: Table) -> str | None:
    names = [name for name in timed_columns(table) if _arrival_merit(table, name) > -3]
    if names:
        return max(names, key=lambda name: _arrival_merit(table, name))
    plain = words.TIME | words.vocabulary("of day call arrival")
    bare = [
        n for n in table.of_kind("number") if says(n, words.TIME) and words.words_of(n) <= plain
    ]
    return roles.first([name for name in bare if name not in roles.dated_columns(table)])


def _arrival_merit(table: Table, name: str) -> int:
    """A call arrives, for the agents, when it leaves the voice menu and joins the queue."""
    cells = [text_of(cell) for cell in table.sample(name)]
    happened = sum(cell_kind(c) != "blank" and c not in ("0:00:00", "00:00:00") for c in cells)
    gappy = happened < 0.9 * min(len(table.rows), 200) or happened < 0.9 * len(cells)
    begins, ends = says(name, words.ARRIVAL), says(name, words.END)
    if (says(name, words.MENU) and ends) or (says(name, words.WAIT) and begins):
        return 1 if gappy else 4
    if says(name, _DURATIONS | words.WAIT) and table.kinds[name] == "time" and not (begins or ends):
        return -3
    if ends or says(name, words.ANSWERED | words.ABANDONED | words.TALK):
        return -2
    return 3 if begins else 2 if says(name, words.TIME | words.DATE) else 0


def _date(table: Table, time: str | None) -> str | None:
    dated = roles.dated_columns(table)
    if time in dated:
        return time
    others = [name for name in dated + roles.period_columns(table) if name != time]
    return roles.first([n for n in others if not says(n, words.END)] or others)


def _seconds(table: Table, name: str, own_days: Periods | None) -> Floats:
    if own_days is not None and own_days.seconds is not None:
        seconds = own_days.seconds
    elif name in roles.dated_columns(table):
        seconds = read_timestamps(table, table.column(name)).seconds
    else:
        return read_times(table, table.column(name))
    # A spreadsheet shows midnight as the bare date.
    written = np.array([cell != "" for cell in table.column(name).cells])[table.column(name).index]
    return np.where(np.isnan(seconds) & written, 0.0, seconds)


def _times_across(table: Table) -> list[str]:
    timed = [
        name for name in table.names if cell_kind(name) == "time" and time_of_day(name) is not None
    ]
    if len(timed) > 1:
        return timed
    bare = [name for name in table.names if cell_kind(name) == "number"]
    return bare if len(bare) > 2 and not timed_columns(table) and not _time(table) else []


def _days_in_rows(table: Table, across: list[str]) -> CallEntries:
    others = [name for name in table.names if name not in across]
    texts = [name for name in others if table.kinds[name] == "text"]
    dated = [
        name for name in roles.dated_columns(table) + roles.period_columns(table) if name in others
    ]
    date = roles.choose_column(table, "date_column", lambda: roles.first(dated + texts))
    if not across:
        raise InputError(f"{table.where} has no headings that are times of day, such as 07:30.")
    times = _past_midnight(read_times(table, table.heading_cells(across, "hour")))
    rows = len(table.rows)
    days = row_periods(table, date) if date else numbered(np.arange(1, rows + 1))
    if days.names is not None and days.question is None:  # Two rows named "Mon" are two days.
        names = {n: days.names[key] for n, key in enumerate(days.keys.tolist(), 1) if key}
        days = Periods(np.where(days.keys > 0, np.arange(1, rows + 1), 0), names)
    days = replace(days, keys=np.repeat(days.keys, len(across)))
    return CallEntries(
        "days-in-rows", days, np.tile(times, rows), _counts(table, table.block(across))
    )


def _day_headings(table: Table, time: str | None) -> list[str]:
    dated = [name for name in table.names if cell_kind(name) == "date"]
    return dated or [name for name in roles.measures(table, [time]) if not is_total(name)]


def _has_days_across(table: Table, layout: str | None, date: str | None, time: str | None) -> bool:
    if layout is not None or date or table.stated("column"):
        return layout == "days-in-columns"
    names = _day_headings(table, time)
    headings = read_periods(table, table.heading_cells(names, "day")) if len(names) > 1 else None
    return headings is not None and (
        headings.names is None
        or headings.question is not None
        or all(roles.is_period_name(name) for name in names)
    )


def _days_in_columns(table: Table, time: str | None, seconds: Floats) -> CallEntries:
    names = _day_headings(table, time)
    if not names:
        raise InputError(f"{table.where} has no columns of calls beside the times.")
    days = read_periods(table, table.heading_cells(names, "day"))
    days = replace(days, keys=np.tile(days.keys, len(seconds)))
    times = np.repeat(_past_midnight(seconds), len(names))
    return CallEntries("days-in-columns", days, times, _counts(table, table.block(names)))


def _past_midnight(seconds: Floats) -> Floats:
    """In a grid whose times run 22:00, 23:00, 00:00, the later ones are on the next date."""
    drops = np.flatnonzero(np.diff(seconds) < 0)
    if len(drops) != 1 or len(seconds) < 3 or not seconds[-1] < seconds[0]:
        return seconds
    steps = np.diff(seconds) % DAY
    if steps[drops[0]] > np.delete(steps, drops[0]).max():
        return seconds
    return np.where(np.arange(len(seconds)) > drops[0], seconds + DAY, seconds)
