"""DA and LI: a way downhill, and a search along it, on one sample."""

import math

import numpy as np

from oracles.domain import Domain, Plan, shifted
from oracles.problem import Floats
from solvers.methods.r_spline.sample_path import SamplePathProblem
from solvers.sampling.running_mean import RunningMean, replication_costs


def search_line(
    problem: SamplePathProblem, origin: Plan, direction: Floats, first_step: float, limit: int
) -> Plan:
    """LI (Algorithm 3): double the step until the cost rises, then bisect. `limit` is b₁."""
    stride = first_step * direction / np.linalg.norm(direction)
    low, low_cost = origin, problem.cost(origin)
    for steps in range(1, limit // 2 + 1):
        high = _step(problem.domain, origin, 2.0 ** (steps - 1) * stride)
        if (high_cost := problem.cost(high)) > low_cost:
            return _bisect(problem, low, high, limit - steps)
        low, low_cost = high, high_cost
    return low


def _step(domain: Domain, origin: Plan, stride: Floats) -> Plan:
    """The plan within the bounds that is nearest the stride's end, other than the origin."""
    plan = domain.nearest(np.add(origin, stride))
    if plan != origin:
        return plan
    room = np.where(stride > 0, np.less(origin, domain.highs), np.greater(origin, domain.lows))
    free = stride * room
    axis = int(np.abs(free).argmax())
    return shifted(origin, axis, int(np.sign(free[axis])))


def _bisect(problem: SamplePathProblem, low: Plan, high: Plan, most_plans: int) -> Plan:
    """Steps 6 to 11. Ends more than √d apart differ by 2 somewhere, so the middle is a new plan.

    An infeasible end stays until a nearer one is found, which leads to the edge of what is allowed.
    """
    for _ in range(most_plans):
        if sum((a - b) ** 2 for a, b in zip(low, high, strict=True)) <= len(low):
            break
        middle = problem.domain.nearest(np.add(low, high) / 2)
        low_cost, middle_cost, high_cost = problem.costs([low, middle, high])
        if middle_cost < low_cost:
            low, high = middle, high if high_cost == math.inf else low
        else:
            high = middle
    return low


def acquire_direction(
    problem: SamplePathProblem, plan: Plan, rng: np.random.Generator, all_neighbours: bool
) -> tuple[Plan, Floats] | None:
    """DA (Algorithm 4): the best neighbour seen and a way downhill; None if none is better."""
    gains = _sample_neighbours(problem, plan, rng)
    cone = {near: gain for near, gain in gains.items() if gain > 0}
    if not cone:
        return None
    best = min(cone, key=problem.cost)
    if all_neighbours:
        return best, _steepest_descent(problem.domain, plan, gains)
    plans = [plan, *cone]
    outputs = problem.outputs(plans, problem.size)
    centre, *others = replication_costs(problem.sampler.problem, plans, outputs)
    scores = np.array([RunningMean().add(centre - other).score for other in others])
    return best, _weights(scores, np.array(list(cone.values()))) @ np.subtract(list(cone), plan)


def _sample_neighbours(
    problem: SamplePathProblem, plan: Plan, rng: np.random.Generator
) -> dict[Plan, float]:
    """Steps 1 to 18: the feasible vertices of a random simplex, with what each gains on the plan.

    Choices are left to NE, as no line runs through them.
    """
    axes = problem.domain.ordered
    sides = (2 * rng.integers(2, size=len(axes)) - 1).tolist()
    vertices = [shifted(plan, axis, side) for axis, side in zip(axes, sides, strict=True)]
    own_cost, *costs = problem.costs([plan, *vertices])
    seen = dict(zip(vertices, costs, strict=True))
    has_better, has_apex = any(cost < own_cost for cost in costs), False
    for axis, side, cost in zip(axes, sides, costs, strict=True):
        if not has_better or not has_apex or cost == math.inf:
            opposite = shifted(plan, axis, -side)
            seen[opposite] = problem.cost(opposite)
            has_apex = has_apex or seen[opposite] < math.inf
            has_better = has_better or seen[opposite] < own_cost
    return {near: own_cost - cost for near, cost in seen.items() if cost < math.inf}


def _steepest_descent(domain: Domain, plan: Plan, gains: dict[Plan, float]) -> Floats:
    """Minus the gradient, from the one or two differences that each variable has."""
    steps = np.subtract(list(gains), plan)
    direction = np.array(list(gains.values())) @ steps / np.maximum(np.abs(steps).sum(axis=0), 1)
    room = np.where(direction > 0, np.less(plan, domain.highs), np.greater(plan, domain.lows))
    return np.asarray(direction * room)


def _weights(scores: Floats, gains: Floats) -> Floats:
    """T of equation (6). A gain with no spread counts as much as the surest of the others."""
    usable = np.isfinite(scores) & (scores > 0)
    return np.where(usable, scores, scores[usable].max()) if usable.any() else gains
