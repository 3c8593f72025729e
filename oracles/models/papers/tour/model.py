"""A plan is a Lehmer code: each number picks the next stop among those left, counting from 0."""

import itertools
from dataclasses import dataclass

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.kernels.compiled import kernel
from oracles.kernels.draws import replication_seed, uniform
from oracles.problem import Exact, ExactValues, Floats, Objective, Plans, Problem
from oracles.streams import Block

MEAN_COSTS = np.array(
    [
        [14, 7, 4, 10, 7, 17],
        [8, 4, 14, 18, 6, 12],
        [17, 4, 8, 17, 7, 8],
        [11, 14, 18, 13, 11, 15],
        [15, 7, 18, 17, 15, 11],
        [9, 11, 12, 14, 7, 9],
    ],
    dtype=np.float64,
)
"""From the stop of each row to that of each column (Homem-de-Mello, 2003, section 5.1)."""
_STOPS = len(MEAN_COSTS)
_SWING = 4.0


def order(plan: Plan) -> list[int]:
    """The stops, numbered from 0, in the order of their visits."""
    left = list(range(_STOPS))
    return [left.pop(pick) for pick in (*plan, 0)]


@kernel
def _tour_costs(orders: Plans, key: np.uint64, start: int, count: int) -> Floats:
    """Each leg has its own place in a replication's stream, so tours share their legs' costs."""
    out = np.zeros((len(orders), 1, count))
    for i in range(count):
        seed = replication_seed(key, start + i)
        for p in range(len(orders)):
            for leg in range(_STOPS - 1):
                here, there = orders[p, leg], orders[p, leg + 1]
                swing = _SWING * (2 * uniform(seed, here * _STOPS + there) - 1)
                out[p, 0, i] += MEAN_COSTS[here, there] + swing
    return out


class Tour(Problem):
    domain = Domain(
        tuple(
            Variable(f"Pick {n}", 0, _STOPS - n, natural_low=True, natural_high=True)
            for n in range(1, _STOPS)
        )
    )
    objective = Objective("Travel cost", output=0)
    output_count = 1

    def simulate(self, plans: Plans, block: Block) -> Floats:
        orders = np.array([order(plan) for plan in plans.tolist()], dtype=np.int64)
        return _tour_costs(orders, np.uint64(block.key), block.start, block.count)

    def describe(self, plan: Plan) -> str:
        return "Visit the stops in the order " + ", ".join(str(stop + 1) for stop in order(plan))

    def exact(self) -> Exact:
        return _Exact()


@dataclass(frozen=True)
class _Exact(Exact):
    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(float(sum(MEAN_COSTS[leg] for leg in itertools.pairwise(order(plan)))))

    def optimum(self) -> Plan:
        return min(Tour.domain.plans(), key=lambda plan: self.values(plan).objective)
