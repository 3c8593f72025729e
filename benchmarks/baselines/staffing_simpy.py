"""A call centre's day in plain SimPy, sharing no code with the product. Times are in seconds.

It is the yardstick for speed, and the tests' independent check on the compiled kernel.
"""

import random
from collections import deque
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import simpy

Process = Generator[simpy.Event, Any, None]


class Call(NamedTuple):
    arrival: float
    handle: float
    patience: float


@dataclass
class Tally:
    """What became of one interval's calls, and how long agents were busy in it."""

    offered: int = 0
    in_time: int = 0
    abandoned: int = 0
    waited: float = 0.0
    busy: float = 0.0


class CallCentre:
    """A `simpy.Resource` cannot change its capacity, so the centre keeps its own queue."""

    def __init__(self, agents: Sequence[int], interval: float, answer_within: float) -> None:
        self.env = simpy.Environment()
        self.agents, self.interval, self.answer_within = agents, interval, answer_within
        self.tallies = [Tally() for _ in agents]
        self.queue: deque[simpy.Event] = deque()
        self.on_duty, self.busy, self.counted_until = 0, 0, 0.0

    def follow_roster(self) -> Process:
        for on_duty in self.agents:
            self.on_duty = on_duty
            self.answer_waiting_calls()
            yield self.env.timeout(self.interval)
            self.count_busy_time()

    def let_calls_in(self, calls: Iterable[Call]) -> Process:
        for call in calls:
            yield self.env.timeout(call.arrival - self.env.now)
            self.env.process(self.caller(call))

    def caller(self, call: Call) -> Process:
        tally = self.tallies[int(call.arrival // self.interval)]
        tally.offered += 1
        answered = self.env.event()
        self.queue.append(answered)
        self.answer_waiting_calls()
        if not answered.triggered:
            yield answered | self.env.timeout(call.patience)
        wait = self.env.now - call.arrival
        tally.waited += wait
        if not answered.triggered:
            self.queue.remove(answered)
            tally.abandoned += 1
            return
        tally.in_time += wait <= self.answer_within + 1e-9
        yield self.env.timeout(call.handle)
        self.count_busy_time()
        self.busy -= 1
        self.answer_waiting_calls()

    def answer_waiting_calls(self) -> None:
        while self.queue and self.busy < self.on_duty:
            self.count_busy_time()
            self.busy += 1
            self.queue.popleft().succeed()

    def count_busy_time(self) -> None:
        interval = int(self.counted_until // self.interval)
        if interval < len(self.tallies):
            self.tallies[interval].busy += self.busy * (self.env.now - self.counted_until)
        self.counted_until = self.env.now


def serve(
    calls: Iterable[Call], agents: Sequence[int], interval: float, answer_within: float
) -> list[Tally]:
    """Run given calls, in order of arrival, against the agents on duty in each interval."""
    centre = CallCentre(agents, interval, answer_within)
    centre.env.process(centre.follow_roster())
    centre.env.process(centre.let_calls_in(calls))
    centre.env.run()
    return centre.tallies


def simulate_day(
    counts: Sequence[int],
    agents: Sequence[int],
    seed: int,
    *,
    slot_seconds: float = 300,
    interval_seconds: float = 1800,
    handle_seconds: float = 240,
    patience_seconds: float = 300,
    answer_seconds: float = 20,
) -> list[Tally]:
    """Draw and run one day, whose slots from opening time have `counts` calls."""
    rng, closing = random.Random(seed), len(agents) * interval_seconds
    arrivals = sorted(
        (slot + rng.random()) * slot_seconds
        for slot, count in enumerate(counts)
        for _ in range(int(count))
    )
    calls = (
        Call(time, handle_seconds * rng.expovariate(1), patience_seconds * rng.expovariate(1))
        for time in arrivals
        if time < closing
    )
    return serve(calls, agents, interval_seconds, answer_seconds)
