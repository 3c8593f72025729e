"""A table: named columns of data, with what was decided and noticed while reading it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.arrays import Rows
from app.data.cells.kinds import Kind, cell_kind
from app.data.files.grid import Cell, Grid, text_of
from app.data.sources import TableSource
from app.data.tables import headings
from app.data.tables.roll_ups import find_roll_ups
from oracles.errors import InputError, suggestion
from oracles.plurals import counted


@dataclass(frozen=True, eq=False)
class Column:
    """A run of cells: position i holds `cells[index[i]]`, and `place(i)` says where that is."""

    name: str
    cells: Sequence[Cell]
    index: NDArray[np.intp]
    place: Callable[[int], str]

    def quote(self, position: int) -> str:
        text = text_of(self.cells[self.index[position]])
        return f'{self.place(position)}: "{text if len(text) < 60 else text[:60] + "…"}"'

    def refuse(self, wrong: NDArray[np.bool_], complaint: str) -> None:
        """Raise InputError for the first wrong position, if there is one."""
        if count := int(wrong.sum()):
            others = f" The same goes for {counted(count - 1, 'other cell')}." * (count > 1)
            raise InputError(f"{self.quote(int(wrong.argmax()))} {complaint}.{others}")

    def labels(self) -> tuple[list[str], NDArray[np.intp]]:
        """The distinct names in order of appearance, and each position's. A blank is -1."""
        firsts = np.full(len(self.cells), len(self.index))
        np.minimum.at(firsts, self.index, np.arange(len(self.index)))
        numbers: dict[str, int] = {}
        names: list[str] = []
        by_cell = np.full(len(self.cells), -1)
        for cell in np.argsort(firsts):
            if name := text_of(self.cells[cell]):
                by_cell[cell] = numbers.setdefault(name_key(name), len(names))
                if len(numbers) > len(names):
                    names.append(name)
        return names, by_cell[self.index]


def name_key(name: str) -> str:
    """Letter case and a final full stop make no other name, and item 12.0 is item 12."""
    key = words.fold(name).removesuffix(".")
    return key[:-2] if key.endswith(".0") and key[:-2].isdigit() else key


def find_name(wanted: str, names: Sequence[str]) -> int | None:
    """Which of the `names` a user means. A spreadsheet drops a number's leading zeros."""
    for simplify in (name_key, lambda name: name_key(name).lstrip("0")):
        keys = [simplify(name) for name in names]
        if keys.count(simplify(wanted)) == 1:
            return keys.index(simplify(wanted))
    return None


def column_letters(position: int) -> str:
    return (column_letters(position // 26 - 1) if position > 25 else "") + chr(65 + position % 26)


def sought_names(source: TableSource) -> list[str]:
    """The headings that the study mentions."""
    return [value for key, value in source if key.endswith("column") and value]


class Table:
    def __init__(self, grid: Grid, source: TableSource, where: str) -> None:
        self.grid, self.source, self.where = grid, source, where
        self.notes: list[str] = []
        self.settled: dict[str, Any] = {}
        """The choices that the source left open, by key."""
        self.rival_encodings: tuple[str, ...] = ()
        self.rows = np.flatnonzero(grid.codes.any(axis=1))
        if not len(self.rows):
            raise InputError(f"{where} is empty.")
        self._heading_row = self._take_headings()
        self._positions = self._name_columns()
        self.names = list(self._positions)
        self.kinds = self._find_kinds()
        self._drop_other_rows()
        self.kinds = self._find_kinds()
        self._drop_roll_ups()
        self._columns: dict[str, Column] = {}

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def stated(self, key: str) -> Any:
        """What the source says, or None."""
        return getattr(self.source, key, None)

    def choice(self, key: str) -> Any:
        """What the source says, or else what the table has shown so far."""
        stated = self.stated(key)
        return self.settled.get(key) if stated is None else stated

    def of_kind(self, *kinds: Kind) -> list[str]:
        return [name for name in self.names if self.kinds[name] in kinds]

    def lookup(self, name: str) -> str | None:
        """The heading that a user means by `name`, whatever its case, spaces and underscores."""
        if name in self._positions:
            return name
        for simplify in (name_key, lambda text: re.sub(r"[\s_.-]", "", words.fold(text))):
            for heading in self.names:
                if simplify(heading) == simplify(name):
                    return heading
        return None

    def find(self, name: str) -> str:
        heading = self.lookup(name)
        if heading is None:
            raise InputError(f'{self.where} has no column "{name}". {suggestion(name, self.names)}')
        return heading

    def column(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = self.block([name])
        return self._columns[name]

    def block(self, names: Sequence[str]) -> Column:
        """Several columns as one, row after row."""
        codes = self.grid.codes[
            self.rows[:, None], [self._positions[name] for name in names]
        ].ravel()
        cells, index = self.grid.distinct(codes)
        rows, where = self.rows, self.where

        def place(position: int) -> str:
            row, column = divmod(position, len(names))
            return f'{where}, row {rows[row] + 1}, column "{names[column]}"'

        return Column(names[0], cells, index, place)

    def heading_cells(self, names: Sequence[str], meaning: str) -> Column:
        """The headings themselves, for a table that has its dates or times across the top."""
        row = self._heading_row
        cells = list(names) if row is None else [self._cell(row, name) for name in names]
        place = f"{self.where}, the headings"
        return Column(meaning, cells, np.arange(len(names)), lambda _: place)

    def sample(self, name: str, size: int = 200) -> list[Cell]:
        """Cells from the whole length of a column, without the empty ones."""
        codes = self.grid.codes[self.rows[:: max(1, len(self.rows) // size)], self._positions[name]]
        return list(self.grid.cells[codes[codes != 0]])

    def head(self, name: str) -> list[Cell]:
        return [self._cell(row, name) for row in self.rows[:20]]

    def texts(self, row: int) -> list[str]:
        return [text_of(self._cell(row, name)) for name in self.names]

    def _cell(self, row: int, name: str) -> Cell:
        cell: Cell = self.grid.cells[self.grid.codes[row, self._positions[name]]]
        return cell

    def _take_headings(self) -> int | None:
        stated = self.source.header_row
        if stated is None:
            row = headings.find_heading_row(self.grid, self.rows, sought_names(self.source))
        elif stated and stated - 1 not in self.rows:
            raise InputError(f"{self.where}: header_row is {stated}, but that row is empty.")
        else:
            row = stated - 1 if stated else None
        self.settled["header_row"] = 0 if row is None else row + 1
        if row is not None:
            if above := int((self.rows < row).sum()):
                self.note(f"Skipped {counted(above, 'row')} above the headings.")
            self.rows = self.rows[self.rows > row]
        return row

    def _name_columns(self) -> dict[str, int]:
        row = self._heading_row
        used = self.grid.codes[0 if row is None else row :].any(axis=0)
        cells = [""] * self.grid.codes.shape[1] if row is None else self.grid.row(row)
        positions: dict[str, int] = {}
        seen: Counter[str] = Counter()
        for position in np.flatnonzero(used).tolist():
            name = (
                " ".join(text_of(cells[position]).split()) or f"Column {column_letters(position)}"
            )
            unique = name
            while unique in positions:
                seen[name] += 1
                unique = f"{name} ({seen[name] + 1})"
            positions[unique] = position
        return positions

    def _find_kinds(self) -> dict[str, Kind]:
        kinds = headings.column_kinds(self.grid, self.rows, list(self._positions.values()))
        return dict(zip(self.names, kinds, strict=True))

    def _drop_other_rows(self) -> None:
        if len(self.rows) and (empty := int(np.ptp(self.rows)) + 1 - len(self.rows)):
            self.note(f"Skipped {counted(empty, 'empty row')}.")
        positions, kinds = list(self._positions.values()), list(self.kinds.values())
        if self._heading_row is not None and len(self.rows):
            if headings.is_units_row(self.texts(self.rows[0]), kinds):
                self._drop(self.rows[:1], "of units")
            self._drop(self._repeats_of(self._heading_row), "of repeated headings")
        if len(self.rows):
            self._drop(headings.summary_rows(self.grid, self.rows, positions, kinds), "of totals")
        if len(self.rows) and headings.ends_with_sums(self.grid, self.rows, positions):
            self._drop(self.rows[-1:], "that is the sum of those above")
        remarks = 0
        while remarks < min(len(self.rows), 20) and self._is_remark(self.rows[-1 - remarks]):
            remarks += 1
        self._drop(self.rows[len(self.rows) - remarks :], "of remarks below the table")

    def _drop_roll_ups(self) -> None:
        numbers = {name: self._positions[name] for name in self.of_kind("number")}
        wanted = name_key(self.stated("item") or self.stated("queue") or "")
        for name in self.of_kind("text")[:20]:
            for found in find_roll_ups(self.grid, self.rows, self._positions[name], numbers):
                if name_key(found.name) == wanted:
                    continue
                if found.adds_up:
                    self._drop(found.rows, f'of totals, such as "{found.name}" under "{name}"')
                else:
                    self.note(
                        f'The rows with "{found.name}" under "{name}" are not the sum of the '
                        "others, so they count too. If they are totals, remove them."
                    )

    def _repeats_of(self, row: int) -> Rows:
        rows = self.rows
        for position in list(self._positions.values())[:4]:
            if not len(rows):
                break
            codes = self.grid.codes[rows, position]
            heading = self.grid.cells[self.grid.codes[row, position]]
            same = [
                part[self.grid.cells[part] == heading]
                for part in np.array_split(np.flatnonzero(np.bincount(codes)), 20)
            ]
            rows = rows[np.isin(codes, np.concatenate(same))]
        return rows

    def _is_remark(self, row: int) -> bool:
        filled = [(n, text) for n, text in zip(self.names, self.texts(row), strict=True) if text]
        name, text = filled[0]
        if text.startswith("```"):
            return True
        if len(self.names) == 1 or len(filled) > 1 or name != self.names[0]:
            return False
        return cell_kind(text) == "text" and (self.kinds[name] != "text" or ": " in text)

    def _drop(self, rows: Rows, what: str) -> None:
        if len(rows):
            self.rows = self.rows[~np.isin(self.rows, rows)]
            first = f"{'from ' * (len(rows) > 1)}row {rows[0] + 1}"
            self.note(f"Skipped {counted(len(rows), 'row')} {what} ({first}).")
