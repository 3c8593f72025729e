"""Tables, and the numbers behind charts, as a workbook or a CSV file."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from app.files import replacing
from oracles.errors import InputError
from oracles.views import Cell, Chart, Series, Table, View

_FORMULA_STARTS = ("=", "+", "-", "@")
_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 70


def export_views(path: str | Path, views: Iterable[View]) -> None:
    """A sheet for each view or, in a CSV file, a block under its title. Raises InputError."""
    path = Path(path)
    writer = {".xlsx": _workbook, ".csv": _csv}.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"{path.name}: end the name in .xlsx or .csv, to say which you want.")
    tables = [chart_table(view) if isinstance(view, Chart) else view for view in views]
    if not tables:
        raise InputError("There is nothing to export yet.")
    content = writer(tables)
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def chart_table(chart: Chart) -> Table:
    """Curves with the same x stand side by side; otherwise each point has a row."""
    names, x_label = dict(chart.x_ticks), chart.x_label or "Position"

    def places(series: Series) -> Sequence[Cell]:
        named = all(x in names for x in series.x)
        return [names[x] for x in series.x] if named else series.x

    if chart.series and all(list(s.x) == list(chart.series[0].x) for s in chart.series):
        columns = [(x_label, places(chart.series[0]))]
        for series in chart.series:
            columns.append((series.name, series.y))
            if series.low is not None and series.high is not None:
                columns += [(f"{series.name}, low", series.low)]
                columns += [(f"{series.name}, high", series.high)]
        rows = zip(*(values for _, values in columns), strict=True)
        return Table(chart.title, [name for name, _ in columns], list(rows))
    points: list[Sequence[Cell]] = []
    for series in chart.series:
        band = ([None] * len(series.x) if end is None else end for end in (series.low, series.high))
        points += [(series.name, *row) for row in zip(places(series), series.y, *band, strict=True)]
    return Table(chart.title, ["Series", x_label, chart.y_label or "Value", "Low", "High"], points)


def plain_cell(cell: Any) -> Cell:
    """As Python's own types, with a number that is not finite left blank."""
    value: Cell = cell.item() if isinstance(cell, np.generic) else cell
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _csv(tables: list[Table]) -> bytes:
    """The byte-order mark tells Excel that this is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    for place, table in enumerate(tables):
        heading: list[Sequence[Cell]] = [[]] if place else []
        heading += [[table.title]] if len(tables) > 1 else []
        rows = (*heading, table.columns, *table.rows)
        writer.writerows([_inert(plain_cell(cell)) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(cell: Cell) -> Cell:
    """CSV has no types, so only an apostrophe keeps a spreadsheet from running text."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell


def _workbook(tables: list[Table]) -> bytes:
    import xlsxwriter

    content, taken = io.BytesIO(), {"history"}  # Excel keeps that name for itself.
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E8EEF4", "bottom": 1})
        plain = book.add_format()
        for table in tables:
            if len(table.rows) > _MOST_ROWS or len(table.columns) > _MOST_COLUMNS:
                raise InputError(f'"{table.title}" is too large for a workbook. Export it as CSV.')
            _fill(book.add_worksheet(_sheet_name(table.title, taken)), table, heading, plain)
    return content.getvalue()


def _fill(sheet: Any, table: Table, heading: Any, plain: Any) -> None:
    widths: dict[int, int] = {}
    for r, row in enumerate((table.columns, *table.rows)):
        for c, cell in enumerate(map(plain_cell, row)):
            style = plain if r else heading
            if isinstance(cell, str):
                _write_text(sheet, r, c, cell.encode(errors="replace").decode(), style)
            elif cell is not None:
                sheet.write_number(r, c, cell, style)
            widths[c] = max(widths.get(c, 0), len(cell) if isinstance(cell, str) else 10)
    for c, width in widths.items():
        sheet.set_column(c, c, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes that for its own XML.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _sheet_name(title: str, taken: set[str]) -> str:
    legal = re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\U0010ffff]", " ", title)
    name, copy = legal[:_LONGEST_SHEET_NAME].strip(" '") or "Sheet", 1
    stem = name[: _LONGEST_SHEET_NAME - 6]
    while name.lower() in taken:
        copy += 1
        name = f"{stem} ({copy})"
    taken.add(name.lower())
    return name
