"""Search ranges, worked out from the demand, the costs and the targets.

Let y be the lowest stock level that, restored every period, meets the targets and is worth its
holding cost. With backlog the position after ordering lies between s and S, so the best plan has
s ≤ y ≤ S. The other two ends lie a few order quantities away.
"""

import math

import numpy as np

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.errors import InputError
from oracles.models.inventory import MOST_UNITS
from oracles.models.inventory.distribution import Cover, total_of
from oracles.models.inventory.item import Item

Range = tuple[int, int]

_MOST_CELLS = 1 << 14
_STRICTER = 0.25
"""A plan must clear its target to be confirmed, so leave room to miss it this much less often."""


def search_domain(item: Item) -> Domain:
    settings = item.settings
    points, levels = _worked_out(item)
    if settings.reorder_point and not settings.order_up_to:
        low, high = settings.reorder_point
        levels = (levels[0], max(levels[1], high + levels[1] - points[1]))
    if settings.order_up_to and not settings.reorder_point:
        low, high = settings.order_up_to
        lowest = min(points[0], low - (levels[0] - points[0]))
        points = (max(lowest, 1) if settings.lost_sales else lowest, max(points[1], high - 1))
    points, levels = settings.reorder_point or points, settings.order_up_to or levels
    _check(item, points, levels)
    least_point, least_level = (1, 2) if settings.lost_sales else (None, 0)
    return Domain(
        (
            Variable("Reorder point", *points, natural_low=points[0] == least_point),
            Variable("Order-up-to level", *levels, natural_low=levels[0] == least_level),
        ),
        (LinearConstraint("the reorder point is below the order-up-to level", (-1, 1), low=1),),
    )


def _check(item: Item, points: Range, levels: Range) -> None:
    if item.settings.lost_sales and points[0] < 1:
        raise InputError(
            "With lost sales, reorder_point must start at 1 or more: stock never falls below 0."
        )
    if points[0] >= levels[1]:
        raise InputError(
            f"reorder_point starts at {points[0]:,} and order_up_to ends at {levels[1]:,}, "
            "but a reorder point must be below its order-up-to level."
        )


def _worked_out(item: Item) -> tuple[Range, Range]:
    order, lot = item.likely_order, item.smallest_order - 1
    if order > MOST_UNITS / 10:
        raise InputError(
            "These costs call for orders too large to simulate. "
            "Check fixed_cost and holding_cost, or count in larger units."
        )
    deviation = item.demand_during_lead(1)[1]
    typical_sale = item.demand.mean / item.demand.chance_of_any
    margin = 2 + deviation / 2
    enough = _base_stock(item, item.lead.least, 1.0)[0]
    ample = _base_stock(item, item.lead.most, _STRICTER)[1]

    widest = 2 * order + typical_sale + deviation + lot + 2
    most_owed = (1 - item.share_in_stock) * widest + 2
    least_mean = item.demand.mean * item.lead.least
    least_point = max(
        enough - widest - 2 * deviation, min(least_mean - 3 * deviation, 0) - most_owed
    )
    least_point = max(least_point, -most_owed)
    least_level = max(enough - lot - margin, 0)
    if item.settings.lost_sales:
        # Lost demand needs no stock, and without a target it may pay to lose most of it.
        kept = item.settings.min_fill_rate or 0.0
        least_point = max(kept * least_point - 2 * deviation, 1)
        least_level = max(kept * least_level - 2 * deviation, 2)
    return (
        (math.floor(least_point), min(math.ceil(ample + margin), MOST_UNITS - 1)),
        (math.floor(least_level), min(math.ceil(ample + margin + widest - lot), MOST_UNITS)),
    )


def _base_stock(item: Item, lead: int, strictness: float) -> Range:
    """Bounds on y for a fixed lead time, with the shortfalls allowed scaled by `strictness`."""
    demand, settings = item.demand, item.settings
    step = max(1, math.ceil((demand.most - demand.least) * (lead + 1) / _MOST_CELLS))
    chances = demand.on_grid(step, demand.least)
    before, after = Cover(total_of(chances, lead)), Cover(total_of(chances, lead + 1))
    cells = np.arange((len(chances) - 1) * (lead + 1) + 1)
    origin, blur = demand.least * (lead + 1), math.ceil((step - 1) * (1 + math.sqrt(lead + 1)))

    rate = min(settings.max_stockout_rate or 1.0, item.stockout_rate_worth_having)
    level = 0
    if rate < 1:
        level = origin + step * np.count_nonzero(after.chance_short(cells) > rate * strictness)
    if settings.min_fill_rate is not None:
        allowed = (1 - settings.min_fill_rate) * strictness * demand.mean
        unmet = after.units_short(cells) - before.units_short(cells + demand.least // step)
        too_low = np.count_nonzero(step * unmet > allowed)
        # Below the least possible demand, each unit less is at most one more unit unmet.
        level = max(level, origin + step * too_low if too_low else origin)
        if not too_low:
            return int(max(origin - allowed, 0) if rate == 1 else level) - blur, int(level) + blur
    return int(level) - blur, int(level) + blur
