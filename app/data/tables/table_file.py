"""From a source to its table: finds the file, tells its format, and picks the sheet."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

import numpy as np

from app.data import words
from app.data.files import text_files
from app.data.files.code_pages import Encoding, find_encoding
from app.data.files.paths import locate, read_bytes
from app.data.sources import TableSource
from app.data.tables.table import Table, sought_names
from oracles.errors import AmbiguousInputError, InputError, suggestion
from oracles.plurals import counted

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class TableFile:
    """A file or pasted cells. A text file has no sheets."""

    def __init__(self, source: TableSource, folder: Path) -> None:
        self.source = source
        if source.cells is not None:
            self.where, self._data = "The pasted table", source.cells.encode(errors="replace")
        elif source.file:
            self.where, self._data = Path(source.file).name, read_bytes(locate(source.file, folder))
        else:
            raise InputError("Choose a file, or paste cells from a spreadsheet.")
        self._book = None
        if source.cells is None and self._data.startswith(_WORKBOOK_STARTS):
            from app.data.files.workbooks import Workbook

            self._book = Workbook(self._data, self.where)
        self.sheets = self._book.sheets if self._book else []

    def sheets_to_try(self) -> list[str]:
        stated = self.source.sheet
        if self._book is None:
            return [""]
        if not stated:
            return self._book.visible or self.sheets
        named = [name for name in self.sheets if words.fold(name) == words.fold(stated)]
        if not named:
            raise InputError(
                f'{self.where} has no sheet "{stated}". {suggestion(stated, self.sheets)}'
            )
        return named[:1]

    def table(self, sheet: str, most: int | None = None) -> Table:
        """The table in the first `most` rows, or in all of them."""
        if self._book is None:
            return self._text_table(most)
        where = f'{self.where}, sheet "{sheet}"' if len(self.sheets) > 1 else self.where
        table = Table(self._book.grid(sheet, most), self.source, where)
        table.settled["sheet"] = sheet
        if len(self.sheets) > 1:
            table.note(f'Read the sheet "{sheet}".')
        return table

    def _text_table(self, most: int | None) -> Table:
        source, pasted = self.source, self.source.cells is not None
        names = [*sought_names(source), getattr(source, "item", None) or ""]
        encoding = (
            Encoding("utf-8")
            if pasted
            else find_encoding(self._data, source.encoding, names, self.where)
        )
        lines = text_files.first_lines(self._data, encoding.name, self.where)
        separator = source.separator or text_files.find_separator(lines, self.where, pasted)
        grid = text_files.read_grid(self._data, encoding.name, separator, self.where, most)
        table = Table(grid, source, self.where)
        table.settled["separator"] = separator
        if separator == "comma":
            _check_split_numbers(table)
        if encoding.guessed:
            table.settled["encoding"] = encoding.name
            table.rival_encodings = encoding.rivals
            table.note(f"Read the text as {encoding.name}. If names look wrong, set the encoding.")
        return table

    def best_table(self, resemblance: Callable[[Table], int], rows: int | None = None) -> Table:
        """The sheet with the most `resemblance`, where 0 is none. The user settles a tie."""
        sheets = self.sheets_to_try()
        if len(sheets) == 1:
            return _with_rows(self.table(sheets[0], rows))
        best: dict[str, Table] = {}
        most = -1
        for sheet in sheets:
            try:
                table = _with_rows(self.table(sheet, rows))
            except InputError:
                continue
            score = resemblance(table)
            if score > most:
                best, most = {}, score
            if score == most:
                best[sheet] = table
        if not best:
            return _with_rows(self.table(sheets[0], rows))
        if len(best) > 1 and most > 0:
            raise AmbiguousInputError(
                f"{self.where} has several sheets with data. Which one should be read?",
                "sheet",
                [(name, counted(len(table.rows), "row")) for name, table in best.items()],
            )
        return max(best.values(), key=lambda table: len(table.rows))


def _check_split_numbers(table: Table) -> None:
    """1,200 without quotation marks is two cells, and would be read as 1."""
    row = table.choice("header_row") - 1
    last = int(np.flatnonzero(table.grid.codes[row])[-1])
    if row < 0 or last + 1 == table.grid.codes.shape[1]:
        return
    for long_row in table.rows[table.grid.codes[table.rows, last + 1] != 0][:100]:
        cells = table.grid.row(long_row)[: last + 2]
        for before, after in pairwise(map(str, cells)):
            if before.isdecimal() and re.fullmatch(r"\d{1,3}(\.\d+)?", after):
                raise InputError(
                    f"{table.where}, row {long_row + 1} has more cells than there are headings. "
                    f"If {before},{after} is one number, put it in quotation marks."
                )


def _with_rows(table: Table) -> Table:
    if not len(table.rows):
        raise InputError(f"{table.where} has no rows of data under its headings.")
    return table
