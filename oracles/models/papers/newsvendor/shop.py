"""The newsvendor's customers and prices."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from oracles.problem import Floats


@dataclass(frozen=True)
class Shop:
    """Products 1 to d, each better liked and more profitable than the one before."""

    products: int
    fewest_customers: ClassVar[int] = 10
    customers_per_product: ClassVar[int] = 5
    best_margin: ClassVar[float] = 10.0
    stocking_cost: ClassVar[float] = 3.0

    @property
    def most_customers(self) -> int:
        return self.customers_per_product * self.products

    @cached_property
    def margins(self) -> Floats:
        return self.best_margin * np.arange(1.0, self.products + 1) / self.products

    @cached_property
    def appeals(self) -> Floats:
        """exp(V_j). With Gumbel tastes, a product in stock is chosen in proportion to this."""
        return np.array([math.exp(1 + j) for j in range(1, self.products + 1)])
