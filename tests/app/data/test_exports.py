"""Invented files in the shapes that business systems export, each with its right reading."""

from pathlib import Path

import pytest

from app.data import inspect_table, read_calls, read_demand
from app.data.sources import CallSource, DemandSource
from oracles.errors import InputError
from tests.app.data.support import noted

FOLDER = Path(__file__).parent / "exports"


def check(source, periods, unit, total):
    found = inspect_table(source, FOLDER)
    assert (found.periods, found.unit, found.total) == (periods, unit, total)
    saved = type(source)(**found.resolved.model_dump(mode="json", exclude_none=True))
    assert inspect_table(saved, FOLDER).summary == found.summary
    return found


@pytest.mark.parametrize(
    ("file", "options", "items", "periods", "unit", "total"),
    [
        ("year_over_month.csv", {"item": "A1"}, 4, 24, "month", 404),
        ("year_over_month.xlsx", {"item": "A1"}, 4, 24, "month", 404),
        ("year_over_week.csv", {}, 4, 12, "week", 752),
        ("year_month_pt.csv", {}, 2, 18, "month", 1783),
        ("hour_as_item.csv", {}, 2, 14, "day", 148),
        ("unit_as_item.csv", {"column": "QTD"}, 3, 8, "day", 756),
        ("unit_as_item.csv", {}, 3, 8, "day", 756),
        ("stock_ledger.csv", {}, 1, 20, "day", 183),
        ("backwards.csv", {}, 3, 8, "period", 1128),
        ("week_ending.csv", {}, 2, 8, "week", 4609),
        ("code_and_name.csv", {"item": "K17"}, 2, 5, "day", 22),
        ("code_and_name.csv", {"item": "Blue mug"}, 2, 5, "day", 22),
        ("pivot.csv", {}, 4, 5, "period", 97),
    ],
)
def test_demand(file, options, items, periods, unit, total):
    assert len(check(DemandSource(file=file, **options), periods, unit, total).items) == items


@pytest.mark.parametrize(
    ("file", "periods", "unit", "total", "note"),
    [
        ("numbered_log.csv", 1, "day", 20, "Each row is one call"),
        ("monthly_calls.csv", 12, "month", 586_352, "too coarse"),
        ("cdr_no_headings.csv", 1, "day", 12, "call detail records"),
        ("dashboard_first.xlsx", 14, "day", 5475, 'hidden sheet "Figures"'),
        ("abandoned_no_wait.csv", 1, "day", 12, "3 of 12 callers hung up, after unknown waits"),
        ("acd_plus_aban.csv", 1, "day", 338, "8 slots of 30 minutes from 10:00"),
        ("answered_abandoned.csv", 1, "day", 338, "together"),
        ("queue_log.txt", 1, "day", 10, "10 calls from 28 events"),
        ("in_and_out.csv", 1, "day", 8, "8 rows with Outbound"),
    ],
)
def test_calls(file, periods, unit, total, note):
    assert noted(check(CallSource(file=file), periods, unit, total), note)


def test_time_that_runs_backwards_is_turned_round():
    history = read_demand(DemandSource(file="backwards.csv", item="B1"), FOLDER)
    assert history.quantities.tolist() == list(range(11, 82, 10))
    assert noted(history, "newest first")


def test_a_week_that_is_named_by_its_end_begins_six_days_earlier():
    history = read_demand(DemandSource(file="week_ending.csv", item="11"), FOLDER)
    assert (history.labels[0], str(history.calendar[0])) == ("2024-01-06", "2023-12-31")


def test_months_of_calls_cannot_be_staffed_even_with_a_profile():
    source = CallSource(file="monthly_calls.csv", profile={"08:00": 1, "09:00": 1})
    with pytest.raises(InputError, match="each month, which is too coarse"):
        read_calls(source, FOLDER)


@pytest.mark.parametrize(
    ("file", "answered", "hung_up", "first_handle", "first_wait"),
    [
        ("cdr_no_headings.csv", 9, 3, 148, 23),
        ("queue_log.txt", 8, 2, 200, 9),
        ("abandoned_no_wait.csv", 9, 3, 240, 28),
    ],
)
def test_logs_give_handle_times_and_patience(file, answered, hung_up, first_handle, first_wait):
    history = read_calls(CallSource(file=file), FOLDER)
    assert (len(history.handle_seconds), history.hung_up.sum()) == (answered, hung_up)
    assert (history.handle_seconds[0], history.wait_seconds[0]) == (first_handle, first_wait)
