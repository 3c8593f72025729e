"""Follows policies along given paths of demand, sixteen paths at a time.

Unlike the plain kernel it draws nothing, and it knows review days, lead times that end within a
period, shelf life and replenishment cycles. Quantities are whole numbers held as doubles.
"""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.lanes import LANES, Lanes, full, larger, load, smaller, store, where
from oracles.problem import Floats

COST, STOCKOUTS, MET, DEMAND, HOLDING, SHORTAGE = range(6)
CYCLES, SOUND_CYCLES, WASTED, USED, WASTE_COST, ON_HAND = range(6, 12)
"""What a path measures, each as a mean per period. `USED` is the units sold or wasted."""
MEASURES = 12

Demands = tuple[Floats, Floats, Floats]
"""Each [group, period, lane], flat: the demand, the part of it that comes before a delivery
within the period, and the whole lead time of an order. The last two may be empty."""
Calendar = tuple[NDArray[np.bool_], int, int, bool]
"""The review periods; the first period measured and the one after the last; and whether the cycle
that is open at the end counts when it has run short."""
Supply = tuple[NDArray[np.int64], int, int, int, bool]
"""The distinct lead times, order multiple, smallest order, shelf life, whether sales are lost."""
Costs = tuple[float, float, float, float, float]
"""Fixed, unit, holding, shortage and waste."""

_ROUNDER = 1.5 * 2.0**52
"""Adding this and taking it away again rounds a double to a whole number."""


@helper
def in_packs(units: Lanes, pack: float) -> Lanes:
    nearest = (units / pack + _ROUNDER - _ROUNDER) * pack
    return where(nearest < units, nearest + pack, nearest)


@kernel
def _follow(  # noqa: C901  Its state stays in registers only within one function.
    policy: Floats,
    demands: Demands,
    offset: int,
    start: Floats,
    calendar: Calendar,
    supply: Supply,
    costs: Costs,
    due: Floats,
    totals: Floats,
    trace: Floats,
) -> None:
    """One policy on one group of paths. `due` holds the units that arrive in each period."""
    whole, early, leads = demands
    reviews, first, last, count_open_cycle = calendar
    lead_times, pack, smallest, shelf_life, lost_sales = supply
    zero, stages = full(np.float64(0)), 2 if len(early) else 1
    for period in range(len(due) // LANES):
        store(due, period * LANES, zero + (start[period + 1] if period + 1 < len(start) else 0.0))
    opening = start[0] if len(start) else max(policy[1, 0], 0.0)
    stock, position = zero + opening, zero + opening + start[1:].sum()
    fresh, ran_short, lost = larger(stock, zero), zero, zero
    orders = held = short = stockouts = met = demanded = cycles = sound = wasted = zero
    for period in range(last):
        if period == first:
            orders = held = short = stockouts = met = demanded = cycles = sound = wasted = zero
        at, now = offset + period * LANES, period * LANES
        if reviews[period]:
            size = policy[1, period] - position
            if smallest > 1:
                size = in_packs(larger(size, smallest), pack)
            order = where(position < policy[0, period], size, zero)
            orders = where(order > zero, orders + 1.0, orders)
            position += order
            for lead in lead_times:
                taken = where(load(leads, at) == lead, order, zero) if len(leads) else order
                store(due, now + lead * LANES, load(due, now + lead * LANES) + taken)

        # Stock is counted just before a delivery is due, whether that is within a period or not.
        for stage in range(stages):
            demand = load(whole, at)
            if stages == 2:
                demand = demand - load(early, at) if stage else load(early, at)
            if stage == stages - 1:
                delivery = load(due, now)
                stock += delivery
                fresh += delivery
                ended = where(delivery > zero, zero + 1.0, zero)
                cycles += ended
                sound += ended * (1.0 - ran_short)
                ran_short *= 1.0 - ended
            sold = smaller(demand, larger(stock, zero))
            met += sold
            demanded += demand
            ran_short = where(sold < demand, 1.0, ran_short)
            if lost_sales:
                lost += demand - sold
                demand = sold
            stock -= demand
            position -= demand
            if stage == 0:
                expiring = period + 2 - stages - shelf_life
                if shelf_life and expiring >= 0:
                    # The oldest are sold first, so whatever exceeds the fresh deliveries is old.
                    fresh -= load(due, expiring * LANES)
                    fresh -= 0.0 if expiring else max(opening, 0.0)
                    spoilt = larger(stock - fresh, zero)
                    wasted += spoilt
                    stock -= spoilt
                    position -= spoilt
                missing = lost - smaller(stock, zero)
                held += larger(stock, zero)
                short += missing
                stockouts = where(missing > zero, stockouts + 1.0, stockouts)
                lost = zero
        if len(trace):
            store(trace, 2 * now, stock)
            store(trace, 2 * now + LANES, position)

    # Units are paid for as they are used, so that stock at either end distorts no comparison.
    used = (met if lost_sales else demanded) + wasted
    holding, shortage, waste = held * costs[2], short * costs[3], wasted * costs[4]
    store(totals, COST * LANES, orders * costs[0] + used * costs[1] + holding + shortage + waste)
    store(totals, STOCKOUTS * LANES, stockouts)
    store(totals, MET * LANES, met)
    store(totals, DEMAND * LANES, demanded)
    store(totals, HOLDING * LANES, holding)
    store(totals, SHORTAGE * LANES, shortage)
    store(totals, CYCLES * LANES, cycles + ran_short if count_open_cycle else cycles)
    store(totals, SOUND_CYCLES * LANES, sound)
    store(totals, WASTED * LANES, wasted)
    store(totals, USED * LANES, used)
    store(totals, WASTE_COST * LANES, waste)
    store(totals, ON_HAND * LANES, held)


@kernel
def follow_policies(
    policies: Floats,
    demands: Demands,
    start: Floats,
    calendar: Calendar,
    supply: Supply,
    costs: Costs,
    out: Floats,
    trace: Floats,
) -> None:
    """Add each path's measures to `out` [policy, measure, path], for [policy, s or S, period].

    If `out` has fewer columns than there are paths, they wrap around, which sums them. `start` is
    the opening stock and then the units due in each period, or empty for a start at the first S.
    Unless it is empty, `trace` gets the last group's [period, stock or position, lane].
    """
    periods, measured = len(calendar[0]), calendar[2] - calendar[1]
    due = np.empty((calendar[2] + supply[0][-1]) * LANES)
    totals = np.empty(MEASURES * LANES)
    for group in range(len(demands[0]) // (periods * LANES)):
        offset, column = group * periods * LANES, group * LANES % out.shape[2]
        for p in range(len(policies)):
            _follow(
                policies[p], demands, offset, start, calendar, supply, costs, due, totals, trace
            )
            for measure in range(MEASURES):
                at = (p * MEASURES + measure) * out.shape[2] + column
                store(out, at, load(out, at) + load(totals, measure * LANES) / measured)
