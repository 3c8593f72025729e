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

    def pooled_with(self, other: "Estimate") -> "Estimate":
        """On both samples together. They must share no replication."""
        count = self.count + other.count

        def mean(own: float, others: float) -> float:
            return own + (others - own) * other.count / count

        def spread(own: float, others: float) -> float:
            return math.sqrt(mean(own**2, others**2))

        return Estimate(
            self.plan,
            count,
            mean(self.cost, other.cost),
            spread(self.cost_sd, other.cost_sd),
            tuple(map(mean, self.excess, other.excess)),
            tuple(map(spread, self.excess_sd, other.excess_sd)),
        )
