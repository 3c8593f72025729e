"""Which day or period each row belongs to, and which of them the filters keep."""

import datetime
from dataclasses import dataclass, replace

import numpy as np

from app.data import words
from app.data.arrays import Floats, Integers, Mask
from app.data.cells.dates import MONTHS, split_stamp
from app.data.cells.kinds import cell_kind
from app.data.files.grid import text_of
from app.data.sources import WEEKDAYS, weekday_number
from app.data.tables.date_columns import are_dates, iso, read_timestamps
from app.data.tables.table import Column, Table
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
    if not _holds_dates(column):
        names, index = column.labels()
        if all(name.isdecimal() and len(name) < 10 for name in names):
            keys = np.array([int(name) + 1 for name in names] + [0])
            return Periods(keys[index], dict(zip(keys.tolist(), names, strict=False)))
        return Periods(index + 1, dict(enumerate(names, 1)))
    stamps = read_timestamps(table, column)
    if stamps.question is None:
        return Periods(stamps.days, None, stamps.seconds)
    days, firsts, index = np.unique(stamps.days, return_index=True, return_inverse=True)
    keys = np.where(days > 0, firsts + 1, 0)
    written = [split_stamp(text_of(column.cells[i]))[0].strip(" T,") for i in column.index[firsts]]
    table.note("The dates can be read in more than one order, which changes no figure here.")
    names_by_key = dict(zip(keys.tolist(), written, strict=True))
    return Periods(keys[index], names_by_key, stamps.seconds, stamps.question)


def _holds_dates(column: Column) -> bool:
    cells = [
        c for c in column.cells[:: max(1, len(column.cells) // 100)] if cell_kind(c) != "blank"
    ]
    return 2 * sum(cell_kind(cell) == "date" for cell in cells) >= max(len(cells), 1) or are_dates(
        cells
    )


def row_periods(table: Table, name: str) -> Periods:
    """The periods in a column, taken together with any columns for the year, month or week."""
    column = table.column(name)
    periods = read_periods(table, column if _holds_dates(column) else _with_calendar(table, column))
    dated = periods.keys > 0
    # Reports and merged cells give a date once, above all the rows that it applies to.
    if dated[0] and 2 * dated.sum() <= len(dated) and _fills_down(table, name):
        table.note("A row without a date takes the date above it.")
        above = np.maximum.accumulate(np.where(dated, np.arange(len(dated)), 0))
        return replace(periods, keys=periods.keys[above])
    return periods


def _fills_down(table: Table, name: str) -> bool:
    return any(other != name for other in table.of_kind("time", "text"))


def _with_calendar(table: Table, column: Column) -> Column:
    parts = []
    for meaning in (words.YEAR, words.MONTH, words.WEEK):
        if words.says(column.name, meaning):
            break
        parts += [table.column(n) for n in table.names if words.words_of(n) <= meaning][:1]
    parts = [part for part in parts if words.words_of(part.name)]
    if not parts:
        return column
    parts.append(column)
    rows, index = np.unique([part.index for part in parts], axis=1, return_inverse=True)
    cells = [
        "-".join(_calendar_part(part, i) for part, i in zip(parts, row, strict=True))
        if column.cells[row[-1]] != ""
        else ""
        for row in rows.T
    ]
    return Column(column.name, cells, index.ravel(), column.place)


def _calendar_part(column: Column, cell: int) -> str:
    text = text_of(column.cells[cell])
    if words.says(column.name, words.WEEK) and text.isdecimal():
        return f"W{text}"
    return str(MONTHS.get(words.fold(text), text))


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
