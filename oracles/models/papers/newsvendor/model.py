"""A plan is the units of each product on the shelf at opening."""

from collections.abc import Sequence

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.models.papers.newsvendor.exact import ExactProfit
from oracles.models.papers.newsvendor.kernel import earnings
from oracles.models.papers.newsvendor.shop import Shop
from oracles.problem import Evidence, Exact, Floats, Objective, Plans, Problem
from oracles.streams import Block
from oracles.views import Chart, Series, View

_MOST_LISTED = 5


class Newsvendor(Problem):
    objective = Objective("Profit", output=0, maximise=True, unit="a day")
    output_count = 1

    def __init__(self, shop: Shop) -> None:
        self._shop = shop
        self.domain = Domain(
            tuple(
                Variable(f"Product {j}", 0, shop.most_stock, natural_low=True, natural_high=True)
                for j in range(1, shop.products + 1)
            )
        )

    def simulate(self, plans: Plans, block: Block) -> Floats:
        shop, key = self._shop, np.uint64(block.key)
        customers = shop.fewest_customers, shop.most_customers
        out = earnings(plans, shop.appeals, shop.margins, *customers, key, block.start, block.count)
        out -= shop.stocking_cost * plans.sum(axis=1)[:, None, None]
        return out

    def fixed_start(self) -> Plan:
        return (self._shop.first_stock,) * self._shop.products

    def describe(self, plan: Plan) -> str:
        stocked = [f"{units} of product {j}" for j, units in enumerate(plan, 1) if units]
        if len(stocked) > _MOST_LISTED:
            return f"Stock {sum(plan)} units, spread over {len(stocked)} products"
        return f"Stock {', '.join(stocked) or 'nothing'}"

    def views(self, evidence: Evidence) -> Sequence[View]:
        bars = Series("Stock", range(1, len(evidence.plan) + 1), evidence.plan, "bars")
        return [Chart("Stock at opening", "Product", "Units", [bars])]

    def exact(self) -> Exact:
        return ExactProfit(self._shop)
