import numpy as np
import pytest

from app.data import inspect_table, read_calls, read_catalogue, read_demand
from app.data.sources import CallSource, DemandSource
from oracles.errors import InputError

BANK = CallSource(file="calls_bank_5min_long.csv")
TECHNION = CallSource(file="calls_technion_log_jan1999.txt")
VANCOUVER = CallSource(file="calls_vancouver311_daily.csv")
TULIPS = DemandSource(file="demand_tulips_daily_de.csv", column="SoldTulips")
CAR_PARTS = DemandSource(file="demand_carparts_monthly_wide.csv")
BREAD = DemandSource(file="demand_bakery_transactions.csv", item="Bread")


@pytest.mark.parametrize(
    ("source", "periods", "total"),
    [
        (BANK, 164, 5_323_661),
        (TECHNION, 11, 13_871),
        (VANCOUVER, 5_555, 10_152_904),
        (TULIPS, 78, 11_338),
        (CAR_PARTS, 51, 66_194),
        (BREAD, 159, 3_325),
    ],
    ids=lambda value: getattr(value, "file", ""),
)
def test_totals(real_data, source, periods, total):
    inspection = inspect_table(source, real_data)
    assert (inspection.periods, inspection.total) == (periods, total)
    assert sum(inspection.charts[-1].series[0].y) == total


def test_bank_times_are_not_shifted(real_data):
    history = read_calls(BANK, real_data)
    assert (history.counts.shape, history.first_minute, history.slot_minutes) == (
        (164, 169),
        420,
        5,
    )


def test_technion_handle_times_and_patience(real_data):
    history = read_calls(TECHNION, real_data)
    assert len(history.handle_seconds) == np.sum(~history.hung_up) == 11_776
    assert history.handle_seconds.mean() == pytest.approx(181.27, abs=0.005)
    week = TECHNION.model_copy(update={"weekdays": ("Sun", "Mon", "Tue", "Wed", "Thu")})
    assert len(read_calls(week, real_data).days) == 7


def test_vancouver_needs_a_profile(real_data):
    with pytest.raises(InputError, match="profile"):
        read_calls(VANCOUVER, real_data)


def test_car_parts(real_data):
    items = read_catalogue(CAR_PARTS, real_data)
    assert len(items) == 2_674
    assert {item.history.period for item in items} == {"month"}


def test_bakery_dates_settle_themselves(real_data):
    history = read_demand(BREAD, real_data)
    assert (history.labels[0], history.labels[-1]) == ("2016-10-30", "2017-04-09")
