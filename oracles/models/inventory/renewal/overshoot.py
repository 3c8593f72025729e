"""How far packs and minimum orders lift the position above S, in the long run from a start at S."""

import math

import numpy as np

from oracles.models.inventory.item import Item
from oracles.models.inventory.renewal.distribution import convolve, renewal_sequence
from oracles.problem import Floats, Plans

LARGEST_LOT = 500
MOST_LEVELS = 2_000_000


def overshoot_chances(chances: Floats, renewal: Floats, gap: int, pack: int, lot: int) -> Floats:
    """The share of orders that overshoot by 0, 1, 2, …, when S − s is `gap`."""
    states = max(lot - gap, pack)
    reached, rows = [0], []
    unseen = np.arange(states) > 0
    for overshoot in reached:  # The list grows as further overshoots come within reach.
        last_visits = renewal[: gap + overshoot + 1][-len(chances) :]
        undershoots = convolve(last_visits, chances)[len(last_visits) :]
        wanted = gap + 1 + np.arange(len(undershoots))
        ordered = np.maximum(-(-wanted // pack) * pack, lot)
        rows.append(np.bincount(ordered - wanted, undershoots / undershoots.sum(), states))
        fresh = np.flatnonzero(unseen & (rows[-1] > 0))
        unseen[fresh] = False
        reached.extend(fresh.tolist())
    steps = np.array(rows, dtype=np.float64)[:, reached]
    return np.bincount(reached, _long_run(steps), states).astype(np.float64)


def _long_run(steps: Floats) -> Floats:
    """Should a chain have several long runs, a hair of discounting weighs them from state 0."""
    identity = np.eye(len(steps))
    system = identity - (1 - 1e-11) * steps.T
    # Solving twice removes what weight the first few steps still have.
    weights = np.linalg.solve(system, np.linalg.solve(system, identity[0]))
    return np.asarray(weights / weights.sum(), dtype=np.float64)


class StartingOvershoots:
    """For demand that moves in regular steps, where a wrong start would never wear off.

    With demand always 10 and packs of 25, a plan can settle into either of two cycles, 5 apart.
    """

    def __init__(self, item: Item) -> None:
        demand, pack = item.demand, item.settings.order_multiple
        self.unit = unit = math.gcd(pack, demand.common_factor)
        self._pack, self._lot = pack // unit, item.smallest_order // unit
        sizes = demand.values[demand.values > 0]
        regular = np.gcd.reduce(sizes - sizes[0]) != unit
        affordable = self._lot <= LARGEST_LOT and demand.most // unit * self._lot <= MOST_LEVELS
        self._chances = demand.on_grid(unit) if regular and affordable and self._lot > 1 else None
        self._by_gap: dict[int, Floats] = {}

    def tables(self, plans: Plans) -> Floats:
        """[plan, k]: the share of periods that follow an overshoot of at most k units.

        A row is empty or all zero where the kernel's own even spread is to be used.
        """
        if self._chances is None:
            return np.empty((len(plans), 0))
        gaps = (np.maximum(plans[:, 1] - plans[:, 0], 0) // self.unit).tolist()
        for gap in set(gaps).difference(self._by_gap):
            self._by_gap[gap] = self._table(self._chances, gap)
        return np.array([self._by_gap[gap] for gap in gaps]).reshape(len(plans), self._lot)

    def _table(self, chances: Floats, gap: int) -> Floats:
        if gap > MOST_LEVELS:
            return np.zeros(self._lot)
        renewal = renewal_sequence(chances, gap + self._lot)
        orders = np.maximum(overshoot_chances(chances, renewal, gap, self._pack, self._lot), 0)
        cycle_lengths = np.cumsum(renewal)[gap:]
        periods = np.cumsum(np.pad(orders, (0, self._lot - len(orders))) * cycle_lengths)
        return np.asarray(periods / periods[-1], dtype=np.float64)
