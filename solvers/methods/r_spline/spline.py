"""SPLINE, the solver of one sample-path problem (Wang, Pasupathy and Schmeiser, 2013)."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from oracles.domain import Plan, shifted
from solvers.methods.r_spline.sample_path import SamplePathProblem

_FIRST_STEP = 2.0
_STEP_GROWTH = 2.0


def spline(
    problem: SamplePathProblem,
    start: Plan,
    call_limit: float,
    rng: np.random.Generator,
    line_search: bool = True,
) -> Iterator[Plan]:
    """Algorithm 2: alternate SPLI and NE from a feasible start, yielding the plan after each NE."""
    plan = start
    while True:
        before = search_lines(problem, plan, call_limit, rng) if line_search else plan
        plan = enumerate_neighbours(problem, before)
        yield plan
        if plan == before or problem.calls > call_limit:
            return


def enumerate_neighbours(problem: SamplePathProblem, plan: Plan) -> Plan:
    """NE: the best of a plan and its neighbours. A tie goes to the plan."""
    steps = (near for axis in range(len(plan)) for near in problem.domain.adjacent(plan, axis))
    return _best(problem, [plan, *steps])


def search_lines(
    problem: SamplePathProblem, best: Plan, call_limit: float, rng: np.random.Generator
) -> Plan:
    """SPLI (Algorithm 4): line searches along interpolated gradients, until one struggles."""
    while True:
        offsets = rng.uniform(-0.5, 0.5, len(best))
        offsets[list(problem.domain.unordered)] = 0.0
        vertices, _, gradient = interpolate(problem, np.add(best, offsets).tolist())
        best = _best(problem, [best, *vertices])
        if gradient is None or not any(gradient) or problem.calls > call_limit:
            return best
        origin, length, steps = best, math.hypot(*gradient), 0
        while True:
            stride = _FIRST_STEP * _STEP_GROWTH**steps / length
            steps += 1
            trial = tuple(round(x - stride * g) for x, g in zip(origin, gradient, strict=True))
            best_cost, trial_cost = problem.costs([best, trial])
            if trial_cost == math.inf:
                return best
            improved = trial_cost < best_cost
            best = trial if improved else best
            if not improved or problem.calls > call_limit:
                break
        if steps <= 2:
            return best


def interpolate(
    problem: SamplePathProblem, point: Sequence[float]
) -> tuple[list[Plan], float, list[float] | None]:
    """PLI (Algorithm 3): the simplex around a point, the value there, and the gradient γ̂.

    There is no gradient unless every vertex is feasible, and none ever along a choice.
    """
    vertices = [tuple(math.floor(x) for x in point)]
    fractions = [x - floor for x, floor in zip(point, vertices[0], strict=True)]
    order = sorted(problem.domain.ordered, key=fractions.__getitem__, reverse=True)
    for axis in order:
        vertices.append(shifted(vertices[-1], axis, 1))
    costs = problem.costs(vertices)

    ladder = [1.0, *(fractions[axis] for axis in order), 0.0]
    feasible = [(ladder[i] - ladder[i + 1], c) for i, c in enumerate(costs) if c < math.inf]
    weight = sum(w for w, _ in feasible)
    value = sum(w * cost for w, cost in feasible) / weight if weight else math.inf
    if len(feasible) < len(vertices):
        return vertices, value, None
    gradient = [0.0] * len(point)
    for i, axis in enumerate(order):
        gradient[axis] = costs[i + 1] - costs[i]
    return vertices, value, gradient


def _best(problem: SamplePathProblem, plans: list[Plan]) -> Plan:
    costs = problem.costs(plans)
    return plans[costs.index(min(costs))]
