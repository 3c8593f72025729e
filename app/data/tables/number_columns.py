"""Reads a column of numbers, settling the decimal mark from the table's own evidence."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from app.data import limits
from app.data.arrays import Floats
from app.data.cells.numbers import is_blank, number
from app.data.files.grid import Cell
from app.data.tables.column import Column
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError

_EITHER_WAY = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}\D*")


def read_numbers(table: Table, column: Column, whole: bool = False) -> Floats:
    """The values, with NaN for a blank. Anything else is refused."""
    values, wrong = try_numbers(table, column, whole)
    column.refuse(wrong, "is not a number")
    return values


def try_numbers(
    table: Table, column: Column, whole: bool = False
) -> tuple[Floats, NDArray[np.bool_]]:
    """The values, and which cells are neither a number nor blank. `whole` numbers are expected."""
    mark = decimal_mark(table, column, whole)
    values = np.fromiter((_value(cell, mark) for cell in column.cells), float)[column.index]
    wrong = np.abs(values) > limits.LARGEST_QUANTITY
    values[wrong] = np.nan
    return values, wrong


def _value(cell: Cell, mark: str) -> float:
    value = number(cell, mark)
    if value is None:
        return np.nan if is_blank(cell) else np.inf
    return value


def decimal_mark(table: Table, column: Column, whole: bool = False) -> str:
    if table.source.decimal_mark:
        return table.source.decimal_mark
    marked = _with_marks(column.cells)
    if not marked:
        return "point"
    mark = _shown_by(marked)
    doubtful = [text for text in marked if _EITHER_WAY.fullmatch(text)]
    if mark is None and doubtful:
        others = (cell for name in table.of_kind("number")[:50] for cell in table.sample(name))
        mark = _shown_by(_with_marks(others)) or _shown_by_habit(table, column, doubtful, whole)
        if mark is None:
            raise _question(column, doubtful[0])
    if mark and table.settled.setdefault("decimal_mark", mark) != mark:
        table.settled["decimal_mark"] = None  # The columns differ, so no one choice can be saved.
    return mark or "point"


def _with_marks(cells: Iterable[Cell]) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)]


def _shown_by(texts: list[str]) -> str | None:
    """The mark under which the most texts are numbers that would not be under the other."""
    votes: Counter[str] = Counter()
    for text in texts:
        marks = [mark for mark in ("point", "comma") if number(text, mark) is not None]
        if len(marks) == 1:
            votes[marks[0]] += 1
            if votes[marks[0]] > 1000:
                break
    return votes.most_common(1)[0][0] if votes else None


def _shown_by_habit(table: Table, column: Column, doubtful: list[str], whole: bool) -> str | None:
    """Whether 1.100 has a thousands mark, going by the way the other numbers are written."""
    marks = {"," if "," in text else "." for text in doubtful}
    bare = [cell for cell in column.cells if isinstance(cell, str) and cell.isdecimal()]
    if len(marks) > 1 or any(len(text) > 3 for text in bare):
        return None
    # A format that writes 850 without decimals would have written 1.100 as 1.1.
    padded = any(text.endswith("0") for text in doubtful) and any(int(text) for text in bare)
    quoted = bool(bare) and marks == {","} and table.choice("separator") == "comma"
    if whole or padded or quoted:
        table.note(f'Read "{doubtful[0]}" as {re.sub("[.,]", "", doubtful[0])}.')
        return "point" if marks == {","} else "comma"
    return None


def _question(column: Column, text: str) -> AmbiguousInputError:
    position = int(np.argmax(column.index == column.cells.index(text)))
    return AmbiguousInputError(
        f"{column.quote(position)} can be read in two ways. Which is the decimal mark?",
        "decimal_mark",
        [(mark, f"the number is {number(text, mark):g}") for mark in ("point", "comma")],
    )
