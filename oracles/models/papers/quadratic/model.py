"""Minimise the mean of xᵀBx + 5‖Bx‖·Z₁ + 5·Z₂ over all whole numbers, with standard normal Z."""

import math
from dataclasses import dataclass

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.kernels.compiled import kernel
from oracles.kernels.draws import normal, replication_seed
from oracles.problem import Exact, ExactValues, Floats, Objective, Plans, Problem
from oracles.streams import Block, generator

_SLOPE_NOISE = 5.0
_BASE_NOISE = 5.0
_LARGEST = 10**15
"""Whole numbers beyond this are not exact in floating point."""


def tilted_matrix(
    dimensions: int, condition_number: float, seed: int, uniform: bool = False
) -> Floats:
    """B: random axes, with eigenvalues from 1 to κ, drawn uniformly or in equal ratios."""
    rng = generator(seed, "matrix")
    axes, _ = np.linalg.qr(rng.standard_normal((dimensions, dimensions)))
    spread = rng.uniform if uniform else np.geomspace
    matrix = (axes * spread(1, condition_number, dimensions)) @ axes.T
    # Rounding hides the last digits, in which linear algebra libraries differ.
    return np.asarray(np.round((matrix + matrix.T) / 2, 5), dtype=np.float64)


@kernel
def _heights(plans: Plans, matrix: Floats, key: np.uint64, start: int, count: int) -> Floats:
    on_slope, on_base = np.empty(count), np.empty(count)
    for i in range(count):
        seed = replication_seed(key, start + i)
        on_slope[i], on_base[i] = _SLOPE_NOISE * normal(seed, 0), _BASE_NOISE * normal(seed, 1)
    out, product = np.empty((len(plans), 1, count)), np.empty(len(matrix))
    for p in range(len(plans)):
        product[:] = 0.0
        for row in range(len(matrix)):
            x = float(plans[p, row])
            for column in range(len(matrix)):
                product[column] += x * matrix[row, column]
        height, squares = 0.0, 0.0
        for row in range(len(matrix)):
            height += plans[p, row] * product[row]
            squares += product[row] ** 2
        slope = math.sqrt(squares)
        for i in range(count):
            out[p, 0, i] = height + slope * on_slope[i] + on_base[i]
    return out


class Quadratic(Problem):
    objective = Objective("Height", output=0)
    output_count = 1

    def __init__(self, matrix: Floats) -> None:
        self._matrix = matrix
        self.domain = Domain(tuple(Variable(f"x{i + 1}", None, None) for i in range(len(matrix))))

    def simulate(self, plans: Plans, block: Block) -> Floats:
        return _heights(plans, self._matrix, np.uint64(block.key), block.start, block.count)

    def fixed_start(self) -> Plan:
        return (10,) * self.domain.dimension

    def objection(self, plan: Plan) -> str | None:
        if any(abs(x) > _LARGEST for x in plan):
            return "its numbers must have at most 15 digits"
        return super().objection(plan)

    def describe(self, plan: Plan) -> str:
        if not any(plan):
            return "Set every variable to 0"
        if len(plan) <= 8:
            return super().describe(plan)
        return (
            f"Set the {len(plan)} variables between {min(plan)} and {max(plan)}, "
            f"at a distance of {math.hypot(*plan):.1f} from all zeros"
        )

    def exact(self) -> Exact:
        return _Exact(self._matrix)


@dataclass(frozen=True, eq=False)
class _Exact(Exact):
    matrix: Floats

    def values(self, plan: Plan) -> ExactValues:
        x = np.array(plan, dtype=float)
        return ExactValues(float(x @ self.matrix @ x))

    def optimum(self) -> Plan:
        return (0,) * len(self.matrix)
