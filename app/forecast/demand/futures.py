"""An item's possible futures: a small description, from which any number of paths are drawn."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from oracles.problem import Floats

MOST_VARIANCE = 0.7
"""Of a level's logarithm. However far ahead, a level is taken to wander no further than this."""


@dataclass(frozen=True, eq=False)
class OwnPast:
    """Recent periods as ratios to the level of their time, and how unsure the level to come is.

    The ratios have a mean of 1, and are from times when the level was about `usual_level`. The
    variances are of the level's logarithm: now, and added by each further period.
    """

    ratios: Floats
    usual_level: float = 1.0
    variance_now: float = 0.0
    drift: float = 0.0

    def draw(self, count: int, trend: Floats, rng: np.random.Generator) -> Floats:
        """[path, period], with `trend` as their mean."""
        shape, sizes = (count, len(trend)), self.ratios[self.ratios > 0]
        variances = self.variance_now + self.drift * np.arange(1, len(trend) + 1)
        variances = np.minimum(variances, MOST_VARIANCE)
        steps = rng.standard_normal(shape) * np.sqrt(np.diff(variances, prepend=0))
        levels = trend * np.exp(np.cumsum(steps, axis=1) - variances / 2)
        paths = levels * sizes[rng.integers(0, len(sizes), shape)]
        if (usual := len(sizes) / len(self.ratios)) == 1:
            return np.asarray(paths)
        # An item that often sells nothing sells more often at a higher level, before it sells more.
        chances = -np.expm1(np.log1p(-usual) * levels / self.usual_level)
        return np.where(rng.random(shape) < chances, paths * usual / (chances + 1e-300), 0.0)


@dataclass(frozen=True, eq=False)
class Futures:
    """`trend` is the forecast by level, trend and seasons. `analogues` are [path, period].

    A share `analogue_share` of the futures follow an analogue, and the rest resample the item's
    own past. `widening` stretches every future's distance from the mean.
    """

    trend: Floats
    own_past: OwnPast
    analogues: Floats | None = None
    analogue_share: float = 0.0
    widening: float = 1.0
    adjustment: Floats | None = None
    """What the planner knows: a factor for each period, with 0 where the shop is closed."""

    @classmethod
    def none(cls, span: int) -> Self:
        return cls(np.zeros(span), OwnPast(np.ones(1)))

    def after(self, skipped: int) -> Self:
        """For a plan that starts some periods after the history ends."""
        own = self.own_past
        own = replace(own, variance_now=own.variance_now + skipped * own.drift)
        analogues = None if self.analogues is None else self.analogues[:, skipped:]
        return replace(self, trend=self.trend[skipped:], own_past=own, analogues=analogues)

    @property
    def expected(self) -> Floats:
        """The mean demand in each period before widening, without the analogues' own noise."""
        return self._mean if self.adjustment is None else self._mean * self.adjustment

    def draw(self, count: int, span: int, rng: np.random.Generator, evenly: bool = False) -> Floats:
        """[path, period] in whole units.

        The paths are independent unless drawn `evenly`, which takes the analogues in turn.
        """
        paths = self.widened(self.unrounded(count, span, rng, evenly), self.widening)
        if self.adjustment is not None:
            paths *= self.adjustment[:span]
        return np.asarray(np.floor(paths + rng.random(paths.shape)))

    def unrounded(self, count: int, span: int, rng: np.random.Generator, evenly: bool) -> Floats:
        share = self.analogue_share
        borrowed = round(count * share) if evenly else int(rng.binomial(count, share))
        own = self.own_past.draw(count - borrowed, self.trend[:span], rng)
        if self.analogues is None or not borrowed:
            return np.asarray(own)
        size = len(self.analogues)
        rows = (
            np.resize(rng.permutation(size), borrowed)
            if evenly
            else rng.integers(0, size, borrowed)
        )
        paths = np.vstack([self.analogues[rows, :span], own])
        return paths if evenly or not len(own) else rng.permutation(paths)

    def widened(self, paths: Floats, widening: float) -> Floats:
        if widening == 1:
            return paths
        mean = self._mean[: paths.shape[1]]
        return np.where(paths > 0, np.maximum(mean + widening * (paths - mean), 0), 0.0)

    @cached_property
    def _mean(self) -> Floats:
        if self.analogues is None or not self.analogue_share:
            return self.trend
        shape = self.trend + 1e-9
        steps = np.linspace(-1, 1, len(shape))
        # A straight line through the analogues' mean, as a ratio to the trend.
        ratios = self.analogues.mean(axis=0) / shape
        centre, level = np.average(steps, weights=shape), np.average(ratios, weights=shape)
        spread = float(shape @ (steps - centre) ** 2) + 1e-300
        line = level + (steps - centre) * (shape @ ((steps - centre) * ratios)) / spread
        borrowed = shape * np.maximum(line, level / 10)
        return np.asarray(self.analogue_share * borrowed + (1 - self.analogue_share) * self.trend)
