"""The relaxed feasibility test of cgR-SPLINE (sections 6.1 and 6.2), with one δ a limit.

A sample with no spread says little. It gets no relaxation, leaves δ alone, and its chance of
meeting the limit follows Laplace's rule of succession, so it is never 0 or 1.
"""

import math
from collections.abc import Sequence

from oracles.problem import Limit
from solvers.estimate import Estimate
from solvers.progress import Chances

Deltas = tuple[float, ...]

LEAST_DELTA, MOST_DELTA = 0.1, 0.45


def passes(estimate: Estimate, deltas: Deltas) -> bool:
    """Whether every ĥ ≤ ε = σ̂ / m^δ."""
    for h, sd, delta in zip(estimate.excess, estimate.excess_sd, deltas, strict=True):
        if h > sd / estimate.count**delta:
            return False
    return True


def adapted(estimate: Estimate, deltas: Deltas) -> Deltas:
    """Equation (9): the δ that makes ε = −ĥ, kept within its range."""

    def adapt(h: float, sd: float, delta: float) -> float:
        if not sd or estimate.count < 2:
            return delta
        wanted = math.log(sd / -h) / math.log(estimate.count) if h < 0 else MOST_DELTA
        return min(max(wanted, LEAST_DELTA), MOST_DELTA)

    return tuple(map(adapt, estimate.excess, estimate.excess_sd, deltas))


def chances(estimate: Estimate, deltas: Deltas, alpha: float | None = None) -> Chances:
    """ψ = Π Φ(m^(½−δ) − ĥ√m/σ̂), and the plain estimate Π Φ(−ĥ√m/σ̂)."""
    m, psi, plain = estimate.count, 1.0, 1.0
    for h, sd, delta in zip(estimate.excess, estimate.excess_sd, deltas, strict=True):
        if sd:
            score = h * math.sqrt(m) / sd
            psi *= _normal_cdf(m ** (0.5 - delta) - score)
            plain *= _normal_cdf(-score)
        else:
            succession = (1 if h > 0 else m + 1) / (m + 2)
            psi, plain = psi * succession, plain * succession
    return Chances(psi, plain, alpha)


def scales(limits: Sequence[Limit]) -> tuple[float, ...]:
    """What counts as a miss of size 1 on each limit, so that misses can be added up."""
    return tuple(
        max((min(limit.bound, 1 - limit.bound) if limit.share else abs(limit.bound)) or 1.0, 1e-12)
        for limit in limits
    )


def violation(excess: Sequence[float], limits: Sequence[Limit]) -> float:
    """How far a plan is from its targets; 0 when it is within them all."""
    return sum(max(h, 0.0) / scale for h, scale in zip(excess, scales(limits), strict=True))


def _normal_cdf(z: float) -> float:
    return 0.5 * math.erfc(-z / math.sqrt(2))
