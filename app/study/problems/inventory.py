"""The inventory model, with the table that its demand comes from."""

from typing import TYPE_CHECKING, ClassVar, Self

from app.data import read_demand
from app.data.sources import DemandSource
from oracles.errors import InputError
from oracles.histories import DemandHistory
from oracles.models.inventory.settings import SERVICE_KEYS, InventorySettings
from oracles.problem import Problem
from oracles.settings import Settings, setting
from oracles.settings.problem import Inputs, ProblemSettings

if TYPE_CHECKING:
    from oracles.models.inventory.model import Inventory


class _Demand(Settings):
    """A class of its own, so that forms ask for the table first."""

    demand: DemandSource = setting(
        DemandSource(poisson=25),
        "Demand",
        "A sales history, or a mean demand per period.",
        group="Demand",
        essential=True,
    )


class InventoryWithDemand(InventorySettings, _Demand, ProblemSettings):
    name: ClassVar[str] = "inventory"
    title: ClassVar[str] = "Inventory: when and how much to order"
    summary: ClassVar[str] = "The cheapest reorder point and order-up-to level for each item."
    replication: ClassVar[str] = "simulation"

    @classmethod
    def starter(cls) -> Self:
        return cls(lead_time=2, fixed_cost=50, holding_cost=0.2, min_fill_rate=0.95)

    def require_a_target(self) -> None:
        if not (self.shortage_cost or any(getattr(self, key) for key in SERVICE_KEYS)):
            raise InputError(
                "With no target and no shortage cost, the cheapest plan is to hold no stock. "
                "Set min_fill_rate, max_stockout_rate, min_cycle_service_level or shortage_cost."
            )

    def build(self, inputs: Inputs) -> Problem:
        self.require_a_target()
        return self.problem_for(self.demand.poisson or inputs.read(read_demand, self.demand))

    def problem_for(self, sales: DemandHistory | float) -> "Inventory":
        """A number is the mean of Poisson demand."""
        from app.study.problems.history_cautions import since_launch
        from oracles.models.inventory.model import Inventory

        if not isinstance(sales, DemandHistory):
            return Inventory(self, sales)
        history, cautions = since_launch(sales)
        return Inventory(self, history, cautions)
