"""Finds a queue, shop or item such as "All", whose numbers only repeat those of the others."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.arrays import Floats, Mask, Rows
from app.data.cells.numbers import number
from app.data.files.grid import Grid, text_of

_MEANING = words.ALL | words.TOTAL
_WORD = re.compile(rf"\b({'|'.join(sorted(_MEANING))})\b", re.IGNORECASE)
_MOST_NAMES = 100_000
_NOT_ADDED = words.ATTRIBUTE | words.YEAR


@dataclass(frozen=True, eq=False)
class RollUp:
    name: str
    rows: Rows
    adds_up: bool


def find_roll_ups(
    grid: Grid, rows: Rows, column: int, number_columns: dict[str, int]
) -> Iterator[RollUp]:
    """The names in a column that stand for other rows, or that say so but do not add up."""
    codes = grid.codes[rows, column]
    used = np.flatnonzero(np.bincount(codes))
    if len(used) > _MOST_NAMES or not number_columns:
        return
    together = "\n".join(map(str, grid.cells[used])).casefold()
    if not any(word in together for word in _MEANING):
        return
    by_name: dict[str, list[int]] = {}
    for code in used[used > 0].tolist():
        by_name.setdefault(words.fold(text_of(grid.cells[code])), []).append(code)
    telling = [name for name in by_name if _WORD.search(name)]
    subtotals = [name for name in telling if _subtotal_of(name) in by_name]
    if subtotals:
        theirs = np.isin(codes, [code for name in subtotals for code in by_name[name]])
        yield RollUp(text_of(grid.cells[codes[theirs][0]]), rows[theirs], True)
        rows, codes = rows[~theirs], codes[~theirs]
    others = len(by_name) - len(subtotals) - 1
    measures = [c for name, c in number_columns.items() if not words.says(name, _NOT_ADDED)]
    for name in sorted(set(telling) - set(subtotals), key=lambda name: (len(name), name))[:5]:
        own, plain = np.isin(codes, by_name[name]), _says_only_all(name)
        if others >= (1 if plain else 2):
            adds_up = _adds_up(grid, grid.codes[rows[:, None], measures], own, plain)
            if adds_up or plain:
                yield RollUp(text_of(grid.cells[by_name[name][0]]), rows[own], adds_up)


def _says_only_all(name: str) -> bool:
    """True of "(All)", but not of "All shops" or "All Bran", which their numbers tell apart."""
    return words.fold(name).strip("()[]<>*:.- ") in _MEANING


def _subtotal_of(name: str) -> str | None:
    """The "bread" in "bread total", as a spreadsheet labels its subtotals."""
    start, _, last = name.rpartition(" ")
    return start if last in words.TOTAL else None


def _adds_up(grid: Grid, codes: NDArray[np.int32], own: NDArray[np.bool_], plain: bool) -> bool:
    cells, index = grid.distinct(codes.ravel())
    for mark in ("point", "comma"):
        values = np.array([number(cell, mark) or 0.0 for cell in cells])[index].reshape(codes.shape)
        ours, theirs = values[own].sum(axis=0), values[~own].sum(axis=0)
        equal = (ours > 0) & np.isclose(ours, theirs, rtol=0.005 if plain else 1e-9)
        # One number that matches may be chance.
        telling = np.count_nonzero(values[own][:, equal]) >= 3
        widespread = own.sum() >= 3 or 2 * equal.sum() > np.count_nonzero(ours)
        if equal.any() and (plain or (telling and widespread)):
            return True
    return False


def roll_up_column(names: list[str], values: Floats) -> str | None:
    """The column such as "All" that is the sum of the others in every row of `values`."""
    for name, own in zip(names, values.T, strict=True):
        telling = _says_only_all(name) or (len(names) > 2 and _WORD.search(name))
        if telling and own.any() and np.allclose(own, values.sum(axis=1) - own, rtol=0.005):
            return name
    return None


def subtotals(values: Floats) -> Mask:
    """The rows that add up their neighbours below or above, whatever they are called."""
    below, above = _sums_of_rows_above(values[::-1])[::-1], _sums_of_rows_above(values)
    # A grand total stands last, wherever the other sums do. Each level of them counts it again.
    others = values[:-1].sum(axis=0)
    if len(values) > 3 and any(np.allclose(others, n * values[-1]) for n in (2, 3, 4)):
        inner = _sums_of_rows_above(values[-2::-1])[::-1]
        below = np.append(inner, True) if inner.any() else below
    return below if below.sum() >= above.sum() else above


def _sums_of_rows_above(values: Floats) -> Mask:
    """A sum stands in for its terms from then on, so groups within groups are found too."""
    # Unequal weights make one number of a row, which other rows will hardly share.
    sizes = np.abs(values) @ np.sqrt(np.arange(2, values.shape[1] + 2))
    terms = np.zeros(len(values), np.int64)
    stack: list[int] = []
    running = [0.0]
    for row in np.flatnonzero(sizes).tolist():
        start = bisect_left(running, running[-1] - sizes[row] * (1 + 1e-6))
        close = start < len(stack) and running[-1] - running[start] > sizes[row] * (1 - 1e-6)
        if close and np.allclose(values[stack[start:]].sum(axis=0), values[row]):
            terms[row] = len(stack) - start
            del stack[start:], running[start + 1 :]
        stack.append(row)
        running.append(running[-1] + sizes[row])
    # Small numbers add up by chance. The digits that had to match measure how unlikely that is.
    bits = np.log2(1 + np.abs(values)).sum(axis=1)
    sums = terms > 1
    every_row_is_in_a_group = bool(terms[stack].all())
    if every_row_is_in_a_group and bits[sums].sum() >= 14 and bits[terms > 0].mean() >= 6:
        return np.asarray(terms > 0)
    return np.asarray(sums & (bits >= 30))
