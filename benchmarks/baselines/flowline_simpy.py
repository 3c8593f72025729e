"""One replication of the flowline as a plain SimPy model."""

import random
from collections.abc import Iterator

import simpy


def throughput(plan: tuple[int, ...], seed: int, total_buffer: int = 20) -> float:
    """Each buffer must hold at least two, as one of its places is the server's."""
    rng, env = random.Random(seed), simpy.Environment()
    queues = [simpy.Store(env, size - 1) for size in (plan[3], total_buffer - plan[3])]
    departures: list[float] = []

    def station(k: int) -> Iterator[simpy.Event]:
        while True:
            if k > 0:
                yield queues[k - 1].get()
            yield env.timeout(rng.expovariate(plan[k]))
            if k < 2:
                yield queues[k].put(None)
            else:
                departures.append(env.now)

    for k in range(3):
        env.process(station(k))
    env.run(until=1000)
    return sum(time > 50 for time in departures) / 950
