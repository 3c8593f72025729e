"""The cells of a sheet or text file, held as codes so that each distinct value is parsed once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.data import limits

Cell = str | float
"""Text, or a number that a workbook stores as a number."""

# A single call into C holds the interpreter lock, so each gets only so much work. Small
# codebooks also stay in the processor's cache, which about halves the time.
_BATCH_CELLS = 2_000
_CODEBOOK_SIZE = 10_000


@dataclass(frozen=True, eq=False)
class Grid:
    """Row r, column c holds `cells[codes[r, c]]`. Code 0 is blank; a value may have many codes."""

    codes: NDArray[np.int32]
    cells: NDArray[np.object_]

    def row(self, number: int) -> list[Cell]:
        return list(self.cells[self.codes[number]])

    def distinct(self, codes: NDArray[np.int32]) -> tuple[list[Cell], NDArray[np.intp]]:
        """The values behind `codes`, and which one each has. Past 100,000, values may repeat."""
        present = np.zeros(len(self.cells), bool)
        present[codes] = True
        used = np.flatnonzero(present)
        numbers = np.zeros(len(self.cells), np.intp)
        known: defaultdict[Cell, int] = defaultdict(count().__next__)
        rest: list[Cell] = []
        for start in range(0, len(used), _CODEBOOK_SIZE):
            part = used[start : start + _CODEBOOK_SIZE]
            if len(known) < 100_000:
                numbers[part] = list(map(known.__getitem__, self.cells[part]))
            else:
                numbers[part] = len(known) + len(rest) + np.arange(len(part))
                rest.extend(self.cells[part])
        rest[:0] = known
        return rest, numbers[codes]


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)


def encode(
    rows: Iterable[Sequence[Any]], tidy: Callable[[list[Any]], list[Cell]], where: str
) -> Grid:
    blocks: list[NDArray[np.int32]] = []
    shelves = [np.array([""], dtype=object)]
    used, batches = 1, _batches(rows, where)
    while True:
        codebook: defaultdict[Any, int] = defaultdict(count().__next__)
        fresh = []
        for batch in batches:
            flat = map(codebook.__getitem__, chain.from_iterable(batch))
            fresh.append(np.fromiter(flat, np.int32).reshape(len(batch), -1))
            if len(codebook) > _CODEBOOK_SIZE:
                break
        if not fresh:
            return Grid(_stacked(blocks), _joined(shelves))
        shelf = np.fromiter(tidy(list(codebook)), object, len(codebook))
        first, used = used, used + len(shelf)
        codes = np.where(shelf == "", 0, np.arange(first, used)).astype(np.int32)
        blocks.extend(codes[block] for block in fresh)
        shelves.append(shelf)


def _batches(rows: Iterable[Sequence[Any]], where: str) -> Iterator[list[Sequence[Any]]]:
    """Runs of rows, padded to one width."""
    batch: list[Sequence[Any]] = []
    width, height = 1, 0
    for row in rows:
        if len(row) > width or len(batch) * width > _BATCH_CELLS:
            height += len(batch)
            width = max(width, len(row))
            limits.check(where, width, limits.COLUMNS, "columns")
            limits.check(where, height, limits.ROWS, "rows")
            limits.check(where, height * width, limits.CELLS, "cells")
            if batch:
                yield batch
            batch = []
        batch.append(row if len(row) == width else [*row, *[""] * (width - len(row))])
    if batch:
        yield batch


def _stacked(blocks: list[NDArray[np.int32]]) -> NDArray[np.int32]:
    codes = np.zeros((sum(map(len, blocks)), blocks[-1].shape[1] if blocks else 0), np.int32)
    top = 0
    for block in blocks:
        codes[top : top + len(block), : block.shape[1]] = block
        top += len(block)
    return codes


def _joined(shelves: list[NDArray[np.object_]]) -> NDArray[np.object_]:
    cells = np.empty(sum(map(len, shelves)), object)
    top = 0
    for shelf in shelves:
        cells[top : top + len(shelf)] = shelf
        top += len(shelf)
    return cells
