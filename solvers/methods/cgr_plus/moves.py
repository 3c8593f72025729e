"""Plans worth trying near a good one."""

import itertools
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Plan, shifted
from oracles.problem import Problem

_FEW_VARIABLES = 6
_PAIR_STEPS = sorted(
    itertools.product((-1, 1, -2, 2), repeat=2), key=lambda pair: abs(pair[0]) + abs(pair[1])
)


class Moves:
    """Each method yields lazily, the likelier plans first. The caller checks them."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self._problem = problem
        self._domain = problem.domain
        self.rng = rng
        lows, highs = self._domain.sampling_box
        self._ordered = np.array([not variable.choices for variable in self._domain.variables])
        self._log_reach = np.log(np.maximum((highs - lows) / 2, 1) + 1)

    def near(self, plan: Plan) -> Iterator[Plan]:
        """Unit steps, the model's own moves, then small steps in two variables at once."""
        axes = self.rng.permutation(len(plan)).tolist()
        yield from (near for axis in axes for near in self._domain.adjacent(plan, axis))
        own = list(itertools.islice(self._problem.moves(plan), 2_000))
        yield from (own[i] for i in self.rng.permutation(len(own)).tolist())
        pairs: Iterable[tuple[int, int]] = itertools.pairwise(axes)
        if len(plan) <= _FEW_VARIABLES:
            pairs = itertools.combinations(axes, 2)
        for (a, b), (i, j) in itertools.product(_PAIR_STEPS, pairs):
            yield self._stepped(self._stepped(plan, i, a), j, b)

    def far(self, plan: Plan, count: int) -> list[Plan]:
        """Steps of every size, from one unit to half the range, mostly in one or two variables."""
        rng, shape = self.rng, (count, len(plan))
        scale = rng.random((count, 1)) * self._log_reach
        steps = np.exp(scale) * rng.standard_normal(shape)
        moved = rng.choice([1, 2, 2, 2, 3, len(plan)], (count, 1))
        chosen = rng.random(shape).argsort(axis=1) < moved
        for axis in self._domain.unordered:
            choices = len(self._domain.variables[axis].choices)
            steps[:, axis] = rng.integers(choices, size=count) - plan[axis]
        return self._within(np.add(plan, steps * chosen))

    def anywhere(self) -> Plan:
        """A plan within the bounds, which other rules may forbid."""
        lows, highs = self._domain.sampling_box
        return tuple(self.rng.integers(lows, highs + 1).tolist())

    def corners(self, plan: Plan) -> list[Plan]:
        """The most and the least of everything: where service is flat, one may be the way in."""
        return self._within(np.where(self._ordered, self._domain.sampling_box[::-1], plan))

    def onward(self, plan: Plan, trail: Sequence[Plan]) -> list[Plan]:
        """Further along the way that earlier leaders came, and part of the way back."""
        origins = [trail[-back] for back in (1, 3) if back <= len(trail)]
        return [far for origin in origins for far in self._along(plan, np.subtract(plan, origin))]

    def blended(self, plan: Plan, contenders: Sequence[Plan]) -> list[Plan]:
        """With many variables, the small moves that each look good, all at once."""
        steps = [step for near in contenders if np.abs(step := np.subtract(near, plan)).sum() <= 2]
        if len(plan) <= 2 or len(steps) < 2:
            return []
        halves = (steps, steps[: len(steps) // 2 + 1])
        return [far for some in halves for far in self._along(plan, np.sign(np.sum(some, axis=0)))]

    def _stepped(self, plan: Plan, axis: int, step: int) -> Plan:
        """A choice has no direction, so any other will do."""
        if self._ordered[axis] or not (others := self._domain.adjacent(plan, axis)):
            return shifted(plan, axis, step)
        return others[self.rng.integers(len(others))]

    def _along(self, plan: Plan, direction: NDArray[np.int64]) -> list[Plan]:
        direction = direction * self._ordered
        return self._within(np.add(plan, np.outer((1, -0.5, 2, -0.75, 4), direction)))

    def _within(self, points: NDArray[np.number]) -> list[Plan]:
        inside = np.clip(np.rint(points), self._domain.lows, self._domain.highs)
        return list(map(tuple, inside.astype(np.int64).tolist()))
