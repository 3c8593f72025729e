"""Pairwise comparison: how likely a plan is to overtake the leader on as many replications.

A plan's first few replications are paired with the leader's. Their difference, added to the
leader's full estimate, predicts the plan's own far better than its plain mean does.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from oracles.domain import Plan
from oracles.problem import Floats
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.pool import Pool
from solvers.methods.cgr_plus.thresholds import Threshold

_TINY = 1e-12
_SMALL_SAMPLE = 4.0
"""A small sample understates spread. This many replications' worth of the leader's is added."""
_CHANCE_SHORTFALL = 4.0
"""Chance alone seldom makes an early variance this many times too small."""
_SLACK_WORTH = 1e-4
"""Against a saving of the whole cost, the worth of more slack at equal cost."""


class Comparison(NamedTuple):
    plan: Plan
    chance: float
    """Of overtaking the leader."""
    worth: float
    """The gain to expect from finding out."""
    extra_cost: float
    violation: float


def compare(
    pool: Pool, threshold: Threshold, leader: Estimate, plans: list[Plan], count: int
) -> list[Comparison]:
    """Judge plans on their first `count` replications, which are fewer than the leader's."""
    gaps, spreads = pool.differences(plans, leader.plan, count)
    own = np.array([leader.cost_sd, *leader.excess_sd])
    unseen = math.sqrt(1 / count - 1 / leader.count)
    early = pool.estimates([leader.plan], count)[0]
    # A rare event that the leader has met only since then may be just where the two differ.
    unmet = np.maximum(own**2 - _CHANCE_SHORTFALL * np.square([early.cost_sd, *early.excess_sd]), 0)
    widened = np.sqrt(spreads**2 + own**2 * _SMALL_SAMPLE / count**1.5 + unmet)
    errors = widened * unseen + _TINY

    shortfall, scales = np.array(threshold.shortfall(leader)), np.array(threshold.scales)
    predicted = shortfall + gaps[:, 1:]
    violations = (np.maximum(predicted, 0) / scales).sum(axis=1)
    if (shortfall > 0).any():
        at_stake = (predicted > 0) | (shortfall > 0)
        error = np.sqrt((at_stake * (errors[:, 1:] / scales) ** 2).sum(axis=1))
        chance, worth = _improvement(violations - threshold.rank(leader).violation, error)
    else:
        chance, worth = _improvement(gaps[:, 0], errors[:, 0])
        if len(shortfall) and pool.problem.objective.output is None:
            tightest = 1 + int(np.argmax(np.array(leader.excess) / scales))
            slacker, tied = ndtr(-gaps[:, tightest] / errors[:, tightest]), gaps[:, 0] == 0
            chance = np.where(tied, slacker, chance)
            worth = np.where(tied, slacker * _SLACK_WORTH * abs(leader.cost), worth)
        passing = ndtr(-predicted / errors[:, 1:]).prod(axis=1)
        chance, worth = chance * passing, worth * passing
    columns = (column.tolist() for column in (chance, worth, gaps[:, 0], violations))
    return [Comparison(*row) for row in zip(plans, *columns, strict=True)]


def _improvement(gaps: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """The chance that a normal gap is below zero, and by how much it is expected to be."""
    z = np.clip(-gaps / errors, -40, 40)
    chance = ndtr(z)
    return chance, errors * np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - gaps * chance
