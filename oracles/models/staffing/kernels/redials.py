"""The further tries that callers would make, drawn beforehand to be the same for every plan."""

import math
from typing import NamedTuple

import numpy as np

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import uniform, word
from oracles.models.staffing.kernels.borrowing import borrowing
from oracles.models.staffing.kernels.merged_calls import Calls, Sources
from oracles.models.staffing.kernels.tally import Doubles, Integers, Rules, Singles

_REDIAL_STREAM = 1 << 20


class Tries(NamedTuple):
    """First tries, then the further ones that callers would make, `delay` after hanging up.

    `first_try` is whose call each is, and `next_try` is 0 for a caller who gives up for good.
    """

    first_try: Integers
    next_try: Integers
    delay: Doubles
    patience: Singles


class Bookings(NamedTuple):
    """A binary heap, from place 1, of the times at which callers would be back after a try.

    Place 0 of `tries` holds its size. Unlike heapq's list, it needs no counting of references.
    """

    times: Doubles
    tries: Integers


@kernel
def no_bookings(most: int) -> Bookings:
    return Bookings(np.full(most + 2, np.inf), np.zeros(most + 2, dtype=np.int64))


@borrowing
def book(bookings: Bookings, time: float, this: int) -> None:
    times, tries = bookings
    tries[0] += 1
    place = tries[0]
    while place > 1 and times[place >> 1] > time:
        times[place], tries[place] = times[place >> 1], tries[place >> 1]
        place >>= 1
    times[place], tries[place] = time, this


@borrowing
def take_earliest(bookings: Bookings) -> int:
    times, tries = bookings
    earliest, size, place = tries[1], tries[0] - 1, 1
    time, this = times[size + 1], tries[size + 1]
    times[size + 1], tries[0] = np.inf, size
    while 2 * place <= size:
        child = 2 * place + int(times[2 * place + 1] < times[2 * place])
        if time <= times[child]:
            break
        times[place], tries[place], place = times[child], tries[child], child
    if size:
        times[place], tries[place] = time, this
    return int(earliest)


@helper
def _patience(sources: Sources, queue: int, chance: float) -> float:
    number = 2 * queue + 1
    first, last = sources.duration_edges[number], sources.duration_edges[number + 1]
    if last > first:
        return float(sources.duration_values[first + int(chance * (last - first))])
    return float(-sources.duration_means[number] * math.log(chance))


@kernel
def draw_tries(calls: Calls, rules: Rules, sources: Sources, seed: np.uint64) -> Tries:
    """A further try keeps its call's handle time, and has a patience of its own."""
    stream, count = word(seed, _REDIAL_STREAM), len(calls.queues)
    further, total = np.zeros(count, dtype=np.int64), count
    for call in range(count):
        share = rules.redial_shares[calls.queues[call]]
        if share:
            chance = uniform(stream, call)
            further[call] = int(math.log(chance) / math.log(share)) if chance < share else 0
            total += further[call]
    first_try, next_try = np.arange(total), np.zeros(total, dtype=np.int64)
    delay, patience = np.zeros(total), np.empty(total, dtype=np.float32)
    this = count
    for call in range(count):
        latest, patience[call] = call, calls.patience[call]
        for _ in range(further[call]):
            first_try[this], next_try[latest] = call, this
            delay[this] = -rules.redial_delay * math.log(uniform(stream, 2 * this))
            patience[this] = _patience(sources, calls.queues[call], uniform(stream, 2 * this + 1))
            latest, this = this, this + 1
    return Tries(first_try, next_try, delay, patience)
