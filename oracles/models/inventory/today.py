"""What to order now, given the stock on hand and on order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.models.inventory.settings import InventorySettings
from oracles.models.inventory.terms import Terms
from oracles.problem import Floats

_FARTHEST = 1_000


@dataclass(frozen=True)
class Today:
    """`order` is for the first review, which comes after `wait` periods.

    At the expected demand and with no new order, the stock and the orders on the way last for
    `lasts` periods, or for ever if that is None. A `late` item runs out before an order can arrive.
    """

    on_hand: int
    on_order: int
    order: int
    wait: int
    lasts: float | None
    late: bool


def today(
    settings: InventorySettings,
    terms: Terms,
    plan: Sequence[float] | Floats,
    expected: Floats,
    reviews: NDArray[np.bool_],
) -> Today | None:
    """None unless the stock on hand is known. Demand goes on beyond `expected` at its mean."""
    if settings.on_hand is None:
        return None
    on_hand, on_order = round(settings.on_hand), round(settings.on_order or 0)
    position, wait = on_hand + on_order, int(reviews.argmax())
    lasts = _lasts(position, expected)
    if terms.shelf_life and position > 0:
        lasts = min(lasts or _FARTHEST, terms.shelf_life + (terms.mean_lead if on_order else 0))
    by_then = position - round(float(expected[:wait].sum()))
    by_then = max(by_then, 0) if terms.lost_sales else by_then
    order = 0
    if by_then < plan[0]:
        wanted = max(int(plan[1]) - by_then, terms.smallest_order)
        order = -(-wanted // terms.order_multiple) * terms.order_multiple
    late = lasts is not None and lasts < wait + terms.mean_lead and plan[1] > 0
    return Today(on_hand, on_order, order, wait, lasts, bool(late or position < 0))


def _lasts(position: int, expected: Floats) -> float | None:
    totals = np.cumsum(expected)
    if not totals[-1]:
        return None if position >= 0 else 0.0
    if position <= 0:
        return 0.0
    if position >= totals[-1]:
        periods = float(position / totals[-1] * len(totals))
        return periods if periods < _FARTHEST else None
    period = int(np.searchsorted(totals, position, side="right"))
    return period + 1 - float((totals[period] - position) / expected[period])
