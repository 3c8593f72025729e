"""A table: named columns of data, with what was decided and noticed while reading it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.arrays import Mask, Rows
from app.data.cells.kinds import Kind, cell_kind
from app.data.files.grid import Cell, Grid, text_of
from app.data.sources import TableSource
from app.data.tables import headings
from app.data.tables.column import Column, column_letters, name_key
from app.data.tables.roll_ups import find_roll_ups
from app.data.tables.stacked_headings import find_stack
from oracles.errors import Answer, InputError, suggestion
from oracles.plurals import counted

T = TypeVar("T")


def sought_names(source: TableSource) -> list[str]:
    """The headings that the study mentions."""
    return [value for key, value in source if key.endswith("column") and value]


class Table:
    def __init__(
        self, grid: Grid, source: TableSource, where: str, known_headings: Sequence[str] = ()
    ) -> None:
        """`known_headings` are those of a format whose files do not carry them."""
        self.grid, self.source, self.where = grid, source, where
        self.notes: list[str] = []
        self.settled: dict[str, Any] = {}
        """The choices that the source left open, by key."""
        self.alternatives: list[Answer] = []
        """Readings that are less likely than this one, but that a user may have meant."""
        self.rival_encodings: tuple[str, ...] = ()
        self.rows = np.flatnonzero(grid.codes.any(axis=1))
        if not len(self.rows):
            raise InputError(f"{where} is empty.")
        self._remembered: dict[object, Any] = {}
        self.total_row = self.rows[:0]
        """The last row, if it is the table's only total."""
        self._heading_row: int | None = None
        self.settled["header_row"] = 0
        levels = [(name,) for name in known_headings] or self._take_headings()
        self.headings = levels
        self._positions = self._name_columns([" ".join(texts) for texts in levels])
        self.names = list(self._positions)
        self.levels = {name: levels[p] for name, p in self._positions.items() if p < len(levels)}
        """Each column's headings from the top down, where they fill several rows."""
        self.kinds = self._find_kinds()
        self._drop_other_rows()
        self.kinds = self._find_kinds()
        self._drop_roll_ups()
        self._fill_merged_cells()

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def is_noted(self, name: str) -> bool:
        """Whether a note already tells of a column."""
        return any(f'"{name}"' in note for note in self.notes)

    def remember(self, key: object, work: Callable[[], T]) -> T:
        """Does the `work` once for the rows as they stand."""
        if key not in self._remembered:
            self._remembered[key] = work()
        result: T = self._remembered[key]
        return result

    def keep(self, rows: Mask) -> None:
        self.rows = self.rows[rows]
        self._remembered.clear()

    def drop(self, rows: Rows, what: str) -> None:
        if len(rows):
            self.keep(~np.isin(self.rows, rows))
            first = f"{'from ' * (len(rows) > 1)}row {rows[0] + 1}"
            self.note(f"Skipped {counted(len(rows), 'row')} {what} ({first}).")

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
        if name in self._positions or not name:
            return name or None
        for simplify in (name_key, lambda text: re.sub(r"[\s_.-]", "", words.fold(text))):
            for heading in self.names:
                if simplify(heading) == simplify(name):
                    return heading
        for heading, position in self._positions.items():
            if name in (f"Column {column_letters(position)}", *self.levels.get(heading, ())[-1:]):
                return heading
        return None

    def find(self, name: str) -> str:
        heading = self.lookup(name)
        if heading is None:
            raise InputError(f'{self.where} has no column "{name}". {suggestion(name, self.names)}')
        return heading

    def column(self, name: str) -> Column:
        return self.remember(("column", name), lambda: self.block([name]))

    def labels(self, name: str) -> tuple[list[str], NDArray[np.intp]]:
        return self.remember(("labels", name), self.column(name).labels)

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
        cells = [
            name if row is None or len(self.levels[name]) > 1 else self._cell(row, name)
            for name in names
        ]
        place = f"{self.where}, the headings"
        return Column(meaning, cells, np.arange(len(names)), lambda _: place)

    def sample(self, name: str, size: int = 200) -> list[Cell]:
        """Cells from the whole length of a column, without the empty ones."""
        codes = self.grid.codes[self.rows[:: max(1, len(self.rows) // size)], self._positions[name]]
        return list(self.grid.cells[codes[codes != 0]])

    def cells(self, name: str, rows: Rows) -> list[Cell]:
        return list(self.grid.cells[self.grid.codes[rows, self._positions[name]]])

    def texts(self, row: int) -> list[str]:
        return [text_of(self._cell(row, name)) for name in self.names]

    def _cell(self, row: int, name: str) -> Cell:
        cell: Cell = self.grid.cells[self.grid.codes[row, self._positions[name]]]
        return cell

    def _take_headings(self) -> list[tuple[str, ...]]:
        """Each column's headings from the top down. The rows of data begin below them."""
        stated = self.source.header_row
        if stated and stated - 1 not in self.rows:
            raise InputError(f"{self.where}: header_row is {stated}, but that row is empty.")
        if stated == 0:
            return []
        stack = find_stack(self.grid, self.rows)
        if stack and (stated is None or stated - 1 in stack.rows):
            rows, levels = stack.rows, stack.levels
            self.note(f"The headings fill rows {rows[0] + 1} to {rows[-1] + 1}.")
        else:
            sought = sought_names(self.source)
            row = stated - 1 if stated else headings.find_heading_row(self.grid, self.rows, sought)
            if row is None:
                return []
            rows, levels = [row], [(text_of(cell),) for cell in self.grid.row(row)]
        if above := int((self.rows < rows[0]).sum()):
            self.note(f"Skipped {counted(above, 'row')} above the headings.")
        self._heading_row, self.settled["header_row"] = rows[-1], rows[-1] + 1
        self.keep(self.rows > rows[-1])
        return levels

    def _name_columns(self, texts: list[str]) -> dict[str, int]:
        used = self.grid.codes[self._heading_row or 0 :].any(axis=0)
        texts = texts + [""] * (self.grid.codes.shape[1] - len(texts))
        positions: dict[str, int] = {}
        seen: Counter[str] = Counter()
        for position in np.flatnonzero(used).tolist():
            name = " ".join(texts[position].split()) or f"Column {column_letters(position)}"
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
                self.drop(self.rows[:1], "of units")
            self.drop(self._repeats_of(self._heading_row), "of repeated headings")
        if len(self.rows):
            totals = headings.summary_rows(self.grid, self.rows, positions, kinds)
            if totals.tolist() == [self.rows[-1]] and headings.is_total(self.texts(totals[0])[0]):
                self.total_row = totals
            self.drop(totals, "of totals")
        if len(self.rows) and headings.ends_with_sums(self.grid, self.rows, positions):
            self.drop(self.rows[-1:], "that is the sum of those above")
        remarks = 0
        while remarks < min(len(self.rows), 20) and self._is_remark(self.rows[-1 - remarks]):
            remarks += 1
        self.drop(self.rows[len(self.rows) - remarks :], "of remarks below the table")

    def _drop_roll_ups(self) -> None:
        numbers = {name: self._positions[name] for name in self.of_kind("number")}
        wanted = name_key(self.stated("item") or self.stated("queue") or "")
        for name in self.of_kind("text")[:20]:
            for found in find_roll_ups(self.grid, self.rows, self._positions[name], numbers):
                if name_key(found.name) == wanted:
                    continue
                if found.adds_up:
                    self.drop(found.rows, f'of totals, such as "{found.name}" under "{name}"')
                else:
                    self.note(
                        f'The rows with "{found.name}" under "{name}" are not the sum of the '
                        "others, so they count too. If they are totals, remove them."
                    )

    def _fill_merged_cells(self) -> None:
        """Reports give an item, a year or a date once, beside the first of its rows."""
        columns = list(self._positions.values())[:5]
        outer, inner = headings.given_once(self.grid, self.rows, columns)
        if not outer or list(self.kinds.values())[: len(outer) + 1].count("date") > 1:
            return
        self.grid = replace(self.grid, codes=self.grid.codes.copy())
        for name, position in zip(self.names, outer, strict=False):
            codes = self.grid.codes[self.rows, position]
            above = np.maximum.accumulate(np.where(codes != 0, np.arange(len(self.rows)), 0))
            self.grid.codes[self.rows[inner], position] = codes[above][inner]
            self.note(f'A row with nothing under "{name}" takes the value above it.')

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
