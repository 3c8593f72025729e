"""The calls of all queues, drawn queue by queue and merged in order of arrival."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.kernels.draws import new_lane_state, seed_lanes
from oracles.kernels.lanes import LANES
from oracles.models.staffing.kernels.agent_tree import NEVER
from oracles.models.staffing.kernels.draws import Duration, Slots, draw_calls
from oracles.models.staffing.kernels.tally import Doubles, Integers, Singles, Timetable

_NUMBER_BITS = 32
_LAST = 2**63 - 1


class Sources(NamedTuple):
    """Every queue's `Slots` and `Duration`s side by side, as numba compiles once for each type.

    Slots are padded with empty ones. Duration 2q is queue q's handle time, and 2q + 1 its patience.
    """

    slot_starts: Integers
    slot_lengths: Integers
    calls: Doubles
    poisson: NDArray[np.bool_]
    handle_factors: Singles
    duration_means: Doubles
    duration_values: Singles
    duration_edges: Integers


class Calls(NamedTuple):
    """`arrivals` ends with one at NEVER. `columns` are the intervals of arrival."""

    arrivals: Integers
    queues: NDArray[np.uint8]
    columns: NDArray[np.uint16]
    handle: Singles
    patience: Singles


@kernel
def _duration(sources: Sources, number: int) -> Duration:
    first, last = sources.duration_edges[number], sources.duration_edges[number + 1]
    return Duration(sources.duration_means[number], sources.duration_values[first:last])


@kernel
def _merged(left: Integers, right: Integers) -> Integers:
    """Both end with _LAST, and so does the result. The loop has no branch to mispredict."""
    both, i, j = np.empty(len(left) + len(right) - 1, dtype=np.int64), np.uint64(0), np.uint64(0)
    for place in range(len(both)):
        a, b = left[i], right[j]
        both[place] = min(a, b)
        i += np.uint64(a <= b)
        j += np.uint64(a > b)
    return both


@kernel
def _in_order(
    keys: Integers, queue_of: NDArray[np.uint8], times: Singles, edges: Integers
) -> Calls:
    count, column, column_end = len(keys) - 1, 0, edges[1]
    queues, columns = np.empty(count, dtype=np.uint8), np.empty(count, dtype=np.uint16)
    handle, patience = np.empty(count, dtype=np.float32), np.empty(count, dtype=np.float32)
    for call in range(count):
        number, arrival = np.uint32(keys[call]), keys[call] >> _NUMBER_BITS
        while arrival >= column_end:
            column += 1
            column_end = edges[column + 1]
        keys[call], queues[call], columns[call] = arrival, queue_of[number], column
        handle[call], patience[call] = times[number, 0], times[number, 1]
    keys[count] = NEVER
    return Calls(keys, queues, columns, handle, patience)


@kernel
def draw_merged_calls(
    sources: Sources, timetable: Timetable, seed: np.uint64, days: Integers, factors: Doubles
) -> Calls:
    """Each queue has random numbers of its own, and the first has those of a lone queue.

    What is merged are keys, which pack a call's arrival above its number in the order drawn.
    """
    queues, state, room = len(days), new_lane_state(), 0
    drawn = []
    for q in range(queues):
        seed_lanes(state, seed, q * LANES)
        slots = Slots(
            sources.slot_starts[q],
            sources.slot_lengths[q],
            sources.calls[q],
            sources.poisson[q],
            sources.handle_factors[q],
        )
        durations = _duration(sources, 2 * q), _duration(sources, 2 * q + 1)
        drawn.append(draw_calls(state, slots, durations[0], durations[1], days[q], factors[q]))
        room += len(drawn[q][0])

    queue_of, times = np.empty(room, dtype=np.uint8), np.empty((room, 2), dtype=np.float32)
    edges, first = timetable.interval_edges, 0
    runs = []
    for q in range(queues):
        arrivals, handle, patience = drawn[q]
        keys, inside = np.empty(len(arrivals) + 1, dtype=np.int64), np.uint64(0)
        own_queue, own_times, closing = queue_of[first:], times[first:], edges[-1]
        for i in range(len(arrivals)):
            keys[inside] = arrivals[i] << _NUMBER_BITS | first + i
            own_queue[i], own_times[i, 0], own_times[i, 1] = q, handle[i], patience[i]
            inside += np.uint64(0 <= arrivals[i] < closing)
        keys[inside] = _LAST
        runs.append(keys[: np.int64(inside) + 1])
        first += len(arrivals)
    for pair in range(queues - 1):
        runs.append(_merged(runs[2 * pair], runs[2 * pair + 1]))
    return _in_order(runs[-1], queue_of, times, edges)
