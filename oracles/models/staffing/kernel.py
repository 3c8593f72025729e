"""A day of calls as a recursion on the times at which agents come free. Times are milliseconds.

With n agents on duty, a call can start once the n-th latest of the calls before it has ended. So
the agents on duty hold the n latest ends, in a tournament tree whose root is the earliest of them.
A key packs a time above the number of its leaf, so replacing the root needs no branch.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import fill_exponentials, fill_words, new_lane_state, seed_lanes
from oracles.kernels.lanes import LANES

Integers = NDArray[np.int64]
Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]

OFFERED, IN_TIME, ABANDONED, WAITED, BUSY, ON_DUTY = range(6)
"""The rows of a day's tally. It has a column for each interval, and a last one for the day."""
ENDLESS_PATIENCE = 1e14
MOST_AGENTS = 65_536

_LEAF_BITS = 16
_LEAF = MOST_AGENTS - 1
_NEVER = 2**47 - 1
_OFF_DUTY = _NEVER << _LEAF_BITS
_ONE_DAY = 86_400_000
_ONE = np.uint64(1)


class Duration(NamedTuple):
    """One of the equally likely `values` or, if there are none, exponential with this mean."""

    mean: float
    values: Singles


class Slots(NamedTuple):
    """The file's time slots in order, with `calls` as [day, slot]: counts, or Poisson means."""

    starts: Integers
    length: int
    calls: Doubles
    poisson: bool


class Timetable(NamedTuple):
    """Staffing is constant within a period, and each period lies within one interval."""

    period_edges: Integers
    interval_length: int
    answer_within: int


@helper
def _scatter(gaps: Singles, count: int, start: int, length: int, arrivals: Integers) -> None:
    """Uniform times in rising order, with no sorting: count + 1 exponential gaps, scaled to fit."""
    total = 1e-30
    for i in range(count + 1):
        total += gaps[i]
    scale, position = length / total, 0.0
    for i in range(count):
        position += gaps[i]
        arrivals[i] = start + min(int(position * scale), length - 1)


@helper
def _poisson(gaps: Singles, mean: float, start: int, length: int, arrivals: Integers) -> int:
    count, position = 0, float(gaps[0])
    while position < mean and count + 1 < len(gaps):
        arrivals[count] = start + int(position / mean * length)
        count += 1
        position += gaps[count]
    return count


@helper
def _padded(count: int) -> int:
    return (count // LANES + 1) * LANES


@kernel
def _draw_arrivals(state: NDArray[np.uint32], slots: Slots, day: int, factor: float) -> Integers:
    expected = 0.0
    for calls in slots.calls[day]:
        expected += calls * factor
    # A Poisson day is ten standard deviations above its mean less than once in 10²⁰ days.
    room = _padded(int(expected + 10 * math.sqrt(expected)) + 50 + len(slots.starts))
    gaps, arrivals = np.empty(room, dtype=np.float32), np.empty(room, dtype=np.int64)
    fill_exponentials(state, gaps)
    total = 0
    for slot in range(len(slots.starts)):
        calls, start = slots.calls[day, slot] * factor, slots.starts[slot]
        unused = gaps[total + slot : room - len(slots.starts) + slot + 1]
        if slots.poisson:
            total += _poisson(unused, calls, start, slots.length, arrivals[total:])
        else:
            _scatter(unused, int(calls), start, slots.length, arrivals[total:])
            total += int(calls)
    return arrivals[:total]


@kernel
def _draw_durations(state: NDArray[np.uint32], duration: Duration, count: int) -> Singles:
    drawn, values = np.empty(_padded(count), dtype=np.float32), duration.values
    if len(values):
        words = drawn.view(np.uint32)
        fill_words(state, words)
        for i in range(count):
            drawn[i] = values[(np.uint64(words[i]) * np.uint64(len(values))) >> np.uint64(32)]
    else:
        fill_exponentials(state, drawn)
        mean = np.float32(duration.mean)
        for i in range(count):
            drawn[i] *= mean
    return drawn


@helper
def _place(tree: Integers, leaf: int, key: int) -> int:
    """Set a leaf's key and replay its matches. Returns the new root."""
    node = np.uint64((len(tree) >> 1) + leaf)
    tree[node] = key
    while node > _ONE:
        key = min(key, tree[node ^ _ONE])
        node >>= _ONE
        tree[node] = key
    return key


@kernel
def _change_over(tree: Integers, resting: Integers, before: int, after: int, now: int) -> int:
    """Go from `before` agents on duty to `after`. Returns the work left in calls under way.

    Those who come free first leave. `resting` keeps their keys, as they may still be on a call when
    staffing rises again; its entry n is the agent who makes n + 1.
    """
    under_way = 0
    for key in tree[len(tree) >> 1 :]:
        if key < _OFF_DUTY:
            under_way += max((key >> _LEAF_BITS) - now, 0)
    for key in resting[before:]:
        under_way += max((key >> _LEAF_BITS) - now, 0)
    for n in range(before - 1, after - 1, -1):
        resting[n] = tree[1]
        _place(tree, resting[n] & _LEAF, _OFF_DUTY)
    for n in range(before, after):
        leaf = resting[n] & _LEAF
        _place(tree, leaf, max(resting[n], now << _LEAF_BITS | leaf))
    return under_way


@helper
def _empty_floor(agents: Integers) -> tuple[Integers, Integers]:
    """The tree and the resting agents, with nobody on duty yet."""
    leaves = 1
    for count in agents:
        while leaves < count:
            leaves *= 2
    tree, resting = np.empty(2 * leaves, dtype=np.int64), np.empty(leaves, dtype=np.int64)
    for leaf in range(leaves):
        tree[leaf] = tree[leaves + leaf] = _OFF_DUTY
        resting[leaf] = leaf
    return tree, resting


@kernel
def serve(
    arrivals: Integers,
    handle: Singles,
    patience: Singles,
    agents: Integers,
    timetable: Timetable,
    tally: Doubles,
) -> None:
    """Fill `tally` for one day, with `agents` on duty in each period."""
    edges, length, answer_within = timetable
    periods, closing = len(agents), edges[-1]
    tree, resting = _empty_floor(agents)
    period, root, work, call = -1, _OFF_DUTY, 0, 0
    period_end = on_duty = int(np.int64(0))  # A literal would compile `_change_over` twice.
    while call < len(arrivals) and arrivals[call] < 0:
        call += 1
    tally[:] = 0.0
    # One more pass than there are intervals, with a call at closing, closes the last periods.
    for interval in range(tally.shape[1]):
        first, in_time, abandoned, waited = call, 0, 0, 0.0
        interval_end = (interval + 1) * length
        while True:
            arrival = arrivals[np.uint64(call)] if call < len(arrivals) else closing
            if arrival >= interval_end:
                break
            start = max(arrival, root >> _LEAF_BITS)
            if start >= period_end:
                period += 1
                after = agents[min(period, periods - 1)]
                under_way = _change_over(tree, resting, on_duty, after, period_end)
                if period:
                    began = edges[period - 1]
                    paid = on_duty * (period_end - began)
                    tally[BUSY, began // length] += min(work - under_way, paid) / length
                    tally[ON_DUTY, began // length] += paid / length
                on_duty, root, work = after, tree[1], under_way
                period_end = edges[period + 1] if period < periods else _NEVER + 1
                continue
            if arrival >= closing:
                break
            wait = start - arrival
            if wait > patience[np.uint64(call)]:
                abandoned += 1
                waited += min(patience[np.uint64(call)], closing + _ONE_DAY - arrival)
            else:
                duration, leaf = int(handle[np.uint64(call)] + np.float32(0.5)), root & _LEAF
                root = _place(tree, leaf, (start + duration) << _LEAF_BITS | leaf)
                in_time += wait <= answer_within
                waited += wait
                work += duration
            call += 1
        tally[OFFERED, interval], tally[IN_TIME, interval] = call - first, in_time
        tally[ABANDONED, interval], tally[WAITED, interval] = abandoned, waited / 1000
    for row in range(len(tally)):
        for interval in range(tally.shape[1] - 1):
            tally[row, -1] += tally[row, interval]


@kernel
def simulate_days(
    agents: Integers,
    timetable: Timetable,
    slots: Slots,
    handle: Duration,
    patience: Duration,
    seeds: NDArray[np.uint64],
    days: Integers,
    factors: Doubles,
    cells: Integers,
) -> Doubles:
    """The tally's `cells` (row, column), as [plan, cell, replication]."""
    out = np.empty((len(agents), len(cells), len(seeds)))
    tally = np.empty((ON_DUTY + 1, timetable.period_edges[-1] // timetable.interval_length + 1))
    state = new_lane_state()
    for r in range(len(seeds)):
        seed_lanes(state, seeds[r], 0)
        arrivals = _draw_arrivals(state, slots, days[r], factors[r])
        handle_times = _draw_durations(state, handle, len(arrivals))
        patience_times = _draw_durations(state, patience, len(arrivals))
        for p in range(len(agents)):
            serve(arrivals, handle_times, patience_times, agents[p], timetable, tally)
            for c in range(len(cells)):
                out[p, c, r] = tally[cells[c, 0], cells[c, 1]]
    return out
