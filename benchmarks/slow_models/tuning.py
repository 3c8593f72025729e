"""The models on which the model-guided opening was tuned."""

import numpy as np

from benchmarks.slow_models.model import (
    COUNTS,
    Model,
    Separable,
    demands,
    poisson,
    queue_wait,
    shortage,
    skewed_noise,
    uniforms,
)
from oracles.problem import Limit, Objective


class Reorder(Model):
    """A reorder point and quantity over 100 days, with backorders and a lead time of 3 days."""

    ranges = ((0, 300), (1, 300))
    objective = Objective("Cost", 0)
    limits = (Limit("Fill rate", 1, ">=", 0.9, per=2, share=True),)
    daily, lead, days, ordering, holding = 8.0, 3, 100, 60.0, 0.5

    def means(self, plans):
        """The position after ordering is uniform on r + 1 to r + Q."""
        before, after = shortage(poisson(self.daily * np.array([self.lead, self.lead + 1])))
        stock = COUNTS - self.daily * (self.lead + 1) + after
        totals = np.cumsum([stock, after - before], axis=1)
        point, quantity = plans.T
        held, short = (totals[:, point + quantity] - totals[:, point]) / quantity
        cost = self.ordering * self.daily / quantity + self.holding * held
        return np.stack([cost, self.daily - short, np.full(len(plans), self.daily)], axis=1)

    def simulate(self, plans, block):
        demand = demands(block, poisson([self.daily]), self.days + self.lead)[0]
        point, quantity = plans.T[:, :, None, None]
        sold = np.vstack([0 * demand[:1], demand.cumsum(axis=0)])
        start = (uniforms(block, 1000) * quantity).astype(int)
        position = point + 1 + (start - sold[: self.days]) % quantity
        opening = np.maximum(position - (sold[self.lead : -1] - sold[: self.days]), 0)
        served = np.minimum(opening, demand[self.lead :])
        orders = -((start - sold[self.days]) // quantity)[:, 0]
        cost = self.ordering * orders / self.days + self.holding * (opening - served).mean(axis=1)
        asked = np.broadcast_to(demand[self.lead :].mean(axis=0), cost.shape)
        return np.stack([cost, served.mean(axis=1), asked], axis=1)


class FiveQueues(Separable):
    """Servers for five queues in a row. Too few at any one is a cliff; too many, a plain."""

    ranges = ((1, 25),) * 5
    objective = Objective("Cost", None)
    limits = (Limit("Wait", 1, "<=", 3.0),)
    prices = np.array([3.0, 5, 2, 4, 6])
    minutes = np.array([3.0, 5.5, 2, 7, 4])[:, None]
    servers = np.maximum(np.arange(26), 1)
    terms = np.stack([np.outer(prices, servers), minutes * queue_wait(servers, 1.5 * minutes)], 2)

    def simulate(self, plans, block):
        waits = self.terms[np.arange(5), plans, 1, None] * skewed_noise(block, plans, 0.55, 0.7)
        return np.stack([0 * waits[:, 0], waits.sum(axis=1)], axis=1)


class Perishables(Separable):
    """Daily orders of eight products over a week, for the most profit within a limit on waste."""

    ranges = ((0, 200),) * 8
    objective = Objective("Profit", 0, maximise=True)
    limits = (Limit("Waste", 1, "<=", 22.0),)
    usual = np.array([18.0, 95, 40, 12, 66, 130, 28, 52])
    chances = poisson(np.outer(usual, [0.7, 1, 1.3])).mean(axis=1)
    price = np.array([6.0, 2, 4, 9, 3, 1.5, 7, 5])[:, None]
    cost = price * np.array([0.3, 0.5, 0.4, 0.35, 0.25, 0.45, 0.5, 0.3])[:, None]
    sales = usual[:, None] - shortage(chances)
    terms = np.stack([price * sales - cost * COUNTS, COUNTS - sales], axis=2)

    def simulate(self, plans, block):
        sales = np.minimum(plans[:, :, None, None], demands(block, self.chances, 7)).mean(axis=2)
        profit = self.price * sales - self.cost * plans[:, :, None]
        # numpy's sum would round by the block's shape, and a replication must not depend on that.
        return np.stack([profit, plans[:, :, None] - sales], axis=1).cumsum(axis=2)[:, :, -1]


class Valleys(Model):
    """Four valleys in a plain, of which the deepest is not the widest. It has no limit."""

    ranges = ((0, 30),) * 4
    objective = Objective("Cost", 0)
    floors = np.array([[22, 7, 19, 25], [8, 20, 9, 12], [25, 24, 5, 6], [5, 4, 24, 8]])
    depths, widths = np.array([50, 40, 35, 30]), np.array([8, 11, 8, 9])

    def means(self, plans):
        distances = np.square(plans[:, None] - self.floors).sum(axis=2) / self.widths**2
        return 150 - (self.depths / (1 + distances)).max(axis=1, keepdims=True)

    def simulate(self, plans, block):
        settings = (plans @ 31 ** np.arange(4))[:, None]
        return self.means(plans)[:, :, None] * skewed_noise(block, settings, 0.05, 0.5)


class Spares(Separable):
    """Stocks of 16 parts for two fleets, each with a limit on its shortages."""

    ranges = ((0, 60),) * 16
    objective = Objective("Cost", None)
    limits = (Limit("First fleet", 1, "<=", 2.0), Limit("Second fleet", 2, "<=", 4.0))
    prices = 1.0 + (7 * np.arange(16)) % 11
    chances = poisson(2.0 + (11 * np.arange(16)) % 29)
    fleets = np.array([np.arange(16) < 9, np.arange(16) >= 6], dtype=float)
    terms = np.stack([np.outer(prices, COUNTS), *(fleets[:, :, None] * shortage(chances))], axis=2)

    def simulate(self, plans, block):
        short = np.maximum(demands(block, self.chances, 12) - plans[:, :, None, None], 0).mean(2)
        return np.concatenate([0 * short[:, :1], self.fleets @ short], axis=1)


TUNING = {
    "reorder": Reorder,
    "five queues": FiveQueues,
    "perishables": Perishables,
    "valleys": Valleys,
    "spares": Spares,
}
