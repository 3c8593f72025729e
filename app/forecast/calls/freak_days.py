"""Tells freak days, such as storms and outages, from lasting changes and from regular peaks."""

from dataclasses import dataclass
from statistics import median

import numpy as np

from app.forecast.days import Days, Floats, Mask, dated, days_of_month, weekdays

_LEAST_RATIO = 1.5
_STANDARD_DEVIATIONS = 4.5
_WEEKS_OF_A_CHANGE = 4
_WEEKS_OF_A_NEW_RISE, _WEEKS_OF_A_NEW_FALL = 2, 3
"""At the end of a history. Believing a false fall costs more, and Christmas brings two in a row."""
_DAYS_OF_A_NEW_LEVEL = 5
_ASSUMED_SPREAD, _LEAST_SPREAD = 0.1, 0.01
_WEEKS_TO_HALF_TRUST = 20
_SHARE_OF_A_HOLE, _CALLS_OF_A_HOLE = 0.1, 20


@dataclass(frozen=True, eq=False)
class Screening:
    """By day: the calls `usual` for its weekday at the time, and how the day stands to them."""

    usual: Floats
    freak: Mask
    change: Mask
    """The first days of a lasting change in their weekday's volume."""
    spread: float
    """The standard deviation of an ordinary day's logarithm, without the Poisson noise."""
    spreads: Floats
    """The same by weekday, as quiet weekends often swing more."""


def logarithm(calls: Floats) -> Floats:
    """The half makes it nearly unbiased for the logarithm of a Poisson mean."""
    return np.log(calls + 0.5)


def freak_limit(spread: float | Floats, calls: Floats) -> Floats:
    """How far the logarithm of an ordinary day can be from that of `calls`."""
    deviation = np.sqrt(spread**2 + 1 / (calls + 0.5))
    return np.asarray(np.maximum(_STANDARD_DEVIATIONS * deviation, np.log(_LEAST_RATIO)))


def screen(days: Days, totals: Floats) -> Screening:
    (spread, spreads), logs = _spreads(days, totals), logarithm(totals)
    usual = totals.copy()
    freak, change = np.zeros((2, len(days)), dtype=bool)
    for weekday in range(7):
        own = np.flatnonzero(weekdays(days) == weekday)
        if len(own) > 2:
            usual[own], freak[own], change[own] = _screen_weekday(logs[own], spreads[weekday])
    high = freak & (totals > usual)
    run = len(days) - 1 - int(np.flatnonzero(~high).max(initial=-1))
    if run >= _DAYS_OF_A_NEW_LEVEL and np.ptp((logs - logarithm(usual))[-run:]) < np.log(2):
        freak[-run:], change[-run:], usual[-run:] = False, True, totals[-run:]
    return Screening(usual, freak, change, spread, spreads)


def _spreads(days: Days, totals: Floats) -> tuple[float, Floats]:
    """From the steps between days a week apart, by their median, which freak days cannot move."""
    _, later, earlier = np.intersect1d(days, days + 7, return_indices=True)
    if len(later) < 5:
        return _ASSUMED_SPREAD, np.full(7, _ASSUMED_SPREAD)
    later, earlier = later[-365:], earlier[-365:]
    steps = np.abs(logarithm(totals[later]) - logarithm(totals[earlier]))
    poisson = 1 / (totals[later] + 0.5)

    def variance(own: Mask) -> float:
        whole = typical_deviation(steps[own]) ** 2 / 2
        return max(whole - float(np.median(poisson[own])), _LEAST_SPREAD**2)

    overall = variance(np.ones(len(steps), dtype=bool))
    variances = np.full(7, overall)
    for weekday in np.unique(weekdays(days[later])):
        own = weekdays(days[later]) == weekday
        trust = own.sum() / (own.sum() + _WEEKS_TO_HALF_TRUST)
        variances[weekday] += trust * max(variance(own) - overall, 0)
    return overall**0.5, np.sqrt(variances)


def typical_deviation(sizes: Floats) -> float:
    """The standard deviation of normal errors whose sizes have this median."""
    return float(1.4826 * np.median(sizes)) if len(sizes) else 0.0


def _screen_weekday(logs: Floats, spread: float) -> tuple[Floats, Mask, Mask]:
    usual = np.empty(len(logs))
    freak, change = np.zeros((2, len(logs)), dtype=bool)
    accepted = [float(np.median(logs[:5]))] * 2
    for i, value in enumerate(logs.tolist()):
        usual[i] = median(accepted[-5:])
        limit = freak_limit(spread, np.exp(usual[i]))
        if abs(value - usual[i]) > limit:
            following = logs[i : i + _WEEKS_OF_A_CHANGE]
            rises = value > usual[i]
            fewest = _WEEKS_OF_A_NEW_RISE if rises else _WEEKS_OF_A_NEW_FALL
            away = (following - usual[i]) * (1 if rises else -1)
            erratic = len(following) < _WEEKS_OF_A_CHANGE and np.ptp(away) > np.log(2)
            if len(following) < fewest or erratic or (away < 0.75 * limit).any():
                freak[i] = True
                continue
            change[i], usual[i] = True, np.median(following)
            accepted = [usual[i]] * 2
        accepted.append(value)
    return np.maximum(np.exp(usual) - 0.5, 0), freak, change


def monthly_peaks(days: Days, high: Mask) -> list[int]:
    """The days of the month that are far busier in most months, such as a billing day."""
    of_month = days_of_month(days)
    peaks, seen = np.bincount(of_month, high), np.bincount(of_month)
    return np.flatnonzero((peaks >= 2) & (peaks > seen / 2)).tolist()


def yearly_dates(days: Days, freak: Mask) -> list[tuple[int, int]]:
    """The months and days that are unusual in most years, such as Christmas Eve."""
    keys = np.array([100 * date.month + date.day for date in map(dated, days)])
    times, seen = np.bincount(keys, freak), np.bincount(keys)
    return [divmod(key, 100) for key in np.flatnonzero((times >= 2) & (times > seen / 2)).tolist()]


def holes(days: Days, counts: Floats) -> Mask:
    """The days without any call for a good part of their usual hours: outages, or cut exports."""
    found, totals = np.zeros(len(days), dtype=bool), counts.sum(axis=1)
    shares = counts / np.maximum(totals, 1)[:, None]
    for weekday in range(7):
        own = np.flatnonzero(weekdays(days) == weekday)
        for place, day in enumerate(own if len(own) > 2 else ()):
            if (empty := counts[day] == 0).any():
                usual = np.median(shares[own[max(place - 3, 0) : place + 4]], axis=0)
                missing = np.bincount(np.cumsum(~empty), usual * empty).max()
                found[day] = missing > max(_SHARE_OF_A_HOLE, _CALLS_OF_A_HOLE / (totals[day] + 1))
    return found
