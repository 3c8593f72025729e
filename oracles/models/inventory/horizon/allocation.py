"""One fill rate for a catalogue: stock goes where it buys most service.

A unit of unmet demand gets one price for all items, and so does a unit of whatever is capped. Each
item takes its cheapest policy at those prices, and the prices are raised until the totals are met.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.models.inventory.horizon.search import Options
from oracles.problem import Floats

Choice = NDArray[np.intp]

_RANGE = 25.0
"""Prices are tried from e to the minus this to e to the plus this, times a typical cost."""
_BISECTIONS = 22
_MOST_CHANGES = 40
_WORTH_A_CHANGE = 1e-3


@dataclass(frozen=True)
class Load:
    """The share of each cap that one unit takes: on hand on average, and at the highest level."""

    on_hand: float = 0.0
    highest: float = 0.0


@dataclass(frozen=True)
class Prices:
    unmet: float = 0.0
    on_hand: float = 0.0
    highest: float = 0.0

    def scaled(self, factor: float) -> tuple["Prices", "Prices"]:
        """With the price of unmet demand scaled, and with those of the caps instead."""
        caps = Prices(self.unmet, factor * self.on_hand, factor * self.highest)
        return Prices(factor * self.unmet, self.on_hand, self.highest), caps

    def score(self, options: Options, load: Load) -> Floats:
        stock = self.on_hand * load.on_hand * options.on_hand
        room = self.highest * load.highest * options.highest
        return options.ranking_cost + self.unmet * options.unmet + stock + room


class Allocation:
    """Policies are ranked by `ranked`, and totals are taken from `measured`.

    When those are the same candidates on other futures, luck in the ranking flatters no total.
    """

    def __init__(
        self, ranked: Sequence[Options], measured: Sequence[Options], loads: Sequence[Load]
    ) -> None:
        self._ranked, self._measured = _stacked(ranked, loads), _stacked(measured, loads)
        for row, options in zip(self._ranked[0], ranked, strict=True):
            row[: len(options.cost)] = options.ranking_cost
        barred = np.ones(self._ranked.shape[1:], dtype=bool)
        for row, options in zip(barred, measured, strict=True):
            row[: len(options.miss)] = options.miss > options.miss.min()
        self._ranked[0][barred] = self._measured[0][barred] = np.inf
        self._items = np.arange(len(ranked))
        self.demand = sum(options.demand for options in measured)
        least = float(self._ranked[0].min(axis=1).sum())
        self._typical_cost = max(least, float(np.median(self._ranked[0][~barred])), 1e-9)

    def totals(self, choice: Choice) -> Floats:
        """The cost, the unmet demand, and the share of each cap that is taken."""
        return np.asarray(self._measured[:, self._items, choice].sum(axis=1))

    def fill_rate(self, choice: Choice) -> float:
        return 1 - float(self.totals(choice)[1]) / self.demand if self.demand else 1.0

    def at(self, prices: Prices) -> Choice:
        scores = self._ranked[0] + prices.unmet * self._ranked[1]
        for price, load in zip((prices.on_hand, prices.highest), self._ranked[2:], strict=True):
            if price:
                scores += price * load
        return np.asarray(scores.argmin(axis=1))

    def prices_for(self, fill_rate: float) -> Prices:
        """The caps come first: where they rule the fill rate out, it is as high as they allow."""
        free = self.uncapped(fill_rate)
        if self._fits(self.at(free)):
            return free
        capped = [bool(load.any()) for load in self._ranked[2:]]
        mixes = (1.0, 0.75, 0.5, 0.25, 0.0) if all(capped) else (float(capped[0]),)

        def rank(prices: Prices) -> tuple[bool, float, float]:
            choice = self.at(prices)
            short = max(fill_rate - self.fill_rate(choice), 0)
            return not self._fits(choice), short, float(self.totals(choice)[0])

        return min((self._capped(fill_rate, mix) for mix in mixes), key=rank)

    def uncapped(self, fill_rate: float, on_hand: float = 0.0, highest: float = 0.0) -> Prices:
        scale = (self._typical_cost + on_hand + highest) / max(self.demand, 1e-9)

        def prices(power: float) -> Prices:
            return Prices(scale * float(np.exp(power)), on_hand, highest)

        return prices(_threshold(lambda p: self.fill_rate(self.at(prices(p))) >= fill_rate)[1])

    def trimmed(self, choice: Choice, fill_rate: float) -> Choice:
        """Prices move in steps. Single items then take up the room that a cap has left or, once
        the fill rate is reached, give back what is to spare.
        """
        choice = choice.copy()
        for _ in range(_MOST_CHANGES):
            totals = self.totals(choice)
            spare = np.array([(1 - fill_rate) * self.demand, 1, 1]) - totals[1:]
            changes = self._measured - self._measured[:, self._items, choice][:, :, None]
            fits = (changes[1:] <= np.maximum(spare, 0)[:, None, None]).all(axis=0)
            aim = int(spare[0] < 0)
            gains = np.where(fits & np.isfinite(changes[0]), -changes[aim], 0)
            item, candidate = np.unravel_index(gains.argmax(), gains.shape)
            if gains[item, candidate] <= _WORTH_A_CHANGE * totals[aim]:
                break
            choice[item] = candidate
        return choice

    def _capped(self, fill_rate: float, mix: float) -> Prices:
        def prices(power: float) -> Prices:
            price = self._typical_cost * float(np.exp(power / 3))
            return self.uncapped(fill_rate, mix * price, (1 - mix) * price)

        found = prices(_threshold(lambda power: self._fits(self.at(prices(power))), 10)[1])
        if self._fits(self.at(found)):
            return found

        def lowered(power: float) -> Prices:
            return Prices(found.unmet * float(np.exp(power - _RANGE)), found.on_hand, found.highest)

        return lowered(_threshold(lambda power: not self._fits(self.at(lowered(power))))[0])

    def _fits(self, choice: Choice) -> bool:
        return bool(self.totals(choice)[2:].max() <= 1)


def _threshold(holds: Callable[[float], bool], steps: int = _BISECTIONS) -> tuple[float, float]:
    """Just below and just above where a condition on a price's power starts to hold."""
    low, high = -_RANGE, _RANGE
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return low, high


def _stacked(items: Sequence[Options], loads: Sequence[Load]) -> Floats:
    """[cost, unmet, or share of either cap; item; candidate]."""
    stacked = np.zeros((4, len(items), max(len(options.cost) for options in items)))
    for row, (item, load) in enumerate(zip(items, loads, strict=True)):
        shares = load.on_hand * item.on_hand, load.highest * item.highest
        stacked[:, row, : len(item.cost)] = item.cost, item.unmet, *shares
    return stacked
