import datetime
import re
import struct
import zipfile

import pytest

from app.data import limits, preview_table, read_calls, read_catalogue, read_demand
from app.data.sources import CallSource, DemandSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.support import WORKBOOKS, as_csv, demand_in, write_workbook

DAYS = [datetime.date(2024, 1, 25) + datetime.timedelta(n) for n in range(12)]
SALES = [["Date", "Sold"], *([day, 1000 + 7 * n] for n, day in enumerate(DAYS))]


def with_dates(spell, days=DAYS):
    return as_csv([["Date", "Sold"], *([spell(day), 5] for day in days)])


@pytest.mark.parametrize(
    "pattern",
    [
        *("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d", "%Y%m%d", "%y%m%d", "%d-%b-%y"),
        *("%B %d, %Y", "%a %d %B %Y", "%Y/%m/%d 00:00", "%Y年%m月%d日", "%d%m%Y", "%d%b%Y"),
    ],
)
def test_dates(tmp_path, pattern):
    history = demand_in(tmp_path, with_dates(lambda day: day.strftime(pattern)))
    assert (history.labels, history.period) == (tuple(map(str, DAYS)), "day")


def test_a_year_of_short_dates_is_not_taken_for_thirty_years(tmp_path):
    days = [datetime.date(2024, 1, 1) + datetime.timedelta(n) for n in range(366)]
    for pattern in ("%d-%m-%y", "%y-%m-%d"):
        text = as_csv([["Date", "Sold"], *([day.strftime(pattern), 5] for day in days)])
        assert demand_in(tmp_path, text).labels == tuple(map(str, days))


def test_date_order_is_asked_for_only_when_it_matters(tmp_path):
    text = "Date,Sold\n03/04/2024,1\n04/04/2024,2\n05/04/2024,4"
    assert demand_in(tmp_path, text).labels == ("03/04/2024", "04/04/2024", "05/04/2024")
    with pytest.raises(AmbiguousInputError, match=r"row 2.*03/04/2024.*3 April 2024.*4 March 2024"):
        demand_in(tmp_path, text, weekdays=["Thu"])
    for order, label in (("dmy", "2024-04-04"), ("mdy", "2024-04")):
        assert demand_in(tmp_path, text, weekdays=["Thu"], date_order=order).labels == (label,)


@pytest.mark.parametrize(
    ("cells", "quantities"),
    [
        (["1.234,0", "2.000"], [1234, 2000]),
        (["1,234.0", "2,000"], [1234, 2000]),
        (["1\xa0234", "1'000"], [1234, 1000]),
        (["850", "1.100", "1.234"], [850, 1100, 1234]),
        (["1.234", "0.5"], [1, 1]),
        (["1.2E+03", "１２"], [1200, 12]),
        (["12,5", "3"], [13, 3]),
    ],
)
def test_numbers(tmp_path, cells, quantities):
    assert demand_in(tmp_path, "\n".join(["Sold", *cells])).quantities.tolist() == quantities


def test_decimal_mark_is_asked_for_unless_another_column_shows_it(tmp_path):
    with pytest.raises(AmbiguousInputError, match=r"row 2.*1\.234.*decimal_mark"):
        demand_in(tmp_path, "Sold\n1.234\n15")
    assert demand_in(tmp_path, "Sold\n1.234\n15", decimal_mark="comma").quantities[0] == 1234
    assert demand_in(tmp_path, "Sold;Price\n1.234;2,5\n15;3").quantities[0] == 1234


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((encoding, "Crème") for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(("cp1252", "Crème"), ("cp850", "Crème"), ("cp1250", "Żółć"), ("cp1251", "Хлеб")),
        *(("cp932", "食パン"), ("gbk", "面包"), ("cp949", "식빵")),
    ],
)
def test_encodings(tmp_path, encoding, name):
    text = f"Date;Item;Qty\n2024-01-01;{name};3\n2024-01-01;Tea;4"
    assert demand_in(tmp_path, text.encode(encoding), item=name).quantities.tolist() == [3]


def test_slips_in_spelling_do_not_split_an_item(tmp_path):
    lines = ["Date;Item;Qty", *(f"2024-01-01;{name};1" for name in ("Café", "CAFÉ.", "Cafe\u0301"))]
    data = "\n".join(lines).encode() + "\n2024-01-01;Café;1".encode("cp1252")
    assert demand_in(tmp_path, data).quantities.tolist() == [4]


def test_a_catalogue_asks_when_its_names_are_in_doubt(tmp_path):
    (tmp_path / "a.csv").write_bytes("Item;W1;W2;W3\nХлеб;1;2;5\nЧай;4;4;4".encode("cp1251"))
    with pytest.raises(AmbiguousInputError) as asked:
        read_catalogue(DemandSource(file="a.csv"), tmp_path)
    assert ("cp1251", "Cyrillic: Хлеб") in asked.value.choices
    assert read_catalogue(DemandSource(file="a.csv", encoding="cp1251"), tmp_path)[1].name == "Чай"


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbook_with_a_title_a_margin_and_a_sheet_of_notes(tmp_path, kind):
    rows = [[], [None, "Sales 2024"], [], *([None, *row] for row in SALES), [None, "Total", 1]]
    sheets = {"Notes": [["About this file"], ["Version", 3]], "Empty": [], "Data": rows}
    source = DemandSource(file=write_workbook(tmp_path / f"a.{kind}", sheets))
    history = read_demand(source, tmp_path)
    assert history.labels == tuple(map(str, DAYS))
    assert history.quantities.tolist() == [row[1] for row in SALES[1:]]
    preview = preview_table(source, tmp_path)
    assert (preview.sheets, preview.sheet) == (tuple(sheets), "Data")
    assert preview.rows[0] == ("2024-01-25", "1000")


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_workbook_times(tmp_path, kind):
    times = [datetime.time(0, 0), datetime.time(0, 20), datetime.time(0, 40)]
    stamps = [datetime.datetime.combine(day, time) for day in DAYS[:2] for time in times]
    sheets = {
        "grid": [["Date", *times], [DAYS[0], 5, 6, 7], [DAYS[1], 8, 9, 10]],
        "stamps": [["When", "Calls"], *([stamp, n] for n, stamp in enumerate(stamps, 5))],
        "apart": [
            ["Day", "Time", "Calls"],
            *([s.date(), s.time(), n] for n, s in enumerate(stamps, 5)),
        ],
    }
    file = write_workbook(tmp_path / f"a.{kind}", sheets)
    with pytest.raises(AmbiguousInputError, match='sheet = "grid"'):
        read_calls(CallSource(file=file), tmp_path)
    assert preview_table(CallSource(file=file), tmp_path).sheet == "grid"
    for sheet in sheets:
        history = read_calls(CallSource(file=file, sheet=sheet), tmp_path)
        assert history.counts.tolist() == [[5, 6, 7], [8, 9, 10]]
        assert (history.first_minute, history.slot_minutes) == (0, 20)


def altered(path, part, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


SHEET, ROW = "xl/worksheets/sheet1.xml", b"<table:table-row"


@pytest.mark.parametrize(
    ("kind", "part", "old", "new"),
    [
        ("xlsx", SHEET, b'r="B13"', b'r="XFD1048576"'),
        ("xlsx", SHEET, b"</sheetData>", b" " * 30_000_000 + b"</sheetData>"),
        (
            "xlsx",
            SHEET,
            b"</sheetData>",
            b'<row r="1000000">' + b"<c><v>1</v></c>" * 99 + b"</row></sheetData>",
        ),
        ("ods", "content.xml", ROW, ROW + b' table:number-rows-repeated="999999999"'),
        ("ods", "content.xml", b"<text:p>", b'<text:p><text:s text:c="9999999999"/>'),
    ],
    ids=["far cell", "padding", "cells without addresses", "repeated rows", "repeated spaces"],
)
def test_a_small_workbook_that_unpacks_to_something_huge_is_refused(tmp_path, kind, part, old, new):
    file = write_workbook(tmp_path / f"a.{kind}", {"Data": SALES})
    altered(tmp_path / file, part, lambda xml: xml.replace(old, new, 1))
    assert (tmp_path / file).stat().st_size < 100_000
    with pytest.raises(InputError, match="too large"):
        read_demand(DemandSource(file=file), tmp_path)


def test_far_formatting_and_a_wrong_declared_size_do_no_harm(tmp_path):
    file = write_workbook(tmp_path / "a.xlsx", {"Data": SALES})
    far = b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
    altered(tmp_path / file, SHEET, lambda xml: xml.replace(b"</sheetData>", far))
    altered(
        tmp_path / file, SHEET, lambda xml: re.sub(rb'ref="A1:B13"', b'ref="A1:XFD1048576"', xml)
    )
    assert len(read_demand(DemandSource(file=file), tmp_path).quantities) == 12


def test_an_xls_with_a_far_cell_is_refused(tmp_path):
    path = tmp_path / "a.xls"
    write_workbook(path, {"Data": SALES})
    cell, far = (struct.pack("<HHHH", 0x027E, 10, *place) for place in ((12, 1), (65535, 65535)))
    path.write_bytes(
        path.read_bytes()
        .replace(struct.pack("<HHHH", 0x00FD, 10, 0, 1), b"\xfd\0" + far[2:])
        .replace(cell, far)
    )
    with pytest.raises(InputError, match="too large"):
        read_demand(DemandSource(file=path.name), tmp_path)


@pytest.mark.parametrize(
    ("text", "what"),
    [(b"1\n" * (limits.ROWS + 1), "rows"), (b"1;" * 30_000, "columns"), (b"x" * 5_000_000, "line")],
    ids=["rows", "columns", "line"],
)
def test_text_past_the_limits_is_refused(tmp_path, text, what):
    with pytest.raises(InputError, match=f"too large.*{what}"):
        demand_in(tmp_path, text)


@pytest.mark.parametrize(("file", "message"), [("gone.csv", "not found"), (".", "a folder")])
def test_files_that_cannot_be_read(tmp_path, file, message):
    with pytest.raises(InputError, match=message):
        read_calls(CallSource(file=file), tmp_path)
    assert message in preview_table(CallSource(file=file), tmp_path).problem


def test_preview_works_when_reading_does_not(tmp_path):
    preview = preview_table(
        DemandSource(cells="A\tB\n1.234\t<b>", column="C", header_row=9), tmp_path
    )
    assert (preview.columns, preview.rows) == (("A", "B"), (("1.234", "<b>"),))
