"""Reads the sheets of an xlsx, xls or ods workbook into grids."""

import datetime
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice, repeat
from xml.parsers.expat import ExpatError

from python_calamine import (
    CalamineError,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from app.data.files.grid import Cell, Grid, encode
from app.data.files.text_files import tidy_texts
from app.data.files.xls_size import check_xls
from app.data.files.zip_size import check_zip
from oracles.errors import InputError

_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ExpatError, EOFError, OSError),
    *(ValueError, OverflowError, LookupError, RuntimeError),
)


class Workbook:
    def __init__(self, data: bytes, where: str) -> None:
        self._where = where
        with self._damage_explained():
            if data.startswith(b"PK"):
                check_zip(data, where)
            else:
                check_xls(data, where)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        if not sheets:
            raise InputError(f"{where} has no sheet with cells in it.")

    def grid(self, name: str, most: int | None = None) -> Grid:
        """`most` rows of a sheet, or all of them, at the positions that the user sees."""
        with self._damage_explained():
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None:
                return encode([], _tidy_all, self._where)
            rows = islice(sheet.iter_rows(), most and most + sheet.start[0])
            # Rows come from the top of the sheet, but columns only from the first one in use.
            margin = sheet.start[1]
            padded = (list(chain(repeat("", margin), row)) for row in rows) if margin else rows
            return encode(padded, _tidy_all, self._where)

    @contextmanager
    def _damage_explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except PasswordError:
            raise InputError(f"{self._where} has a password. Save a copy without one.") from None
        except BaseException as error:
            # A panic in calamine is a BaseException whose class cannot be imported.
            if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
                raise
            raise InputError(
                f"{self._where} is damaged, or is not a workbook ({error}). "
                "Open it in a spreadsheet program and save it again."
            ) from None


def _tidy_all(values: list[object]) -> list[Cell]:
    """Texts and timestamps are most of a large sheet's distinct values, so they go first."""
    texts = iter(tidy_texts([value for value in values if type(value) is str]))
    return [
        next(texts)
        if type(value) is str
        else value.isoformat(" ")
        if type(value) is datetime.datetime
        else _tidy(value)
        for value in values
    ]


def _tidy(value: object) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" if value.days < 0 else ""
        clock = f"{sign}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        return clock.removesuffix(".000")
    return str(value)
