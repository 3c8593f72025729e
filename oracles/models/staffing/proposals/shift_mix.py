"""Heads for the shifts of all teams at once, by a linear program on a measured response.

Covering each team's own requirement would waste people, as one team's surplus can stand in for
another's.
"""

import numpy as np
from scipy import optimize, sparse

from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.response import Response
from oracles.problem import Floats

_PRICE_OF_A_MISS = 100
"""In the cost of the dearest shift, for a unit of score."""


def shifts_for(workforce: Workforce, response: Response, goals: Floats) -> Integers:
    """About the cheapest plan with scores within `goals` [interval, series], rounded.

    Its variables are the heads; for each piece of the response, the agents more and fewer by
    [interval, team]; and the misses.
    """
    layout, (intervals, teams) = workforce.layout, response.agents.shape
    slopes = [
        sparse.block_diag(list(sign * part.swapaxes(1, 2)))
        for piece in response.pieces
        for sign, part in zip((-1, 1), piece, strict=True)
    ]
    judged = np.isfinite(goals).ravel()
    no_heads = sparse.csr_array((goals.size, len(workforce.costs)))
    scores = sparse.hstack([no_heads, *slopes, -sparse.eye(goals.size)], format="csr")[judged]

    # In each period, a team's agents on duty are at least those that its interval counts on.
    periods = len(layout.interval_of_period)
    counted = (layout.interval_of_period * teams + np.arange(teams)[:, None]).ravel()
    changes = sparse.eye(intervals * teams, format="csr")[counted]
    on_duty = sparse.block_diag([(1 - workforce.settings.shrinkage) * layout.presence.T] * teams)
    no_misses = sparse.csr_array((teams * periods, goals.size))
    cover = sparse.hstack([on_duty, *[-changes, changes] * len(response.pieces), no_misses])

    weights, lows, highs = workforce.rules
    others = scores.shape[1] - len(workforce.costs)
    rules = sparse.hstack([sparse.csr_array(weights), sparse.csr_array((len(weights), others))])
    step, there = np.repeat(response.steps, teams), response.agents.ravel()
    most = [step, np.minimum(step, there), step, np.clip(there - step, 0, step)]
    most += [
        np.full(len(step), np.inf),
        np.maximum(there - 2 * step, 0),
        np.full(goals.size, np.inf),
    ]
    prices = workforce.costs / workforce.costs.max(), np.zeros(others - goals.size)
    found = optimize.milp(
        np.concatenate([*prices, np.full(goals.size, _PRICE_OF_A_MISS)]),
        constraints=optimize.LinearConstraint(
            sparse.vstack([scores, cover, rules]),
            np.concatenate([np.full(judged.sum(), -np.inf), there[counted], lows]),
            np.concatenate(
                [(goals - response.scores).ravel()[judged], np.full(len(counted), np.inf), highs]
            ),
        ),
        bounds=optimize.Bounds(
            np.concatenate([workforce.lows, np.zeros(others)]),
            np.concatenate([workforce.highs, *most]),
        ),
    )
    heads = workforce.highs.astype(float) if found.x is None else found.x[: len(workforce.costs)]
    return workforce.nearest(_rounded(heads.reshape(teams, -1), layout.presence).ravel())


def _rounded(heads: Floats, presence: Integers) -> Integers:
    """Along each team's shifts in order of time, a fraction is carried over to the next."""
    order = np.argsort(
        presence @ np.arange(presence.shape[1]) / presence.sum(axis=1), kind="stable"
    )
    whole = np.empty(heads.shape, dtype=np.int64)
    whole[:, order] = np.diff(np.rint(heads[:, order].cumsum(axis=1)), prepend=0)
    return whole
