"""Which day or period each row belongs to, and which of them the filters keep."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from app.data import words
from app.data.arrays import Floats, Integers, Mask, joint_keys
from app.data.cells.calendar_parts import Part, first_days, in_calendar_order
from app.data.cells.dates import MONTHS, WEEK_ENDING, split_stamp
from app.data.cells.kinds import cell_kind
from app.data.cells.numbers import is_blank
from app.data.files.grid import Cell, text_of
from app.data.sources import WEEKDAYS, weekday_number
from app.data.tables.calendar_columns import parts_down_to
from app.data.tables.column import Column
from app.data.tables.date_columns import are_dates, iso, read_timestamps
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError, InputError
from oracles.plurals import counted


@dataclass(frozen=True, eq=False)
class Periods:
    """Position i is in period `keys[i]`, or in none if that is 0."""

    keys: Integers
    names: dict[int, str] | None = None
    """None when the keys are the ordinals of dates."""
    seconds: Floats | None = None
    question: AmbiguousInputError | None = None
    ending: bool = False
    """Whether a week is named by its last day."""

    def label(self, key: int) -> str:
        return iso(key) if self.names is None else self.names[key]

    def need_dates(self, table: Table, purpose: str) -> None:
        if self.question:
            raise self.question
        if self.names is not None:
            raise InputError(f"{table.where} has no dates, which {purpose} needs.")


def numbered(keys: Integers) -> Periods:
    return Periods(keys, {key: str(key) for key in range(1, int(keys.max(initial=0)) + 1)})


def read_periods(table: Table, column: Column) -> Periods:
    """Dates where the cells are dates, and otherwise names such as "Week 7"."""
    column = _with_weeks_marked(column)
    if not _holds_dates(column):
        names, index = column.labels()
        if all(name.isdecimal() and len(name) < 10 for name in names) and not _wrap_round(names):
            keys = np.array([int(name) + 1 for name in names] + [0])
            return Periods(keys[index], dict(zip(keys.tolist(), names, strict=False)))
        return Periods(index + 1, dict(enumerate(names, 1)))
    stamps = read_timestamps(table, column)
    if stamps.question is None:
        return Periods(stamps.days, None, stamps.seconds, ending=_names_last_days(column))
    days, firsts, index = np.unique(stamps.days, return_index=True, return_inverse=True)
    keys = np.where(days > 0, firsts + 1, 0)
    if len(days) > 1 and (np.diff(firsts[days > 0]) < 0).all():
        keys = np.where(days > 0, len(index) - firsts, 0)  # The newest comes first.
    written = [split_stamp(text_of(column.cells[i]))[0].strip(" T,") for i in column.index[firsts]]
    table.note("The dates can be read in more than one order, which changes no figure here.")
    names_by_key = dict(zip(keys.tolist(), written, strict=True))
    return Periods(keys[index], names_by_key, stamps.seconds, stamps.question)


def _wrap_round(numbers: list[str]) -> bool:
    """True of weeks 51, 52, 1, 2, which are in the order of time as they stand."""
    jumps = [(a, b) for a, b in pairwise(map(int, numbers)) if b != a + 1]
    return len(numbers) > 3 and jumps in ([(12, 1)], [(13, 1)], [(52, 1)], [(53, 1)])


def _with_weeks_marked(column: Column) -> Column:
    """202407 is a week, and not July, under "Week" or beside 202413."""
    found = []
    for cell in column.cells:
        found.append(re.fullmatch(r"((?:19|20)\d\d)[-/._ ]?([0-4]\d|5[0-3])", text_of(cell)))
        if not found[-1] and not is_blank(cell):
            return column
    past_december = any(int(parts[2]) > 12 for parts in found if parts)
    is_day = not words.says(column.name, words.WEEK) and are_dates(list(column.cells))
    if is_day or not (past_december or words.says(column.name, words.WEEK)):
        return column
    return replace(column, cells=[f"{parts[1]}-W{parts[2]}" if parts else "" for parts in found])


def _names_last_days(column: Column) -> bool:
    text = next((text_of(cell) for cell in column.cells if not is_blank(cell)), "")
    return words.says(column.name, words.END) or any(
        WEEK_ENDING.match(words.fold(text)) for text in (text, column.name)
    )


def _holds_dates(column: Column) -> bool:
    cells = column.cells[:: max(1, len(column.cells) // 100)]
    cells = [cell for cell in cells if cell_kind(cell) != "blank"]
    dates = sum(cell_kind(cell) == "date" for cell in cells)
    return (2 * dates >= max(len(cells), 1) or are_dates(cells)) and not _lack_a_year(column.cells)


def _lack_a_year(cells: Sequence[Cell]) -> bool:
    """Whether "15-Jan" is a day. As January 2015 and the like, the months would lie far apart."""
    months = set()
    for text in filter(None, map(text_of, cells)):
        found = re.fullmatch(r"(\d\d?)\W*([^\W\d]+)\.?|([^\W\d]+)\W*(\d\d?)", words.fold(text))
        if not found or (number := int(found[1] or found[4])) > 31:
            return False
        months.add(12 * number + MONTHS.get(found[2] or found[3], 0))
    one_year_apart = {month % 12 for month in months} == {min(months, default=0) % 12}
    return len(months) > 2 and (one_year_apart or max(months) - min(months) > 3 * len(months) + 36)


def row_periods(table: Table, name: str) -> Periods:
    """The periods in a column, taken together with any columns for the year, month or week."""
    return table.remember(("periods", name), lambda: _row_periods(table, name))


def _row_periods(table: Table, name: str) -> Periods:
    column = _with_weeks_marked(table.column(name))
    parts = {} if _holds_dates(column) else parts_down_to(table, name)
    if len(parts) > 1:
        table.note("Read together: " + " and ".join(f'"{n}"' for n in parts.values()) + ".")
        return joined_periods(table, {part: table.column(n) for part, n in parts.items()})
    periods = read_periods(table, column)
    dated = periods.keys > 0
    # Reports give a date once, above all the rows that it applies to.
    has_inner_key = any(other != name for other in table.of_kind("time", "text"))
    has_other_dates = len(table.of_kind("date")) > 1
    if dated[0] and 2 * dated.sum() <= len(dated) and has_inner_key and not has_other_dates:
        table.note("A row without a date takes the date above it.")
        above = np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))
        return replace(periods, keys=periods.keys[above])
    return periods


def joined_periods(table: Table, columns: Mapping[Part, Column]) -> Periods:
    """The periods that a year, a month and so on name together, at each position of the columns."""
    key = joint_keys(*(column.index for column in columns.values()))
    _, firsts, index = np.unique(key, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    texts = [
        {part: text_of(column.cells[column.index[first]]) for part, column in columns.items()}
        for first in firsts[order].tolist()
    ]
    whole = [n for n, parts in enumerate(texts) if not any(map(is_blank, parts.values()))]
    keys, names = np.zeros(len(texts), np.int64), None
    named = [texts[n] for n in whole]
    if (dates := first_days(named)) is not None:
        keys[order[whole]] = dates.days
        if dates.year_begins:
            table.note(
                f'Each year is taken to begin in "{dates.year_begins}" of the year it names.'
            )
    else:
        labels = [" ".join(parts.values()) for parts in named]
        places = {label: n for n, label in enumerate(in_calendar_order(named, labels), 1)}
        keys[order[whole]] = [places[label] for label in labels]
        names = {n: label for label, n in places.items()}
    return Periods(keys[index], names)


def share_of_steps_that_skip(days: Integers) -> float:
    """How often the next of some distinct dates is later than a regular calendar would have it."""
    steps, length = np.diff(days), period_length(days)
    if length in ("week", "month"):
        return float((steps > (7 if length == "week" else 35)).mean())
    usual = np.median(steps)
    if usual >= 5 and (np.abs(steps - usual) <= 0.15 * usual).mean() >= 0.7:
        return 0.0  # Fortnights, quarters, or weeks that holidays shift by a day.
    counts = np.bincount(days % 7, minlength=7)
    usual_weekdays = np.flatnonzero(counts > counts.max() / 4)
    open_days = np.cumsum(np.isin(np.arange(days[0], days[-1] + 1) % 7, usual_weekdays))
    return float((np.diff(open_days[days - days[0]]) > 1).mean())


def kept_by_filters(table: Table, periods: Periods, keys: Integers) -> Mask:
    """Which of the periods `keys` pass the source's weekdays, from_date and to_date."""
    source = table.source
    keep = np.ones(len(keys), bool)
    if source.weekdays:
        keep &= np.isin(
            _weekdays(table, periods, keys), [WEEKDAYS.index(d) for d in source.weekdays]
        )
    if source.from_date or source.to_date:
        periods.need_dates(table, "a range of dates")
        first = datetime.date.fromisoformat(source.from_date or "0001-01-01").toordinal()
        last = datetime.date.fromisoformat(source.to_date or "9999-12-31").toordinal()
        keep &= (keys >= first) & (keys <= last)
    if not keep.any():
        raise InputError(
            f"{table.where} runs from {periods.label(int(keys.min()))} to "
            f"{periods.label(int(keys.max()))}, and none of it is on the chosen weekdays and dates."
        )
    if not keep.all():
        table.note(f"The filters keep {keep.sum():,} of {counted(len(keys), 'date')}.")
    return keep


def _weekdays(table: Table, periods: Periods, keys: Integers) -> Integers:
    if periods.names is not None:
        named = [weekday_number(periods.names[key]) for key in keys.tolist()]
        if None not in named:
            return np.array(named)
    periods.need_dates(table, "a choice of weekdays")
    return (keys - 1) % 7


def period_length(days: Integers) -> str:
    """What distinct dates in order stand for: "day", "week", "month" or just "period"."""
    gaps = np.diff(days)
    if not len(gaps):
        return "day"
    if 28 <= gaps.min() <= 31 and (len(gaps) == 1 or (gaps % 7).any()):
        return "month"
    months = np.round(gaps / 30.44).astype(np.int64)
    if (group_bounds(days, "month")[0] == days).all() and np.gcd.reduce(months) == 1:
        return "month"
    if gaps.min() == 7 and not (gaps % 7).any():
        return "week"
    return "day" if gaps.min() < 7 else "period"


def group_bounds(days: Integers, length: str) -> tuple[Integers, Integers]:
    """The first and the last day of the week or month that each day is in."""
    if length == "week":
        return days - (days - 1) % 7, days - (days - 1) % 7 + 6
    zero = datetime.date(1970, 1, 1).toordinal()
    months = (days - zero).astype("datetime64[D]").astype("datetime64[M]")
    first, after = ((months + n).astype("datetime64[D]").astype(np.int64) + zero for n in (0, 1))
    return first, after - 1
