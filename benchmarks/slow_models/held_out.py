"""The models that judge the model-guided opening. Tune nothing on them."""

from functools import cached_property

import numpy as np
from scipy import optimize

from benchmarks.slow_models.model import (
    COUNTS,
    Model,
    Separable,
    demands,
    numbered,
    poisson,
    queue_wait,
    shortage,
    skewed_noise,
    uniforms,
)
from oracles.problem import Limit, Objective


class Pricing(Model):
    """A price and a stock. Above some price nobody buys, and half of the range is flat."""

    ranges = ((1, 200), (0, 400))
    objective = Objective("Profit", 0, maximise=True)
    limits = (Limit("Turned away", 1, "<=", 1.5),)
    buyers = 160 / (1 + np.exp((np.arange(201) - 55) / 11))
    chances = poisson(np.outer(buyers, [0.8, 1, 1.2])).mean(axis=1)
    short = shortage(chances)

    def means(self, plans):
        price, stock = plans.T
        short = self.short[price, stock]
        return np.stack([price * (self.buyers[price] - short) - 20 * stock, short], axis=1)

    def simulate(self, plans, block):
        price, stock = plans.T[:, :, None]
        draws = uniforms(block, numbered(10))
        demand = np.array([np.searchsorted(self.chances[p].cumsum(), draws) for p in plans[:, 0]])
        sold = np.minimum(demand, stock[:, None]).mean(axis=1)
        return np.stack([price * sold - 20 * stock, demand.mean(axis=1) - sold], axis=1)


class Stations(Model):
    """Three stations along a road with seven towns. Each way to group the towns is a valley."""

    ranges = ((0, 120),) * 3
    objective = Objective("Cost", 0)
    towns = np.array([6, 19, 41, 58, 77, 98, 115])
    calls = np.array([9.0, 3, 7, 2, 8, 3, 6])
    speeds = np.array([0.7, 1.0, 1.5])[:, None]

    def means(self, plans):
        return 100 + self._trips(plans) @ self.calls[:, None]

    def simulate(self, plans, block):
        calls = demands(block, poisson(self.calls), 2).mean(axis=1)
        return 100 + (self._trips(plans) @ calls)[:, None]

    def _trips(self, plans):
        return (np.abs(plans[:, :, None] - self.towns) / self.speeds).min(axis=1)


class Shifts(Model):
    """Seven overlapping shifts, and a limit on the wait in each of five periods."""

    ranges = ((0, 40),) * 7
    objective = Objective("Cost", None)
    limits = tuple(Limit(f"Wait {period}", period, "<=", 0.25) for period in range(1, 6))
    spans = ((0, 2), (0, 3), (1, 3), (1, 4), (2, 4), (2, 5), (3, 5))
    cover = np.array([[first <= period < last for period in range(5)] for first, last in spans])
    prices = np.array([9.0, 12, 8.5, 11.5, 9, 13, 10])
    waits = queue_wait(np.arange(282) + 1, np.array([[11.0], [24], [31], [22], [9]]))

    def means(self, plans):
        return np.column_stack([plans @ self.prices, self.waits[np.arange(5), plans @ self.cover]])

    def simulate(self, plans, block):
        noise = skewed_noise(
            block, np.column_stack([0 * plans[:, 0], plans @ self.cover]), 0.5, 0.6
        )
        return self.means(plans)[:, :, None] * noise

    @cached_property
    def optimum(self):
        needs = (self.waits <= 0.25).argmax(axis=1)
        found = optimize.milp(self.prices, integrality=1, constraints=(self.cover.T, needs, np.inf))
        return tuple(np.rint(found.x).astype(int).tolist())


class Redundancy(Separable):
    """Copies of twelve components in series. A replication is 200 missions."""

    ranges = ((1, 12),) * 12
    objective = Objective("Cost", None)
    limits = (Limit("Missions lost", 1, "<=", 20.0),)
    prices = 2.0 + (5 * np.arange(12)) % 9
    failing = (0.08 + 0.04 * ((7 * np.arange(12)) % 12))[:, None] ** np.maximum(np.arange(13), 1)
    # The limit is on a product, and so on this sum of logarithms, scaled to have the same bound.
    terms = np.stack([np.outer(prices, np.arange(13)), 20 * np.log1p(-failing) / np.log(0.9)], 2)

    def simulate(self, plans, block):
        draws = uniforms(block, numbered(12, 200))
        chances = self.failing[np.arange(12), plans]
        lost = np.array([(draws < own[:, None, None]).any(axis=0).sum(axis=0) for own in chances])
        return np.stack([0.0 * lost, lost], axis=1)


class Shops(Separable):
    """Stocks in thirty shops, for the least rent at an overall fill rate."""

    ranges = ((0, 100),) * 30
    objective = Objective("Cost", 0)
    limits = (Limit("Fill rate", 1, ">=", 0.92, per=2, share=True),)
    usual = 8.0 + (13 * np.arange(30)) % 47
    rent = (1.0 + np.arange(30) % 4)[:, None]
    chances = poisson(np.outer(usual, [0.75, 1.25])).mean(axis=1)
    sales = usual[:, None] - shortage(chances)
    terms = np.stack([rent * (COUNTS - sales / 2), sales, usual[:, None] + 0 * sales], axis=2)

    def simulate(self, plans, block):
        demand = demands(block, self.chances, 4)
        sales = np.minimum(plans[:, :, None, None], demand).mean(axis=2)
        cost = self.rent * (plans[:, :, None] - sales / 2)
        return np.stack([cost, sales, demand.mean(axis=1) + 0 * sales], axis=1).sum(axis=2)


HELD_OUT = {
    "pricing": Pricing,
    "stations": Stations,
    "shifts": Shifts,
    "redundancy": Redundancy,
    "shops": Shops,
}
