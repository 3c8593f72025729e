"""Readings that could silently lose demand or count it twice."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.data import inspect_table, read_catalogue, read_demand
from app.data.sources import CallSource, DemandSource
from app.data.tables.rounding import rounded_in_turn
from oracles.errors import InputError
from tests.app.data.support import calls_in, demand_in, noted


@given(st.lists(st.integers(0, 10**6), min_size=1))
def test_rounding_keeps_the_running_total(hundredths):
    values = np.array(hundredths) / 100
    rounded = rounded_in_turn(values)
    assert np.cumsum(rounded).tolist() == ((np.cumsum(hundredths) + 50) // 100).tolist()
    assert (abs(rounded - values) < 1).all()


def test_fractions_carry_in_date_order_whatever_the_order_of_rows(tmp_path):
    rows = [f"2024-01-{day},0.4" for day in range(11, 16)]
    for order in (rows, rows[::-1], rows[1:] + rows[:1]):
        history = demand_in(tmp_path, "\n".join(["Date,Sold", *order]))
        assert history.quantities.tolist() == [0, 1, 0, 1, 0]
        assert noted(history, "running total")
        assert noted(history, "smaller unit")
    assert not noted(demand_in(tmp_path, "Sold\n140.4\n95.3\n120.5"), "smaller unit")


def test_fractions_of_calls_keep_their_total(tmp_path):
    text = "Date,8:00,9:00\n" + "".join(f"2024-01-{day},0.4,0.4\n" for day in range(11, 21))
    assert calls_in(tmp_path, text).counts.sum() == 8


def by_name(heading, total, extra=0):
    lines = [heading]
    for key, a, b in zip(range(13, 16), (10, 20, 30), (1, 2, 3), strict=True):
        when = f"{key}:00" if heading.startswith("Time") else f"2024-01-{key}"
        lines += [f"{when},A,{a}", f"{when},B,{b}", f"{when},{total},{a + b + extra}"]
    return "\n".join(lines)


@pytest.mark.parametrize("name", ["All", "(all)", "Total", "Gesamt", "All queues", "Site total"])
def test_a_name_for_all_the_others_is_not_counted_again(tmp_path, name):
    calls = calls_in(tmp_path, by_name("Time,Queue,Calls", name))
    assert calls.counts.tolist() == [[11, 22, 33]]
    assert noted(calls, "of totals")
    items = read_catalogue(DemandSource(cells=by_name("Date,Item,Sold", name)), tmp_path)
    assert [item.name for item in items] == ["A", "B"]
    shops = by_name("Date,Shop,Sold,Item", name).replace("\n", ",Tea\n").replace(",Tea", "", 1)
    assert demand_in(tmp_path, shops + ",Tea").quantities.tolist() == [11, 22, 33]


@pytest.mark.parametrize(
    "cells",
    [
        "Item,Jan,Feb,Mar\nA,1,2,3\nB,4,5,7\nAll items,5,7,10",
        "Item,Jan,Feb,Mar\nA,1,2,3\nA Total,1,2,3\nB,4,5,7\nB Total,4,5,7",
        "Date,A,B,All\n2024-01-13,2,5,7\n2024-01-14,1,4,5\n2024-01-15,3,7,10",
    ],
)
def test_totals_in_a_grid_are_not_items(tmp_path, cells):
    inspection = inspect_table(DemandSource(cells=cells), tmp_path)
    assert (inspection.items, inspection.total) == (("A", "B"), 22)


def test_a_name_that_does_not_add_up_or_is_asked_for_stays(tmp_path):
    assert noted(calls_in(tmp_path, by_name("Time,Queue,Calls", "All", 5)), "not the sum")
    cereal = DemandSource(cells=by_name("Date,Item,Sold", "All Bran", 1))
    assert inspect_table(cereal, tmp_path).items == ("A", "B", "All Bran")
    asked_for = demand_in(tmp_path, by_name("Date,Item,Sold", "All"), item="all")
    assert asked_for.quantities.tolist() == [11, 22, 33]
    alone = calls_in(tmp_path, "Time,Queue,Calls\n8:00,Total,4\n9:00,Total,5")
    assert alone.counts.tolist() == [[4, 5]]


@pytest.mark.parametrize("days", [2, 20, 45])
@pytest.mark.parametrize("word", ["Total", "Ergebnis"])
def test_subtotals_under_dates_that_are_given_once(tmp_path, days, word):
    dates = np.datetime64("2024-01-13") + np.arange(days)
    rows = "".join(f"{date},08:00,1\n,09:00,2\n,10:00,4\n{date} {word},,7\n" for date in dates)
    history = calls_in(tmp_path, f"Date,Time,Calls\n{rows}Grand Total,,{7 * days}")
    assert history.counts.tolist() == [[1, 2, 4]] * days


@pytest.mark.parametrize("label", ["YTD", "MTD 2024", "Year to date", "All"])
def test_a_total_so_far_is_skipped(tmp_path, label):
    text = f"Date,Sold\n2024-01-13,5\n2024-01-14,0\n2024-01-15,7\n{label},90"
    assert demand_in(tmp_path, text).quantities.tolist() == [5, 0, 7]


@pytest.mark.parametrize(
    ("cells", "first", "last"),
    [
        ("Year,Jan,Feb,Mar\n2022,1,2,3\n2023,4,5,", "2022-01", "2023-02"),
        ("Jahr;Jan;Feb;Mär;Summe\n2023;4;5;;9\n2022;1;2;3;6", "2022-01", "2023-02"),
        (",Jan,Feb,Mar\n2022,1,2,3\n2023,4,5,", "2022-01", "2023-02"),
        ("Year,Nov,Dec,Jan\n2022/23,1,2,3\n2023/24,4,5,", "2022-11", "2023-12"),
        ("Year,Q1,Q2,Q3\n2023,4,5,\n2022,1,2,3", "2022 Q1", "2023 Q2"),
        ("Month,2022,2023\nJan,1,4\nFeb,2,5\nMar,3,", "2022-01", "2023-02"),
        ("Item,Year,Jan,Feb,Mar\nTea,2022,1,2,3\nTea,2023,4,5,", "2022-01", "2023-02"),
    ],
)
def test_years_against_months_are_one_series(tmp_path, cells, first, last):
    source = DemandSource(cells=cells)
    for history in (
        read_demand(s, tmp_path) for s in (source, inspect_table(source, tmp_path).resolved)
    ):
        assert history.quantities.tolist() == [1, 2, 3, 4, 5]
        assert (history.labels[0], history.labels[-1]) == (first, last)


def test_item_numbers_are_not_years(tmp_path):
    cells = "Part,Jan,Feb,Mar\n2001,1,2,3\n2002,4,5,7"
    assert inspect_table(DemandSource(cells=cells), tmp_path).items == ("2001", "2002")


def test_one_slot_says_what_to_add(tmp_path):
    with pytest.raises(InputError, match="09:30 and 0"):
        calls_in(tmp_path, "Time,Calls\n09:00,100")
    history = calls_in(tmp_path, "Time,Calls\n09:00,100\n09:30,0")
    assert (history.counts.tolist(), history.slot_minutes) == ([[100, 0]], 30)


@pytest.mark.parametrize(("given", "kept"), [("7:30", "07:30"), ("24:00", "00:00")])
def test_day_starts_is_written_like_the_opening_hours(given, kept):
    assert CallSource(file="a", day_starts=given).day_starts == kept
