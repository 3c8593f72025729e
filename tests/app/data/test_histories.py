"""What forecasts need from a history: its dates, its blanks, and handle times by time of day."""

from datetime import date

import numpy as np
import pytest

from app.data import read_calls, read_catalogue
from app.data.sources import CallSource, DemandSource
from oracles.errors import AmbiguousInputError
from tests.app.data.support import calls_in, demand_in


def test_a_forecast_keeps_a_row_for_each_date(tmp_path):
    text = (
        "Date,Time,Forecast calls\n2027-01-04,09:00,300\n2027-01-04,10:00,300.5\n"
        "2027-01-05,09:00,100\n2027-01-05,10:00,100"
    )
    history = calls_in(tmp_path, text)
    assert (history.forecast, history.counts.tolist()) == (True, [[300, 300.5], [100, 100]])
    assert history.dates == (date(2027, 1, 4), date(2027, 1, 5))
    assert history.summary == "2 days, 4 Jan 2027 to 5 Jan 2027, mean 400 calls a day"


def test_average_handle_times_are_weighted_by_calls(tmp_path):
    text = (
        "Date,Time,Calls,AHT\n2024-01-15,08:00,10,01:40\n2024-01-15,09:00,0,\n"
        "2024-01-15,10:00,10,5:00\n2024-01-16,08:00,30,03:20"
    )
    history = calls_in(tmp_path, text)
    assert history.slot_handle_seconds.tolist() == [175, 200, 300]
    assert history.on_days(np.array([False, True])).slot_handle_seconds.tolist() == [200] * 3
    assert calls_in(tmp_path, text, handle_column="").slot_handle_seconds is None


def test_some_days_of_a_log_keep_only_their_own_durations(tmp_path):
    text = (
        "Start,Status,Wait,Handle time\n2024-01-16 08:01:10,Answered,10,200\n"
        "2024-01-16 08:02:10,Abandoned,30,0\n2024-01-15 08:11:10,Answered,5,100"
    )
    later = calls_in(tmp_path, text).on_days(np.array([False, True]))
    assert (later.dates, later.handle_seconds.tolist()) == ((date(2024, 1, 16),), [200])
    assert (later.wait_seconds.tolist(), later.hung_up.tolist()) == ([10, 30], [False, True])


def test_dates_in_doubt_are_asked_about_when_they_are_needed(tmp_path):
    source = CallSource(cells="Date\t8:00\t9:00\n03/04/24\t1\t2\n04/04/24\t3\t4")
    assert read_calls(source, tmp_path).dates == ()
    with pytest.raises(AmbiguousInputError, match="date_order"):
        read_calls(source, tmp_path, dated=True)


def test_items_share_an_unbroken_calendar(tmp_path):
    cells = "Item,2024-01-31,2024-02-29,2024-04-30\nOld,4,0,\nNew,,0,6"
    old, new = (item.history for item in read_catalogue(DemandSource(cells=cells), tmp_path))
    assert old.calendar == new.calendar == tuple(date(2024, month, 1) for month in range(1, 5))
    np.testing.assert_equal(old.with_blanks, [4, 0, np.nan, np.nan])
    np.testing.assert_equal(new.with_blanks, [np.nan, 0, np.nan, 6])
    assert new.summary == "2 months, Feb 2024 to Apr 2024, 1 of 2 items, mean 3 a month"


def test_blanks_are_known_without_dates(tmp_path):
    history = demand_in(tmp_path, "Week,Sold\n1,5\n2,\n3,7")
    assert (history.calendar, history.recorded.tolist()) == ((), [True, False, True])
