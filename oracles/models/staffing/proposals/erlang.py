"""Erlang's formulas for a queue in steady state. Arrays broadcast; times are in seconds.

`load` is the arrival rate times the mean handle time, and must be positive.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from oracles.problem import Floats

_TINY = 1e-280


class Service(NamedTuple):
    """What callers and agents meet. In every field, less is better."""

    late: Floats
    """The share of calls not answered in time: one less the service level."""
    abandoned: Floats
    mean_wait: Floats
    occupancy: Floats


def _log_odds_of_room(agents: Floats, load: Floats) -> Floats:
    """ln of P(some agent is free) ÷ P(exactly one is free), or −ln of Erlang B for one fewer."""
    below = special.gammaincc(agents, load)
    exact = np.log(np.maximum(below, _TINY)) + load + special.gammaln(agents)
    swamped = -np.log1p(-np.minimum((agents - 1) / load, 1 - 1e-12))
    return np.where(below > _TINY, exact - (agents - 1) * np.log(load), swamped)


def _log_queue_integral(x: Floats, y: Floats) -> Floats:
    """ln of e^y · y^−x · γ(x, y), with γ the lower incomplete gamma function."""
    share = special.gammainc(x, y)
    exact = np.log(np.maximum(share, _TINY)) + special.gammaln(x) + y - x * np.log(y)
    idle = -np.log(x) - np.log1p(-np.minimum(y / (x + 1), 1 - 1e-12))
    return np.where(share > _TINY, exact, idle)


def erlang_c(
    agents: ArrayLike, load: ArrayLike, handle: float, answer: float, patience: float = np.inf
) -> Service:
    """Nobody hangs up. `abandoned` is the share of waits that outlast an exponential patience."""
    n, a = np.asarray(agents, dtype=float), np.asarray(load, dtype=float)
    stable = n > a
    spare = np.where(stable, n - a, 1.0)
    waits = special.expit(np.log(a / spare) - _log_odds_of_room(np.maximum(n, 1), a))
    return Service(
        late=np.where(stable, waits * np.exp(-spare * answer / handle), 1.0),
        abandoned=np.where(stable, waits / (1 + spare * patience / handle), 1.0),
        mean_wait=np.where(stable, waits * handle / spare, np.inf),
        occupancy=a / np.maximum(n, a),
    )


def erlang_a(
    agents: ArrayLike, load: ArrayLike, handle: float, answer: float, patience: float
) -> Service:
    """Callers hang up after an exponential patience.

    The wait that an endlessly patient caller would have has a density proportional to
    exp(y·(1 − e^−t) − x·t), with t in mean patiences; each measure is an integral of it.
    """
    staffed = np.asarray(agents) > 0
    n, a = np.maximum(np.asarray(agents, dtype=float), 1), np.asarray(load, dtype=float)
    x, y, t = n * patience / handle, a * patience / handle, min(answer / patience, 200.0)
    log_queue = _log_queue_integral(x, y)
    waits = special.expit(np.log(y) + log_queue - _log_odds_of_room(n, a))
    served = np.exp(_log_queue_integral(x + 1, y) - log_queue)
    log_beyond = _log_queue_integral(x + 1, y * np.exp(-t)) - y * np.expm1(-t) - (x + 1) * t
    abandoned = np.where(staffed, waits * np.maximum(1 - served, 0), 1.0)
    return Service(
        late=np.minimum(abandoned + waits * np.exp(log_beyond - log_queue), 1.0),
        abandoned=abandoned,
        mean_wait=abandoned * patience,
        occupancy=np.where(staffed, np.minimum(a * (1 - abandoned) / n, 1.0), 1.0),
    )
