"""The integer programs that cover a requirement with shifts, and keep to the limits on heads."""

import numpy as np
from scipy import optimize

from oracles.errors import InputError
from oracles.models.staffing.kernels.tally import Integers
from oracles.problem import Floats

_OPTIONS = {"node_limit": 50, "mip_rel_gap": 5e-4}
"""A limit on nodes, unlike one on time, gives the same plan on every machine."""


def cheapest_cover(
    costs: Floats,
    presence: Integers,
    wanted: Integers,
    heads: tuple[int, int | None],
    ranges: tuple[Integers, Integers],
) -> Integers:
    """Heads per shift, within their `ranges`, that put `wanted` people in each period.

    Every period keeps within `heads`. Where that rules out a full cover, as few people as possible
    are missing.
    """
    fewest, most = heads[0], np.inf if heads[1] is None else heads[1]
    crews, crew_of_period = np.unique(presence.T, axis=0, return_inverse=True)
    needs = np.full(len(crews), fewest)
    np.maximum.at(needs, crew_of_period.ravel(), wanted)
    prices = costs / costs.max()
    plan = _solve(prices, crews, needs, most, *ranges)
    if plan is None:
        none = np.zeros_like(needs)
        plan = _solve(
            np.concatenate([prices, np.full(len(crews), len(prices) + 1.0)]),
            np.hstack([crews, np.eye(len(crews), dtype=np.int64)]),
            needs,
            most,
            np.concatenate([ranges[0], none]),
            np.concatenate([ranges[1], needs - fewest]),
        )
    if plan is None:
        raise InputError("No mix of these shifts keeps between min_heads and max_heads all day.")
    return plan[: len(costs)]


def _solve(
    prices: Floats, crews: Integers, needs: Integers, most: float, lows: Integers, highs: Integers
) -> Integers | None:
    found = optimize.milp(
        prices,
        constraints=optimize.LinearConstraint(crews, needs, most),
        integrality=np.ones(len(prices)),
        bounds=optimize.Bounds(lows, highs),
        options=dict(_OPTIONS),
    )
    return None if found.x is None else np.asarray(np.rint(found.x), dtype=np.int64)


def nearest_allowed(
    plan: Integers, weights: Floats, lows: Floats, highs: Floats, ranges: tuple[Integers, Integers]
) -> Integers | None:
    """The fewest people to add and remove so that `weights` @ plan lies within its limits."""
    totals = weights @ plan
    found = optimize.milp(
        np.ones(2 * len(plan)),
        constraints=optimize.LinearConstraint(
            np.hstack([weights, -weights]), lows - totals, highs - totals
        ),
        integrality=np.ones(2 * len(plan)),
        bounds=optimize.Bounds(0, np.concatenate([ranges[1] - plan, plan - ranges[0]])),
        options={"node_limit": 1_000},
    )
    if found.x is None:
        return None
    added, removed = np.rint(found.x).astype(np.int64).reshape(2, -1)
    return np.asarray(plan + added - removed)
