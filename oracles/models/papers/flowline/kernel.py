"""The flowline as a recursion on departure times, sixteen replications at a time."""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.kernels.draws import fill_exponentials, new_lane_state, seed_lanes
from oracles.kernels.lanes import LANES, any_lane, full, larger, load, store, where

WARM_UP = 50.0
HORIZON = 1000.0
_CHUNK = 128
"""Jobs drawn at a time: few enough to stay in the fastest cache while every plan uses them."""


@kernel
def _advance(
    work: NDArray[np.float32],
    plan: NDArray[np.int64],
    total_buffer: int,
    first_job: int,
    memory: NDArray[np.float32],
) -> bool:
    """Send a chunk of jobs down the line. Returns whether any lane is still before the horizon.

    `memory` holds station 1's last departure, the count of finished jobs, and a ring of recent
    departures from each of stations 2 and 3.
    """
    slots = (memory.shape[0] - 2) // 2
    wrap, ring_2, ring_3 = slots - 1, 2, 2 + slots
    mean_1, mean_2, mean_3 = 1.0 / plan[0], 1.0 / plan[1], 1.0 / plan[2]
    room_2, room_3 = plan[3], total_buffer - plan[3]
    left_1, finished = load(memory, 0), load(memory, LANES)
    left_2 = load(memory, (ring_2 + ((first_job - 1) & wrap)) * LANES)
    left_3 = load(memory, (ring_3 + ((first_job - 1) & wrap)) * LANES)
    for i in range(_CHUNK):
        job, at = first_job + i, 3 * i * LANES
        free_2 = load(memory, (ring_2 + ((job - room_2) & wrap)) * LANES)
        free_3 = load(memory, (ring_3 + ((job - room_3) & wrap)) * LANES)
        left_1 = larger(left_1 + load(work, at) * mean_1, free_2)
        left_2 = larger(larger(left_1, left_2) + load(work, at + LANES) * mean_2, free_3)
        left_3 = larger(left_2, left_3) + load(work, at + 2 * LANES) * mean_3
        store(memory, (ring_2 + (job & wrap)) * LANES, left_2)
        store(memory, (ring_3 + (job & wrap)) * LANES, left_3)
        finished = where((left_3 > WARM_UP) & (left_3 <= HORIZON), finished + 1.0, finished)
    store(memory, 0, left_1)
    store(memory, LANES, finished)
    return bool(any_lane(left_3 <= full(np.float32(HORIZON))))


@kernel
def throughputs(
    plans: NDArray[np.int64], total_buffer: int, key: np.uint64, start: int, count: int
) -> NDArray[np.float64]:
    slots = 2
    while slots < total_buffer:
        slots *= 2
    out = np.empty((len(plans), 1, count))
    state = new_lane_state()
    work = np.empty(_CHUNK * 3 * LANES, dtype=np.float32)
    for first in range(0, count, LANES):
        seed_lanes(state, key, start + first)
        memory = np.zeros((len(plans), 2 + 2 * slots, LANES), dtype=np.float32)
        running, left, job = np.ones(len(plans), dtype=np.bool_), len(plans), np.int64(0)
        while left:
            fill_exponentials(state, work)
            for p in range(len(plans)):
                if running[p] and not _advance(work, plans[p], total_buffer, int(job), memory[p]):
                    running[p] = False
                    left -= 1
            job += _CHUNK
        for p in range(len(plans)):
            for lane in range(min(LANES, count - first)):
                out[p, 0, first + lane] = memory[p, 1, lane] / (HORIZON - WARM_UP)
    return out
