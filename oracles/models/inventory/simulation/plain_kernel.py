"""The classical (s, S) recursion in its steady state, sixteen replications at a time.

Quantities are whole numbers held as doubles, so they neither round nor overflow.
"""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import fill_words, new_lane_state, seed_lanes
from oracles.kernels.lanes import LANES, full, larger, load, smaller, store, where
from oracles.models.inventory.simulation.path_kernel import (
    COST,
    DEMAND,
    HOLDING,
    MET,
    SHORTAGE,
    STOCKOUTS,
    in_packs,
)
from oracles.problem import Floats

MEASURES = SHORTAGE + 1
"""It measures the first few of what the path kernel does."""

AliasTable = tuple[NDArray[np.uint32], Floats]
StartTable = tuple[Floats, NDArray[np.int64], int, int]
"""The renewal function on a grid, a guide into it, the grid's step, and demand's common factor."""
Overshoots = tuple[Floats, int]
"""`StartingOvershoots.tables` for the plans, and their unit."""
Rules = tuple[int, int, int, int, bool]
"""Warm-up periods, measured periods, order multiple, smallest order, and whether sales are lost."""
Costs = tuple[float, float, float, float]
"""Fixed, unit, holding and shortage."""


@kernel
def _look_up(words: NDArray[np.uint32], table: AliasTable, out: Floats) -> None:
    cuts, outcomes = table
    columns = np.uint64(len(cuts))
    for i in range(len(out)):
        scaled = np.uint64(words[i]) * columns
        column = scaled >> np.uint64(32)
        out[i] = outcomes[column + column + np.uint64(np.uint32(scaled) >= cuts[column])]


@helper
def _drop(word: np.uint32, room: int, table: StartTable) -> int:
    """How far the position has fallen since an order that left it `room` above s.

    A drop of j is as likely as the renewal sequence m(j), which is level past the table.
    """
    renewal, guide, step, _ = table
    last = len(renewal) - 1
    cells, end = room // step, renewal[last]
    per_cell = end / len(renewal)
    target = word * 2.0**-32 * (renewal[min(cells, last)] + max(cells - last, 0) * per_cell)
    if target >= end:
        return (last + 1 + int((target - end) / per_cell)) * step
    cell: int = guide[int(target * (last / end))]
    while renewal[cell] <= target:
        cell += 1
    return cell * step


@helper
def _place_at_start(
    words: NDArray[np.uint32],
    gap: int,
    table: StartTable,
    overshoots: Overshoots,
    rules: Rules,
    out: Floats,
) -> None:
    """Draw each lane's position, less S, from its long-run distribution when S − s is `gap`."""
    shares, unit = overshoots
    if len(shares) and shares[-1] > 0:
        for lane in range(LANES):
            share, overshoot = (words[LANES + lane] + 0.5) * 2.0**-32, 0
            while shares[overshoot] < share:
                overshoot += 1
            out[lane] = overshoot * unit - _drop(words[lane], gap + overshoot * unit, table)
        return
    for lane in range(LANES):
        out[lane] = -_drop(words[lane], gap, table)
    # Otherwise spread the overshoot evenly, over remainders that demand can reach from S.
    _, _, pack, smallest, _ = rules
    lot = smallest if smallest > gap + 1 else pack
    if lot > 1:
        stride, rest = table[3], lot if lot > gap else 0
        while rest:
            stride, rest = rest, stride % rest
        for lane in range(LANES):
            out[lane] += int(words[LANES + lane] * 2.0**-32 * (lot // stride)) * stride


@helper
def _stagger(words: NDArray[np.uint32], warm_up: int, demands: Floats) -> None:
    """Hold each lane still for a random part of the warm-up's first half.

    Where the start is only near the steady state, a regular cycle would otherwise keep its phase
    for ever. The sum of two uniform waits evens the phase out far better than one.
    """
    for lane in range(LANES):
        share = (float(words[2 * LANES + lane]) + float(words[3 * LANES + lane])) * 2.0**-34
        for period in range(int(share * warm_up)):
            demands[period * LANES + lane] = 0.0


@kernel
def _run(
    reorder_point: float,
    order_up_to: float,
    scenario: tuple[Floats, Floats, Floats],
    lead_times: NDArray[np.int64],
    rules: Rules,
    costs: Costs,
    due: Floats,
    totals: Floats,
    trace: Floats,
) -> None:
    """Follow one plan. `due` is a ring of the units that arrive in each coming period."""
    start, demands, leads = scenario
    warm_up, measured, pack, smallest, lost_sales = rules
    wrap, zero = len(due) // LANES - 1, full(np.float64(0))
    for slot in range(wrap + 1):
        store(due, slot * LANES, zero)
    position = load(start, 0) + order_up_to
    # With backlog, stock depends on the position and on the last lead time's orders alone.
    quiet = 0 if lost_sales or smallest > 1 else max(warm_up - lead_times[-1], 0)
    for period in range(quiet):
        demand = load(demands, period * LANES)
        position = where(position < reorder_point, order_up_to - demand, position - demand)
    stock = position
    orders = bought = held = short = stockouts = met = demanded = zero
    for period in range(quiet, warm_up + measured):
        low = position < reorder_point
        raised = where(low, order_up_to, position)
        if smallest > 1:
            size = in_packs(larger(order_up_to - position, smallest), pack)
            raised = where(low, position + size, position)
        order = raised - position

        if len(lead_times) == 1:
            store(due, ((period + lead_times[0]) & wrap) * LANES, order)
            stock += load(due, (period & wrap) * LANES)
        else:
            for i in range(len(lead_times)):
                at = ((period + lead_times[i]) & wrap) * LANES
                taken = load(leads, period * LANES) == lead_times[i]
                store(due, at, load(due, at) + where(taken, order, zero))
            stock += load(due, (period & wrap) * LANES)
            store(due, (period & wrap) * LANES, zero)

        demand = load(demands, period * LANES)
        left = stock - demand
        if period >= warm_up:
            orders = where(low, orders + 1.0, orders)
            bought += order
            held += larger(left, zero)
            short -= smaller(left, zero)
            stockouts = where(left < zero, stockouts + 1.0, stockouts)
            met += smaller(demand, larger(stock, zero))
            demanded += demand
        if lost_sales:
            position, stock = raised - smaller(demand, stock), larger(left, zero)
        else:
            position, stock = raised - demand, left
        if len(trace):
            store(trace, 2 * period * LANES, stock)
            store(trace, (2 * period + 1) * LANES, position)

    holding, shortage = held * costs[2], short * costs[3]
    store(totals, COST * LANES, orders * costs[0] + bought * costs[1] + holding + shortage)
    store(totals, STOCKOUTS * LANES, stockouts)
    store(totals, MET * LANES, met)
    store(totals, DEMAND * LANES, demanded)
    store(totals, HOLDING * LANES, holding)
    store(totals, SHORTAGE * LANES, shortage)
    for measure in range(MEASURES):
        store(totals, measure * LANES, load(totals, measure * LANES) / measured)


@kernel
def replicate(
    plans: NDArray[np.int64],
    key: np.uint64,
    first_replication: int,
    out: Floats,
    trace: Floats,
    measures: NDArray[np.int64],
    demand_table: AliasTable,
    lead_table: AliasTable,
    lead_times: NDArray[np.int64],
    start_table: StartTable,
    overshoots: Overshoots,
    rules: Rules,
    costs: Costs,
) -> None:
    """Fill `out` [plan, measure, replication].

    Unless it is empty, `trace` gets the last run's [period, stock or position, lane] from the
    warm-up's end on.
    """
    warm_up, measured, _, smallest, lost_sales = rules
    size, count = (warm_up + measured) * LANES, out.shape[2]
    slots = 1
    while slots <= lead_times[-1]:
        slots *= 2
    state = new_lane_state()
    start_words, words = np.empty(4 * LANES, np.uint32), np.empty(size, np.uint32)
    start, demands = np.empty(LANES), np.empty(size)
    leads = np.empty(size if len(lead_times) > 1 else 0)
    due, totals = np.empty(slots * LANES), np.empty(MEASURES * LANES)
    for first in range(0, count, LANES):
        seed_lanes(state, key, first_replication + first)
        fill_words(state, start_words)
        fill_words(state, words)
        _look_up(words, demand_table, demands)
        if lost_sales or smallest > 1:
            _stagger(start_words, warm_up, demands)
        if len(leads):
            fill_words(state, words)
            _look_up(words, lead_table, leads)
        for p in range(len(plans)):
            low, high = plans[p, 0], plans[p, 1]
            own = (overshoots[0][p], overshoots[1])
            _place_at_start(start_words, max(high - low, 0), start_table, own, rules, start)
            scenario = (start, demands, leads)
            _run(float(low), float(high), scenario, lead_times, rules, costs, due, totals, trace)
            for row in range(len(measures)):
                at = measures[row] * LANES
                for lane in range(min(LANES, count - first)):
                    out[p, row, first + lane] = totals[at + lane]
