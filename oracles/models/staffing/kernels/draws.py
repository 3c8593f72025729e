"""Draws one queue's calls for a day: when they come, how long they take, how long they wait."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import fill_exponentials, fill_words
from oracles.kernels.lanes import LANES
from oracles.models.staffing.kernels.tally import Doubles, Integers, Singles

ENDLESS_PATIENCE = 1e14


class Duration(NamedTuple):
    """One of the equally likely `values` or, if there are none, exponential with this mean."""

    mean: float
    values: Singles


class Slots(NamedTuple):
    """The file's time slots in order, with `calls` as [day, slot]: counts, or Poisson means.

    A call's handle time is multiplied by the `handle_factors` of its slot.
    """

    starts: Integers
    length: int
    calls: Doubles
    poisson: bool
    handle_factors: Singles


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
def _draw_arrivals(
    state: NDArray[np.uint32], slots: Slots, day: int, factor: float, firsts: Integers
) -> Integers:
    """It also fills `firsts` with the number of each slot's first call, and then the total."""
    expected = 0.0
    for calls in slots.calls[day]:
        expected += calls * factor
    # A Poisson day is ten standard deviations above its mean less than once in 10²⁰ days.
    room = _padded(int(expected + 10 * math.sqrt(expected)) + 50 + len(slots.starts))
    gaps, arrivals = np.empty(room, dtype=np.float32), np.empty(room, dtype=np.int64)
    fill_exponentials(state, gaps)
    total = firsts[0] = 0
    for slot in range(len(slots.starts)):
        calls, start = slots.calls[day, slot] * factor, slots.starts[slot]
        unused = gaps[total + slot : room - len(slots.starts) + slot + 1]
        if slots.poisson:
            total += _poisson(unused, calls, start, slots.length, arrivals[total:])
        else:
            _scatter(unused, int(calls), start, slots.length, arrivals[total:])
            total += int(calls)
        firsts[slot + 1] = total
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


@kernel
def draw_calls(
    state: NDArray[np.uint32],
    slots: Slots,
    handle: Duration,
    patience: Duration,
    day: int,
    factor: float,
) -> tuple[Integers, Singles, Singles]:
    """Arrivals in rising order, with each call's handle time and patience."""
    firsts = np.empty(len(slots.starts) + 1, dtype=np.int64)
    arrivals = _draw_arrivals(state, slots, day, factor, firsts)
    handle_times = _draw_durations(state, handle, len(arrivals))
    for slot in range(len(slots.starts)):
        if slots.handle_factors[slot] != 1:
            for call in range(firsts[slot], firsts[slot + 1]):
                handle_times[call] *= slots.handle_factors[slot]
    return arrivals, handle_times, _draw_durations(state, patience, len(arrivals))
