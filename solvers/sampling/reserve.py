"""How many replications confirmation gets, and how it shares them out. Solvers plan by this too."""

import math
from collections.abc import Sequence

from oracles.problem import Limit

FEWEST = 2
"""Replications that it takes to have an interval at all."""

_MISHAPS_ALLOWED = 20
_PLENTY = 500_000
_PLENTY_WITHOUT_LIMITS = 10_000
_MOST = 5_000_000


def wanted_size(limits: Sequence[Limit]) -> int:
    """A share can be confirmed only on a sample in which its limit allows a good many mishaps."""
    rooms = [lim.bound if lim.sense == "<=" else 1 - lim.bound for lim in limits if lim.share]
    return math.ceil(min(_MISHAPS_ALLOWED / max(min(rooms, default=math.inf), 1e-15), 1e15))


def reserve(limits: Sequence[Limit], budget: int, share: float) -> int:
    """What to hold back from the search: `share` of the budget, or more for a strict limit."""
    if not limits:
        return min(max(budget // 20, FEWEST), _PLENTY_WITHOUT_LIMITS, budget // 2)
    usual = min(int(budget * share), 2 * _PLENTY)
    return min(max(usual, 2 * FEWEST, min(wanted_size(limits), _MOST) * 5 // 4), budget // 2)


def check_sizes(
    limits: Sequence[Limit], replications: int, plans: int, focus: int = 0
) -> tuple[int, int]:
    """The sample of the safest plan, or of each of the `focus` safest, and of each other one.

    Without a focus they are equal, unless that would leave every sample too small to confirm
    anything.
    """
    even = min(replications // plans, _PLENTY if limits else _PLENTY_WITHOUT_LIMITS)
    favoured = min(max(focus, 1), plans)
    others = plans - favoured
    spare = (replications - others * max(FEWEST, replications // 20)) // favoured
    safest = max(even, min(_MOST if focus else wanted_size(limits), spare, _MOST))
    return safest, min(even, (replications - favoured * safest) // others) if others else safest


def tail_risk(confidence: float, candidates: int = 1) -> float:
    """The risk at each end of an interval, such that the risk of any false "meets" stays within
    1 − confidence however many candidates are tried (Bonferroni)."""
    return (1 - confidence) / max(2, candidates)
