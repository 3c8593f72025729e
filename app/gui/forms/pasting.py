"""Cells that were copied from a spreadsheet."""

import csv
import io
import re
from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence

from oracles.errors import InputError

Cells = list[list[str]]


def copied_cells() -> Cells:
    """The rows on the clipboard, without the empty ones."""
    text = io.StringIO(QGuiApplication.clipboard().text(), newline="")
    try:
        rows = [[cell.strip() for cell in row] for row in csv.reader(text, csv.excel_tab)]
    except csv.Error:
        raise InputError("What was copied is not cells from a spreadsheet.") from None
    return [row for row in rows if any(row)]


def is_paste_of_cells(event: QEvent) -> bool:
    """Whether this is Ctrl+V with more on the clipboard than one box can hold."""
    return (
        isinstance(event, QKeyEvent)
        and event.type() == QEvent.Type.KeyPress
        and event.matches(QKeySequence.StandardKey.Paste)
        and bool(re.search(r"[\t\r\n]", QGuiApplication.clipboard().text().strip("\r\n")))
    )


def headed_columns(first_row: Sequence[str], titles: Mapping[str, str]) -> list[str | None]:
    """The key that each cell names, by key or by title. Empty if this is no row of headings."""
    keys = {_plain(name): key for key, title in titles.items() for name in (key, title)}
    columns = [keys.get(_plain(cell)) for cell in first_row]
    has_figures = any(re.match(r"\d", cell) for cell in first_row)
    return columns if any(columns) and not has_figures else []


def _plain(heading: str) -> str:
    return re.sub(r"\(.*\)|[\W_]", "", heading.casefold())
