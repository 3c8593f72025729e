"""The inventory model, with the table that its demand comes from."""

from typing import ClassVar, Self

from app.data import read_demand
from app.data.sources import DemandSource
from oracles.errors import InputError
from oracles.models.inventory.settings import InventorySettings
from oracles.problem import Problem
from oracles.settings import Settings, setting
from oracles.settings.problem import Inputs, ProblemSettings


class _Demand(Settings):
    """A class of its own, so that forms ask for the table first."""

    demand: DemandSource = setting(
        DemandSource(poisson=25),
        "Demand",
        "A sales history, or a mean demand per period.",
        group="Demand",
    )


class InventoryWithDemand(InventorySettings, _Demand, ProblemSettings):
    name: ClassVar[str] = "inventory"
    title: ClassVar[str] = "Inventory: when and how much to order"
    summary: ClassVar[str] = "The cheapest reorder point and order-up-to level for one item."

    @classmethod
    def starter(cls) -> Self:
        return cls(lead_time=2, fixed_cost=50, holding_cost=0.2, min_fill_rate=0.95)

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.inventory.model import Inventory

        if self.min_fill_rate is None and self.max_stockout_rate is None and not self.shortage_cost:
            raise InputError(
                "With no target and no shortage cost, the cheapest plan is to hold no stock. "
                "Set min_fill_rate, max_stockout_rate or shortage_cost."
            )
        return Inventory(self, self.demand.poisson or inputs.read(read_demand, self.demand))
