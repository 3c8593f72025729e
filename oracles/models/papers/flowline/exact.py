"""The flowline's steady-state throughput, from its Markov chain."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from oracles.domain import Plan
from oracles.problem import Exact, ExactValues, Floats

_MOST_WORK = 3e10
"""Roughly the arithmetic that a search for the optimum may do before it gives up."""


@lru_cache(maxsize=64)
def _unit_generators(room_2: int, room_3: int) -> tuple[Floats, Floats]:
    """Each server's transitions at rate 1, and the states in which server 3 is busy.

    A state counts the jobs past server 1 but not 2, and past server 2 but not 3. A count above
    the room means that the server before is blocked.
    """
    states = [
        (a, c)
        for a, c in itertools.product(range(room_2 + 2), range(room_3 + 2))
        if a + (c > room_3) <= room_2 + 1
    ]
    index = {state: i for i, state in enumerate(states)}
    generators = np.zeros((3, len(states), len(states)))
    for (a, c), i in index.items():
        for server, target in enumerate([(a + 1, c), (a - 1, c + 1), (a, c - 1)]):
            if target in index:
                generators[server, i, index[target]] += 1
                generators[server, i, i] -= 1
    return generators, np.array([c > 0 for _, c in states], dtype=float)


@lru_cache(maxsize=50_000)
def throughput(plan: Plan, total_buffer: int) -> float:
    generators, busy = _unit_generators(plan[3], total_buffer - plan[3])
    balance = (plan[0] * generators[0] + plan[1] * generators[1] + plan[2] * generators[2]).T
    balance[0] = 1
    total = np.zeros(len(busy))
    total[0] = 1
    return float(plan[2] * (np.linalg.solve(balance, total) @ busy))


def _plans(total: int, lowest: int, highest: int, total_buffer: int) -> Iterator[Plan]:
    """The plans whose rates lie in a range and add up to `total`."""
    for first, second in itertools.product(range(lowest, highest + 1), repeat=2):
        if lowest <= total - first - second <= highest:
            for room in range(1, total_buffer):
                yield first, second, total - first - second, room


def _most_solves(total_buffer: int) -> float:
    return float(_MOST_WORK / (total_buffer / 2 + 2) ** 6)


@dataclass(frozen=True)
class ExactLeastCapacity(Exact):
    rates: tuple[int, int]
    total_buffer: int
    min_throughput: float

    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(float(sum(plan[:3])), (throughput(plan, self.total_buffer),))

    def optimum(self) -> Plan | None:
        # No line is faster than its slowest machine.
        lowest, highest = max(self.rates[0], int(self.min_throughput) + 1), self.rates[1]
        solves = 0
        for total in range(3 * lowest, 3 * highest + 1):
            plans = list(_plans(total, lowest, highest, self.total_buffer))
            solves += len(plans)
            if solves > _most_solves(self.total_buffer):
                return None
            fastest = max(plans, key=lambda plan: throughput(plan, self.total_buffer))
            if throughput(fastest, self.total_buffer) >= self.min_throughput:
                return fastest
        return None


@dataclass(frozen=True)
class ExactMostThroughput(Exact):
    total_rate: int
    total_buffer: int

    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(throughput(plan, self.total_buffer))

    def optimum(self) -> Plan | None:
        # More rate never hurts, and no machine may be slower than an even split already delivers.
        even = (*[self.total_rate // 3] * 3, self.total_buffer // 2)
        lowest = int(throughput(even, self.total_buffer)) + 1
        plans = list(_plans(self.total_rate, lowest, self.total_rate, self.total_buffer))
        if len(plans) > _most_solves(self.total_buffer):
            return None
        return max(plans, key=lambda plan: throughput(plan, self.total_buffer))
