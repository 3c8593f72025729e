"""One day of Poisson arrivals, and their total wait under each timetable."""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import fill_exponentials, new_lane_state, replication_seed, seed_lanes
from oracles.problem import Floats, Plans

ARRIVAL_RATE = 10.0
DAY = 100
_CHUNK = 128
"""Gaps between passengers drawn at a time."""


@helper
def _draw_day(state: NDArray[np.uint32], gaps: NDArray[np.float32], arrived: Floats) -> float:
    """Fill `arrived[t]` with the passengers before time t, and return their summed arrival times.

    Buses leave at whole times, so this is all that any timetable needs to know of the day.
    """
    arrived[:] = 0.0
    clock, passengers, total = 0.0, 0.0, 0.0
    while clock < DAY:
        fill_exponentials(state, gaps)
        for gap in gaps:
            clock += gap * (1 / ARRIVAL_RATE)
            if clock >= DAY:
                break
            passengers += 1.0
            total += clock
            arrived[int(clock) + 1] = passengers
    for t in range(DAY):  # A unit of time in which nobody came.
        arrived[t + 1] = max(arrived[t + 1], arrived[t])
    return total


@kernel
def total_waits(timetables: Plans, key: np.uint64, start: int, count: int) -> Floats:
    """Each row of `timetables` is in order of time, and within the day."""
    out = np.empty((len(timetables), 1, count))
    state, gaps, arrived = new_lane_state(), np.empty(_CHUNK, np.float32), np.empty(DAY + 1)
    for i in range(count):
        seed_lanes(state, replication_seed(key, start + i), 0)
        arrival_times = _draw_day(state, gaps, arrived)
        for p in range(len(timetables)):
            boarding_times, gone = 0.0, 0.0
            for bus in range(timetables.shape[1]):
                time = timetables[p, bus]
                boarding_times += time * (arrived[time] - gone)
                gone = arrived[time]
            out[p, 0, i] = boarding_times + DAY * (arrived[DAY] - gone) - arrival_times
    return out
