"""Means that take their observations a batch at a time, and keep none of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oracles.domain import Plan
from oracles.kernels.compiled import kernel
from oracles.problem import Floats, Problem
from solvers.estimate import Estimate

_ROUNDING = 1e-9
"""A spread this small beside its mean comes from rounding, not from chance."""


@kernel
def _merged(values: Floats, count: int, mean: float, squares: float) -> tuple[float, float]:
    """Chan's update. Summing around the first value keeps a constant's spread exactly 0."""
    shift = 0.0
    for value in values:
        shift += value - values[0]
    batch_mean = values[0] + shift / len(values)
    for value in values:
        squares += (value - batch_mean) ** 2
    gap, share = batch_mean - mean, len(values) / (count + len(values))
    return mean + gap * share, squares + gap**2 * count * share


@dataclass(slots=True)
class RunningMean:
    count: int = 0
    mean: float = 0.0
    squares: float = 0.0
    """The summed squares of deviations from the mean."""

    def add(self, values: Floats) -> "RunningMean":
        if len(values):
            self.mean, self.squares = _merged(values, self.count, self.mean, self.squares)
            self.count += len(values)
        return self

    @property
    def score(self) -> float:
        """The mean in standard errors, with the variance over n. Infinite when nothing varies."""
        if self.squares > self.count * (_ROUNDING * self.mean) ** 2:
            return self.mean * self.count / math.sqrt(self.squares)
        return math.copysign(math.inf, self.mean) if self.mean else 0.0

    def estimate(self, plan: Plan) -> Estimate:
        """For a mean of costs, in a problem without limits."""
        spread = math.sqrt(self.squares / max(self.count - 1, 1))
        return Estimate(plan, self.count, self.mean, spread, (), ())


def replication_costs(
    problem: Problem, plans: Sequence[Plan], outputs: Sequence[Floats], first: int = 0
) -> list[Floats]:
    """Each plan's cost in each replication of its outputs, from `first` on."""
    sign, output = problem.objective.sign, problem.objective.output
    if output is not None:
        return [sign * rows[output, first:] for rows in outputs]
    return [
        np.full(rows.shape[1] - first, sign * problem.known_objective(plan))
        for plan, rows in zip(plans, outputs, strict=True)
    ]
