"""Running sums for every system, and the rate functions that they estimate (step 3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats, Problem
from solvers.methods.allocation.rates import (
    SHAPE_NODES,
    Bernoulli,
    Empirical,
    Normal,
    Rates,
    shape_of,
)
from solvers.methods.allocation.selection import Selection
from solvers.methods.allocation.settings import RateFunction

_REFIT_GROWTH = 1.5
"""An empirical shape reads the whole sample, so it waits until that has grown by this factor."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class _Fresh:
    """New outputs of several systems side by side, and the column where each system begins."""

    systems: list[int]
    starts: list[int]
    outputs: Floats
    is_first: list[bool]


class _Quantity:
    """A mean, or a ratio of means, summed around each system's first replication for precision."""

    def __init__(self, size: int, output: int, per: int | None, sign: float) -> None:
        self._output, self._per, self._sign = output, per, sign
        self._origins = np.zeros((2, size))
        self._sums = np.zeros((5, size))
        self._only_zero_or_one = per is None
        self._shapes: dict[int, Floats] = {}

    def _parts(self, outputs: Floats) -> Floats:
        top = outputs[self._output]
        return np.array([top, np.ones_like(top) if self._per is None else outputs[self._per]])

    def add(self, fresh: _Fresh) -> None:
        parts = self._parts(fresh.outputs)
        self._only_zero_or_one &= bool(((parts[0] == 0) | (parts[0] == 1)).all())
        origins = np.where(fresh.is_first, parts[:, fresh.starts], self._origins[:, fresh.systems])
        self._origins[:, fresh.systems] = origins
        lengths = np.diff(fresh.starts, append=parts.shape[1])
        top, bottom = parts - np.repeat(origins, lengths, axis=1)
        for row, terms in enumerate((top, bottom, top * top, top * bottom, bottom * bottom)):
            self._sums[row, fresh.systems] += np.add.reduceat(terms, fresh.starts)

    def fit_shape(self, system: int, outputs: Floats) -> None:
        values = outputs[self._output]
        if self._per is not None and (bottom := outputs[self._per].mean()):
            values = (values - values.mean() / bottom * outputs[self._per]) / bottom
        self._shapes[system] = shape_of(self._sign * values)

    def rates(self, kind: RateFunction, counts: Floats, idle: float = 0.0) -> Rates:
        """For the first systems, as many as `counts`. `idle` stands in for a ratio over zero."""
        mean, variance = self._moments(counts, idle)
        if kind == "bernoulli" and self._only_zero_or_one:
            return Bernoulli(mean, variance, self._sign)
        if kind == "empirical" and variance.all():
            shapes = np.reshape([self._shapes[i] for i in range(len(counts))], (-1, SHAPE_NODES))
            return Empirical(mean, variance, shapes)
        return Normal(mean, variance)

    def _moments(self, counts: Floats, idle: float) -> tuple[Floats, Floats]:
        t, b, tt, tb, bb = self._sums[:, : len(counts)]
        top, bottom = self._origins[:, : len(counts)] + np.array([t, b]) / counts
        busy = bottom != 0
        bottom = np.where(busy, bottom, 1.0)
        ratio = top / bottom
        squares = tt - 2 * ratio * tb + ratio**2 * bb - (t - ratio * b) ** 2 / counts
        squares = np.where(busy & (squares > _ROUNDING * tt), squares / bottom**2, 0.0)
        return np.where(busy, self._sign * ratio, idle), _steadied(squares, counts)


def _steadied(squares: Floats, counts: Floats) -> Floats:
    """Variances with one typical replication added, so that a quiet start is not certainty."""
    noisy = squares > 0
    typical = np.median(squares[noisy] / (counts[noisy] - 1)) if noisy.any() else 0.0
    return np.asarray((squares + typical) / counts)


class Tally:
    """What the replications so far say. Systems must get their first ones in their order."""

    def __init__(self, problem: Problem, plans: Sequence[Plan], kind: RateFunction) -> None:
        size, objective = len(plans), problem.objective
        self.counts = np.zeros(size, dtype=np.int64)
        self._kind = kind
        self._next_fit = np.zeros(size)
        self._limits = [
            (_Quantity(size, limit.output, limit.per, limit.sign), limit.sign * limit.bound)
            for limit in problem.limits
        ]
        self._quantities = [quantity for quantity, _ in self._limits]
        self._cost: _Quantity | Floats
        if objective.output is None:
            self._cost = objective.sign * np.array([problem.known_objective(p) for p in plans])
        else:
            self._cost = _Quantity(size, objective.output, None, objective.sign)
            self._quantities.append(self._cost)

    @property
    def tried(self) -> int:
        return int(np.count_nonzero(self.counts))

    def add(self, samples: Mapping[int, Floats]) -> None:
        """Take in each system's whole [output, replication], of which the end is new."""
        if not samples:
            return
        systems = list(samples)
        seen = self.counts[systems]
        tails = [outputs[:, n:] for outputs, n in zip(samples.values(), seen.tolist(), strict=True)]
        lengths = np.array([tail.shape[1] for tail in tails])
        starts = np.cumsum(lengths) - lengths
        fresh = _Fresh(systems, starts.tolist(), np.hstack(tails), (seen == 0).tolist())
        for quantity in self._quantities:
            quantity.add(fresh)
        self.counts[systems] += lengths
        if self._kind == "empirical":
            self._fit_shapes(samples)

    def _fit_shapes(self, samples: Mapping[int, Floats]) -> None:
        for system, outputs in samples.items():
            if self.counts[system] >= self._next_fit[system]:
                self._next_fit[system] = _REFIT_GROWTH * self.counts[system]
                for quantity in self._quantities:
                    quantity.fit_shape(system, outputs)

    def selection(self) -> Selection:
        """Among the systems that have been tried."""
        counts = self.counts[: self.tried].astype(float)
        if isinstance(self._cost, _Quantity):
            cost = self._cost.rates(self._kind, counts)
        else:
            cost = Normal(self._cost[: len(counts)], np.zeros(len(counts)))
        # A ratio with nothing to divide by, such as service when nobody calls, meets its target.
        limits = [(q.rates(self._kind, counts, bound - 1), bound) for q, bound in self._limits]
        return Selection(cost, limits, counts)
