"""Systems whose outputs are independent normal or Bernoulli draws. A plan is a row number."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Domain, Plan, Variable
from oracles.kernels.compiled import kernel
from oracles.kernels.draws import normal, replication_seed, uniform, word
from oracles.models.systems.settings import SystemsSettings
from oracles.problem import Exact, ExactValues, Floats, Limit, Objective, Plans, Problem
from oracles.streams import Block


@kernel
def _outputs(
    plans: Plans,
    means: Floats,
    spreads: Floats,
    bernoulli: NDArray[np.bool_],
    key: np.uint64,
    start: int,
    count: int,
) -> Floats:
    out = np.empty((len(plans), len(bernoulli), count))
    for p in range(len(plans)):
        row = plans[p, 0] - 1
        for i in range(count):
            # A stream for each system: shared noise would cancel, and make comparing them trivial.
            seed = word(replication_seed(key, start + i), row)
            for q in range(len(bernoulli)):
                if bernoulli[q]:
                    out[p, q, i] = uniform(seed, 2 * q) < means[row, q]
                else:
                    out[p, q, i] = means[row, q] + spreads[row, q] * normal(seed, q)
    return out


class Systems(Problem):
    objective = Objective("Cost", 0)

    def __init__(self, settings: SystemsSettings) -> None:
        rows, count = settings.systems, len(settings.thresholds)
        number = Variable("System", 1, len(rows), natural_low=True, natural_high=True)
        self.domain = Domain((number,))
        self.limits = tuple(
            Limit(f"Constraint {j}", j, ">=", bound, share=settings.bernoulli_constraints)
            for j, bound in enumerate(settings.thresholds, 1)
        )
        self.output_count = 1 + count
        self._names = [row.name.strip() for row in rows]
        self._means = np.array([(row.mean, *row.constraint_means) for row in rows], dtype=float)
        self._spreads = np.sqrt(
            [(row.variance, *(row.constraint_variances or (1.0,) * count)) for row in rows]
        )
        self._bernoulli = np.array(
            [settings.bernoulli_cost, *[settings.bernoulli_constraints] * count]
        )

    def simulate(self, plans: Plans, block: Block) -> Floats:
        table = self._means, self._spreads, self._bernoulli
        return _outputs(plans, *table, np.uint64(block.key), block.start, block.count)

    def describe(self, plan: Plan) -> str:
        name = self._names[plan[0] - 1]
        return f"Choose system {plan[0]}" + (f" ({name})" if name else "")

    def exact(self) -> Exact:
        return _Exact(self._means, tuple(limit.bound for limit in self.limits))


@dataclass(frozen=True)
class _Exact(Exact):
    means: Floats
    thresholds: tuple[float, ...]

    def values(self, plan: Plan) -> ExactValues:
        cost, *levels = self.means[plan[0] - 1].tolist()
        return ExactValues(cost, tuple(levels))

    def optimum(self) -> Plan | None:
        feasible = (self.means[:, 1:] >= self.thresholds).all(axis=1)
        if not feasible.any():
            return None
        return (int(np.where(feasible, self.means[:, 0], np.inf).argmin()) + 1,)
