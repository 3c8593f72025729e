"""The bars that plans race against: one that gives the benefit of the doubt, two that want room."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from oracles.problem import Floats, Limit
from solvers.estimate import Estimate
from solvers.relaxation import scales

_FEW_LIMITS = 3


class Rank(NamedTuple):
    """Lower is better: nearer to passing, then cheaper, then with more slack."""

    violation: float
    cost: float
    tightness: float


@dataclass(frozen=True)
class Bar(ABC):
    limits: tuple[Limit, ...]

    @cached_property
    def scales(self) -> Floats:
        return np.array(scales(self.limits))

    @abstractmethod
    def leeway(self, spreads: Floats, count: int) -> Floats:
        """The largest ĥ that passes, on each limit."""

    def shortfall(self, estimate: Estimate) -> Floats:
        return np.subtract(
            estimate.excess, self.leeway(np.array(estimate.excess_sd), estimate.count), dtype=float
        )

    def rank(self, estimate: Estimate) -> Rank:
        if not self.limits:
            return Rank(0.0, estimate.cost, 0.0)
        misses = self.shortfall(estimate) / self.scales
        tightness = max(h / scale for h, scale in zip(estimate.excess, self.scales, strict=True))
        return Rank(float(np.maximum(misses, 0).sum()), estimate.cost, tightness)


@dataclass(frozen=True)
class Relaxed(Bar):
    """cgR-SPLINE's ε = σ̂ / m^δ, which a plan right on a limit passes ever more surely.

    Many limits share the leeway, or the winner would lean on all of them at once.
    """

    delta: float

    def leeway(self, spreads: Floats, count: int) -> Floats:
        shared = math.sqrt(_FEW_LIMITS / max(len(self.limits), _FEW_LIMITS))
        return spreads * (shared / math.pow(count, self.delta))


@dataclass(frozen=True)
class Confirmable(Bar):
    """Room enough to be confirmed on `check_size` fresh replications, with a given `chance`."""

    check_size: int
    check_tail: float
    chance: float

    @cached_property
    def _surprises(self) -> Floats:
        """Confirmation allows for one replication in which a share goes wholly wrong."""
        return np.array([float(limit.share) for limit in self.limits])

    def leeway(self, spreads: Floats, count: int) -> Floats:
        size = self.check_size
        check_error = np.sqrt((spreads**2 + self._surprises / size) / size)
        interval = self._surprises / size - ndtri(self.check_tail) * check_error
        luck = ndtri(self.chance) * spreads * math.sqrt(1 / size + 1 / count)
        return np.asarray(-(interval + luck))
