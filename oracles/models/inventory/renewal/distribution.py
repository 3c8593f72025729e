"""Distributions on whole numbers, their sums and their renewal sequences."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oracles.problem import Floats

_MOST_DIRECT_PRODUCTS = 1_000_000


@dataclass(frozen=True, eq=False)
class Distribution:
    """Whole numbers from 0 up, in rising order, each with its chance."""

    values: NDArray[np.int64]
    chances: Floats

    @classmethod
    def observed(cls, sample: ArrayLike) -> Self:
        values, counts = np.unique(np.asarray(sample, dtype=np.int64), return_counts=True)
        return cls(values, counts / counts.sum())

    @classmethod
    def poisson(cls, mean: float) -> Self:
        """The tails left out hold under 1e-20."""
        reach = 10 * math.sqrt(mean) + 20
        values = np.arange(max(0, int(mean - reach)), int(mean + reach) + 1, dtype=np.int64)
        logs = np.concatenate([[0.0], np.cumsum(np.log(mean / values[1:]))])
        weights = np.exp(logs - logs.max())
        return cls(values, weights / weights.sum())

    @cached_property
    def mean(self) -> float:
        return float(self.values @ self.chances)

    @cached_property
    def variance(self) -> float:
        return float((self.values - self.mean) ** 2 @ self.chances)

    @property
    def least(self) -> int:
        return int(self.values[0])

    @property
    def most(self) -> int:
        return int(self.values[-1])

    @property
    def chance_of_any(self) -> float:
        return float(self.chances[self.values > 0].sum())

    @property
    def common_factor(self) -> int:
        return int(np.gcd.reduce(self.values))

    def on_grid(self, step: int = 1) -> Floats:
        """The chances of 0, step, 2·step, …. A value between two is split, keeping the mean."""
        cell, rest = np.divmod(self.values, step)
        upper = self.chances * rest / step
        size = int(cell[-1]) + 2
        chances = np.bincount(cell, self.chances - upper, size) + np.bincount(cell + 1, upper, size)
        return np.asarray(chances if chances[-1] else chances[:-1], dtype=np.float64)

    def alias_table(self) -> tuple[NDArray[np.uint32], Floats]:
        """Walker's method, on 2^k columns of equal chance.

        Column i gives `outcomes[2i]` when 32 further random bits fall below `cuts[i]`, and
        otherwise `outcomes[2i + 1]`.
        """
        columns = 1 << len(self.values).bit_length()
        padding = [0] * (columns - len(self.values))
        own = self.values.tolist() + padding
        height = (self.chances * columns).tolist() + padding
        other = list(own)
        short = [i for i in range(columns) if height[i] < 1]
        tall = [i for i in range(columns) if height[i] >= 1]
        while short and tall:
            taker, giver = short.pop(), tall[-1]
            other[taker] = own[giver]
            height[giver] -= 1 - height[taker]
            if height[giver] < 1:
                short.append(tall.pop())
        cuts = np.clip(np.rint(np.array(height) * 2.0**32), 0, 2**32 - 1).astype(np.uint32)
        return cuts, np.column_stack([own, other]).astype(np.float64).ravel()


def convolve(left: Floats, right: Floats) -> Floats:
    if len(left) * len(right) <= _MOST_DIRECT_PRODUCTS:
        return np.asarray(np.convolve(left, right), dtype=np.float64)
    size = len(left) + len(right) - 1
    padded = 1 << (size - 1).bit_length()
    product = np.fft.rfft(left, padded) * np.fft.rfft(right, padded)
    return np.maximum(np.fft.irfft(product, padded)[:size], 0.0)


def total_of(chances: Floats, count: int) -> Floats:
    """The chances of the sum of `count` independent draws."""
    if count == 0:
        return np.ones(1)
    half = total_of(chances, count // 2)
    doubled = convolve(half, half)
    return convolve(doubled, chances) if count % 2 else doubled


def renewal_sequence(chances: Floats, size: int) -> Floats:
    """m(j) for j < size: the mean number of periods that start with j units demanded so far.

    Each round doubles the known part: the walk first lands beyond it, then starts afresh.
    """
    visits = np.array([1.0 / chances[1:].sum()])
    while len(visits) < size:
        known = len(visits)
        landing = convolve(visits, chances[: 2 * known])[known : 2 * known]
        beyond = convolve(visits, np.pad(landing, (0, known - len(landing))))
        visits = np.concatenate([visits, beyond[:known]])
    return visits[:size]


class Cover:
    """How well stock levels cover a random quantity, whose chances are for 0, 1, 2, …."""

    def __init__(self, chances: Floats) -> None:
        # Summing from the far end keeps small tail chances accurate.
        self._above = np.append(np.cumsum(chances[:0:-1])[::-1], 0.0)
        self._short = np.cumsum(self._above[::-1])[::-1]

    def chance_short(self, levels: NDArray[np.int64]) -> Floats:
        return np.where(levels < 0, 1.0, self._above.take(levels, mode="clip"))

    def units_short(self, levels: NDArray[np.int64]) -> Floats:
        return np.asarray(self._short.take(levels, mode="clip") + np.maximum(-levels, 0))

    def units_left(self, levels: NDArray[np.int64]) -> Floats:
        return np.asarray(self.units_short(levels) + levels - self._short[0])
