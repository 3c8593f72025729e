"""The study-file keys of this model."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import Field, field_validator

from oracles.settings import Settings, setting

MOST_UNITS = 10**12
"""Keeps every stock level a whole number in the kernel's double-precision arithmetic."""

_LONGEST_LEAD = 1_000
_MOST_PERIODS = 100_000
_MOST_COST = 1e12
_RANGE_HINT = "The lowest and highest value to try. Left out, they are worked out from the demand."


class InventorySettings(Settings):
    lost_sales: bool = setting(
        False,
        "Unmet demand is lost",
        "Customers who find no stock go elsewhere. Otherwise they wait for the next delivery.",
        group="Demand",
    )
    min_fill_rate: float | None = setting(
        None,
        "Fill rate at least",
        "The share of demand that must be met at once from stock.",
        group="Targets",
        editor="percent",
        gt=0,
        lt=1,
    )
    max_stockout_rate: float | None = setting(
        None,
        "Stockout rate at most",
        "The share of periods that may end with demand unmet.",
        group="Targets",
        editor="percent",
        gt=0,
        lt=1,
    )
    fixed_cost: float = setting(
        32,
        "Cost of an order",
        "Paid for each order, whatever its size.",
        symbol="K",
        unit="per order",
        group="Costs",
        ge=0,
        le=_MOST_COST,
    )
    unit_cost: float = setting(
        0,
        "Cost of a unit",
        "Paid for each unit ordered.",
        symbol="c",
        unit="per unit",
        group="Costs",
        ge=0,
        le=_MOST_COST,
    )
    holding_cost: float = setting(
        1,
        "Holding cost",
        "Paid for each unit in stock at the end of a period.",
        symbol="h",
        unit="per unit and period",
        group="Costs",
        ge=1e-9,
        le=_MOST_COST,
    )
    shortage_cost: float = setting(
        0,
        "Shortage cost",
        "Paid for each unit owed at the end of a period or, with lost sales, for each unit lost.",
        symbol="p",
        unit="per unit",
        group="Costs",
        ge=0,
        le=_MOST_COST,
    )
    lead_time: int = setting(
        0,
        "Lead time",
        "Periods from placing an order to its arrival. With 0 it arrives at once.",
        symbol="L",
        unit="periods",
        group="Supply",
        ge=0,
        le=_LONGEST_LEAD,
    )
    lead_times: tuple[Annotated[int, Field(ge=0, le=_LONGEST_LEAD)], ...] = setting(
        (),
        "Varying lead times",
        "Instead of one lead time: those of past orders, such as 2, 2, 3, 5. Each order takes one "
        "of them at random.",
        unit="periods",
        group="Supply",
        advanced=True,
    )
    order_multiple: int = setting(
        1,
        "Order multiple",
        "Orders are rounded up to whole packs of this size.",
        unit="units",
        group="Supply",
        advanced=True,
        ge=1,
        le=10**9,
    )
    min_order: int = setting(
        1,
        "Minimum order",
        "A smaller order is raised to this size.",
        unit="units",
        group="Supply",
        advanced=True,
        ge=0,
        le=10**9,
    )
    reorder_point: tuple[int, int] | None = setting(
        None, "Reorder point", _RANGE_HINT, symbol="s", group="Search ranges", advanced=True
    )
    order_up_to: tuple[int, int] | None = setting(
        None, "Order-up-to level", _RANGE_HINT, symbol="S", group="Search ranges", advanced=True
    )
    warm_up_periods: int | None = setting(
        None,
        "Warm-up",
        "Periods simulated before measuring starts. Left out, 100 or as many as the item needs.",
        unit="periods",
        group="Simulation",
        advanced=True,
        ge=0,
        le=_MOST_PERIODS,
    )
    measured_periods: int | None = setting(
        None,
        "Measured",
        "Periods measured in each replication. Left out, 30 or as many as the item needs.",
        unit="periods",
        group="Simulation",
        advanced=True,
        ge=1,
        le=_MOST_PERIODS,
    )

    @field_validator("reorder_point", "order_up_to")
    @classmethod
    def _range_in_order(cls, ends: tuple[int, int] | None) -> tuple[int, int] | None:
        if ends is not None and not -MOST_UNITS <= ends[0] <= ends[1] <= MOST_UNITS:
            raise ValueError(f"this must be [lowest, highest], within ±{MOST_UNITS:,}")
        return ends

    def unused(self) -> frozenset[str]:
        return frozenset({"lead_time"} if self.lead_times else ())

    def advice(self) -> Mapping[str, str]:
        advice = {}
        if self.lost_sales and self.shortage_cost < self.unit_cost:
            advice["shortage_cost"] = (
                "A lost sale saves the cost of a unit, so running short looks like a gain. "
                "Enter the selling price here, or set the cost of a unit to 0."
            )
        longest = max(self.lead_times, default=self.lead_time)
        if self.warm_up_periods is not None and self.warm_up_periods <= longest:
            advice["warm_up_periods"] = (
                "A replication starts with nothing on order, so a warm-up no longer than the lead "
                "time makes service look better than it is."
            )
        return advice
