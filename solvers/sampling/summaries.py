"""From raw outputs to estimates. Compiled, because solvers ask for very many small ones."""

import math

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Plan
from oracles.kernels.compiled import helper, kernel
from oracles.problem import Floats, Problem
from solvers.estimate import Estimate
from solvers.sampling.stratification import INDEPENDENT, Order, remaining_spread

_NONE = -1


@helper
def _mean(values: Floats, count: int) -> float:
    """Summed around the first value, so that a constant has exactly that mean."""
    total = 0.0
    for i in range(count):
        total += values[i] - values[0]
    return float(values[0] + total / count)


@kernel
def _centred(outputs: Floats, output: int, per: int, count: int, out: Floats) -> float:
    """Return a mean or a ratio of means, and fill `out` with each replication's pull on it."""
    top = _mean(outputs[output], count)
    if per == _NONE:
        for i in range(count):
            out[i] = outputs[output, i] - top
        return top
    bottom = _mean(outputs[per], count)
    if top and not bottom:  # Waiting with nobody served is at least as bad as if one had been.
        bottom = 1 / count
    for i in range(count):
        out[i] = (outputs[output, i] - top / bottom * outputs[per, i]) / bottom if bottom else 0.0
    return top / bottom if bottom else math.nan


@kernel
def _summarise(
    outputs: Floats,
    others: Floats,
    paired: bool,
    columns: NDArray[np.int64],
    count: int,
    order: Order,
) -> Floats:
    """Each quantity's value and spread or, when `paired`, those of its difference from `others`."""
    summary, pulls, other_pulls = np.zeros((2, len(columns))), np.empty(count), np.empty(count)
    for q in range(len(columns)):
        output, per = columns[q, 0], columns[q, 1]
        if output == _NONE:
            continue
        summary[0, q] = _centred(outputs, output, per, count, pulls)
        if paired:
            gap = summary[0, q] - _centred(others, output, per, count, other_pulls)
            summary[0, q] = 0.0 if math.isnan(gap) else gap
        squares = 0.0
        for i in range(count):
            squares += (pulls[i] - other_pulls[i] if paired else pulls[i]) ** 2
        summary[1, q] = remaining_spread(pulls, order, math.sqrt(squares / max(count - 1, 1)))
    return summary


class Summariser:
    """Reads contiguous [output, replication] arrays, of which the first `count` columns count."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        objective, limits = problem.objective, problem.limits
        columns = [(objective.output, None), *((limit.output, limit.per) for limit in limits)]
        self._columns = np.array([[_NONE if c is None else c for c in pair] for pair in columns])
        self._signs = np.array([objective.sign, *(limit.sign for limit in limits)])
        self._limits = [(limit.sign, limit.bound, _idle_excess(limit.bound)) for limit in limits]

    def estimate(
        self, plan: Plan, outputs: Floats, count: int, order: Order = INDEPENDENT
    ) -> Estimate:
        values, spreads = _summarise(outputs, outputs, False, self._columns, count, order).tolist()
        objective = self._problem.objective
        value = self._problem.known_objective(plan) if objective.output is None else values[0]
        excess = tuple(
            idle if math.isnan(level) else sign * (level - bound)
            for level, (sign, bound, idle) in zip(values[1:], self._limits, strict=True)
        )
        return Estimate(plan, count, objective.sign * value, spreads[0], excess, tuple(spreads[1:]))

    def difference(self, outputs: Floats, others: Floats, count: int) -> tuple[Floats, Floats]:
        """Paired differences in (cost, excess, …), and their spread. A known cost shows as 0."""
        values, spreads = _summarise(outputs, others, True, self._columns, count, INDEPENDENT)
        return values * self._signs, spreads


def _idle_excess(bound: float) -> float:
    """A ratio with nothing to divide by, such as service when nobody calls, meets its target."""
    return -min(abs(bound), abs(1 - bound))
