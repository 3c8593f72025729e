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
    problem: SamplePathProblem, plan: Plan, rng: np.random.Generator
) -> tuple[Plan, Floats] | None:
    """DA (Algorithm 4): the best neighbour seen and a way downhill; None if none is better."""
    cone = _better_neighbours(problem, plan, rng)
    if not cone:
        return None
    plans = [plan, *cone]
    outputs = problem.outputs(plans, problem.size)
    centre, *others = replication_costs(problem.sampler.problem, plans, outputs)
    scores = np.array([RunningMean().add(centre - other).score for other in others])
    gains = problem.cost(plan) - np.array(list(cone.values()))
    direction = _weights(scores, gains) @ np.subtract(list(cone), plan)
    return min(cone, key=cone.__getitem__), direction


def _better_neighbours(
    problem: SamplePathProblem, plan: Plan, rng: np.random.Generator
) -> dict[Plan, float]:
    """Steps 1 to 18: the vertices of a random simplex that beat the plan, with their costs."""
    sides = (2 * rng.integers(2, size=len(plan)) - 1).tolist()
    vertices = [shifted(plan, axis, side) for axis, side in enumerate(sides)]
    own_cost, *costs = problem.costs([plan, *vertices])
    cone = {vertex: cost for vertex, cost in zip(vertices, costs, strict=True) if cost < own_cost}
    has_apex = False
    for axis, side in enumerate(sides):
        if not cone or not has_apex or costs[axis] == math.inf:
            opposite = shifted(plan, axis, -side)
            cost = problem.cost(opposite)
            has_apex = has_apex or cost < math.inf
            if cost < own_cost:
                cone[opposite] = cost
    return cone


def _weights(scores: Floats, gains: Floats) -> Floats:
    """T of equation (6). A gain with no spread counts as much as the surest of the others."""
    usable = np.isfinite(scores) & (scores > 0)
    return np.where(usable, scores, scores[usable].max()) if usable.any() else gains
