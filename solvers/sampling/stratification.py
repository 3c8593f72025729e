"""The noise that is left when a model lets its kinds of day take turns.

A stratified model picks each replication's day by `Block.spread_uniforms`, so a sample holds quiet
and busy days in nearly their true shares. The differences between days then hardly move its mean.
What does is measured between replications whose uniform numbers are neighbours.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.problem import Floats
from oracles.streams import Block

Order = NDArray[np.int64]

INDEPENDENT: Order = np.empty(0, np.int64)
"""In place of an order, where replications are to be taken as independent."""

_FEWEST = 64
_UNEVENNESS = 4
"""The shares of the days are off by a few replications, which brings back that many
replications' worth of the whole variance."""


@lru_cache(16)
def neighbour_order(key: int, count: int) -> Order:
    """The first `count` replications of a path, from the quietest day to the busiest."""
    return np.argsort(Block(key, 0, count).spread_uniforms()) if count >= _FEWEST else INDEPENDENT


@kernel
def remaining_spread(pulls: Floats, order: Order, spread: float) -> float:
    """The standard deviation that independent replications would need, for as sure a mean.

    `pulls` are the replications' deviations from the mean, and `spread` is their plain one.
    """
    count = len(order)
    if not count:
        return spread
    squares = 0.0
    for i in range(1, count):
        squares += (pulls[order[i]] - pulls[order[i - 1]]) ** 2
    return min(spread, math.sqrt(squares / (2 * count - 2) + _UNEVENNESS * spread**2 / count))
