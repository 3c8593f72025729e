"""Four ways to share replications among systems. Each returns shares α that add up to 1."""

import math
from collections.abc import Callable

import numpy as np

from oracles.problem import Floats
from solvers.methods.allocation.selection import Selection

Rule = Callable[[Selection], Floats]

_LEAST_EFFORT, _MOST_EFFORT = 1e-16, 1e22
_HALVINGS = 40
_MOST_LOG_ODDS = 30.0
_GOLDEN_STEPS = 36
_GOLDEN = (math.sqrt(5) - 1) / 2


def optimal(selection: Selection) -> Floats:
    """Algorithm 1: solve C0 and C1, unless the best system's own feasibility binds (C2)."""
    efforts = _feasibility_efforts(selection)
    if selection.best is not None:
        efforts[selection.best] = max(
            _balanced_effort(selection), 1 / selection.safety[selection.best]
        )
        efforts[selection.worse], _ = selection.comparisons.efforts(efforts[selection.best])
    return _normalised(efforts)


def _balanced_effort(selection: Selection) -> float:
    """The best system's effort under C1, whose sum falls as that effort grows."""
    low, high = _LEAST_EFFORT, _MOST_EFFORT
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        _, total = selection.comparisons.efforts(middle)
        low, high = (middle, high) if total > 1 else (low, middle)
    return high


def score(selection: Selection) -> Floats:
    """SCORE: shares inversely proportional to scores, and a search for the best system's share."""
    efforts = _feasibility_efforts(selection)
    if selection.best is None:
        return _normalised(efforts)
    if selection.size == 1:
        return equal(selection)
    efforts[selection.worse] = 1 / (
        selection.comparisons.to_best + selection.violation[selection.worse]
    )
    others = _normalised(efforts)

    def shares(log_odds: float) -> Floats:
        weights = others.copy()
        weights[selection.best] = math.exp(log_odds)
        return _normalised(weights)

    return shares(_peak(lambda odds: selection.rate(shares(odds)), -_MOST_LOG_ODDS, _MOST_LOG_ODDS))


def _peak(height: Callable[[float], float], low: float, high: float) -> float:
    """Golden-section search."""
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = height(left), height(right)
    for _ in range(_GOLDEN_STEPS):
        if at_left < at_right:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = height(right)
        else:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = height(left)
    return (low + high) / 2


def ocba_co(selection: Selection) -> Floats:
    """Equation (15): a system is judged on cost (S_O) or on one limit (S_F), never on both.

    The best system gets the larger of OCBA's σ₁·√Σ(αᵢ/σᵢ)² over S_O and what its own limits need.
    """
    faults = selection.worst_violation.copy()
    if selection.best is None:
        return _normalised(1 / faults)
    comparisons = selection.comparisons
    on_cost = comparisons.to_best >= faults[selection.worse]
    faults[selection.worse[on_cost]] = comparisons.to_best[on_cost]
    faults[selection.best] = selection.safety[selection.best]
    efforts = 1 / faults
    for_cost = math.sqrt((1 / (comparisons.to_best * comparisons.to_rival))[on_cost].sum())
    efforts[selection.best] = max(efforts[selection.best], for_cost, _LEAST_EFFORT)
    return _normalised(efforts)


def equal(selection: Selection) -> Floats:
    return np.full(selection.size, 1 / selection.size)


def _feasibility_efforts(selection: Selection) -> Floats:
    """C0 for S_b, whose systems go wrong only by looking feasible; 0 for the others."""
    efforts = np.zeros(selection.size)
    efforts[selection.cheaper] = 1 / selection.violation[selection.cheaper]
    return efforts


def _normalised(efforts: Floats) -> Floats:
    return np.asarray(efforts / efforts.sum())


RULES: dict[str, Rule] = {
    "optimal-allocation": optimal,
    "score": score,
    "ocba-co": ocba_co,
    "equal-allocation": equal,
}
