import datetime

import pytest
from pydantic import ValidationError

from app.data import inspect_table, read_catalogue, read_demand
from app.data.sources import DemandSource
from oracles.errors import AmbiguousInputError, InputError
from tests.app.data.support import demand_in, noted

BREAD_IS_5_0_7 = {
    "long": "Date,Item,Qty\n2024-01-03,Bread,7\n2024-01-01,Bread,5\n2024-01-02,bread,0\n"
    "2024-01-01,Tea,1\n2024-01-02,Tea,2\n2024-01-03,Tea,3",
    "unit lines": "Date,Receipt,Product\n"
    + "2024-01-01,1,Bread\n" * 5
    + "2024-01-02,2,Tea\n"
    + "2024-01-03,3,Bread\n" * 7,
    "order lines": "Order date,Order no,SKU,Unit price,Quantity\n2024-01-01,7,Bread,2.5,2\n"
    "2024-01-01,9,Bread,2.5,3\n2024-01-02,11,Tea,1,4\n2024-01-03,12,Bread,2.5,7",
    "stamped lines": "When,What,n\n2024-01-01 09:00,Bread,2\n2024-01-01 10:00,Bread,3\n"
    "2024-01-02 09:30,Tea,4\n2024-01-03 11:00,Bread,7",
    "items in rows": "Item,Cost,Jan-24,Feb-24,Mar-24,Total\nBread,2.5,5,0,7,12\nTea,1,1,2,3,6",
    "numbered weeks": "Item,1,2,3\nBread,5,0,7\nTea,1,2,4",
    "no corner": ",1,2,3\nBread,5,0,7\nTea,1,2,4",
    "named weeks": "Name,Week 1,Week 2,Week 3\nBread,5,0,7\nTea,1,2,4",
    "month names": "Artikel;Jan;Feb;Mär\nBread;5;0;7\nTea;1;2;4",
    "items in columns": "Date,Tea,Bread,Total\n2024-01-01,1,5,6\n2024-01-02,2,0,2\n"
    "2024-01-03,3,7,10",
    "undated columns": "Tea,Bread\n1,5\n9,0\n3,7",
    "undated long": "Item,Demand\nBread,5\nTea,1\nBread,0\nTea,1\nBread,7",
    "year and month": "Year,Month,Item,Sales\n2023,1,Bread,5\n2023,2,Bread,0\n2024,1,Bread,7",
    "unique_id": "unique_id,ds,y\nBread,2024-01-01,5\nBread,2024-01-02,0\nBread,2024-01-03,7\n"
    "Tea,2024-01-01,3",
    "merged dates": "Date,Item,Sold\n2024-01-01,Tea,1\n,Bread,5\n2024-01-02,Tea,1\n,Bread,0\n"
    "2024-01-03,Tea,1\n,Bread,7",
    "no headings": "2024-01-01,Bread,5\n2024-01-01,Tea,1\n2024-01-02,Bread,0\n2024-01-03,Bread,7",
}


@pytest.mark.parametrize("layout", BREAD_IS_5_0_7)
def test_every_layout_gives_the_same_history_and_can_be_saved(tmp_path, layout):
    history = demand_in(tmp_path, BREAD_IS_5_0_7[layout], item="BREAD")
    assert (history.item, history.quantities.tolist()) == ("Bread", [5, 0, 7])
    resolved = inspect_table(DemandSource(file="table.csv", item="Bread"), tmp_path).resolved
    saved = DemandSource(**resolved.model_dump(mode="json", exclude_none=True))
    assert read_demand(saved, tmp_path).quantities.tolist() == [5, 0, 7]
    assert inspect_table(saved, tmp_path).resolved == saved


@pytest.mark.parametrize(
    "text",
    [
        "5\n0\n7",
        "5\t0\t7",
        "Units sold\n5\n\n0\nn/a\n7\nTotal",
        "Week,Sold\n1,5\n2,0\n3,7",
        "Date,Order\n2024-01-01,5\n2024-01-02,0\n2024-01-03,7",
        "Day,Sold\nMon,5\nTue,0\nMon,7",
        ",x\n1,5\n2,0\n3,7",
        "Date,Price,Units\n2024-01-01,3.5,5\n2024-01-02,3,0\n2024-01-03,3,7\n,,12",
        "Report\nStore,12\n\nDate,Sold\n2024-01-01,5\n2024-01-02,0\n2024-01-03,7\nSource: till",
        "Date,Sold\n2024-01-01,5\nJanuary total,5\nDate,Sold\n2024-02-01,0\n2024-03-01,7",
        "Date Sold\n2024-01-01 5\n2024-01-02 0\n2024-01-03 7",
        "Date,Sold,Weather\n2024-01-01,5,sun\n2024-01-02,0,rain\n2024-01-03,7,sun",
        "Month,Demand\nJan,5\nFeb,0\nMar,7\nTotal 2024,12",
    ],
)
def test_one_series(tmp_path, text):
    assert demand_in(tmp_path, text).quantities.tolist() == [5, 0, 7]
    assert read_demand(DemandSource(cells=text), tmp_path).quantities.tolist() == [5, 0, 7]


def test_an_unlabelled_total_under_one_column_is_not_demand(tmp_path):
    history = demand_in(tmp_path, "Sold\n12\n15\n9\n20\n14\n70")
    assert history.quantities.tolist() == [12, 15, 9, 20, 14]
    assert noted(history, "sum of")


def test_a_small_sum_may_be_chance(tmp_path):
    assert demand_in(tmp_path, "Sold\n1\n0\n1\n1\n1\n1\n5").quantities.sum() == 10


def test_receipt_numbers_are_not_quantities(tmp_path):
    lines = [f"2024-01-0{1 + n // 20},{100 + n // 2},{('Tea', 'Bread')[n % 2]}" for n in range(60)]
    assert demand_in(tmp_path, "\n".join(lines), item="Tea").quantities.tolist() == [10, 10, 10]


def test_blank_fractional_negative_and_repeated(tmp_path):
    rows = ["01,2.5", "02,", "03,4", "03,-1", "04,-2", "06,1.2"]
    history = demand_in(tmp_path, "Date,Sold\n" + "\n".join(f"2024-01-{row}" for row in rows))
    assert history.quantities.tolist() == [3, 3, 0, 1]
    assert history.labels == ("2024-01-01", "2024-01-03", "2024-01-04", "2024-01-06")
    for words in ("without a value", "added up", "negative", "fraction", "without any row"):
        assert noted(history, words)


def daily(days, start=datetime.date(2024, 1, 3)):
    return "Date,Sold\n" + "".join(f"{start + datetime.timedelta(n)},1\n" for n in range(days))


def test_grouping_leaves_out_part_periods(tmp_path):
    weeks = demand_in(tmp_path, daily(21), group_by="week")
    assert (weeks.labels, weeks.quantities.tolist()) == (("2024-01-08", "2024-01-15"), [7, 7])
    months = demand_in(tmp_path, daily(100), group_by="month")
    assert (months.labels, months.quantities.tolist()) == (("2024-02", "2024-03"), [29, 31])
    with_a_blank = demand_in(tmp_path, daily(21).replace("09,1", "09,"), group_by="week")
    assert with_a_blank.labels == ("2024-01-15",)


def test_filters(tmp_path):
    history = demand_in(
        tmp_path,
        daily(30),
        weekdays=["monday", "Sun"],
        from_date=datetime.date(2024, 1, 8),
        to_date="2024-01-15",
    )
    assert history.labels == ("2024-01-08", "2024-01-14", "2024-01-15")


def test_an_item_that_starts_late_has_no_zeros_before_it(tmp_path):
    rows = [f"2024-01-0{day},{item},4" for item in "AB" for day in range(1 + 3 * (item == "B"), 7)]
    history = demand_in(tmp_path, "\n".join(["Date,Item,Qty", *rows]), item="B")
    assert history.quantities.tolist() == [4, 4, 4]


def test_absent_days_can_be_zero(tmp_path):
    history = demand_in(tmp_path, "Date,Qty\n2024-01-01,3\n2024-01-04,2", absent_days="zero")
    assert history.quantities.tolist() == [3, 0, 0, 2]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (BREAD_IS_5_0_7["long"], {}, "2 items"),
        (BREAD_IS_5_0_7["long"], {"item": "Bred"}, 'Did you mean "Bread"'),
        (daily(3), {"column": "Sould"}, 'Did you mean "Sold"'),
        (daily(3), {"from_date": "2025-01-01"}, "runs from 2024-01-03"),
        ("Sold\n1\n2\nmany\n4", {}, 'row 4, column "Sold": "many"'),
        ("Sold\nmany\n2\n4\n9", {}, 'row 2, column "Sold": "many"'),
        (daily(5).replace("01-05", "01-45"), {}, 'row 4, column "Date"'),
        ("Sold\n1\n2", {"group_by": "week"}, "no dates"),
        ("Month,Sold\n2024-01,1\n2024-02,2", {"group_by": "week"}, "a value a month"),
        ("Date,Sold\n", {}, "no rows"),
        ("", {}, "empty"),
        (daily(5).replace("04,1", '04,"1'), {}, "row 3: a quotation mark"),
        (daily(9).replace("04,1", "04,1,200"), {}, "row 3"),
    ],
)
def test_errors_name_the_cause(tmp_path, text, options, message):
    with pytest.raises(InputError, match=message):
        demand_in(tmp_path, text, **options)


def test_an_unclear_quantity_column_is_a_question(tmp_path):
    with pytest.raises(AmbiguousInputError) as asked:
        demand_in(tmp_path, "Date,Item,A,B\n2024-01-01,Tea,4,9\n2024-01-02,Tea,2,7")
    assert (asked.value.key, [value for value, _ in asked.value.choices]) == ("column", ["A", "B"])


def test_catalogue_keeps_attributes_apart_and_goes_on_past_a_bad_item(tmp_path):
    cells = (
        "Part\tq\tW1\tW2\tW3\tLead time\n"
        "P1\t€2.50\t1\t2\t3\t4\nP2\t\t0\t0\t0\t1\nP3\t1\t1\tx\t3\t1\nP4\t1\t\t\t\t1\n"
        "Total Care\t1\t1\t1\t1\tsoon\n"
    )
    items = read_catalogue(DemandSource(cells=cells), tmp_path, ["q", "lead_time"])
    assert [item.name for item in items] == ["P1", "P2", "P3", "P4", "Total Care"]
    assert items[0].history.quantities.tolist() == [1, 2, 3]
    assert items[0].attributes == {"q": 2.5, "lead_time": 4}
    assert items[1].attributes["q"] is None
    assert [item.history is None for item in items] == [False, False, True, True, True]
    assert 'row 4, column "W2"' in items[2].error
    assert '"soon"' in items[4].error


def test_attribute_in_a_long_table_is_the_latest(tmp_path):
    cells = "Date,Item,Qty,Cost\n2024-01-02,A,1,3\n2024-01-01,A,2,2\n2024-01-01,B,2,9"
    items = read_catalogue(DemandSource(cells=cells), tmp_path, ["Cost"])
    assert [item.attributes["Cost"] for item in items] == [3, 9]


@pytest.mark.parametrize("origins", [{}, {"file": "a", "poisson": 3}, {"file": "a", "cells": "1"}])
def test_a_source_has_exactly_one_origin(origins):
    with pytest.raises(ValidationError, match="exactly one"):
        DemandSource(**origins)
