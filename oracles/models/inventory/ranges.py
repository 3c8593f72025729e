"""Search ranges, worked out from the demand, the costs and the targets.

Let y be the lowest stock level that, restored every period, meets the targets and is worth its
holding cost. With backlog the position after ordering lies between s and S, so the best plan has
s ≤ y ≤ S. The other two ends lie a few order quantities away.
"""

import math

import numpy as np

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.errors import InputError
from oracles.models.inventory.item import Item
from oracles.models.inventory.renewal.distribution import Cover, convolve, total_of
from oracles.models.inventory.settings import MOST_UNITS
from oracles.problem import Floats

Range = tuple[int, int]

_MOST_CELLS = 1 << 14
_NEVER = 1e-9
_STRICTER = 0.25
"""A plan must clear its target to be confirmed, so leave room to miss it this much less often."""


def search_domain(item: Item) -> Domain:
    settings = item.settings
    points, levels = _worked_out(item)
    if settings.reorder_point and not settings.order_up_to:
        levels = (levels[0], levels[1] + max(settings.reorder_point[1] - points[1], 0))
    if settings.order_up_to and not settings.reorder_point:
        low, high = settings.order_up_to
        lowest = min(points[0], low - (levels[0] - points[0]))
        points = (max(lowest, 1) if settings.lost_sales else lowest, max(points[1], high))
    points, levels = settings.reorder_point or points, settings.order_up_to or levels
    _check(item, points, levels)
    least_point, least_level = (1, 1) if settings.lost_sales else (None, 0)
    gap = least_gap(item)
    relation = "below" if gap else "at most"
    return Domain(
        (
            Variable("Reorder point", *points, natural_low=points[0] == least_point),
            Variable("Order-up-to level", *levels, natural_low=levels[0] == least_level),
        ),
        (
            LinearConstraint(
                f"the reorder point is {relation} the order-up-to level", (-1, 1), low=gap
            ),
        ),
    )


def least_gap(item: Item) -> int:
    """Of S − s. Within a user's own ranges, s = S is left out where it only repeats s = S − 1.

    The two differ only after a demand of exactly one unit, which a fast mover never has.
    """
    points, levels, demand = item.settings.reorder_point, item.settings.order_up_to, item.demand
    if not (points and levels and points[1] < levels[1] and points[0] < levels[0]):
        return 0
    is_repeat = item.smallest_order == 1 and demand.chances[demand.values == 1].sum() < _NEVER
    return int(is_repeat and item.terms.is_plain and not item.terms.lost_sales)


def _check(item: Item, points: Range, levels: Range) -> None:
    if item.settings.lost_sales and points[0] < 1:
        raise InputError(
            "With lost sales, reorder_point must start at 1 or more: stock never falls below 0."
        )
    if points[0] > levels[1]:
        raise InputError(
            f"reorder_point starts at {points[0]:,} and order_up_to ends at {levels[1]:,}, "
            "but a reorder point cannot be above its order-up-to level."
        )


def _worked_out(item: Item) -> tuple[Range, Range]:
    if item.likely_order > MOST_UNITS / 10:
        raise InputError(
            "These costs call for orders too large to simulate. "
            "Check fixed_cost and holding_cost, or count in larger units."
        )
    deviation, overshoot = item.demand_during_lead(and_review=True)[1], item.smallest_order - 1
    gap = 2 * (item.likely_order + item.undershoot) + deviation + 2
    margin = deviation / 2 + 2
    enough, ample = _base_stock(item)

    most_owed = (1 - item.share_in_stock) * (gap + overshoot) + 2
    least_point = max(enough - gap - overshoot - 2 * deviation, -most_owed)
    least_level = max(enough - overshoot - margin, -overshoot * (1 - item.share_in_stock))
    if item.settings.lost_sales:
        # Lost demand needs no stock, and without a fill rate it may pay to lose most of it.
        kept = item.settings.min_fill_rate or 0.0
        least_point = max(kept * least_point - 2 * deviation, 1)
        least_level = max(kept * least_level - 2 * deviation, 1)
    if item.terms.shelf_life:
        # What spoils may make a much leaner plan the best.
        least_point, least_level = min(least_point, 1), min(least_level, 1)
    return (
        (math.floor(least_point), min(math.ceil(ample + margin), MOST_UNITS - 1)),
        (math.floor(least_level), min(math.ceil(ample + margin + max(gap, overshoot)), MOST_UNITS)),
    )


def _base_stock(item: Item) -> Range:
    """y at the shortest lead time, and at the longest with stricter targets."""
    shortest, longest = item.lead.least, item.terms.longest_lead + item.terms.longest_wait - 1
    step = math.ceil(item.demand.most * (longest + 1) / _MOST_CELLS)
    chances = item.demand.on_grid(step)
    risks = {lead: _risks(chances, lead) for lead in {shortest, longest}}
    rate = min(item.settings.max_stockout_rate or 1.0, item.stockout_rate_worth_having)
    fill = item.settings.min_fill_rate
    if cycles := item.settings.min_cycle_service_level:
        rate = min(rate, 1 - cycles)

    def level(lead: int, strictness: float) -> int:
        stockouts, unmet = risks[lead]
        too_low = stockouts > (rate * strictness if rate < 1 else math.inf)
        if fill is not None:
            too_low |= step * unmet > (1 - fill) * strictness * item.demand.mean
        return step * int(np.count_nonzero(too_low))

    # A coarse grid blurs each period's demand by up to a step.
    blur = math.ceil((step - 1) * (1 + 2 * math.sqrt(longest + 1)))
    # A cycle can run short in any of its periods with demand, not only in its last.
    stricter = _STRICTER * (item.demand.chance_of_any if cycles else 1)
    return level(shortest, 1.0) - blur, level(longest, stricter) + blur


def _risks(chances: Floats, lead: int) -> tuple[Floats, Floats]:
    """For each base-stock level, the chance of a stockout and the mean demand unmet."""
    during_lead = total_of(chances, lead)
    exposed = convolve(during_lead, chances)
    before, after, levels = Cover(during_lead), Cover(exposed), np.arange(len(exposed))
    return after.chance_short(levels), after.units_short(levels) - before.units_short(levels)
