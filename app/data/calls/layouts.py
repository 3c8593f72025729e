"""Works out how a table of calls is laid out, and lists its entries."""

from dataclasses import dataclass, replace

import numpy as np

from app.data import words
from app.data.arrays import Floats
from app.data.calls import arrival_times, offered
from app.data.cells.kinds import cell_kind
from app.data.cells.times import DAY, time_of_day
from app.data.tables import roles
from app.data.tables.date_columns import read_times
from app.data.tables.headings import is_total
from app.data.tables.periods import Periods, numbered, read_periods, row_periods
from app.data.tables.table import Table
from app.data.words import says
from oracles.errors import AmbiguousInputError, InputError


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
    layout = table.choice("layout")
    times_across = _times_across(table)
    if layout == "days-in-rows" or (layout is None and times_across):
        return _days_in_rows(table, times_across)
    time = None
    if layout != "daily":
        time = roles.choose_column(table, "time_column", lambda: arrival_times.guess_column(table))
    date = None
    if layout != "days-in-columns":
        date = roles.choose_column(table, "date_column", lambda: _date(table, time))
    if date is None and time is None:
        raise InputError(
            f"{table.where} has no column of dates or times of day. {roles.listed_columns(table)} "
            "Set date_column and time_column, or header_row if those are no headings."
        )
    days = row_periods(table, date) if date else numbered(np.ones(len(table.rows), np.int64))
    seconds = (
        arrival_times.read_seconds(table, time, days if time == date else None) if time else None
    )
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
    numbers = offered.count_columns(table, keys)
    if not _is_evenly_spaced(days, seconds):
        numbers = [name for name in numbers if not _numbers_the_calls(table, name)]
    if layout is None and seconds is not None and table.stated("column") is None:
        layout = "log" if _is_log(table, seconds, numbers) else None
    if layout == "log":
        return CallEntries("log", days, seconds, np.ones(len(table.rows)))
    may_list_calls = seconds is None and len(np.unique(days.keys)) < len(days.keys)
    calls = offered.read_offered(table, numbers, may_list_calls)
    if calls is None and may_list_calls:
        table.note("Each row is one call.")
        calls = np.ones(len(table.rows))
    if calls is None:
        raise InputError(
            f"{table.where} has no column with the number of calls. {roles.listed_columns(table)} "
            'Set column, or layout = "log" if each row is one call.'
        )
    if seconds is None:
        return CallEntries("daily", days, None, calls)
    return CallEntries("counts", *arrival_times.slot_starts(table, days, seconds), calls)


def _is_evenly_spaced(days: Periods, seconds: Floats | None) -> bool:
    steps = np.diff(days.keys * DAY + (0 if seconds is None else np.nan_to_num(seconds)))
    usual = np.unique_counts(steps[steps != 0]).counts.max(initial=0)
    return bool(2 * usual > len(steps))


def _numbers_the_calls(table: Table, name: str) -> bool:
    """Whatever its heading, a column that counts up beside uneven times is no number of calls."""
    return len(table.rows) > 5 and roles.is_row_number(table, name)


def _is_log(table: Table, seconds: Floats, numbers: list[str]) -> bool:
    known = seconds[~np.isnan(seconds)]
    if len(known) and (known % 60 != 0).mean() > 0.5:
        return True
    if offered.named_as_offered(numbers):
        return False
    for name in roles.best_named(table.of_kind("text", "blank"), words.OFFERED, words.CALLS):
        about_one_call = words.IDENTIFIER | words.OUTCOME | words.DIRECTION
        if not (known % 300).any() and not says(name, about_one_call):
            offered.read_counts(table, table.column(name))
            raise InputError(f'{table.where}: the column "{name}" has no values. Set column.')
    about_a_call = roles.best_named(table.names, words.OUTCOME, words.CALL_TIMES, words.WAIT)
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


def _times_across(table: Table) -> list[str]:
    timed = [
        name for name in table.names if cell_kind(name) == "time" and time_of_day(name) is not None
    ]
    if len(timed) > 1:
        return timed
    bare = [name for name in table.names if cell_kind(name) == "number"]
    return bare if len(bare) > 2 and not arrival_times.has_column(table) else []


def _days_in_rows(table: Table, across: list[str]) -> CallEntries:
    others = [name for name in table.names if name not in across]
    texts = [name for name in others if table.kinds[name] == "text" and not says(name, words.QUEUE)]
    dated = [
        name for name in roles.dated_columns(table) + roles.period_columns(table) if name in others
    ]
    date = roles.choose_column(table, "date_column", lambda: roles.first(dated + texts))
    if not across:
        raise InputError(f"{table.where} has no headings that are times of day, such as 07:30.")
    times = arrival_times.in_a_grid(read_times(table, table.heading_cells(across, "hour")))
    rows = len(table.rows)
    days = row_periods(table, date) if date else numbered(np.arange(1, rows + 1))
    if days.names is not None and days.question is None:  # Two rows named "Mon" are two days.
        names = {n: days.names[key] for n, key in enumerate(days.keys.tolist(), 1) if key}
        days = Periods(np.where(days.keys > 0, np.arange(1, rows + 1), 0), names)
    days = replace(days, keys=np.repeat(days.keys, len(across)))
    return CallEntries(
        "days-in-rows", days, np.tile(times, rows), offered.read_counts(table, table.block(across))
    )


def _date(table: Table, time: str | None) -> str | None:
    dated = roles.dated_columns(table)
    if time in dated:
        return time
    others = [name for name in dated + roles.period_columns(table) if name != time]
    return roles.first([n for n in others if not says(n, words.END)] or others)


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
    times = np.repeat(arrival_times.in_a_grid(seconds), len(names))
    return CallEntries(
        "days-in-columns", days, times, offered.read_counts(table, table.block(names))
    )
