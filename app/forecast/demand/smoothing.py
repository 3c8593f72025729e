"""Each item's level and trend after every period, by exponential smoothing.

How long a memory to keep, and whether to follow a trend, is settled by the errors that each choice
would have made in the past: the item's own, and those of items of its size.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.problem import Floats

_HALF_LIVES = {
    "day": (4, 10, 25, 60, 150, 400),
    "week": (2, 4, 9, 20, 52, 150),
    "month": (1, 2, 4, 8, 16, 48),
}
_OTHER_HALF_LIVES = (2, 4, 9, 20, 52, 150)
_SIZES = (0.5, 3.0)
"""The mean demands per period that part slow, middling and fast items."""
_OWN_SAY = 12
"""The independent past errors at which an item's own record counts as much as its peers'."""


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`level` and `growth` are [item, t], as known after t periods and without the seasons."""

    level: Floats
    growth: Floats
    half_life: Floats

    def path(self, items: NDArray[np.intp], origins: NDArray[np.intp], span: int) -> Floats:
        """[pair, period]: the level in each period after an origin. A trend fades as it goes."""
        fading = 2 * self.half_life[items, None]
        change = self.growth[items, origins, None] * _faded(np.arange(1.0, span + 1), fading)
        return np.asarray(self.level[items, origins, None] * _changed(change))


def size_classes(quantities: Floats) -> NDArray[np.intp]:
    recorded = np.maximum((~np.isnan(quantities)).sum(axis=1), 1)
    return np.asarray(np.digitize(np.nansum(quantities, axis=1) / recorded, _SIZES))


def smoothed(sold: Floats, exposure: Floats, half_life: float) -> tuple[Floats, Floats, Floats]:
    """The weighted mean, the level now and its growth per period, each [item, t].

    `exposure` is each period's seasonal factor, or 0 where nothing was recorded.
    """
    out = np.zeros((3, len(sold), sold.shape[1] + 1))
    _smooth(np.ascontiguousarray(sold), np.ascontiguousarray(exposure), 0.5 ** (1 / half_life), out)
    return out[0], out[1], out[2]


def best_smoothing(
    sold: Floats, exposure: Floats, period: str, horizon: int, classes: NDArray[np.intp]
) -> Smoothed:
    """The choice that best predicted the demand of the next `horizon` periods."""
    items, known = sold.shape
    half_lives = _HALF_LIVES.get(period, _OTHER_HALF_LIVES)
    window = max(min(horizon, known // 4), 1)
    # The latest windows are cut short, but only they can show a change that has just happened.
    origins = np.arange(known - 1, max(known // 4, 2) - 1, -max(window // 4, 1))
    lengths = np.minimum(known - origins, window)
    weights = window / lengths * 0.5 ** ((known - origins) / max(known / 2, 1))
    actual, time = (_window_sums(part, origins, lengths) for part in (sold, exposure))
    time = time * (np.cumsum(np.pad(exposure > 0, ((0, 0), (1, 0))), axis=1)[:, origins] >= 2)
    errors = np.zeros((items, len(half_lives), 2))
    for choice, half_life in enumerate(half_lives):
        mean, level, growth = (part[:, origins] for part in smoothed(sold, exposure, half_life))
        trend = level * _changed(growth * _faded((lengths + 1) / 2, 2 * half_life))
        for kind, rate in enumerate((mean, trend)):
            errors[:, choice, kind] = ((actual - rate * time) ** 2 * (time > 0)) @ weights
    errors = errors.reshape(items, -1) + 1e-9
    errors /= errors.mean(axis=1, keepdims=True)
    evidence = np.minimum((exposure > 0).sum(axis=1) / window, (sold > 0).sum(axis=1) / 4)[:, None]
    scores = evidence * errors
    for size in np.unique(classes):
        peers = classes == size
        scores[peers] += _OWN_SAY * np.average(errors[peers], 0, evidence[peers, 0] + 1e-9)
    # Where the past cannot tell, a middling memory without a trend is the safest.
    scores += 0.02 * np.add.outer(np.abs(np.arange(len(half_lives)) - 3), (0, 1)).ravel()
    chosen, trending = np.divmod(scores.argmin(axis=1), 2)
    levels, growths = np.zeros((2, items, known + 1))
    for choice in np.unique(chosen):
        rows = chosen == choice
        mean, level, growth = smoothed(sold[rows], exposure[rows], half_lives[choice])
        follows = trending[rows, None] == 1
        levels[rows], growths[rows] = np.where(follows, level, mean), growth * follows
    return Smoothed(levels, growths, np.array(half_lives, dtype=np.float64)[chosen])


def _window_sums(values: Floats, origins: NDArray[np.intp], lengths: NDArray[np.intp]) -> Floats:
    totals = np.cumsum(np.pad(values, ((0, 0), (1, 0))), axis=1)
    return np.asarray(totals[:, origins + lengths] - totals[:, origins])


def _faded(periods: Floats, fading: Floats | float) -> Floats:
    return np.asarray(fading * -np.expm1(-periods / fading))


def _changed(change: Floats) -> Floats:
    """A rise adds the same each period, and a fall slows down, so that it never reaches zero."""
    return np.where(change > 0, 1 + change, np.exp(np.minimum(change, 0)))


@kernel
def _smooth(sold: Floats, exposure: Floats, keep: float, out: Floats) -> None:
    """A straight line through the past by weighted least squares. Ages count back from now."""
    for item in range(len(sold)):
        time = aged = aged_twice = units = aged_units = noise = pairs = 0.0
        last = last_exposure = 0.0
        for t in range(sold.shape[1]):
            now, weight = sold[item, t], exposure[item, t]
            aged_twice = keep * (aged_twice + 2 * aged + time)
            aged, aged_units = keep * (aged + time), keep * (aged_units + units)
            time, units = keep * time + weight, keep * units + now
            if weight > 0.2:
                if last_exposure:
                    step = (now / weight - last) ** 2 / (1 / weight + 1 / last_exposure)
                    noise, pairs = keep**0.5 * noise + step, keep**0.5 * pairs + 1
                last, last_exposure = now / weight, weight
            if time < 1e-200 or units < 1e-200:
                continue
            mean, age = units / time, aged / time
            out[0, item, t + 1] = out[1, item, t + 1] = mean
            spread = aged_twice - aged * age
            if pairs > 2 and spread > 1e-6 * time:
                slope = (age * units - aged_units) / spread
                # A slope is kept as far as it stands out from the noise.
                slope *= max(1 - noise / pairs / spread / (slope**2 + 1e-300), 0.0)
                level = mean * np.exp(min(max(slope * age / mean, -1.0), 0.5))
                out[1, item, t + 1] = level
                out[2, item, t + 1] = slope / max(mean, level)
