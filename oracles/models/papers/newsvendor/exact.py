"""The newsvendor's mean profit for any plan, as an integral in one variable.

Give each product a Poisson clock that ticks at the rate of its appeal until its stock is gone. The
ticks come in the order of the customers' choices, and the first N are sales. At any time t the
clocks are independent, so the mean margin is the integral over t of the rate at which margin ticks,
weighted by the chance that N exceeds the ticks so far.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Plan
from oracles.kernels.compiled import kernel
from oracles.models.papers.newsvendor.shop import Shop
from oracles.problem import Exact, ExactValues, Floats

_NEGLIGIBLE = 1e-13
_DECIMALS = 7
"""As many as the integral gets right, so that plans which tie come out equal."""


@kernel
def _margin_rate(
    time: float, stock: NDArray[np.int64], appeals: Floats, margins: Floats, more: Floats
) -> float:
    """The integrand. `more[n]` is P(N > n), and no count beyond its end matters.

    Over the products taken so far, `chance[n]` is that of n ticks, and `rate[n]` is the mean rate
    at which margin ticks, on that event. Both vanish outside `low` to `high`.
    """
    size = len(more)
    chance, rate, low, high = np.zeros(size), np.zeros(size), 0, 0
    chance[0] = 1.0
    for j in np.flatnonzero(stock):
        mean, worth = appeals[j] * time, appeals[j] * margins[j]
        next_chance, next_rate = np.zeros(size), np.zeros(size)
        poisson, unassigned = math.exp(-mean), 1.0
        for ticks in range(min(stock[j], size - 1 - low) + 1):
            sold_out = ticks == stock[j]
            weight, ticking = (unassigned, 0.0) if sold_out else (poisson, worth)
            if weight > _NEGLIGIBLE:
                for n in range(low, min(high + 1, size - ticks)):
                    next_chance[n + ticks] += weight * chance[n]
                    next_rate[n + ticks] += weight * (rate[n] + ticking * chance[n])
            unassigned -= poisson
            poisson *= mean / (ticks + 1)
        chance, rate = next_chance, next_rate
        likely = np.flatnonzero(chance > _NEGLIGIBLE)
        if len(likely) == 0:
            return 0.0
        low, high = likely[0], likely[-1]
    return float(np.sum(rate * more))


@lru_cache(maxsize=20_000)
def mean_profit(shop: Shop, plan: Plan) -> float:
    """By the trapezium rule in ln t, whose error falls exponentially for so smooth a curve."""
    stock, most = np.array(plan, dtype=np.int64), shop.most_customers
    if not stock.any():
        return 0.0
    more = np.minimum(1.0, (most - np.arange(most)) / (most - shop.fewest_customers + 1))
    stocked, deepest = shop.appeals[stock > 0], min(max(plan), most)
    step = 0.8 / math.sqrt(deepest + 12)
    first, last = 1e-11 / stocked.max(), (2 * deepest + 40) / stocked.min()
    times = np.exp(np.arange(math.log(first), math.log(last), step))
    earned = step * sum(t * _margin_rate(t, stock, shop.appeals, shop.margins, more) for t in times)
    return round(float(earned - shop.stocking_cost * sum(plan)), _DECIMALS)


@dataclass(frozen=True)
class ExactProfit(Exact):
    shop: Shop

    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(mean_profit(self.shop, plan))

    def optimum(self) -> Plan:
        """Only the product with the best margin, up to the last unit that pays for its stocking."""
        shop = self.shop
        spread = shop.most_customers - shop.fewest_customers + 1
        units = shop.most_customers + 1 - shop.stocking_cost / shop.unit_margins[-1] * spread
        return (*[0] * (shop.products - 1), math.floor(units))
