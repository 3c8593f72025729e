"""Futures from what followed the moments, of any item, that looked most like an item's present."""

import numpy as np
from numpy.typing import NDArray

from app.forecast.demand.smoothing import Smoothed, smoothed
from oracles.kernels.compiled import kernel
from oracles.problem import Floats

_MOST_MOMENTS = 60_000
"""A sample of this size stands for a larger catalogue, so that time stays linear in the items."""
_MOST, _FEWEST = 384, 24
_HALF_LIVES = {"day": (7, 30, 120), "week": (3, 10, 40), "month": (2, 6, 20)}
_FLOOR = 0.1
"""Added to both levels in scaling, since a ratio of two tiny levels would blow single sales up."""


class Analogues:
    """The moments of a catalogue after which `horizon` periods, or a good many, are on record."""

    def __init__(
        self, sold: Floats, exposure: Floats, smoothing: Smoothed, period: str, horizon: int
    ) -> None:
        self._sold, self._exposure, self._smoothing = sold, exposure, smoothing
        known = sold.shape[1]
        self._followed = followed = max(min(horizon, known // 2), 1)
        recorded = np.cumsum(np.pad(exposure > 0, ((0, 0), (1, 0))), axis=1)
        usable = np.cumsum(np.pad(sold, ((0, 0), (1, 0))), axis=1)[:, :-followed] > 0
        usable &= recorded[:, followed:] - recorded[:, :-followed] >= followed / 2
        usable &= recorded[:, :-followed] >= 2
        usable[:, : min(known // 6, 28)] = False
        moments = np.flatnonzero(usable)
        if len(moments) > _MOST_MOMENTS:
            moments = np.sort(np.random.default_rng(0).choice(moments, _MOST_MOMENTS, False))
        self._items, self._origins = np.divmod(moments, usable.shape[1])
        self._count = min(_MOST, max(len(moments) // 8, _FEWEST))
        self.available = len(moments) >= max(2 * _FEWEST, 4 * followed)
        past, present = [], []
        for feature in self._features(_HALF_LIVES.get(period, _HALF_LIVES["week"])):
            past.append(feature[self._items, self._origins])
            present.append(feature[:, -1])
        self._past = np.array(past, dtype=np.float32)
        self._present = np.array(present, dtype=np.float32).T.copy()
        self._nearest: dict[int, NDArray[np.int32]] = {}

    def paths(self, item: int, seasons: Floats) -> Floats:
        """[analogue, period]: what followed each, scaled to this item's level and `seasons`."""
        nearest, span = self._nearest_to(item), len(seasons)
        items, origins = self._items[nearest], self._origins[nearest]
        rng = np.random.default_rng(len(nearest))
        steps = np.tile(np.arange(span), (len(nearest), 1))
        # Beyond the record, and where it has a hole, another of its later periods stands in.
        beyond = steps >= self._followed
        steps[beyond] = rng.integers(self._followed // 2, self._followed, int(beyond.sum()))
        for _ in range(8):
            holes = self._exposure[items[:, None], origins[:, None] + steps] < 0.1
            if not holes.any():
                break
            steps[holes] = rng.integers(0, self._followed, int(holes.sum()))
        cells = items[:, None], origins[:, None] + steps
        theirs = np.take_along_axis(self._smoothing.path(items, origins, span), steps, axis=1)
        ours = self._smoothing.path(np.array([item]), np.array([self._sold.shape[1]]), span)
        scale = (ours + _FLOOR) / (theirs + _FLOOR)
        return np.asarray(
            self._sold[cells] / np.maximum(self._exposure[cells], 0.1) * scale * seasons
        )

    def _nearest_to(self, item: int) -> NDArray[np.int32]:
        if item not in self._nearest:
            distances = _distances(self._past, self._present[item])
            nearest = np.argpartition(distances, self._count - 1)[: self._count]
            self._nearest[item] = np.sort(nearest).astype(np.int32)
        return self._nearest[item]

    def _features(self, half_lives: tuple[int, ...]) -> list[Floats]:
        """Each [item, t]: the size, the recent changes, the lumpiness and the age of an item."""
        sold, exposure = self._sold, self._exposure
        short, middle, long = (
            np.log(smoothed(sold, exposure, half_life)[0] + 0.5 / half_life)
            for half_life in half_lives
        )
        squares = smoothed(sold**2 / np.maximum(exposure, 0.1), exposure, half_lives[2])[0]
        mean = smoothed(sold, exposure, half_lives[2])[0]
        lumpiness = np.log(np.maximum(squares / (mean + 1e-9) - mean, 0) + 0.5)
        age = np.cumsum(np.pad(np.cumsum(sold, axis=1) > 0, ((0, 0), (1, 0))), axis=1)
        young = np.log(np.minimum(age, half_lives[2]) + 1.0)
        return [long, middle, 0.7 * (short - middle), 1.5 * (middle - long), lumpiness, 0.5 * young]


@kernel
def _distances(past: NDArray[np.float32], present: NDArray[np.float32]) -> NDArray[np.float32]:
    # A trace of each moment's number settles ties, which slow items have by the thousand.
    distances = np.empty(past.shape[1], np.float32)
    for moment in range(len(distances)):
        distances[moment] = np.float32(moment * 40_503 & 65_535) * np.float32(1e-8)
    for feature in range(len(present)):
        row, value = past[feature], present[feature]
        for moment in range(len(distances)):
            distances[moment] += (row[moment] - value) ** 2
    return distances
