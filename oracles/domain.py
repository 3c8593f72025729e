"""The plans that a problem allows, as far as that is known without simulation."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.errors import InputError

Plan = tuple[int, ...]

_OPEN_REACH = 100
_REJECTION_TRIES = 2_000
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Variable:
    """A whole number between `low` and `high`; None leaves that side open.

    `natural_low` and `natural_high` mark an end that no user could move, such as zero stock, so
    that a plan on it is not reported as held back by its search range.
    """

    name: str
    low: int | None
    high: int | None
    natural_low: bool = False
    natural_high: bool = False


@dataclass(frozen=True)
class LinearConstraint:
    """low ≤ weights · plan ≤ high. `name` says in words what must hold."""

    name: str
    weights: tuple[float, ...]
    low: float = -math.inf
    high: float = math.inf

    def holds(self, plan: Plan) -> bool:
        total = sum(map(operator.mul, self.weights, plan))
        return self.low - _TOLERANCE <= total <= self.high + _TOLERANCE


@dataclass(frozen=True)
class Domain:
    """Bounds, linear constraints, and a yes/no `test` for any other rule (it must pickle)."""

    variables: tuple[Variable, ...]
    linear: tuple[LinearConstraint, ...] = ()
    test: Callable[[Plan], bool] | None = None

    @property
    def dimension(self) -> int:
        return len(self.variables)

    @cached_property
    def lows(self) -> tuple[float, ...]:
        return tuple(-math.inf if v.low is None else v.low for v in self.variables)

    @cached_property
    def highs(self) -> tuple[float, ...]:
        return tuple(math.inf if v.high is None else v.high for v in self.variables)

    @property
    def box_size(self) -> int | None:
        """How many plans the bounds alone allow; None when a side is open."""
        if any(v.low is None or v.high is None for v in self.variables):
            return None
        return math.prod(int(hi - lo) + 1 for lo, hi in zip(self.lows, self.highs, strict=True))

    def __contains__(self, plan: Plan) -> bool:
        for low, value, high in zip(self.lows, plan, self.highs, strict=True):
            if not low <= value <= high:
                return False
        for constraint in self.linear:
            if not constraint.holds(plan):
                return False
        return self.test is None or self.test(plan)

    def objection(self, plan: Sequence[int]) -> str | None:
        """Why a plan is not allowed, in words; None when it is."""
        if len(plan) != self.dimension:
            names = ", ".join(v.name for v in self.variables[:6])
            more = ", …" if self.dimension > 6 else ""
            return f"it needs {self.dimension} numbers ({names}{more}), not {len(plan)}"
        for variable, value in zip(self.variables, plan, strict=True):
            if variable.low is not None and value < variable.low:
                return f"{variable.name} is {value}, below its lowest value {variable.low}"
            if variable.high is not None and value > variable.high:
                return f"{variable.name} is {value}, above its highest value {variable.high}"
        for constraint in self.linear:
            if not constraint.holds(tuple(plan)):
                return f"it breaks the rule: {constraint.name}"
        if self.test is not None and not self.test(tuple(plan)):
            return "the model does not allow it"
        return None

    def plans(self) -> Iterator[Plan]:
        """Every plan of a bounded domain. Check `box_size` first."""
        sides = (range(int(lo), int(hi) + 1) for lo, hi in zip(self.lows, self.highs, strict=True))
        return (plan for plan in itertools.product(*sides) if plan in self)

    def neighbours(self, plan: Plan) -> list[Plan]:
        """The allowed plans one unit away in one variable: N₁."""
        steps = (shifted(plan, i, step) for i in range(len(plan)) for step in (-1, 1))
        return [near for near in steps if near in self]

    def nearest(self, point: Sequence[float] | NDArray[np.float64]) -> Plan:
        """The closest whole-number point within the bounds. Other rules may still forbid it."""
        inside = np.clip(np.rint(point), self.lows, self.highs)
        return tuple(inside.astype(np.int64).tolist())

    @cached_property
    def sampling_box(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The bounds, with open sides closed at a modest distance."""
        lows, highs = np.array(self.lows, dtype=float), np.array(self.highs, dtype=float)
        lows = np.where(np.isinf(lows), np.minimum(highs, 0) - _OPEN_REACH, lows)
        highs = np.where(np.isinf(highs), np.maximum(lows, 0) + _OPEN_REACH, highs)
        return lows.astype(np.int64), highs.astype(np.int64)

    def random_plan(self, rng: np.random.Generator) -> Plan:
        """A uniformly drawn plan or, where the rules leave almost none, one near such a draw."""
        lows, highs = self.sampling_box
        for _ in range(_REJECTION_TRIES):
            plan = tuple(rng.integers(lows, highs + 1).tolist())
            if plan in self:
                return plan
        for _ in range(20 if self.linear else 0):
            plan = self._projected(rng.integers(lows, highs + 1))
            if plan in self:
                return plan
        raise InputError("No plan could be found that keeps to the ranges and the rules.")

    def _projected(self, point: NDArray[np.int64]) -> Plan:
        """The plan closest to `point` (in the 1-norm) that keeps to the linear constraints."""
        from scipy import optimize

        identity = np.eye(self.dimension)
        weights = np.array([c.weights for c in self.linear])
        rules = optimize.LinearConstraint(
            np.hstack([weights, np.zeros_like(weights)]),
            [c.low for c in self.linear],
            [c.high for c in self.linear],
        )
        above = optimize.LinearConstraint(np.hstack([identity, -identity]), ub=point)
        below = optimize.LinearConstraint(np.hstack([identity, identity]), lb=point)
        is_distance = np.repeat([0, 1], self.dimension)
        found = optimize.milp(
            is_distance,
            constraints=[rules, above, below],
            integrality=1 - is_distance,
            bounds=optimize.Bounds(
                [*self.lows, *[0] * self.dimension], [*self.highs, *[math.inf] * self.dimension]
            ),
            options={"node_limit": 1_000},
        )
        return self.nearest(point.astype(float) if found.x is None else found.x[: self.dimension])


def shifted(plan: Plan, index: int, step: int) -> Plan:
    return (*plan[:index], plan[index] + step, *plan[index + 1 :])
