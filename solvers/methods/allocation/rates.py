"""Rate functions I(x): the chance that a mean of n replications lands at x falls like e^(−n·I(x)).

One object holds one quantity of every system, signed so that less is better.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.problem import Floats

Indices = NDArray[np.intp]

CERTAIN = 1e12
"""Stands for the infinite rate of a quantity without noise, and keeps the arithmetic finite."""

_NODE_SCALE, _NODE_REACH, SHAPE_NODES = 0.05, 6.4, 129
_NODES = _NODE_SCALE * np.sinh(np.linspace(-_NODE_REACH, _NODE_REACH, SHAPE_NODES))
"""Where a shape is tabulated, in standard deviations from the mean: densest near the mean."""
_TILTS = np.concatenate([-np.geomspace(8, 0.03, 32), np.geomspace(0.03, 8, 32)])
_SHAPE_CHUNK = 4_096


@dataclass(frozen=True)
class Rates(ABC):
    mean: Floats
    variance: Floats

    @abstractmethod
    def at(self, systems: Indices, x: Floats | float) -> Floats:
        """I_i(x) for each i in `systems`, which broadcasts against x."""


class Normal(Rates):
    def at(self, systems: Indices, x: Floats | float) -> Floats:
        variance = self.variance[systems]
        noisy = variance > 0
        with np.errstate(over="ignore"):
            rate = (x - self.mean[systems]) ** 2 / (2 * np.where(noisy, variance, 1.0))
        return np.where(noisy, np.minimum(rate, CERTAIN), CERTAIN)


@dataclass(frozen=True)
class Bernoulli(Rates):
    """For outputs that are 0 or 1 before they are multiplied by `sign`.

    A sample of only zeros would make every other mean impossible. Its rate at x is instead that
    of seeing only zeros when the truth is x; likewise for ones.
    """

    sign: float = 1.0

    def at(self, systems: Indices, x: Floats | float) -> Floats:
        p, y = self.sign * self.mean[systems], self.sign * np.asarray(x)
        rate = np.where((p > 0) & (p < 1), _divergence(y, p), _divergence(p, y))
        return np.where((y >= 0) & (y <= 1), rate, CERTAIN)


def _divergence(x: Floats, p: Floats) -> Floats:
    x, p = np.clip(x, 1e-15, 1 - 1e-15), np.clip(p, 1e-15, 1 - 1e-15)
    return np.asarray(x * np.log(x / p) + (1 - x) * np.log((1 - x) / (1 - p)))


@dataclass(frozen=True)
class Empirical(Rates):
    """The normal rate times each system's row of `shapes`, from `shape_of`."""

    shapes: Floats

    def at(self, systems: Indices, x: Floats | float) -> Floats:
        z = (x - self.mean[systems]) / np.sqrt(self.variance[systems])
        place = (np.arcsinh(z / _NODE_SCALE) / _NODE_REACH + 1) / 2 * (SHAPE_NODES - 1)
        place = np.clip(place, 0, SHAPE_NODES - 1)
        left = np.minimum(place.astype(np.intp), SHAPE_NODES - 2)
        below, above = self.shapes[systems, left], self.shapes[systems, left + 1]
        return np.asarray((below + (place - left) * (above - below)) * z**2 / 2)


def shape_of(values: Floats) -> Floats:
    """Equation (14), sup θx − Λ̂(θ), as a multiple of the normal rate at each node.

    Each tilt θ gives one point of the curve, at x = Λ̂′(θ). Past the sample's ends, where (14) is
    infinite and would write a system off, the last multiple carries on.
    """
    lowest, highest = values.min(), values.max()
    if lowest == highest:
        return np.ones(SHAPE_NODES)
    mean, spread = values.mean(), values.std()
    z = (values - mean) / spread
    peaks = _TILTS * (np.where(_TILTS < 0, lowest, highest) - mean) / spread
    mass, moment = np.zeros((2, len(_TILTS)))
    for first in range(0, len(z), _SHAPE_CHUNK):
        part = z[first : first + _SHAPE_CHUNK]
        weights = np.exp(_TILTS[:, None] * part - peaks[:, None])
        mass += weights.sum(axis=1)
        moment += (weights * part).sum(axis=1)
    x = moment / mass
    rate = _TILTS * x - peaks - np.log(mass / len(z))
    return np.asarray(np.interp(_NODES, x, 2 * rate / x**2))
