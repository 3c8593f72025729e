"""From a source to its table: finds the file, tells its format, and picks the sheet."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from app.data import words
from app.data.files import text_files
from app.data.files.code_pages import Encoding, find_encoding
from app.data.files.grid import Grid
from app.data.files.paths import locate, read_bytes
from app.data.sources import TableSource
from app.data.tables.row_filter import keep_stated_rows
from app.data.tables.table import Table, sought_names
from oracles.errors import AmbiguousInputError, Answer, InputError, suggestion

_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class TableFile:
    """A file or pasted cells. A text file has no sheets."""

    def __init__(
        self,
        source: TableSource,
        folder: Path,
        make_table: Callable[[Grid, TableSource, str], Table] = Table,
    ) -> None:
        self._make_table = make_table
        self._grids: dict[object, Grid] = {}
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
        self._hidden = [s for s in self.sheets if self._book and s not in self._book.visible]

    @property
    def cells(self) -> int:
        """The size of the grid that was read last."""
        return sum(grid.codes.size for grid in self._grids.values())

    def sheets_to_try(self) -> list[str]:
        stated = self.source.sheet
        if self._book is None:
            return [""]
        if not stated:
            return self._book.visible + self._hidden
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
        if (sheet, most) not in self._grids:
            self._grids = {(sheet, most): self._book.grid(sheet, most)}
        table = self._make_table(self._grids[sheet, most], self.source, where)
        table.settled["sheet"] = sheet
        if len(self.sheets) > 1:
            table.note(f'Read the {"hidden " * (sheet in self._hidden)}sheet "{sheet}".')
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
        if (key := (encoding.name, separator, most)) not in self._grids:
            grid = text_files.read_grid(self._data, encoding.name, separator, self.where, most)
            self._grids = {key: grid}
        table = self._make_table(self._grids[key], source, self.where)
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
        scores: dict[str, int] = {}
        best: dict[str, Table] = {}
        for sheet in sheets:
            with suppress(InputError):
                table = _with_rows(self.table(sheet, rows))
                scores[sheet], best[sheet] = resemblance(table), table
                best = {name: best[name] for name in self._contenders(scores)}
        if not best:
            return _with_rows(self.table(sheets[0], rows))
        if len(best) > 1 and any(scores.values()):
            raise AmbiguousInputError(
                f"{self.where} has several sheets with data. Which one should be read?",
                "sheet",
                [
                    (name, self._about(name))
                    for name in dict.fromkeys([*best, *scores])
                    if scores[name]
                ],
            )
        sheet = max(best, key=lambda name: len(best[name].rows))
        others = [name for name in scores if scores[name] and name != sheet]
        best[sheet].alternatives += [Answer("sheet", name, self._about(name)) for name in others]
        return best[sheet]

    def _contenders(self, scores: dict[str, int]) -> list[str]:
        """A hidden sheet counts only if it is better than all that are shown."""
        shown = {name: score for name, score in scores.items() if name not in self._hidden}
        best_shown = max(shown.values(), default=0)
        rivals = [name for name in shown if shown[name] == best_shown]
        better = [name for name in scores if scores[name] == max(scores.values()) > best_shown]
        return rivals * (best_shown > 0 or not better) + better

    def _about(self, sheet: str) -> str:
        return "a hidden sheet" if sheet in self._hidden else "a sheet"

    @contextmanager
    def reading(self, source: TableSource, resemblance: Callable[[Table], int]) -> Iterator[Table]:
        """The best table. A refusal may come from the wrong sheet, so it names the others."""
        self.source = source
        try:
            yield self.best_table(resemblance)
        except InputError as error:
            if len(self.sheets) < 2 or source.sheet or isinstance(error, AmbiguousInputError):
                raise
            names = (f'"{name}"{" (hidden)" * (name in self._hidden)}' for name in self.sheets[:12])
            raise InputError(
                f"{error} To read another sheet, set sheet to one of {', '.join(names)}."
            ) from None


def _check_split_numbers(table: Table) -> None:
    """1,200 without quotation marks is two cells, and would be read as 1."""
    last = max((n for n, texts in enumerate(table.headings) if any(texts)), default=-1)
    if not table.choice("header_row") or last + 1 == table.grid.codes.shape[1]:
        return
    long_rows = table.rows[table.grid.codes[table.rows, last + 1] != 0]
    if len(long_rows) == len(table.rows) and table.kinds[table.names[-1]] != "number":
        return  # A last column that merely lacks its heading.
    for long_row in long_rows[:100]:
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
    keep_stated_rows(table)
    return table
