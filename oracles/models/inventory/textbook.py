"""Plans from textbook formulas, which treat demand over the lead time as normal."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist

from oracles.domain import Plan
from oracles.models.inventory.item import Item

_LEAST_DEVIATION = 0.25
_BISECTIONS = 50
_WORTH_WAITING = 1.5
"""Steady demand is ordered at every review, unless the EOQ is this many times a review's demand."""

Shortfall = Callable[[float, float], float]
"""From (s, S − s) to a share of periods or of demand that goes short."""


def _tail(level: float, mean: float, deviation: float) -> tuple[float, float, float]:
    """For normal X and the excess E = max(X − level, 0): P(E > 0), mean E, and mean E² / 2."""
    deviation = max(deviation, _LEAST_DEVIATION)
    z = (level - mean) / deviation
    above, density = math.erfc(z / math.sqrt(2)) / 2, math.exp(-z * z / 2) / math.sqrt(math.tau)
    loss = density - z * above
    return above, deviation * loss, deviation**2 * (above - z * loss) / 2


def _crossing(falling: Callable[[float], float], target: float, low: float, high: float) -> float:
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if falling(middle) > target else (low, middle)
        if high - low < 0.01:
            break
    return high


class Textbook:
    """The position after ordering is taken to be S, or else spread evenly between s and S."""

    def __init__(self, item: Item) -> None:
        self._item = item
        self._lead, self._exposed = (
            item.demand_during_lead(),
            item.demand_during_lead(and_review=True),
        )
        self._undershoot = item.undershoot
        self._worth_having = item.stockout_rate_worth_having
        fill, stockouts = item.terms.min_fill_rate, item.terms.max_stockout_rate
        self._targets: list[tuple[Shortfall, float]] = []
        """In the order of the problem's limits, of which only a limit on waste follows."""
        if stockouts is not None:
            self._targets.append((self._stockout_rate, stockouts))
        if fill is not None:
            self._targets.append((self._unmet_share, 1 - fill))
        if (cycles := item.terms.min_cycle_service_level) is not None:
            self._targets.append((self._short_cycles, 1 - cycles))

    def safety_stock_plan(self) -> Plan:
        """s is the demand over lead time and review plus z deviations, and orders near the EOQ."""
        item, (mean, deviation) = self._item, self._exposed
        order, between_reviews = item.economic_order, item.demand.mean * item.terms.longest_wait
        # By the time of a review, stock has fallen some way below s, which adds to the order.
        gap = max(order - self._undershoot, 0)
        is_steady = 9 * item.demand.variance < item.demand.mean * between_reviews
        if order <= (_WORTH_WAITING if is_steady else 1) * between_reviews:
            gap = 0
        points = []
        # Stock is low only as a cycle ends, so larger orders need less safety stock.
        if (rate := item.terms.max_stockout_rate) is not None:
            points.append(self._point(self._stockout_rate, rate, gap))
        if self._worth_having < 1:  # No target, so the nearest whole number will do.
            points.append(
                self._point(self._stockout_rate, self._worth_having, gap) - 0.5 * bool(gap)
            )
        if item.terms.min_cycle_service_level is not None:
            z = NormalDist().inv_cdf(item.terms.min_cycle_service_level)
            points.append(mean + z * deviation)
        if item.terms.min_fill_rate is not None:
            cycle_demand = max(order, item.smallest_order, between_reviews)
            allowed = (1 - item.terms.min_fill_rate) * cycle_demand
            ends = mean - allowed - 1, mean + 8 * deviation + 1
            points.append(_crossing(lambda s: _tail(s, mean, deviation)[1], allowed, *ends))
        point = max(math.ceil(max(points, default=0)), 1)
        return point, point + round(gap)

    def plan_with_safety_factor(self, z: float) -> Plan:
        """s = μ + zσ and S = s + EOQ, for a backtest to find the z that matches our service."""
        mean, deviation = self._exposed
        point = math.ceil(mean + z * deviation)
        return point, max(point + round(self._item.economic_order), 0)

    def starting_plans(self) -> list[Plan]:
        """The EOQ less the mean undershoot, the power approximation, and the plain EOQ."""
        order = self._item.likely_order
        gaps = (order - self._undershoot, self._power_gap(), order)
        return [self._plan_for(max(round(gap), 0)) for gap in gaps]

    def shift(self, plan: Plan, shortfalls: Sequence[float]) -> int:
        """How far to raise s and S together so that each target is just met."""
        gap = plan[1] - plan[0]
        shifts = [min(self._point(self._stockout_rate, self._worth_having, gap) - plan[0], 0.0)]
        for (measure, allowed), shortfall in zip(self._targets, shortfalls, strict=False):
            # Seeing no shortage at all says little about how much room there is.
            seen = min(max(allowed + shortfall, allowed / 20), (1 + allowed) / 2)
            shift = self._point(measure, allowed, gap) - self._point(measure, seen, gap)
            shifts.append(max(shift, 1.0) if shortfall > 0 else shift)
        return math.ceil(max(shifts))

    def _power_gap(self) -> float:
        """S − s by the revised power approximation of Ehrhardt and Mosier."""
        mean, costs = self._item.demand.mean, self._item.terms
        spread = 1 + (self._exposed[1] / mean) ** 2
        ratio = costs.fixed_cost / costs.holding_cost
        gap = float(1.3 * mean**0.494 * ratio**0.506 * spread**0.116)
        return min(gap, self._item.economic_order) if costs.shelf_life else gap

    def _plan_for(self, gap: int) -> Plan:
        needs = [*self._targets, (self._stockout_rate, self._worth_having)]
        point = math.ceil(max(self._point(measure, allowed, gap) for measure, allowed in needs))
        return point, point + gap

    def _point(self, measure: Shortfall, allowed: float, gap: float) -> float:
        """The reorder point at which `measure` comes to `allowed`."""
        gap = max(gap + (self._item.settings.order_multiple - 1) / 2, 1)
        gap = max(gap, self._item.smallest_order - self._undershoot)
        mean, deviation = self._exposed
        return _crossing(lambda s: measure(s, gap), allowed, -gap - 1, mean + 8 * deviation + 2)

    def _stockout_rate(self, point: float, gap: float) -> float:
        return self._over_cycle(point, gap, self._exposed, 0)

    def _short_cycles(self, point: float, gap: float) -> float:
        return self._over_cycle(point, min(gap, 2 * self._undershoot), self._exposed, 0)

    def _unmet_share(self, point: float, gap: float) -> float:
        owed = [self._over_cycle(point, gap, span, 1) for span in (self._exposed, self._lead)]
        return (owed[0] - owed[1]) / (self._item.demand.mean * self._item.terms.longest_wait)

    def _over_cycle(self, point: float, gap: float, span: tuple[float, float], term: int) -> float:
        """A term of `_tail` averaged over the position. The next term is its integral."""
        bottom, top = _tail(point, *span), _tail(point + gap, *span)
        spread = bottom[term + 1] - top[term + 1]
        return (self._undershoot * top[term] + spread) / (self._undershoot + gap)
