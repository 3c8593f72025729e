"""An item: its demand, supply, costs and targets, and the scales that follow from them."""

import math
from dataclasses import dataclass
from typing import Self

from oracles.errors import InputError
from oracles.histories import DemandHistory
from oracles.models.inventory.renewal.distribution import Distribution
from oracles.models.inventory.settings import InventorySettings
from oracles.models.inventory.terms import Terms

_MOST_DEMAND = 10**9
_LEAST_MEAN_DEMAND = 1e-6


@dataclass(frozen=True, eq=False)
class Item:
    settings: InventorySettings
    terms: Terms
    demand: Distribution
    lead: Distribution
    """Of the whole periods in a lead time."""

    @classmethod
    def of(cls, settings: InventorySettings, sales: DemandHistory | float) -> Self:
        """A number is the mean of Poisson demand."""
        if isinstance(sales, DemandHistory):
            _check(sales)
            demand = Distribution.observed(sales.quantities)
        else:
            demand = Distribution.poisson(sales)
        if demand.mean < _LEAST_MEAN_DEMAND:
            raise InputError("The mean demand is under one unit in a million periods.")
        terms = Terms.of(settings, sales.period if isinstance(sales, DemandHistory) else "period")
        return cls(settings, terms, demand, Distribution.observed(terms.whole_leads))

    @property
    def smallest_order(self) -> int:
        return self.terms.smallest_order

    @property
    def economic_order(self) -> float:
        return self.terms.economic_order(self.demand.mean)

    @property
    def undershoot(self) -> float:
        """Roughly how far below s the position has fallen when an order is placed."""
        return (
            self.demand.variance / self.demand.mean + self.terms.longest_wait * self.demand.mean
        ) / 2

    @property
    def stockout_rate_worth_having(self) -> float:
        """The stockout rate at which one more unit of stock just pays for itself; 1 if never."""
        costs = self.terms
        loss = costs.shortage_cost - (costs.unit_cost if costs.lost_sales else 0.0)
        return max(costs.holding_cost / (costs.holding_cost + max(loss, 0.0)), 1e-12)

    @property
    def share_in_stock(self) -> float:
        """Roughly the share of the time that the best plan has stock."""
        return max(
            self.settings.min_fill_rate or 0.0,
            self.settings.min_cycle_service_level or 0.0,
            1 - (self.settings.max_stockout_rate or 1.0),
            1 - self.stockout_rate_worth_having,
            1e-6,
        )

    @property
    def likely_order(self) -> float:
        """The EOQ with planned backorders, which grows as less of each cycle is spent in stock."""
        if self.settings.lost_sales:
            return self.economic_order
        share, costs = self.share_in_stock, self.terms
        slope = share**2 + (1 - share) ** 2 * costs.shortage_cost / costs.holding_cost
        return self.economic_order / math.sqrt(slope)

    @property
    def likely_cycle(self) -> float:
        """Roughly the periods between orders."""
        by_size = max(self.likely_order, self.smallest_order, 2) / self.demand.mean
        return max(by_size, 1 / self.demand.chance_of_any, self.terms.longest_wait)

    def demand_during_lead(self, and_review: bool = False) -> tuple[float, float]:
        """The mean and standard deviation of demand over a lead time, and until the next review."""
        periods = self.terms.mean_lead + and_review * self.terms.longest_wait
        variance = periods * self.demand.variance + self.demand.mean**2 * self.lead.variance
        return periods * self.demand.mean, math.sqrt(variance)


def _check(history: DemandHistory) -> None:
    name = f'"{history.item}"' if history.item else "The item"
    if not len(history.quantities):
        raise InputError(
            f"{name} has no {history.period} with a value, so there is nothing to plan."
        )
    if history.quantities.min() < 0:
        raise InputError(f"{name} has a negative demand, {history.quantities.min():,}.")
    if not history.quantities.any():
        raise InputError(
            f"{name} was never sold in this history, so there is no demand to plan for."
        )
    if history.quantities.max() > _MOST_DEMAND:
        raise InputError(
            f"{name} has a demand of {history.quantities.max():,} in one {history.period}, above "
            f"the limit of {_MOST_DEMAND:,}. Count it in larger units."
        )
