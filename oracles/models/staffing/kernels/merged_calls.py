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

_QUEUE_BITS = 8
_QUEUE = (1 << _QUEUE_BITS) - 1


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
def draw_merged_calls(
    sources: Sources, timetable: Timetable, seed: np.uint64, days: Integers, factors: Doubles
) -> Calls:
    """Each queue has random numbers of its own, and the first has those of a lone queue."""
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
        room += len(drawn[q][0]) + 1

    keys, times = np.empty(room, dtype=np.int64), np.empty((room, 2), dtype=np.float32)
    places, heads = np.empty(queues, dtype=np.uint64), np.empty(queues, dtype=np.int64)
    edges, end = timetable.interval_edges, 0
    for q in range(queues):
        arrivals, handle, patience = drawn[q]
        first = end
        for i in range(len(arrivals)):
            keys[end] = arrivals[i] << _QUEUE_BITS | q
            times[end, 0], times[end, 1] = handle[i], patience[i]
            end += 0 <= arrivals[i] < edges[-1]
        keys[end] = NEVER << _QUEUE_BITS
        places[q], heads[q] = first, keys[first]
        end += 1

    count, column = end - queues, 0
    merged, queue_of = np.empty(count + 1, dtype=np.int64), np.empty(count, dtype=np.uint8)
    columns = np.empty(count, dtype=np.uint16)
    handle, patience = np.empty(count, dtype=np.float32), np.empty(count, dtype=np.float32)
    for call in range(count):
        key = heads[0]
        for q in range(1, queues):
            key = min(key, heads[q])
        queue, arrival = np.uint64(key & _QUEUE), key >> _QUEUE_BITS
        at = places[queue]
        places[queue], heads[queue] = at + np.uint64(1), keys[at + np.uint64(1)]
        while arrival >= edges[column + 1]:
            column += 1
        merged[call], queue_of[call], columns[call] = arrival, queue, column
        handle[call], patience[call] = times[at, 0], times[at, 1]
    merged[count] = NEVER
    return Calls(merged, queue_of, columns, handle, patience)
