"""The newsvendor's customers and prices."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from oracles.problem import Floats


@dataclass(frozen=True)
class Shop:
    """Products 1 to d, each better liked and more profitable than the one before."""

    products: int
    unit_margins: tuple[float, ...]
    stocking_cost: float
    taste_scale: float
    """Of the Gumbel tastes. The larger it is, the less a product's own appeal counts."""
    first_stock: int
    most_stock: int | None
    fewest_customers: ClassVar[int] = 10
    customers_per_product: ClassVar[int] = 5

    @classmethod
    def plain(cls, products: int) -> Self:
        """It starts with enough for the busiest day, spread evenly."""
        each = cls.customers_per_product
        margins = tuple(10 * j / products for j in range(1, products + 1))
        return cls(products, margins, 3.0, 1.0, each, each * products)

    @classmethod
    def authors(cls, products: int) -> Self:
        """The figures in the code of ADALINE's authors."""
        margins = tuple(0.5 * j / (products - 1) for j in range(products))
        return cls(products, margins, 0.1, 100.0, 50, None)

    @property
    def most_customers(self) -> int:
        return self.customers_per_product * self.products

    @cached_property
    def margins(self) -> Floats:
        return np.array(self.unit_margins)

    @cached_property
    def appeals(self) -> Floats:
        """exp(V_j / scale). A product in stock is chosen in proportion to this."""
        return np.array([math.exp((1 + j) / self.taste_scale) for j in range(1, self.products + 1)])
