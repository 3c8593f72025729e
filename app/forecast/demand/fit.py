"""What a catalogue's history says about each item, before any backtest has had its say."""

import math
from statistics import NormalDist

import numpy as np

from app.forecast.demand.analogues import Analogues
from app.forecast.demand.futures import MOST_VARIANCE, Futures, OwnPast
from app.forecast.demand.life_cycle import life_cycle
from app.forecast.demand.seasons import seasonal_factors
from app.forecast.demand.smoothing import best_smoothing, size_classes, smoothed
from oracles.problem import Floats

_RATIOS = 512
_BLUR = 0.8
_NORMAL_SCORES = np.array(
    [NormalDist().inv_cdf((n * 317 % _RATIOS + 0.5) / _RATIOS) for n in range(_RATIOS)]
)
"""In an order that spreads them evenly over ratios that are sorted."""
_FALLS = 0.4
_USUAL_VARIANCE = 0.02
"""Of the level at the end of a horizon, for an item too young to have a record of errors."""


class Fit:
    """`quantities` is [item, period], with NaN where nothing was recorded.

    The methods are tuned to the next `horizon` periods, and can be asked for up to `reach`.
    """

    def __init__(self, quantities: Floats, period: str, horizon: int, reach: int) -> None:
        self.lives = [life_cycle(row, period) for row in quantities]
        known = quantities.shape[1]
        self._known, self._horizon = known, horizon
        launches = np.array([life.launch for life in self.lives])
        quantities = np.where(np.arange(known) < launches[:, None], np.nan, quantities)
        self.seasons = seasonal_factors(quantities, period, reach)
        self._sold = sold = np.nan_to_num(quantities)
        self._exposure = exposure = np.where(np.isnan(quantities), 0, self.seasons[:, :known])
        self.classes = size_classes(quantities)
        self.recorded = np.asarray(exposure[:, -3:].any(axis=1))
        """Whether each item still has values, if only zeros."""
        self.smoothing = best_smoothing(sold, exposure, period, horizon, self.classes)
        self.analogues = Analogues(sold, exposure, self.smoothing, period, horizon)

    def futures(self, item: int, span: int, with_analogues: bool = True) -> Futures:
        seasons = self.seasons[item, self._known : self._known + span]
        trend = self.smoothing.path(np.array([item]), np.array([self._known]), span)[0]
        borrows = with_analogues and self.analogues.available
        analogues = self.analogues.paths(item, seasons) if borrows else None
        return Futures(trend * seasons, self._own_past(item), analogues)

    def _own_past(self, item: int) -> OwnPast:
        sold, exposure = self._sold[item], self._exposure[item]
        half_life = float(self.smoothing.half_life[item])
        usable = np.flatnonzero(exposure > 0.2)
        if not sold[usable].any():
            return OwnPast(np.ones(1))
        # The level of each period's time is read from both sides, over enough sales to be steady.
        reach = max(half_life, 4 * len(usable) / np.count_nonzero(sold[usable]))
        rows = np.array([sold, sold[::-1]]), np.array([exposure, exposure[::-1]])
        forward, backward = smoothed(*rows, reach)[0]
        expected = (exposure * (forward[1:] + backward[:0:-1]) / 2)[usable]
        ratios = sold[usable] / np.maximum(expected, 1e-9)
        weights = 0.5 ** ((usable[-1] - usable) / max(4 * reach, 24)) * np.minimum(expected, 1)
        order = np.argsort(ratios, kind="stable")
        shares = np.cumsum(weights[order]) / weights.sum()
        ratios = ratios[order][np.searchsorted(shares, (np.arange(_RATIOS) + 0.5) / _RATIOS)]
        if not ratios.any():
            ratios[-1] = 1.0
        # A short record understates how large a sale can be, so its sizes are blurred a little.
        sizes = ratios[ratios > 0]
        blur = _BLUR * sizes.std() / sizes.mean() * np.count_nonzero(sold[usable]) ** -0.2
        ratios *= np.exp(min(blur, 0.5) * _NORMAL_SCORES)
        ratios /= ratios.mean()
        usual_level = max(float(np.average(expected, weights=weights)), 1e-9)
        return OwnPast(ratios, usual_level, *self._level_error(item, float(ratios.var())))

    def _level_error(self, item: int, noise: float) -> tuple[float, float]:
        """From past errors over a horizon, less what the `noise` of single periods explains."""
        sold, exposure = self._sold[item], self._exposure[item]
        half_life, recorded = self.smoothing.half_life[item], np.flatnonzero(exposure)
        memory = 0.5 ** ((recorded[-1] - recorded) / half_life)
        now = min(float(np.log1p(noise * (memory**2).sum() / memory.sum() ** 2)), MOST_VARIANCE)
        window = max(min(self._horizon, len(recorded) // 3), 1)
        first = recorded[min(max(len(recorded) // 6, 2), len(recorded) - 1)]
        origins = np.arange(first, self._known - window + 1, max(window // 4, 1))
        cells = origins[:, None] + np.arange(window)
        levels = self.smoothing.path(np.full(len(origins), item), origins, window)
        expected = levels * exposure[cells]
        forecast, actual = expected.sum(axis=1), sold[cells].sum(axis=1)
        weights = 0.5 ** ((self._known - origins) / max(8 * half_life, 8 * window))
        weights = weights / np.maximum(forecast + actual, 1)
        # Stock is held against a rise, so a history of falls must not make a rise look likely.
        squares = (actual - forecast) ** 2 * np.where(actual > forecast, 2 - _FALLS, _FALLS)
        unexplained = weights @ (squares - noise * (expected**2).sum(axis=1))
        seen = np.log1p(max(unexplained, 0) / max(weights @ forecast**2, 1e-9))
        # A random walk's mean over a window varies a third as much as its end. Levels wander
        # less than that in the long run, so a short window's drift is not carried far.
        drift = 3 * max(min(seen, MOST_VARIANCE) - now, 0) / math.sqrt(window * self._horizon)
        errors = len(origins) * max(window // 4, 1) / window
        drift = (errors * drift + _USUAL_VARIANCE / self._horizon) / (errors + 1)
        return now, min(float(drift), MOST_VARIANCE / self._horizon)
