"""The feasibility thresholds of the races: one is relaxed, and the others ask for room to spare."""

import math
import operator
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

from oracles.problem import Limit
from solvers.estimate import Estimate
from solvers.methods.relaxation import scales
from solvers.sampling.reserve import FEWEST, check_sizes, tail_risk

FEW_LIMITS = 3
_LIKELY, _SAFE = 0.7, 0.995
_MOST_WIDENING = 1.5


def share_per_limit(limits: tuple[Limit, ...]) -> float:
    """Of a risk that a plan takes on all its limits. They err together, so it shrinks slowly."""
    return math.sqrt(FEW_LIMITS / max(len(limits), FEW_LIMITS))


class Rank(NamedTuple):
    """Lower is better: nearer to passing, then cheaper, then with more slack."""

    violation: float
    cost: float
    tightness: float


@dataclass(frozen=True)
class Threshold(ABC):
    limits: tuple[Limit, ...]

    @cached_property
    def scales(self) -> tuple[float, ...]:
        return scales(self.limits)

    @abstractmethod
    def leeway(self, limit: Limit, excess: float, spread: float, count: int) -> float:
        """The largest ĥ that passes."""

    def shortfall(self, estimate: Estimate) -> list[float]:
        figures = zip(self.limits, estimate.excess, estimate.excess_sd, strict=True)
        return [h - self.leeway(limit, h, sd, estimate.count) for limit, h, sd in figures]

    def rank(self, estimate: Estimate) -> Rank:
        misses = map(operator.truediv, self.shortfall(estimate), self.scales)
        tightness = max(map(operator.truediv, estimate.excess, self.scales), default=0.0)
        return Rank(sum(miss for miss in misses if miss > 0), estimate.cost, tightness)


@dataclass(frozen=True)
class Relaxed(Threshold):
    """cgR-SPLINE's ε = σ̂ / m^δ, which a plan right on a limit passes ever more surely.

    Many limits share the leeway, or the winner would lean on all of them at once.
    """

    delta: float
    most_score: float = math.inf
    """A cap on the leeway, in standard errors."""

    def leeway(self, limit: Limit, excess: float, spread: float, count: int) -> float:
        relaxation = share_per_limit(self.limits) / math.pow(count, self.delta)
        return spread * min(relaxation, self.most_score / math.sqrt(count))


@dataclass(frozen=True)
class Confirmable(Threshold):
    """Room enough to be confirmed on `check_size` fresh replications, with a given `chance`."""

    check_size: int
    check_tail: float
    chance: float

    @cached_property
    def luck(self) -> float:
        """The standard errors of bad luck that it allows for."""
        return NormalDist().inv_cdf(self.chance)

    @cached_property
    def _score(self) -> float:
        return -NormalDist().inv_cdf(self.check_tail)

    def interval(self, limit: Limit, spread: float) -> float:
        """How far confirmation's interval will reach from its mean."""
        # It allows for one replication in which a share goes wholly wrong.
        surprise = limit.share / self.check_size
        return 2 * surprise + self._score * math.sqrt((spread**2 + surprise) / self.check_size)

    def leeway(self, limit: Limit, excess: float, spread: float, count: int) -> float:
        spread *= _widening(limit, excess)
        luck = self.luck * spread * math.sqrt(1 / self.check_size + 1 / count)
        return -self.interval(limit, spread) - luck


class Check(NamedTuple):
    """The confirmation to come: its limits, its replications in all, and `Progress.focus`."""

    limits: tuple[Limit, ...]
    replications: int
    focus: int = 0


def thresholds(check: Check, delta: float, confidence: float, baselines: int) -> list[Threshold]:
    """The hopeful, the likely and the safe one."""
    limits, plans = check.limits, 3 - (check.focus == 1) + baselines
    safest, each = check_sizes(limits, check.replications, plans, check.focus)
    each = safest if check.focus > 1 else each
    tail, hopeful = tail_risk(confidence, plans), Relaxed(limits, delta)
    likely = Confirmable(limits, max(each, FEWEST), tail, _LIKELY ** share_per_limit(limits))
    safe = Confirmable(limits, max(safest, FEWEST), tail, _SAFE)
    if not limits:
        return [hopeful]
    # With unequal samples, only one plan can get enough to be confirmed.
    return [hopeful, likely, safe] if each == safest else [hopeful, safe]


def _widening(limit: Limit, excess: float) -> float:
    """A sample that is lucky in its mishaps understates their spread too.

    Their variance grows with their rate, so take it at the rate that the limit allows.
    """
    allowed = limit.bound if limit.sense == "<=" else 1 - limit.bound if limit.share else 0.0
    if not -allowed <= excess < 0:
        return 1.0
    return math.sqrt(allowed / max(allowed + excess, allowed / _MOST_WIDENING**2))
