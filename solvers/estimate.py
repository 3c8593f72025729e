"""What a sample says about a plan, in the papers' terms: cost g is minimised, h ≤ 0 is met."""

import math
from typing import NamedTuple

from oracles.domain import Plan


class Estimate(NamedTuple):
    """ĝ and each ĥ over `count` replications, with the standard deviation of one replication."""

    plan: Plan
    count: int  # type: ignore[assignment]
    cost: float
    cost_sd: float
    excess: tuple[float, ...]
    excess_sd: tuple[float, ...]

    @property
    def worst_score(self) -> float:
        """The largest excess in standard errors: very negative for a plan with room to spare."""
        scores = (
            h * math.sqrt(self.count) / sd if sd else math.inf if h > 0 else -math.inf
            for h, sd in zip(self.excess, self.excess_sd, strict=True)
        )
        return max(scores, default=-math.inf)
