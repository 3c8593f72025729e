"""The plans that a problem allows, as far as that is known without simulation."""

import itertools
import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.errors import InputError, suggestion

Plan = tuple[int, ...]
"""What solvers work with: a position for each variable."""
Value = int | float | str
"""What a position stands for, to users and their models."""

_OPEN_REACH = 100
_REJECTION_TRIES = 2_000
_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Variable:
    """A whole number between `low` and `high`; None leaves that side open.

    `natural_low` and `natural_high` mark an end that no user could move, such as zero stock, so
    that a plan on it is not reported as held back by its search range.

    The number is a position. It stands for the value origin + step × position or, where there are
    `choices`, for the choice at that place. Choices have no order: each is next to every other.
    """

    name: str
    low: int | None
    high: int | None
    natural_low: bool = False
    natural_high: bool = False
    origin: float = 0
    step: float = 1
    choices: tuple[str, ...] = ()

    @property
    def is_plain(self) -> bool:
        """Whether each position is its own value."""
        return self.step == 1 and not self.origin and not self.choices

    def value(self, position: int) -> Value:
        return self.choices[position] if self.choices else self.number(position)

    def number(self, position: int) -> int | float:
        """The value of a variable without choices: 0.15, and never 0.15000000000000002."""
        if self.is_plain:
            return position
        origin, step = as_typed(self.origin), as_typed(self.step)
        value = origin + step * int(position)
        return int(value) if origin == int(origin) and step == int(step) else float(value)

    def position(self, value: Value) -> int:
        """Raises InputError, with a clause, for a value between the steps or an unknown choice."""
        if self.choices:
            if str(value) in self.choices:
                return self.choices.index(str(value))
            hint = suggestion(str(value), self.choices).removesuffix(".")
            raise InputError(f'{self.name} has no choice "{value}". {hint}')
        if self.is_plain and isinstance(value, int):
            return value
        if isinstance(value, str) or not math.isfinite(value):
            raise InputError(f'{self.name} must be a number, but is "{value}"')
        steps = (as_typed(value) - as_typed(self.origin)) / as_typed(self.step)
        if abs(steps - round(steps)) <= _TOLERANCE:
            return round(steps)
        if self.is_plain:
            raise InputError(f"{self.name} must be a whole number, but is {value}")
        below, above = (self.number(math.floor(steps) + side) for side in (0, 1))
        raise InputError(f"{self.name} is {value}, between its steps {below} and {above}")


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

    @cached_property
    def unordered(self) -> tuple[int, ...]:
        """The variables with choices. Distance and direction mean nothing along these axes."""
        return tuple(axis for axis, v in enumerate(self.variables) if v.choices)

    @cached_property
    def ordered(self) -> tuple[int, ...]:
        return tuple(axis for axis, v in enumerate(self.variables) if not v.choices)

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
            return self._wrong_length(len(plan))
        for v, x in zip(self.variables, plan, strict=True):
            if v.low is not None and x < v.low:
                return f"{v.name} is {v.number(x)}, below its lowest value {v.number(v.low)}"
            if v.high is not None and x > v.high:
                return f"{v.name} is {v.number(x)}, above its highest value {v.number(v.high)}"
        for constraint in self.linear:
            if not constraint.holds(tuple(plan)):
                return f"it breaks the rule: {constraint.name}"
        if self.test is not None and not self.test(tuple(plan)):
            return "the model does not allow it"
        return None

    def plan_of(self, values: Sequence[Value]) -> Plan:
        """From a user's values to positions. Raises InputError, with a clause as `objection`'s."""
        if len(values) != self.dimension:
            raise InputError(self._wrong_length(len(values)))
        return tuple(v.position(value) for v, value in zip(self.variables, values, strict=True))

    def _wrong_length(self, length: int) -> str:
        names = ", ".join(v.name for v in self.variables[:6])
        more = ", …" if self.dimension > 6 else ""
        kind = "values" if self.unordered else "numbers"
        return f"it needs {self.dimension} {kind} ({names}{more}), not {length}"

    def plans(self) -> Iterator[Plan]:
        """Every plan of a bounded domain. Check `box_size` first."""
        sides = (range(int(lo), int(hi) + 1) for lo, hi in zip(self.lows, self.highs, strict=True))
        return (plan for plan in itertools.product(*sides) if plan in self)

    def neighbours(self, plan: Plan) -> list[Plan]:
        """The allowed plans that differ by one step, or one choice, in one variable: N₁."""
        steps = (near for axis in range(len(plan)) for near in self.adjacent(plan, axis))
        return [near for near in steps if near in self]

    def adjacent(self, plan: Plan, axis: int) -> list[Plan]:
        """A step down and a step up in one variable, or each other choice; allowed or not."""
        if count := len(self.variables[axis].choices):
            return [shifted(plan, axis, x - plan[axis]) for x in range(count) if x != plan[axis]]
        return [shifted(plan, axis, -1), shifted(plan, axis, 1)]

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


def values_of(variables: Sequence[Variable], plan: Sequence[int]) -> tuple[Value, ...]:
    """The plan as users and their models see it."""
    return tuple(v.value(x) for v, x in zip(variables, plan, strict=True))


def as_typed(number: float) -> Decimal:
    """The shortest decimal that gives this number, for arithmetic without rounding errors."""
    return Decimal(str(number))


def typed_plan(
    domain: Domain,
    values: Sequence[Value],
    refusal: str,
    objection: Callable[[Plan], str | None] | None = None,
) -> Plan:
    """The plan with a user's values, or an InputError that goes on from `refusal` to the cause."""
    try:
        plan = domain.plan_of(values)
    except InputError as error:
        cause: str | None = str(error)
    else:
        cause = (objection or domain.objection)(plan)
    if cause:
        raise InputError(f"{refusal}: {cause}{'' if cause.endswith('?') else '.'}")
    return plan
