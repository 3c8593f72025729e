"""The forecast on generated histories, whose true future is known."""

import numpy as np
import pytest

from app.forecast.demand.calibration import calibrate
from app.forecast.demand.forecast import DemandForecast
from app.forecast.demand.life_cycle import life_cycle, recent_change
from app.forecast.demand.seasons import seasonal_factors

NAN = np.nan


def futures(history, period, span, item=0):
    return DemandForecast(np.atleast_2d(history) * 1.0, period, span, span, 2, 0.9).futures(
        item, span
    )


def test_level_trend_weekday_and_season_are_carried_forward():
    days = np.arange(3 * 365 + 28)
    week = np.array([0.6, 0.8, 0.9, 1.0, 1.2, 1.7, 0.8])[days % 7]
    truth = (60 - 0.025 * days) * week * (1 + 0.4 * np.sin(2 * np.pi * days / 365))
    found = futures(np.random.default_rng(1).poisson(truth[:-28]), "day", 28)
    assert found.expected == pytest.approx(truth[-28:], rel=0.12)
    drawn = found.draw(2_000, 28, np.random.default_rng(2))
    assert drawn.mean() == pytest.approx(truth[-28:].mean(), rel=0.06)
    assert np.array_equal(drawn, drawn.round())


def test_noise_is_not_taken_for_a_season():
    noise = np.random.default_rng(1).poisson(8, (200, 48)) * 1.0
    ahead = seasonal_factors(noise, "month", 12)[:, -12:]
    assert np.mean(np.ptp(ahead, axis=1) > 0.1) < 0.05


def test_a_slow_item_borrows_the_season_of_the_catalogue():
    season = np.where(np.arange(48) % 12 == 11, 3.0, 1.0)
    sales = np.random.default_rng(1).poisson(0.3 * season[:36], (150, 36)) * 1.0
    ahead = seasonal_factors(sales, "month", 12)[:, -12:]
    assert np.median(ahead[:, 11] / ahead[:, :11].mean(axis=1)) == pytest.approx(3, rel=0.2)


def test_the_range_of_the_futures_holds_what_a_drifting_level_goes_on_to_do():
    rng = np.random.default_rng(1)
    levels = 20 * np.exp(np.cumsum(rng.normal(0, 0.08, (120, 60)), axis=1))
    sales = rng.poisson(levels) * 1.0
    forecast = DemandForecast(sales[:, :52], "week", 8, 8, 2, 0.9)
    tops = [np.quantile(forecast.futures(i, 8).draw(400, 8, rng).sum(1), 0.9) for i in range(120)]
    assert np.mean(sales[:, 52:].sum(axis=1) <= tops) == pytest.approx(0.9, abs=0.07)


def test_backtests_widen_a_forecast_that_has_been_too_narrow():
    rng = np.random.default_rng(1)
    calm = rng.poisson(30, (60, 36))
    wild = np.hstack([calm[:, :24], rng.poisson(30 * rng.gamma(4, 1 / 4, (60, 12)))])
    steady, surprised = (calibrate(sales * 1.0, "month", 6, 2, 0.9)[2] for sales in (calm, wild))
    assert steady.widening <= 1 < 1.2 < surprised.widening


@pytest.mark.parametrize(
    ("history", "stage", "launch"),
    [
        ([0] * 18 + [20, 22, 18, 21, 19, 20], "new", 18),
        ([NAN] * 18 + [0, 1, 0, 2, 0, 0], "new", 18),
        ([1, 0, 2] * 5 + [NAN] * 37, "dead", 0),
        ([4, 6, 5] * 8 + [0] * 12, "dead", 0),
        ([0] * 8 + [1] + [0] * 9 + [2] + [0] * 11, "selling", 0),
        (([0] * 8 + [9] * 4) * 3 + [0] * 8, "selling", 0),
        ([0, NAN, 0], "never sold", 0),
    ],
)
def test_new_and_dead_items_are_told_from_slow_and_seasonal_ones(history, stage, launch):
    life = life_cycle(np.array(history, dtype=float), "month")
    assert (life.stage, life.launch) == (stage, launch)


def test_a_change_is_noticed_and_noise_seldom_is():
    rng = np.random.default_rng(1)
    assert recent_change(rng.poisson(np.linspace(60, 20, 36)) * 1.0, "month")
    alarms = [recent_change(rng.poisson(mean, 48) * 1.0, "month") for mean in (0.3, 5, 50) * 60]
    assert np.mean([alarm is not None for alarm in alarms]) < 0.03


@pytest.mark.parametrize("seed", range(12))
def test_any_history_gives_whole_and_finite_futures(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 5), rng.choice([3, 5, 19, 21, 80])
    sales = rng.poisson(rng.choice([0.05, 2, 1e7], (shape[0], 1)), shape) * 1.0
    sales[rng.random(shape) < rng.choice([0, 0.3, 0.8])] = NAN
    sales[:, rng.integers(shape[1])] = 1
    span = int(rng.choice([1, 12, 90]))
    found = futures(sales, rng.choice(["day", "week", "month", "period"]), span)
    drawn = found.draw(64, span, rng)
    assert np.isfinite(found.expected).all()
    assert ((drawn >= 0) & (drawn < 1e11)).all()


def test_doubt_about_a_slow_item_is_about_how_often_it_sells_and_not_how_much_at_once():
    sales = np.zeros(120)
    sales[[20, 22, 25, 27, 80, 111]] = 1
    found = DemandForecast(sales[None], "day", 14, 200, 2, 0.9).futures(0, 200)
    drawn = found.own_past.draw(2_000, found.trend, np.random.default_rng(1))
    assert drawn.mean() == pytest.approx(found.trend.mean(), rel=0.1)
    assert np.quantile(drawn[drawn > 0], 0.99) < 4
