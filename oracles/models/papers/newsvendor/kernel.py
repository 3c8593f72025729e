"""One day in the shop, customer by customer."""

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import replication_seed, uniform
from oracles.problem import Floats, Plans


@helper
def _sell(
    stock: NDArray[np.int64],
    tastes: Floats,
    appeals: Floats,
    margins: Floats,
    shelf: NDArray[np.int64],
    reach: Floats,
) -> float:
    """The margin earned from customers with these uniform `tastes`. It uses up `stock`.

    `shelf` lists the products in stock, and `reach[i]` sums the appeals of its first i. The best
    liked come last, so a choice and a sell-out both touch only the end of the list.
    """
    offered = 0
    for product in range(len(stock)):
        if stock[product] > 0:
            shelf[offered] = product
            reach[offered + 1] = reach[offered] + appeals[product]
            offered += 1
    earned = 0.0
    for taste in tastes:
        if offered == 0:
            break
        place, target = offered - 1, taste * reach[offered]
        while reach[place] > target:
            place -= 1
        product = shelf[place]
        earned += margins[product]
        stock[product] -= 1
        if stock[product] == 0:
            offered -= 1
            for i in range(place, offered):
                shelf[i] = shelf[i + 1]
                reach[i + 1] = reach[i] + appeals[shelf[i]]
    return earned


@kernel
def earnings(
    plans: Plans,
    appeals: Floats,
    margins: Floats,
    fewest: int,
    most: int,
    key: np.uint64,
    start: int,
    count: int,
) -> Floats:
    """The margin on a day's sales, with `fewest` to `most` customers."""
    out = np.empty((len(plans), 1, count))
    stock, shelf = np.empty(len(appeals), np.int64), np.empty(len(appeals), np.int64)
    tastes, reach = np.empty(most), np.zeros(len(appeals) + 1)
    for i in range(count):
        seed = replication_seed(key, start + i)
        customers = fewest + int(uniform(seed, 0) * (most - fewest + 1))
        for customer in range(customers):
            tastes[customer] = uniform(seed, 1 + customer)
        for p in range(len(plans)):
            for product in range(len(stock)):
                stock[product] = plans[p, product]
            out[p, 0, i] = _sell(stock, tastes[:customers], appeals, margins, shelf, reach)
    return out
