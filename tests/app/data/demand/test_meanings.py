"""What columns and rows mean, in the shapes that reports and databases give them."""

from datetime import date, timedelta

import pytest

from app.data import inspect_table, read_demand
from app.data.sources import DemandSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.support import noted

SOLD = [12, 7, 30, 18, 9, 25]
DAYS = [date(2024, 1, 13) + timedelta(n) for n in range(6)]
MONDAYS = [date(2024, 1, 8) + timedelta(7 * n) for n in range(6)]


def across(*headings, before="Tea", after=""):
    other = before.replace("Tea", "Jam") + ",3,41,8,2,16,5" + after
    return "\n".join([*headings, f"{before},12,7,30,18,9,25{after}", other])


def down(heading, *patterns, when=DAYS):
    rows = [
        pattern.format(t=t, n=n, m=41 - n, big=n * 17 + 3)
        for t, n in zip(when, SOLD, strict=True)
        for pattern in patterns
    ]
    return "\n".join([heading, *rows])


MONTHS = ["2023-10", "2023-11", "2023-12", "2024-01", "2024-02", "2024-03"]
TEA = {
    "a year given once": (across("Item,2023,,,,,", ",Oct,Nov,Dec,Jan,Feb,Mar"), "2023-10"),
    "years, quarters and months": (
        across(",2023,,,2024,,", ",Q4,,,Q1,,", "Item,Oct,Nov,Dec,Jan,Feb,Mar"),
        "2023-10",
    ),
    "costs before the months": (
        across(
            "Stock report",
            "Item,Cost,Lead time,FY2023,,,FY2024,,,Total",
            ",,,Oct,Nov,Dec,Jan,Feb,Mar,",
            before="Tea,2.5,14",
            after=",99",
        ),
        "2023-10",
    ),
    "a total for each year": (
        "Item,2023,,,,2024,,,\n,Oct,Nov,Dec,Total,Jan,Feb,Mar,Total\nTea,12,7,30,49,18,9,25,52",
        "2023-10",
    ),
    "centred years": (across("Item,,2023,,,2024,", ",Oct,Nov,Dec,Jan,Feb,Mar"), "2023-10"),
    "words beside the year": (
        across("Item,Sales 2023,,,Sales 2024,,", ",Oct,Nov,Dec,Jan,Feb,Mar"),
        "2023-10",
    ),
    "months over years": (
        across("Item,Oct,Nov,Dec,Jan,Feb,Mar", ",2023,2023,2023,2024,2024,2024"),
        "2023-10",
    ),
    "months twice": (across("Item,Jan,Feb,Mar,Jan,Feb,Mar"), None),
    "weeks into a new year": (down("Week,Tea", "{t},{n}", when=[50, 51, 52, 1, 2, 3]), None),
    "month numbers": (across("Item,2023,,,2024,,", ",10,11,12,1,2,3"), "2023-10"),
    "week numbers": (across("Item,2023,,,2024,,", "Week,50,51,52,1,2,3"), "2023-12-11"),
    "days under months": (across("Item,Jan 2024,,,Feb 2024,,", ",29,30,31,1,2,3"), "2024-01-29"),
    "measures over months": (
        "Item,Value,,,,,,Units,,,,,\n,"
        + ",".join(MONTHS * 2)
        + "\nTea,1,2,3,4,5,6,12,7,30,18,9,25",
        "2023-10",
    ),
    "measures beside months": (
        "Item,"
        + ",".join(f"{m} Qty,{m} Value" for m in MONTHS)
        + "\nTea,12,1,7,1,30,1,18,1,9,1,25,1",
        "2023-10",
    ),
    "quarters among months": (
        "Item,Jan,Feb,Mar,Q1,Apr,May,Jun,Q2\nTea,12,7,30,49,18,9,25,52",
        None,
    ),
    "days without a year": (across("Item,8-Jan,9-Jan,10-Jan,11-Jan,12-Jan,13-Jan"), None),
    "years and weeks as one number": (
        across("Item,202350,202351,202352,202401,202402,202403"),
        "2023-12-11",
    ),
    "week, then year": (
        across("Item," + ",".join(f"W{n} 2024" for n in range(5, 11))),
        "2024-01-29",
    ),
    "ranges of days": (
        down(
            "Week,Item,Sold",
            "{t},Tea,{n}",
            when=[f"{day:%d/%m/%Y} - {day + timedelta(6):%d/%m/%Y}" for day in MONDAYS],
        ),
        "2024-01-08",
    ),
    "week ending as a heading": (
        down(
            "Week ending,Item,Sold",
            "{t},Tea,{n}",
            when=[DAYS[0] + timedelta(7 * n) for n in range(6)],
        ),
        "2024-01-07",
    ),
    "day, month and year apart": (
        down("Day,Month,Year,Item,Sold", "{t.day},Jan,{t.year},Tea,{n}"),
        "2024-01-13",
    ),
    "a year given once down the side": (
        down("Year,Month,Tea", "{t},{n}", when=["2023,10", ",11", ",12", "2024,1", ",2", ",3"]),
        "2023-10",
    ),
    "years across, for each item": (
        "Item,Month,2023,2024\nTea,Jan,12,18\nTea,Feb,7,9\nTea,Mar,30,25\n"
        "Jam,Jan,1,2\nJam,Feb,3,4\nJam,Mar,5,7",
        "2023-01",
    ),
    "an item given once": (
        down("Item,Date,Sold", "{t},{n}", when=[f"{'Tea' * (d == DAYS[0])},{d}" for d in DAYS])
        + f"\nJam,{DAYS[0]},1\n,{DAYS[1]},2",
        "2024-01-13",
    ),
    "a row for each measure": (
        "Item,Measure," + ",".join(MONTHS) + "\nTea,Forecast,9,9,9,9,9,9\n,Sales,12,7,30,18,9,25\n"
        "Jam,Forecast,1,1,1,1,1,1\n,Sales,1,2,3,4,5,7",
        "2023-10",
    ),
    "budget and actual": (
        down("Date,Item,Scenario,Units", "{t},Tea,Budget,{m}", "{t},Tea,Actual,{n}"),
        "2024-01-13",
    ),
    "in and out": (
        down("Date,Item,Qty in,Qty out,Balance", "{t},Tea,{m},{n},{big}"),
        "2024-01-13",
    ),
    "only issues": (down("Date,Item,Qty", "{t},Tea,-{n}"), "2024-01-13"),
    "a category beside the code": (
        down(
            "Product category,Product ref,Date,Demand", "Drinks,Tea,{t},{n}", "Drinks,Jam,{t},{m}"
        ),
        "2024-01-13",
    ),
    "months that come round": (
        down("Day,Item,Sold", "{t},Tea,{n}", "{t},Jam,{m}", when=["Fri", "Sat", "Sun"] * 2),
        None,
    ),
    "years above their months in one column": (
        "Row Labels,Tea\n2023,49\nOct,12\nNov,7\nDec,30\n"
        "2024,52\nJan,18\nFeb,9\nMar,25\nGrand Total,101",
        None,
    ),
}


@pytest.mark.parametrize("shape", TEA)
def test_the_same_demand_in_many_shapes(tmp_path, shape):
    cells, first_day = TEA[shape]
    source = DemandSource(cells=cells, item="Tea")
    for each in (source, inspect_table(source, tmp_path).resolved):
        history = read_demand(each, tmp_path)
        assert history.quantities.tolist() == SOLD
        assert str(history.calendar[0]).startswith(first_day) if first_day else not history.calendar


@pytest.mark.parametrize(
    ("headings", "newest_first"),
    [
        ("M,M-1,M-2,M-3,M-4,M-5", True),
        ("t-1,t-2,t-3,t-4,t-5,t-6", True),
        ("-1,-2,-3,-4,-5,-6", True),
        (",".join(f"{n} months ago" for n in range(1, 7)), True),
        ("Week 6,Week 5,Week 4,Week 3,Week 2,Week 1", True),
        ("Mar,Feb,Jan,Dec,Nov,Oct", True),
        ("Q2 2024,Q1 2024,Q4 2023,Q3 2023,Q2 2023,Q1 2023", True),
        ("M-6,M-5,M-4,M-3,M-2,M-1", False),
        ("Week-1,Week-2,Week-3,Week-4,Week-5,Week-6", False),
        (",".join(f"{n} months ago" for n in range(6, 0, -1)), False),
        ("Oct,Nov,Dec,Jan,Feb,Mar", False),
        ("W50,W51,W52,W1,W2,W3", False),
    ],
)
def test_which_way_time_runs(tmp_path, headings, newest_first):
    history = read_demand(DemandSource(cells=across(f"Part,{headings}"), item="Tea"), tmp_path)
    assert history.quantities.tolist() == (SOLD[::-1] if newest_first else SOLD)
    assert noted(history, "newest first") == newest_first


def test_the_order_of_a_bare_column_can_be_stated(tmp_path):
    source = DemandSource(cells="Sold\n5\n0\n7", time_order="newest-first")
    assert read_demand(source, tmp_path).quantities.tolist() == [7, 0, 5]


@pytest.mark.parametrize(
    ("cells", "key", "value", "total"),
    [
        (across("Part,M-1,M-2,M-3,M-4,M-5,M-6"), "time_order", "newest-first", 176),
        (
            down("Date,Item,Qty", "{t},Tea,-{n}") + f"\n{DAYS[1]},Tea,90",
            "sales_sign",
            "negative",
            101,
        ),
        (
            down(
                "Date,Item,Type,Qty", "{t},Tea,Sale,-{n}", "{t},Tea,Scrap,-1", "{t},Tea,Receipt,9"
            ),
            "only_rows",
            "Type = Sale",
            101,
        ),
        (
            down("Date,Item,Laji,Qty", "{t},Tea,Tot,{n}", "{t},Tea,Enn,{m}"),
            "only_rows",
            "Laji = Tot",
            101,
        ),
        (
            down("Date,Shop,Tea,Jam", "{t},A,{n},1", "{t},B,{m},{n}"),
            "layout",
            "items-in-columns",
            353,
        ),
        (
            down(
                "Pvm,Myymälä,Tuote,Kpl", "{t},1,7,{n}", "{t},1,8,{m}", "{t},2,7,{big}", "{t},2,8,1"
            ),
            "item_column",
            "Tuote",
            1987,
        ),
        (
            down("Date,Booked,Item,Qty", ",{t},Tea,{n}").replace("\n,", "\n2024-02-01,", 2),
            "date_column",
            "Booked",
            101,
        ),
    ],
)
def test_a_question_has_the_right_answer(tmp_path, cells, key, value, total):
    with pytest.raises(AmbiguousInputError) as asked:
        inspect_table(DemandSource(cells=cells), tmp_path)
    words = {(answer.key, answer.value): answer.words for answer in asked.value.answers}[key, value]
    assert f'{key} = "{value}"' in str(asked.value)
    assert key == "time_order" or f"total {total:,}" in words
    assert inspect_table(DemandSource(cells=cells, **{key: value}), tmp_path).total == total


def test_stores_are_added_up_and_offered_one_by_one(tmp_path):
    cells = down("Date,Store,Item,Sold", "{t},North,Tea,{n}", "{t},South,Tea,1")
    found = inspect_table(DemandSource(cells=cells), tmp_path)
    assert found.total == 107
    assert [(a.value, a.words.split()[-1]) for a in found.alternatives] == [
        ("Store = North", "101"),
        ("Store = South", "6"),
    ]
    with pytest.raises(InputError, match='Did you mean "North"'):
        inspect_table(DemandSource(cells=cells, only_rows="store = Nort"), tmp_path)


def test_columns_that_were_not_used_are_named(tmp_path):
    cells = down("Date,Item,Qty,Shipped,Lead time", "{t},Tea,{n},{m},4")
    history = read_demand(DemandSource(cells=cells), tmp_path)
    assert noted(history, 'Not used: "Shipped"')
    assert noted(history, 'Not used: "Lead time"')


def test_rows_that_exceed_the_tables_own_total_are_reported(tmp_path):
    cells = "Part,Jan,Feb,Mar\nTools,,20,30\nSaw,4,5,10\nDrill,6,15,20\nTotal,10,20,30"
    assert noted(inspect_table(DemandSource(cells=cells), tmp_path), "110, but the table's own")


def test_small_numbers_that_happen_to_add_up_are_items(tmp_path):
    cells = "Part,Jan,Feb,Mar\nA,1,2,0\nB,0,1,0\nC,1,1,0\nD,0,0,3\nE,0,0,3"
    assert inspect_table(DemandSource(cells=cells), tmp_path).items == tuple("ABCDE")


def test_demand_near_2000_is_not_a_year(tmp_path):
    cells = "Month,Item,Volume\nJan,Tea,2021\nFeb,Tea,2022\nMar,Tea,2022\nApr,Tea,2021"
    assert inspect_table(DemandSource(cells=cells), tmp_path).total == 8086
