"""The best system against each costlier one: inf over x of α₁·I₁(x) + αᵢ·Iᵢ(x), plus αᵢ·ΣJᵢⱼ(γⱼ).

An *effort* is a share divided by the rate z. Asking that every way of going wrong has rate 1 then
makes each rival's effort a function of the best system's alone.
"""

from abc import ABC, abstractmethod

import numpy as np

from oracles.problem import Floats
from solvers.methods.allocation.rates import CERTAIN, Indices, Normal, Rates

_TINY = 1e-30
_MEETING_POINTS = np.sin(np.linspace(0, np.pi / 2, 65)) ** 2
"""How far from h₁ towards hᵢ. This spacing has the same error in the rate all the way along."""


class PairwiseComparisons(ABC):
    to_best: Floats
    """Iᵢ(h₁): the rate at which each rival looks as cheap as the best system is."""
    to_rival: Floats
    """I₁(hᵢ): the rate at which the best system looks as dear as each rival is."""

    @abstractmethod
    def rates(self, best_share: float, shares: Floats) -> Floats:
        """The rate at which each rival is wrongly preferred."""

    @abstractmethod
    def efforts(self, best_effort: float) -> tuple[Floats, float]:
        """The rivals' efforts that satisfy C0, and the sum that C1 sets to 1."""


def comparisons(
    cost: Rates, best: int, rivals: Indices, violation: Floats, least: Floats
) -> PairwiseComparisons:
    """`violation` is each rival's ΣJᵢⱼ(γⱼ), and `least` each system's lowest credible rate."""
    kind = _NormalComparisons if isinstance(cost, Normal) else _TabulatedComparisons
    return kind(cost, best, rivals, np.maximum(violation, _TINY), least)


class _NormalComparisons(PairwiseComparisons):
    """Section 7.1, where C0 is a quadratic in the rival's effort."""

    def __init__(
        self, cost: Rates, best: int, rivals: Indices, violation: Floats, least: Floats
    ) -> None:
        self.to_best = np.maximum(cost.at(rivals, cost.mean[best]), least[rivals])
        self.to_rival = np.maximum(cost.at(np.array([best]), cost.mean[rivals]), least[best])
        self._violation = violation

    def rates(self, best_share: float, shares: Floats) -> Floats:
        ours, theirs = best_share * self.to_rival, shares * self.to_best
        return np.asarray(ours * theirs / (ours + theirs + _TINY) + shares * self._violation)

    def efforts(self, best_effort: float) -> tuple[Floats, float]:
        u, w, v = 1 / (best_effort * self.to_rival), 1 / self.to_best, self._violation
        linear = 1 + v * w - u
        # Of the two ways to write the root, take the one that subtracts nothing.
        stable = np.abs(linear) + np.sqrt(linear**2 + 4 * v * u * w)
        efforts = np.where(linear > 0, 2 * w / stable, stable / (2 * v * u))
        ratios = u * efforts**2 / (best_effort * (w + v * (u * efforts + w) ** 2))
        return efforts, float(ratios.sum())


class _TabulatedComparisons(PairwiseComparisons):
    """Any rate function, with x(α₁, αᵢ) taken from a grid between the two means."""

    def __init__(
        self, cost: Rates, best: int, rivals: Indices, violation: Floats, least: Floats
    ) -> None:
        t, column = _MEETING_POINTS, rivals[:, None]
        x = cost.mean[best] * (1 - t) + cost.mean[column] * t
        ours = np.clip(cost.at(np.array([best]), x), least[best] * t**2, CERTAIN)
        theirs = np.clip(cost.at(column, x), least[column] * (1 - t) ** 2, CERTAIN)
        ours[:, 0] = theirs[:, -1] = 0.0
        self.to_best, self.to_rival = theirs[:, 0], ours[:, -1]
        self._ours, self._theirs = ours, theirs + violation[:, None]

    def rates(self, best_share: float, shares: Floats) -> Floats:
        return np.asarray((best_share * self._ours + shares[:, None] * self._theirs).min(axis=1))

    def efforts(self, best_effort: float) -> tuple[Floats, float]:
        needed = (1 - best_effort * self._ours) / self._theirs
        meeting = np.arange(len(needed)), needed.argmax(axis=1)
        return needed[meeting], float((self._ours[meeting] / self._theirs[meeting]).sum())
