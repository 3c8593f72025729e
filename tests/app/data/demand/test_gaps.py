import numpy as np
import pytest

from oracles.errors import AmbiguousInputError
from tests.app.data.support import demand_in


def on_days(days):
    dates = np.datetime64("2025-01-06") + np.array(days)
    return "Date,Qty\n" + "".join(f"{date},10\n" for date in dates)


def test_days_without_an_order_have_no_demand(tmp_path):
    text = on_days([0, 7, 19, 30, 38, 52, 61, 69, 83, 90, 99])
    history = demand_in(tmp_path, text)
    assert (history.period, len(history.quantities), history.quantities.sum()) == ("day", 100, 110)
    assert len(demand_in(tmp_path, text, absent_days="skip").quantities) == 11


@pytest.mark.parametrize(
    "days",
    [
        [day for day in range(60) if day % 7 < 5 and day != 17],
        [day for day in range(60) if day % 7 in (2, 5)],
        [*range(20), *range(365, 385)],
        range(0, 200, 14),
        [0, 7, 14, 22, 28, 35, 42, 49],
    ],
    ids=["working days", "market days", "a season", "fortnights", "a shifted week"],
)
def test_a_regular_calendar_gets_no_zeros(tmp_path, days):
    assert demand_in(tmp_path, on_days(days)).quantities.tolist() == [10] * len(days)


def test_many_missing_weeks_are_a_question(tmp_path):
    with pytest.raises(AmbiguousInputError, match=r"6 of 12 weeks.*mean 5\.0.*mean 10\.0"):
        demand_in(tmp_path, on_days(7 * np.array([0, 1, 4, 6, 7, 11])))
