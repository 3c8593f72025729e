"""Finds the table within a grid: its row of headings, and the rows that are not data."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.arrays import Mask, Rows
from app.data.cells.calendar_parts import year_of
from app.data.cells.kinds import Kind, cell_kind
from app.data.cells.numbers import number
from app.data.files.grid import Cell, Grid, text_of

_TOP_ROWS = 60
_UNIT = re.compile(
    r"[(\[].*[)\]]|units?|pcs|kg|s|sec|min|%|#|-|[$€£]|text|[dmyhs]{1,4}([-/.:][dmyhs]{2,4})+", re.I
)
_SUMMARY_WORD = re.compile(rf"\b({'|'.join(sorted(words.SUMMARY))})\b", re.IGNORECASE)
_AMONG_DATES = words.SUMMARY | words.ALL | {"ergebnis", "todate"}
"""Words that mark a total where a date or a time should be, but might elsewhere be a name."""
_WORD_AMONG_DATES = re.compile(rf"\b({'|'.join(sorted(_AMONG_DATES))}|to[ -]date)\b", re.IGNORECASE)
_NO_LETTERS = str.maketrans("", "", "0123456789-:./ ")
_KEY_HEADINGS = words.ITEM | words.PERIOD | words.NAME
_NOT_A_ROW = re.compile(r"```.*|sep=.?", re.IGNORECASE)


def column_kinds(grid: Grid, rows: Rows, columns: Sequence[int]) -> list[Kind]:
    """What each column mostly holds, judged from cells spread over its length."""
    kinds: list[Kind] = []
    spread = rows[:: max(1, len(rows) // 5000)]
    for column in columns:
        codes = grid.codes[spread, column]
        codes = codes[codes != 0]
        cells = grid.cells[codes]
        kind = _usual_kind(cells)
        if kind == "text" and any(_WORD_AMONG_DATES.search(str(cell)) for cell in cells[:200]):
            # Where each date is given once, its subtotals are as many as the dates.
            rest = _usual_kind(cells[[not _WORD_AMONG_DATES.search(str(cell)) for cell in cells]])
            kind = rest if rest in ("date", "time") else kind
        kinds.append(kind)
    return kinds


def _usual_kind(cells: NDArray[np.object_]) -> Kind:
    tally = Counter(map(cell_kind, cells[:: max(1, len(cells) // 40)]))
    del tally["blank"]
    return min(tally, key=lambda kind: (-tally[kind], kind == "text"), default="blank")


def find_heading_row(grid: Grid, rows: Rows, sought: Sequence[str]) -> int | None:
    """The row that names the columns, from among the `rows` that have something in them."""
    kinds = column_kinds(grid, rows[min(len(rows) // 2, _TOP_ROWS) :], range(grid.codes.shape[1]))
    top = {int(r): grid.row(r) for r in rows[:_TOP_ROWS]}
    top = {r: cells for r, cells in top.items() if not _NOT_A_ROW.fullmatch(text_of(cells[0]))}
    width = sum(kind != "blank" for kind in kinds)
    wide = [r for r, cells in top.items() if 2 * _filled(cells) >= width]
    first_data = next((r for r in top if _is_data(top[r], kinds)), None)
    if first_data is None:
        return max(wide[:10], key=lambda r: _filled(top[r]), default=None)
    above = [r for r in wide if r < first_data]
    # Export details such as "Store, 12" can pass for data, but a row of known words follows them.
    above += [r for r in wide[:12] if r > first_data and _names_columns(top[r], kinds, sought)][:1]
    best = max(above, key=lambda r: (*_merit(top[r], sought), r), default=None)
    if best is not None and best > first_data:
        best = min(r for r in above if top[r] == top[best])
    start = next((r for r in wide if r >= first_data), first_data)
    if best is None or (best < start and _filled(top[best]) < _filled(top[start]) - 1):
        return start if len(top) > 1 and _numbers_are_names(top[start], kinds) else best
    return best


def _filled(cells: Sequence[Cell]) -> int:
    return sum(cell != "" for cell in cells)


def _is_data(cells: Sequence[Cell], kinds: Sequence[Kind]) -> bool:
    pairs = [
        (cell_kind(cell), kind)
        for cell, kind in zip(cells, kinds, strict=True)
        if kind not in ("text", "blank") and cell_kind(cell) != "blank"
    ]
    # Numbers may be headings too, such as item numbers. The first cell then gives the row away.
    first, kind = next(
        ((c, k) for c, k in zip(cells, kinds, strict=True) if k != "blank"), ("", "")
    )
    if kind in ("date", "time") and cell_kind(first) in ("text", "blank"):
        return False
    if cell_kind(first) == "text" and words.fold(text_of(first)) in _KEY_HEADINGS:
        return False
    return 2 * sum(found == kind for found, kind in pairs) > len(pairs)


def _names_columns(cells: Sequence[Cell], kinds: Sequence[Kind], sought: Sequence[str]) -> bool:
    named = [cell for cell, kind in zip(cells, kinds, strict=True) if kind != "blank"]
    return (
        len(named) > 1
        and all(cell_kind(c) == "text" for c in named)
        and any(_merit(named, sought)[::2])
    )


def _merit(cells: Sequence[Cell], sought: Sequence[str]) -> tuple[int, int, int]:
    names = {words.fold(text_of(cell)) for cell in cells} - {""}
    plain = [name for name in names if not _UNIT.fullmatch(name) and not name.endswith(":")]
    known = sum(words.says(name, words.KNOWN) for name in plain[:50])
    return len(names & {words.fold(name) for name in sought}), len(plain), known


def _numbers_are_names(cells: Sequence[Cell], kinds: Sequence[Kind]) -> bool:
    """Whether a row like the data is headings all the same: periods 1, 2, 3, or serial dates."""
    values = [number(cell, "point") for cell in cells[1:]]
    steps = [b - a for a, b in pairwise(value for value in values if value is not None)]
    if len(steps) < 2 or (cell_kind(cells[0]) == "number" and kinds[0] == "number"):
        return False
    return set(steps) == {1} or (min(steps) > 0 and min(v for v in values if v is not None) > 20000)


def is_units_row(cells: Sequence[Cell], kinds: Sequence[Kind]) -> bool:
    if set(cells) <= {"-", ""} and len(cells) > 1:
        return True
    under_values = [
        text_of(cell)
        for cell, kind in zip(cells, kinds, strict=True)
        if kind not in ("text", "blank") and cell_kind(cell) != "blank"
    ]
    if not under_values or any(cell_kind(text) != "text" for text in under_values):
        return False
    return len(under_values) > 1 or bool(_UNIT.fullmatch(under_values[0]))


def given_once(grid: Grid, rows: Rows, columns: Sequence[int]) -> tuple[list[int], Mask]:
    """The leading columns that name groups of rows, as merged cells do, and the groups' rows."""
    outer: list[int] = []
    for column in columns if len(rows) > 3 else ():
        codes = grid.codes[rows, column]
        filled = codes != 0
        if not outer and (not filled[0] or filled.mean() > 0.6):
            break
        cells = grid.cells[codes[filled]]
        if filled.mean() > 0.6:
            # The same dates, months or measures come round in each group.
            counts_up = all(number(cell, "point") in range(1, 54) for cell in cells[:200])
            is_key = counts_up or _usual_kind(cells) != "number"
            repeats = len(set(cells)) <= 0.75 * len(cells) or _usual_kind(cells) != "text"
            under_years = year_of(text_of(grid.row(rows[0])[outer[0]])) is not None
            return outer if is_key and (repeats or under_years) else [], filled
        if (cells[1:] == cells[:-1]).any():
            break
        outer.append(column)
    return [], np.zeros(len(rows), bool)


def is_total(text: str) -> bool:
    """Whether a text is the word "total" and nothing more, unlike the item "Total Care"."""
    return words.fold(text).strip(":.* ").removeprefix("grand ").replace("-", "") in words.TOTAL


def summary_rows(grid: Grid, rows: Rows, columns: Sequence[int], kinds: Sequence[Kind]) -> Rows:
    """The rows of totals or averages, wherever they stand."""
    found = np.zeros(len(rows), bool)
    for position, (column, kind) in enumerate(zip(columns[:6], kinds, strict=False)):
        codes = grid.codes[rows, column]
        holds_keys = kind in ("date", "time") or (kind == "number" and position == 0)
        totals = [
            code
            for code, text in _summary_cells(grid, codes, kind in ("date", "time"))
            if holds_keys or is_total(text) or (position == 0 and _is_summary(text))
        ]
        # A queue called "Total" in every row is all the data there is.
        if totals and not (theirs := np.isin(codes, totals)).all():
            found |= theirs
    return rows[found]


def ends_with_sums(grid: Grid, rows: Rows, columns: Sequence[int]) -> bool:
    """Whether the last row adds up the others, under no label or one such as "Total sales"."""
    last = {c: cell for c in columns if (cell := grid.cells[grid.codes[rows[-1], c]]) != ""}
    numbers = [column for column, cell in last.items() if cell_kind(cell) == "number"]
    labelled = any(_SUMMARY_WORD.search(str(cell)) for cell in last.values())
    if not numbers or len(rows) > 100_000 or not (labelled or len(numbers) == len(last)):
        return False
    cells = (grid.cells[grid.codes[rows, column]] for column in numbers[:9])
    if labelled:
        return any(_last_is_sum(column, terms_needed=2, least=0) for column in cells)
    return all(_last_is_sum(column, terms_needed=5, least=50) for column in cells)


def _last_is_sum(cells: Iterable[Cell], terms_needed: int, least: float) -> bool:
    """A small sum of few terms may be a coincidence."""
    for mark in ("point", "comma"):
        *terms, last = (number(cell, mark) or 0 for cell in cells)
        if (
            sum(map(bool, terms)) >= terms_needed
            and last >= least
            and math.isclose(sum(terms), last)
        ):
            return True
    return False


def _is_summary(text: str) -> bool:
    return words.fold(text).strip(":. ") in words.SUMMARY


def _summary_cells(
    grid: Grid, codes: NDArray[np.int32], among_dates: bool
) -> Iterator[tuple[int, str]]:
    meaning = _AMONG_DATES if among_dates else words.SUMMARY
    pattern = _WORD_AMONG_DATES if among_dates else _SUMMARY_WORD
    used = np.flatnonzero(np.bincount(codes))
    for start in range(0, len(used), 20_000):
        part = used[start : start + 20_000]
        texts = list(map(str, grid.cells[part]))
        together = "".join(texts).translate(_NO_LETTERS).casefold()
        if any(word in together for word in meaning):
            pairs = zip(part.tolist(), texts, strict=True)
            yield from (pair for pair in pairs if pattern.search(pair[1]))
