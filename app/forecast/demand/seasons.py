"""Weekday and yearly patterns, each kept only as far as it repeats.

A pattern is learnt from all cycles but one and tried on the one left out. How well it does there
says how much of it to keep. The catalogue's common pattern is tried first, and then what each item
has beyond it, so that an item with few sales borrows the pattern of the rest.
"""

import numpy as np

from oracles.problem import Floats

_YEARS = {"day": (365, (3.0, 10.0)), "week": (52, (0.4, 1.5)), "month": (12, (0.1, 0.8))}
"""The periods of a year, and the widths over which its pattern may be smoothed."""
_FEWEST_CYCLES = 1.5
_LEAST_FACTOR = 0.01
_CLEAR = 2.5
"""The standard errors by which a pattern must beat having none, before any of it is kept."""
_RECENT_WEEKS = 104


def seasonal_factors(quantities: Floats, period: str, ahead: int) -> Floats:
    """[item, period] for the history and `ahead` further periods, around 1.

    No period's factor has seen that period's own week or year, so errors against them are honest.
    """
    items, known = quantities.shape
    factors = np.ones((items, known + ahead))
    if period == "day" and known >= 21:
        factors *= _pattern(quantities, factors[:, :known], 7, (0.1,), ahead)
        if known > 7 * _RECENT_WEEKS:
            recent = quantities[:, -7 * _RECENT_WEEKS :]
            factors[:, -7 * _RECENT_WEEKS - ahead :] = _pattern(
                recent, np.ones_like(recent), 7, (0.1,), ahead
            )
    if period in _YEARS and known >= _FEWEST_CYCLES * _YEARS[period][0]:
        factors *= _pattern(quantities, factors[:, :known], *_YEARS[period], ahead)
    return factors


def _pattern(
    quantities: Floats, so_far: Floats, cycle: int, widths: tuple[float, ...], ahead: int
) -> Floats:
    sold = np.nan_to_num(quantities)
    exposure = np.where(np.isnan(quantities), 0, so_far)
    expected = exposure * _level_around(sold, exposure, cycle if cycle > 7 else 21)
    # By the root of its size, so that one large item does not speak for all.
    weights = 1 / np.sqrt(np.maximum(expected.mean(axis=1, keepdims=True), 1))
    common = np.ones((1, sold.shape[1] + ahead))
    if len(sold) > 1:
        all_sold, all_expected = weights.T @ sold, weights.T @ expected
        common = _repeating(all_sold, all_expected, cycle, widths, ahead)
    own = _repeating(sold, expected * common[:, : sold.shape[1]], cycle, widths, ahead)
    return np.asarray(np.maximum(common * own, _LEAST_FACTOR))


def _level_around(sold: Floats, exposure: Floats, window: int) -> Floats:
    """The mean over the whole cycle around each period; at either end it follows the trend."""
    known = sold.shape[1]
    sums = [np.cumsum(np.pad(part, ((0, 0), (1, 0))), axis=1) for part in (sold, exposure)]
    units, time = (total[:, window:] - total[:, :-window] for total in sums)
    means = np.maximum(units, 0) / np.maximum(time, 1e-9)
    reach = min(window, means.shape[1] - 1)
    places = np.arange(known) - (window - 1) / 2
    inside = np.clip(places, 0, means.shape[1] - 1)
    level = (means[:, np.floor(inside).astype(int)] + means[:, np.ceil(inside).astype(int)]) / 2
    for end, inner, beyond in ((0, reach, inside - places), (-1, -1 - reach, places - inside)):
        growth = np.log(np.clip((units[:, end] + 10) / (units[:, inner] + 10), 0.5, 2))
        whole = np.abs(time[:, end] - time[:, inner]) < window / 4
        level *= np.exp(np.outer(growth * whole / max(reach, 1), np.maximum(beyond, 0)))
    return np.asarray(level)


def _repeating(
    sold: Floats, expected: Floats, cycle: int, widths: tuple[float, ...], ahead: int
) -> Floats:
    """Factors on `expected`, from the width that best predicts the cycles left out."""
    items, known = sold.shape
    padding = ((0, 0), (-known % cycle, 0))
    sold, expected = (np.pad(part, padding).reshape(items, -1, cycle) for part in (sold, expected))
    apart = np.abs(np.arange(cycle)[:, None] - np.arange(cycle))
    best, best_gain = np.ones((items, known + ahead)), np.zeros(items)
    for width in widths:
        blur = np.exp(-0.5 * (np.minimum(apart, cycle - apart) / width) ** 2)
        over, under = (sold - expected) @ blur, expected @ blur
        all_over, all_under = over.sum(axis=1, keepdims=True), under.sum(axis=1, keepdims=True)
        from_others = (all_over - over) / (all_under - under + 1)
        agreement = (from_others * (sold - expected)).sum(axis=(1, 2))
        size = (from_others**2 * expected).sum(axis=(1, 2)) + 1e-12
        slope = np.clip(agreement / size, 0, 1)
        misses = from_others * (sold - expected * (1 + slope[:, None, None] * from_others))
        # Each pair of cycles is counted from both sides, which doubles the variance.
        variance = 2 * (misses**2).sum(axis=(1, 2))
        kept = slope * np.maximum(1 - _CLEAR**2 * variance / (agreement**2 + 1e-12), 0)
        to_come = (all_over / (all_under + 1))[:, 0, np.arange(ahead) % cycle]
        pattern = np.hstack([from_others.reshape(items, -1)[:, -known:], to_come])
        better = kept * agreement > best_gain
        best[better] = 1 + kept[better, None] * pattern[better]
        best_gain[better] = (kept * agreement)[better]
    return np.maximum(best, _LEAST_FACTOR)
