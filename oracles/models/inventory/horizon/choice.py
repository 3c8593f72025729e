"""Choosing one item's policy, alone or as part of a catalogue.

Three samples of futures are drawn. A small one ranks many candidates, a large one settles which of
the best is taken, and a third, which no choice has seen, is for the verdict.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.lanes import LANES
from oracles.models.inventory.horizon.allocation import Load, Prices
from oracles.models.inventory.horizon.search import Options, Search, cheapest, coarse_grid
from oracles.models.inventory.horizon.shape import Shape
from oracles.models.inventory.simulation.path_kernel import DEMAND, MET
from oracles.models.inventory.simulation.paths import Paths
from oracles.models.inventory.targets import limits_of
from oracles.models.inventory.terms import Terms
from oracles.problem import Floats
from oracles.streams import generator

Draw = Callable[[int, int, np.random.Generator, bool], Floats]
"""Gives [path, period] for a number of paths and of periods, independently or spread evenly."""

NO_STOCK = np.zeros(2)

_SMALL, _FEWEST = 512, 1024
_MOST_CELLS = 2**23
_ROOM = (1.0, 3.5)
"""The standard errors, beyond those of the verdict's interval, that the two finalists leave."""
_SHORTLIST = 12
_PRICE_STEPS = tuple(2 ** (step / 2) for step in (-8, -6, *range(-4, 5), 6, 8, 10))


@dataclass(frozen=True, eq=False)
class Outlook:
    """One item's terms and futures. `expected` and `reviews` reach beyond the `span` simulated.

    `count` is the size of the two large samples, and `sureness` the standard errors in the
    verdict's interval. An item that is not `stocked` is only ever bought once it is owed.
    """

    terms: Terms
    draw: Draw
    expected: Floats
    reviews: NDArray[np.bool_]
    horizon: int
    span: int
    seed: int
    count: int
    sureness: float
    stocked: bool = True

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.terms, self.expected, self.reviews, self.span)

    @property
    def replications(self) -> int:
        return min(_SMALL, self.count) + 2 * self.count

    def policy(self, candidate: Floats) -> Floats:
        """[s or S, period] over the span."""
        return np.asarray(self.shape.policies(candidate[None])[0])

    def unseen(self) -> tuple[Paths, Floats]:
        """The futures for the verdict, and their demand."""
        return self._sample("check", self.count, self.horizon, evenly=False)

    def finalists(self) -> list[Floats]:
        """The cheapest candidate that is likely to be confirmed, and one that is nearly sure to."""
        if not self.stocked:
            return [NO_STOCK]
        rough, steps = self._ranked()
        options = rough.options()
        order = np.lexsort((options.ranking_cost, options.miss))
        # The best of each order size, since a target's edge makes ridges that steps do not cross.
        _, firsts = np.unique(options.candidates[order, 1], return_index=True)
        leaders = options.candidates[order[np.sort(firsts)[:5]]]
        fine = self._search("settle", self.count)[0]
        steps = math.ceil(steps[0] / 6), math.ceil(steps[1] / 2)
        fine.add(np.vstack([leaders + np.array([step * steps[0], 0]) for step in (0, 1, -1)]))
        chosen = []
        for room in _ROOM:
            options = fine.options()
            fine.leave_room(options.candidates[cheapest(options)], self.sureness + room)
            fine.refine(steps)
            options, steps = fine.options(), (math.ceil(steps[0] / 3), 1)
            chosen.append(options.candidates[cheapest(options)])
        return chosen[:1] if np.array_equal(*chosen) else chosen

    def frontier(self) -> Options:
        """Candidates from a coarse search, without those that another beats in every respect."""
        return _undominated(self._ranked()[0].options())

    def shortlist(
        self, prices: Prices, load: Load, target: float
    ) -> tuple[Options, Options, float]:
        """The best candidates near these prices, as ranked and as measured on other futures.

        Also gives the variance that the item adds to a catalogue's surplus over its `target`.
        """

        def score(options: Options) -> Floats:
            return prices.score(options, load)

        rough, steps = self._ranked(score)
        options = rough.options()
        rows = np.lexsort((score(options), options.miss))[:_SHORTLIST].tolist()
        for step in _PRICE_STEPS:
            for other in dict.fromkeys(prices.scaled(step)):
                rows.append(cheapest(options, lambda o, other=other: other.score(o, load)))  # type: ignore[misc]
        best = options.candidates[rows[0]]
        candidates = options.candidates[list(dict.fromkeys(rows))]
        if self.stocked and (max(steps) > 1 or limits_of(self.terms)):
            nudges = np.outer((-2, -1, 1, 2, 4), (math.ceil(steps[0] / 6), 0))
            candidates = np.vstack([candidates, best + nudges])
        if prices.on_hand or prices.highest:
            # Under a cap, an item may have to take any size that fits, whatever the prices say.
            sizes = _undominated(options).candidates
            candidates = np.vstack([candidates, sizes[:: len(sizes) // (2 * _SHORTLIST) + 1]])
        rough.add(candidates)
        fine = self._search("settle", self.count)[0]
        fine.add(candidates)
        outputs = fine.leave_room(best, self.sureness + _ROOM[1])
        measured = fine.options()
        variance = float((outputs[MET] - target * outputs[DEMAND]).var()) / self.count
        return rough.options_for(measured.candidates), measured, variance

    def _ranked(
        self, score: Callable[[Options], Floats] | None = None
    ) -> tuple[Search, tuple[float, float]]:
        search, demand = self._search("rank", min(_SMALL, self.count))
        if not self.stocked:
            search.add(NO_STOCK[None])
            return search, (1, 1)
        grid, steps = coarse_grid(self.terms, self.shape, demand)
        search.add(grid)
        if limits_of(self.terms):
            options = search.options()
            room = (self.sureness + _ROOM[0]) * math.sqrt(len(demand) / self.count)
            search.leave_room(options.candidates[cheapest(options, score)], room)
        if score or limits_of(self.terms) or self.terms.shortage_cost:
            search.refine(steps, score)
        return search, steps

    def _search(self, purpose: str, count: int) -> tuple[Search, Floats]:
        paths, demand = self._sample(purpose, count, self.span, evenly=True)
        limits = limits_of(self.terms) if self.stocked else ()
        return Search(self.terms, limits, self.shape, paths, self.horizon), demand

    def _sample(self, purpose: str, count: int, periods: int, evenly: bool) -> tuple[Paths, Floats]:
        rng = generator(self.seed, purpose)
        demand = self.draw(count, periods, rng, evenly)
        return Paths(self.terms, demand, self.reviews, lambda: rng.random(demand.shape)), demand


def sample_size(budget: int, span: int, sharing: int) -> int:
    """Of each large sample. It grows with the budget, and shrinks where paths are long or where
    many items share one verdict, since their errors then average out.
    """
    wanted = budget // 48 * min(64 / span, 1) * min(100 / sharing, 1)
    return max(int(min(max(wanted, _FEWEST), budget // 3, _MOST_CELLS // span)) // LANES, 1) * LANES


def _undominated(options: Options) -> Options:
    allowed = np.flatnonzero(options.miss <= options.miss.min())
    order = allowed[np.lexsort((options.unmet[allowed], options.cost[allowed]))]
    keep = np.zeros(len(order), dtype=bool)
    for stock in (options.on_hand[order], options.highest[order]):
        unmet = options.unmet[order]
        beaten = (unmet[:, None] >= unmet) & (stock[:, None] >= stock)
        keep |= ~np.tril(beaten, -1).any(axis=1)
    return options.only(order[keep].tolist())
