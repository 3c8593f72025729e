"""Finds the best plan in the trust region under each of several guesses at the truth."""

from collections.abc import Callable

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats, Plans
from solvers.methods.cgr_plus.surrogate.region import Region

_SPREADS = (1.0, 0.5, 0.2, 0.08)
_OFFSPRING = 28
_PRICINGS = 14
_MOST_REFUSALS = 60


def best_plans(
    region: Region,
    guesses: Callable[[Plans], Floats],
    ceilings: Floats,
    taken: list[Plan],
    rng: np.random.Generator,
) -> list[Plan]:
    """`taken`, and then another plan for each guess, whose limits are a column of `ceilings`."""
    plans = _combined_moves(region, guesses, ceilings, rng)
    values = guesses(plans)
    for spread in _SPREADS:
        leaders = plans[_ranking(region, plans, values, ceilings)[0]]
        more = region.scattered(np.repeat(leaders, _OFFSPRING, axis=0), spread, rng)
        plans, values = np.vstack([plans, more]), np.hstack([values, guesses(more)])
    chosen = list(taken)
    for order in _ranking(region, plans, values, ceilings).T:
        ranked = dict.fromkeys(map(tuple, plans[order[:_MOST_REFUSALS]].tolist()))
        allowed = (plan for plan in ranked if plan not in chosen and plan in region.space.domain)
        if plan := next(allowed, None):
            chosen.append(plan)
    return chosen


def _ranking(region: Region, plans: Plans, values: Floats, ceilings: Floats) -> Plans:
    """[place, guess]: nearer to passing comes first, and then cheaper."""
    misses = np.maximum(values[1:] - ceilings[:, None], 0).sum(axis=0)
    misses += 1e6 * region.space.break_rules(plans)[:, None]
    return np.lexsort((values[0].round(5), misses.round(5)), axis=0)


def _combined_moves(
    region: Region, guesses: Callable[[Plans], Floats], ceilings: Floats, rng: np.random.Generator
) -> Plans:
    """Slide along the limits in all variables at once, which random moves seldom do.

    Each variable's effects are read off alone. Given a price on each limit, each variable has a
    best setting, and prices rise or fall until the sum of the effects just keeps to the limits.
    """
    settings, axes = region.settings(rng), np.arange(len(region.centre))
    alone = np.where(np.eye(len(axes), dtype=bool), settings[:, None], region.centre)
    values = guesses(alone.reshape(-1, len(axes))).reshape(len(ceilings) + 1, *settings.shape, -1)
    effects, slack = values - values[:, :1], ceilings - values[1:, 0, 0]
    sizes = np.abs(effects).mean(axis=(1, 2)) + 1e-9
    prices, found = sizes[0] / sizes[1:], [settings[:1]]
    for turn in range(_PRICINGS if len(ceilings) else 1):
        merits = effects[0] + (prices[:, None, None] * effects[1:]).sum(axis=0)
        picks = merits.round(6).argmin(axis=0)
        used = np.take_along_axis(effects[1:], picks[None, None], axis=1).sum(axis=(1, 2))
        prices = prices * np.exp(np.where(used > slack, 2.0, -2.0) * 0.7**turn)
        found.append(settings[picks.T, axes])
    whole = np.vstack(found)
    partial = np.where(rng.random(whole.shape) < 0.5, whole, region.centre)
    return np.unique(region.inside(np.vstack([whole, partial]), rng), axis=0)
