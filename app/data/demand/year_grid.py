"""A grid of years against months, quarters or weeks, which is one series and not several items."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from app.data import words
from app.data.arrays import Integers
from app.data.cells.dates import MONTHS
from app.data.cells.kinds import cell_kind
from app.data.files.grid import text_of
from app.data.tables.periods import Periods
from app.data.tables.table import Table

_YEAR = re.compile(r"(?:fy ?)?((?:19|20)\d\d)(?:[/-]\d{2,4})?")


def year_column(table: Table, others: Sequence[str], across: Sequence[str]) -> str | None:
    """The column that gives the year to headings such as Jan or Q1."""
    if not across or any(cell_kind(name) == "date" or _year(name) for name in across):
        return None
    for name in others:
        unnamed = name == table.names[0] and not words.says(name, words.ITEM | words.NAME)
        telling = words.says(name, words.YEAR) or (unnamed and _months(across))
        if telling and all(map(_year, _texts(table, name))):
            return name
    return None


def years_across(table: Table, names: Sequence[str]) -> tuple[str, tuple[str, ...]] | None:
    """The column of months and the headings that are years, in a grid that runs downwards."""
    years = tuple(name for name in names if _year(name))
    if len(years) < 2 or len(table.rows) > 12:
        return None
    return next(((name, years) for name in names if _months(_texts(table, name))), None)


def periods_by_row(table: Table, column: str, across: Sequence[str]) -> Periods:
    """The period of each cell, row after row, when each row is a year."""
    years = table.column(column)
    numbers = np.array([_year(text_of(cell)) for cell in years.cells])[years.index]
    years.refuse(numbers == 0, "is not a year")
    return _periods(table, numbers, across, by_row=True)


def periods_by_column(table: Table, column: str, years: Sequence[str]) -> Periods:
    """The same when each column is a year."""
    return _periods(table, np.array(list(map(_year, years))), _texts(table, column), by_row=False)


def _periods(table: Table, years: Integers, parts: Sequence[str], by_row: bool) -> Periods:
    table.note("The years follow one another, as one series.")
    distinct, index = np.unique(years, return_inverse=True)
    names = None
    if months := _months(parts):
        later = np.cumsum(np.diff(months, prepend=0) < 0).tolist()
        if sum(np.diff(months) < 0) != 1 or len(months) < 3:
            later = [0] * len(months)
        if any(later):
            table.note(f'Each year is taken to begin in "{parts[0]}" of the year that it names.')
        firsts = list(zip(later, months, strict=True))
        keys = np.array(
            [[datetime.date(y + n, m, 1).toordinal() for n, m in firsts] for y in distinct.tolist()]
        )
    else:
        names = dict(enumerate((f"{year} {part}" for year in distinct for part in parts), 1))
        keys = np.array(list(names)).reshape(len(distinct), -1)
    return Periods((keys[index] if by_row else keys[index].T).ravel(), names)


def _texts(table: Table, name: str) -> list[str]:
    column = table.column(name)
    return [text_of(column.cells[i]) for i in column.index[:200]]


def _year(text: str) -> int:
    found = _YEAR.fullmatch(words.fold(text))
    return int(found[1]) if found else 0


def _months(names: Sequence[str]) -> list[int]:
    """Their numbers, if the names are all different months."""
    if list(names) == [str(month) for month in range(1, 13)]:
        return list(range(1, 13))
    months = [MONTHS.get(words.fold(name).rstrip("."), 0) for name in names]
    return months if all(months) and len(set(months)) == len(months) else []
