"""Histories are generated from known means, which the forecast must find again."""

import datetime

import numpy as np
import pytest

from app.forecast.calls import OwnForecast, PastCalls, Request, forecast_calls
from oracles.errors import InputError

START = datetime.date(2025, 6, 2)
WEEK = np.array([1.3, 1.1, 1.0, 0.95, 0.9, 0.3, 0.0])
SHAPE = np.array([1, 2, 3, 3, 2, 2, 2, 1]) / 16


def day(offset):
    return START + datetime.timedelta(offset)


def history(weeks=20, calls=2000, swing=0.0, factor=lambda date: 1.0, seed=1, noise_seed=None):
    dates = [day(offset) for offset in range(-7 * weeks, 0)]
    swings = np.exp(np.random.default_rng(seed).normal(0, swing, len(dates)))
    means = calls * swings * [WEEK[date.weekday()] * factor(date) for date in dates]
    counts = np.random.default_rng([noise_seed or seed, 1]).poisson(means[:, None] * SHAPE)
    days = np.array([date.toordinal() for date in dates])
    return PastCalls(days[means > 0], counts[means > 0].astype(float), 540, 60)


def forecast(past, length=7, **wishes):
    return forecast_calls([past], Request(START, length, **wishes))


def totals(found):
    return {each.date: each.futures[0].sum(axis=1).mean() for each in found.days}


def deviation(each):
    futures = each.futures[0].sum(axis=1)
    return futures.std() / futures.mean()


def test_weekdays_and_shape_are_found_and_a_day_never_worked_is_closed():
    found = forecast(history())
    assert list(totals(found).values()) == pytest.approx(2000 * WEEK[:6], rel=0.03)
    assert found.days[0].futures[0].mean(axis=0) == pytest.approx(2600 * SHAPE, rel=0.05)
    assert found.closed == {day(6): "No calls on Sundays"}
    assert not found.freak_days


def test_poisson_noise_is_not_counted_as_error():
    monday = forecast(history(calls=100)).days[0]
    assert deviation(monday) < 0.6 * 130**-0.5
    by_slot = monday.futures[0].std(axis=0) / np.sqrt(monday.futures[0].mean(axis=0))
    assert by_slot.mean() < 0.6


def test_the_error_is_the_swing_that_no_forecast_can_know():
    assert deviation(forecast(history(swing=0.1)).days[0]) == pytest.approx(0.11, abs=0.025)


def test_the_error_grows_with_the_distance_when_the_level_wanders():
    walk = np.exp(np.cumsum(np.random.default_rng(3).normal(0, 0.02, 281)))
    found = forecast(history(40, factor=lambda date: walk[(START - date).days]), 29)
    assert deviation(found.days[-1]) > 1.7 * deviation(found.days[0])


def test_a_trend_is_followed():
    found = forecast(history(factor=lambda date: 1.004 ** (date - START).days, swing=0.02), 22)
    assert totals(found)[day(21)] == pytest.approx(2600 * 1.004**21, rel=0.04)
    assert "the trend" in found.notes[0]


def test_a_yearly_season_is_used_where_the_history_shows_one():
    def season(date):
        return 1 + 0.4 * np.sin(2 * np.pi * (date - START).days / 365.25)

    found = forecast(history(110, factor=season, swing=0.04), 92)
    assert totals(found)[day(91)] == pytest.approx(2600 * 1.4, rel=0.07)


def test_a_billing_day_is_forecast_and_is_no_freak():
    found = forecast(history(factor=lambda date: 2.5 if date.day == 4 else 1, swing=0.03))
    assert totals(found)[day(2)] == pytest.approx(5000, rel=0.1)
    assert not found.freak_days


def test_the_day_after_a_closure_is_busier():
    shut = [day(-112), day(-77), day(-42), day(-21)]
    after = [date + datetime.timedelta(1) for date in shut]
    past = history(factor=lambda date: (date not in shut) * (1.3 if date in after else 1))
    found = forecast(past, closed=[START])
    assert found.closed[START] == "Closed"
    assert totals(found)[day(1)] == pytest.approx(2200 * 1.3, rel=0.08)


def test_storms_are_set_aside_and_can_be_put_back():
    storms = {day(-30): 8, day(-10): 5, day(-3): 11}
    past = history(factor=lambda date: storms.get(date, 1), swing=0.05)
    found = forecast(past)
    assert [(freak.date, freak.set_aside) for freak in found.freak_days] == [
        (date, True) for date in storms
    ]
    assert totals(found)[day(4)] == pytest.approx(1800, rel=0.06)
    again = forecast(past, put_back=[day(-10)], set_aside=[day(-5)])
    assert [freak.set_aside for freak in again.freak_days] == [True, False, True, True]
    assert deviation(again.days[4]) > 3 * deviation(found.days[4])


def test_an_export_cut_short_is_set_aside():
    past = history()
    past.counts[-2, 6:] = 0
    assert [freak.reason for freak in forecast(past).freak_days] == ["No calls for part of the day"]


@pytest.mark.parametrize("days", [7, 14, 40])
def test_a_lasting_rise_is_no_freak(days):
    found = forecast(history(factor=lambda date: 2 if date >= day(-days) else 1, swing=0.03))
    assert totals(found)[day(2)] == pytest.approx(4000, rel=0.1)


def test_two_quiet_weeks_do_not_empty_the_next():
    found = forecast(history(factor=lambda date: 0.3 if date >= day(-14) else 1, swing=0.03))
    assert totals(found)[day(2)] == pytest.approx(2000, rel=0.1)


def test_a_weekday_with_shorter_hours_keeps_them():
    past = history()
    past.counts[past.days % 7 == 6, 4:] = 0
    saturday = forecast(past).days[5].futures[0]
    assert saturday[:, :4].all()
    assert not saturday[:, 4:].any()


def test_one_stray_call_does_not_open_an_hour():
    past = history(calls=20)
    past.counts[:, 0] = 0
    past.counts[-60, 0] = 1
    assert not any(each.futures[0][:, 0].any() for each in forecast(past).days)


def test_public_holidays_are_like_past_ones():
    from app.forecast.public_holidays import public_holidays

    holidays, whit_monday = public_holidays("DE", 2025, 2025), day(7)
    quiet = forecast(history(factor=lambda d: 0.2 if d in holidays else 1), 14, region="DE")
    assert totals(quiet)[whit_monday] == pytest.approx(520, rel=0.15)
    assert not quiet.freak_days
    shut = forecast(history(factor=lambda d: d not in holidays), 14, region="DE")
    assert shut.closed[whit_monday].startswith("Closed for")


def test_a_scaled_date_and_an_own_forecast_keep_the_errors():
    past = history(swing=0.08)
    plain = forecast(past)
    own = {
        day(1): OwnForecast(np.full(16, 25.0), 540, 30),
        day(2): OwnForecast(np.array([3200.0]), 0, 1440),
    }
    found = forecast(past, factors={day(0): 1.15}, own=own)
    assert found.days[2].futures[0].mean(axis=0) == pytest.approx(3200 * SHAPE, rel=0.05)
    with pytest.raises(InputError, match="at 08:00 on 2025-06-02, outside the hours"):
        forecast(past, own={START: OwnForecast(np.ones(2), 480, 60)})
    assert found.days[0].futures[0] == pytest.approx(1.15 * plain.days[0].futures[0])
    assert found.days[1].futures[0].mean(axis=0) == pytest.approx(50)
    assert deviation(found.days[1]) == pytest.approx(deviation(plain.days[1]), rel=0.1)


def test_queues_stray_together_only_if_they_did():
    def correlation(other):
        found = forecast_calls([history(swing=0.1), other], Request(START, 1))
        return np.corrcoef(*(futures.sum(axis=1) for futures in found.days[0].futures))[0, 1]

    assert correlation(history(calls=900, swing=0.1, noise_seed=2)) > 0.8
    assert abs(correlation(history(calls=900, swing=0.1, seed=2))) < 0.3


def test_a_short_history_says_so():
    found = forecast(history(weeks=2))
    assert any("too short" in caution for caution in found.cautions)
    assert deviation(found.days[0]) == pytest.approx(0.12, abs=0.01)


def test_nothing_from_the_start_on_is_used():
    past, request = history(swing=0.05), Request(day(-14))
    later = past.days >= request.start.toordinal()
    changed = PastCalls(past.days, np.where(later[:, None], 9999.0, past.counts), 540, 60)
    for one, other in zip(
        *(forecast_calls([p], request).days for p in (past, changed)), strict=True
    ):
        assert np.array_equal(one.futures[0], other.futures[0])
    with pytest.raises(InputError, match="no calls before"):
        forecast_calls([past], Request(day(-400)))


@pytest.mark.parametrize("seed", range(25))
def test_any_gappy_history_gives_finite_futures(seed):
    random = np.random.default_rng(seed)
    queues = []
    for _ in range(random.integers(1, 3)):
        span = random.choice([1, 3, 10, 60, 150])
        back = np.unique(random.integers(1, span + 1, random.integers(1, 2 * span + 1)))[::-1]
        means = random.choice([0.05, 3, 500]) * random.lognormal(0, 1, (len(back), 1))
        counts = random.poisson(means * np.ones(random.integers(1, 12))).astype(float)
        counts[-1, 0] += 1
        queues.append(PastCalls(START.toordinal() - back, counts, 480, random.choice([5, 60])))
    found = forecast_calls(queues, Request(day(int(random.integers(40))), 10, region="US"))
    assert found.days
    for each in found.days:
        assert len({len(futures) for futures in each.futures}) == 1
        for futures, past in zip(each.futures, queues, strict=True):
            assert futures.min() >= 0
            assert futures.sum(axis=1).mean() < 5 * past.counts.sum(axis=1).max()
