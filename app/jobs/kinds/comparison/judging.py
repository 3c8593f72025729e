"""What a comparison's plans are really worth: by exact values, or on fresh replications."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from app.jobs.executors.tasks import stoppable
from app.study.tables import RunSettings
from oracles.domain import Plan, Value
from oracles.problem import Exact, Problem
from oracles.streams import generator

_ROUNDING = 1e-11
_FRESH_REPLICATIONS = (30, 2_000)


class Judged(NamedTuple):
    """`local` and `optimal` are None where they cannot be known."""

    plan: Plan
    objective: float
    feasible: bool
    local: bool | None = None
    optimal: bool | None = None
    values: tuple[Value, ...] = ()

    @property
    def x(self) -> tuple[Value, ...]:
        """The plan as users see it."""
        return self.values or self.plan


@dataclass(frozen=True)
class Yardstick:
    """How all runs are judged. With `fresh` replications at 0, by exact values.

    `scale` is what a gap is a share of: the optimum or, when that is 0, a starting plan's value.
    """

    seed: int
    fresh: int = 0
    optimum: float | None = None
    scale: float = 1.0


def yardstick_for(problem: Problem, run: RunSettings) -> Yardstick:
    exact = problem.exact()
    if exact is None:
        fewest, most = _FRESH_REPLICATIONS
        return Yardstick(run.seed, min(max(run.most_replications // 200, fewest), most))
    best = exact.optimum()
    if best is None:
        return Yardstick(run.seed)
    optimum = exact.values(best).objective
    start = problem.fixed_start() or problem.domain.random_plan(generator(run.seed, "judge"))
    return Yardstick(run.seed, 0, optimum, abs(optimum or exact.values(start).objective) or 1.0)


def judge(problem: Problem, plans: Sequence[Plan], yardstick: Yardstick) -> dict[Plan, Judged]:
    exact = problem.exact()
    if exact is None:
        return {each.plan: each for each in _afresh(problem, plans, yardstick)}
    truth = _Truth(problem, exact, yardstick.optimum)
    return {plan: truth.judged(plan) for plan in plans}


def _afresh(problem: Problem, plans: Sequence[Plan], yardstick: Yardstick) -> list[Judged]:
    """A plan counts as feasible unless it is shown to miss a target."""
    from app.jobs.confirmation.assessment import assess
    from solvers.sampling.sampler import Sampler

    sampler = Sampler(problem, yardstick.seed, len(plans) * yardstick.fresh)
    tail = 0.025 / max(len(problem.limits), 1)
    try:
        with stoppable(problem.close), stoppable(sampler.control.stop):
            found = assess(sampler, plans, ("judge",), yardstick.fresh, tail) if plans else []
    finally:
        problem.close()
    return [Judged(a.plan, a.objective.mean, a.verdict != "fails", values=a.x) for a in found]


class _Truth:
    def __init__(self, problem: Problem, exact: Exact, optimum: float | None) -> None:
        self._problem, self._optimum = problem, optimum
        self._values = cache(exact.values)

    def judged(self, plan: Plan) -> Judged:
        objective, feasible = self._values(plan).objective, self._feasible(plan)
        optimal = None
        if self._optimum is not None:
            optimal = feasible and not self._beats(self._optimum, objective)
        local = bool(optimal) or (feasible and not self._has_better_neighbour(plan, objective))
        return Judged(plan, objective, feasible, local, optimal)

    def _feasible(self, plan: Plan) -> bool:
        pairs = zip(self._problem.limits, self._values(plan).limits, strict=True)
        return all(limit.sign * (value - limit.bound) <= 1e-13 for limit, value in pairs)

    def _has_better_neighbour(self, plan: Plan, objective: float) -> bool:
        domain = self._problem.domain
        steps = (near for axis in range(len(plan)) for near in domain.adjacent(plan, axis))
        return any(
            self._beats(self._objective(near), objective) and self._feasible(near)
            for near in steps
            if near in domain
        )

    def _objective(self, plan: Plan) -> float:
        if self._problem.objective.output is None:
            return self._problem.known_objective(plan)
        return self._values(plan).objective

    def _beats(self, one: float, other: float) -> bool:
        better = self._problem.objective.sign * (one - other) < 0
        return better and not math.isclose(one, other, rel_tol=_ROUNDING)
