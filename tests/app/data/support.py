"""Writes small tables in each format, and reads them back."""

import csv
import datetime
import io
from pathlib import Path

from app.data import read_calls, read_demand
from app.data.sources import CallSource, DemandSource

WORKBOOKS = ("xlsx", "xls", "ods")


def _saved(text, folder, encoding="utf-8"):
    (folder / "table.csv").write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return "table.csv"


def demand_in(folder, text, **options):
    return read_demand(DemandSource(file=_saved(text, folder), **options), folder)


def calls_in(folder, text, **options):
    return read_calls(CallSource(file=_saved(text, folder), **options), folder)


def noted(history, words):
    return any(words in note for note in history.notes)


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


def write_workbook(path: Path, sheets):
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path.name


def _xlsx(path, sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _xls(path, sheets):
    import xlwt

    formats = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm:ss"}
    formats[datetime.time] = "hh:mm:ss"
    styles = {kind: xlwt.easyxf(num_format_str=text) for kind, text in formats.items()}
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if value is not None:
                    sheet.write(r, c, value, styles.get(type(value), xlwt.Style.default_style))
    book.save(str(path))


def _ods(path, sheets):
    from odf.opendocument import OpenDocumentSpreadsheet
    from odf.table import Table, TableRow

    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = Table(name=name)
        for values in rows:
            row = TableRow()
            for value in values or [None]:
                row.addElement(_ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_cell(value):
    from odf.table import TableCell
    from odf.text import P

    if value is None:
        return TableCell()
    if isinstance(value, datetime.date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, datetime.time):
        return TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
    if isinstance(value, str):
        cell = TableCell(valuetype="string")
        cell.addElement(P(text=value))
        return cell
    return TableCell(valuetype="float", value=value)
