"""Minimise x1 + 3·x2², with the mean of (10 − 2·x1 − x2 + noise) at most zero."""

from dataclasses import dataclass

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.kernels.compiled import kernel
from oracles.kernels.draws import normal, replication_seed
from oracles.problem import Exact, ExactValues, Floats, Limit, Objective, Plans, Problem
from oracles.streams import Block


@kernel
def _shortfalls(plans: Plans, noise: float, key: np.uint64, start: int, count: int) -> Floats:
    out = np.empty((len(plans), 1, count))
    for i in range(count):
        drawn = noise * normal(replication_seed(key, start + i), 0)
        for p in range(len(plans)):
            out[p, 0, i] = 10 - 2 * plans[p, 0] - plans[p, 1] + drawn
    return out


class BoundaryDemo(Problem):
    domain = Domain(tuple(Variable(name, 0, 10, natural_low=True) for name in ("x1", "x2")))
    objective = Objective("Cost", output=None)
    limits = (Limit("Shortfall", 0, "<=", 0.0),)
    output_count = 1

    def __init__(self, noise: float) -> None:
        self._noise = noise

    def simulate(self, plans: Plans, block: Block) -> Floats:
        return _shortfalls(plans, self._noise, np.uint64(block.key), block.start, block.count)

    def known_objective(self, plan: Plan) -> float:
        return float(plan[0] + 3 * plan[1] ** 2)

    def exact(self) -> Exact:
        return _Exact(self)


@dataclass(frozen=True)
class _Exact(Exact):
    problem: BoundaryDemo

    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(self.problem.known_objective(plan), (10.0 - 2 * plan[0] - plan[1],))

    def optimum(self) -> Plan:
        feasible = (p for p in self.problem.domain.plans() if self.values(p).limits[0] <= 0)
        return min(feasible, key=self.problem.known_objective)
