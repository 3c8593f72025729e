"""One queue and one team: a recursion on the times at which agents come free, with no events."""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.kernels.draws import new_lane_state, seed_lanes
from oracles.models.staffing.kernels.agent_tree import (
    LEAF,
    LEAF_BITS,
    NEVER,
    OFF_DUTY,
    change_over,
    empty_trees,
    place,
)
from oracles.models.staffing.kernels.draws import Duration, Slots, draw_calls
from oracles.models.staffing.kernels.tally import (
    ABANDONED,
    ANSWERED,
    COUNTED,
    IN_TIME,
    OFFERED,
    ON_DUTY,
    WAITED,
    Doubles,
    Integers,
    Rules,
    Singles,
    Timetable,
    add_up_day,
    count_time_on_duty,
    wait_until_hanging_up,
)


@kernel
def serve_one_queue(
    arrivals: Integers,
    handle: Singles,
    patience: Singles,
    agents: Integers,
    timetable: Timetable,
    rules: Rules,
    tally: Doubles,
) -> None:
    """Fill the centre's `tally` for one day, with `agents` on duty as [the one team, period]."""
    edges, intervals = timetable.period_edges, tally.shape[1] - 1
    answer_within, left_out_within = rules.answer_within[0], rules.left_out_within[0]
    periods, closing = agents.shape[1], edges[-1]
    trees, all_resting = empty_trees(agents)
    tree, resting = trees[0], all_resting[0]
    period, root, work, call = -1, OFF_DUTY, 0, 0
    period_end = on_duty = int(np.int64(0))  # A literal would compile `change_over` twice.
    while call < len(arrivals) and arrivals[call] < 0:
        call += 1
    tally[:] = 0.0
    # One more pass than there are intervals, with a call at closing, closes the last periods.
    for interval in range(intervals + 1):
        first, in_time, abandoned, left_out, waited = call, 0, 0, 0, 0.0
        interval_end = timetable.interval_edges[interval + 1] if interval < intervals else NEVER
        while True:
            arrival = arrivals[np.uint64(call)] if call < len(arrivals) else closing
            if arrival >= interval_end:
                break
            start = max(arrival, root >> LEAF_BITS)
            if start >= period_end:
                period += 1
                after = agents[0, min(period, periods - 1)]
                under_way = change_over(tree, resting, on_duty, after, period_end)
                if period:
                    count_time_on_duty(tally, timetable, period - 1, on_duty, work - under_way)
                on_duty, root, work = after, tree[1], under_way
                period_end = edges[period + 1] if period < periods else NEVER + 1
                continue
            if arrival >= closing:
                break
            wait = start - arrival
            if wait > patience[np.uint64(call)]:
                abandoned += 1
                left_out += patience[np.uint64(call)] <= left_out_within
                waited += wait_until_hanging_up(arrival, patience[np.uint64(call)], closing)
            else:
                duration, leaf = int(handle[np.uint64(call)] + np.float32(0.5)), root & LEAF
                root = place(tree, leaf, (start + duration) << LEAF_BITS | leaf)
                in_time += wait <= answer_within
                waited += wait
                work += duration
            call += 1
        tally[OFFERED, interval], tally[IN_TIME, interval] = call - first, in_time
        tally[ABANDONED, interval], tally[WAITED, interval] = abandoned, waited / 1000
        tally[COUNTED, interval] = call - first - left_out
    for interval in range(intervals):
        if not tally[ON_DUTY, interval]:  # Or nobody on duty would be perfect service.
            tally[COUNTED, interval] = tally[OFFERED, interval]
    add_up_day(tally, timetable)


@kernel
def simulate_one_queue(
    agents: Integers,
    timetable: Timetable,
    rules: Rules,
    slots: Slots,
    handle: Duration,
    patience: Duration,
    seeds: NDArray[np.uint64],
    days: Integers,
    factors: Doubles,
    cells: Integers,
) -> Doubles:
    """The tally's `cells` (group, row, column), as [plan, cell, replication]."""
    out = np.empty((len(agents), len(cells), len(seeds)))
    tally = np.empty((ANSWERED, len(timetable.interval_edges)))
    state = new_lane_state()
    for r in range(len(seeds)):
        seed_lanes(state, seeds[r], 0)
        arrivals, handles, patiences = draw_calls(
            state, slots, handle, patience, days[r], factors[r]
        )
        for p in range(len(agents)):
            serve_one_queue(arrivals, handles, patiences, agents[p], timetable, rules, tally)
            for c in range(len(cells)):
                out[p, c, r] = tally[cells[c, 1], cells[c, 2]]
    return out
