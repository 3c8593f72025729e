"""The study-file keys of this model."""

from collections.abc import Iterable, Mapping
from typing import Literal, get_args

from pydantic import field_validator

from oracles.models.inventory.durations import Duration, tidy_duration
from oracles.settings import Settings, setting

MOST_UNITS = 10**12
"""Keeps every stock level a whole number in the kernel's double-precision arithmetic."""

LONGEST_TIME = 1_000
"""The most periods in a lead time or between two reviews."""

SERVICE_KEYS = ("min_fill_rate", "max_stockout_rate", "min_cycle_service_level")
TIME_KEYS = ("lead_time", "review_period", "shelf_life")
"""The settings that may have a unit of time."""

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

_DAY_NAMES = ("mondays", "tuesdays", "wednesdays", "thursdays", "fridays", "saturdays", "sundays")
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
    period: Literal["day", "week", "month"] | None = setting(
        None,
        "Demand is per",
        "Needed only where the demand has no dates, so that times can have units.",
        group="Demand",
        advanced=True,
    )
    min_fill_rate: float | None = setting(
        None,
        "Fill rate at least",
        "The share of demand that must be met at once from stock.",
        essential=True,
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
    min_cycle_service_level: float | None = setting(
        None,
        "Cycle service level at least",
        "The share of cycles, from one delivery to the next, in which all demand must be met.",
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
        essential=True,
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
        essential=True,
        group="Costs",
        ge=1e-9,
        le=_MOST_COST,
    )
    yearly_holding_rate: float | None = setting(
        None,
        "Yearly holding rate",
        "Instead of a holding cost: the share of a unit's cost that holding it for a year costs.",
        group="Costs",
        editor="percent",
        ge=1e-6,
        le=3,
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
    lead_time: Duration = setting(
        0,
        "Lead time",
        "From placing an order to its arrival. It may have a unit, as in 10 days or 2 weeks.",
        symbol="L",
        unit="periods",
        group="Supply",
        editor="duration",
        essential=True,
    )
    lead_times: tuple[Duration, ...] = setting(
        (),
        "Varying lead times",
        "Instead of one lead time: those of past orders, such as 2, 2, 3, 5. Each order takes one "
        "of them at random.",
        unit="periods",
        group="Supply",
        editor="duration",
        advanced=True,
    )
    review_period: Duration = setting(
        1,
        "Review period",
        "The time from one chance to order to the next. It may have a unit, as in 2 weeks.",
        symbol="R",
        unit="periods",
        group="Supply",
        editor="duration",
    )
    order_days: tuple[Weekday, ...] = setting(
        (),
        "Order days",
        "Instead of a review period, for daily demand: the weekdays on which you order.",
        group="Supply",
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
    shelf_life: Duration | None = setting(
        None,
        "Shelf life",
        "How long a unit can be sold after it arrives, such as 2 days. The oldest are sold first.",
        unit="periods",
        group="Shelf life",
        editor="duration",
    )
    waste_cost: float = setting(
        0,
        "Cost of waste",
        "Paid for each unit thrown away, on top of the cost of a unit.",
        unit="per unit",
        group="Shelf life",
        ge=0,
        le=_MOST_COST,
    )
    max_waste_rate: float | None = setting(
        None,
        "Waste at most",
        "The share of the units bought that may be thrown away.",
        group="Shelf life",
        editor="percent",
        gt=0,
        lt=1,
    )
    on_hand: float | None = setting(
        None,
        "On hand",
        "The units in stock now, less any that are owed. With it, the plan says what to order.",
        unit="units",
        group="Stock today",
        ge=-MOST_UNITS,
        le=MOST_UNITS,
    )
    on_order: float | None = setting(
        None,
        "On order",
        "The units that are ordered and have not yet arrived.",
        unit="units",
        group="Stock today",
        ge=0,
        le=MOST_UNITS,
    )
    unit_space: float = setting(
        1,
        "Space of a unit",
        "For a catalogue with a cap on space, in the same measure as the cap.",
        group="Supply",
        advanced=True,
        ge=0,
        le=_MOST_COST,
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
        "The periods simulated before measuring. Left out, 100 or as many as the item needs.",
        unit="periods",
        group="Simulation",
        advanced=True,
        ge=0,
        le=_MOST_PERIODS,
    )
    measured_periods: int | None = setting(
        None,
        "Measured",
        "The periods measured in each replication. Left out, 30 or as many as the item needs.",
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

    @field_validator("lead_time", "review_period", mode="before")
    @classmethod
    def _time(cls, value: object) -> Duration:
        return tidy_duration(value, LONGEST_TIME)

    @field_validator("shelf_life", mode="before")
    @classmethod
    def _time_or_none(cls, value: object) -> Duration | None:
        return None if value is None else tidy_duration(value, _MOST_PERIODS)

    @field_validator("lead_times", mode="before")
    @classmethod
    def _times(cls, value: object) -> object:
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            return value
        return [tidy_duration(time, LONGEST_TIME) for time in value]

    @field_validator("order_days", mode="before")
    @classmethod
    def _any_spelling_of_weekdays(cls, value: object) -> object:
        value = value.replace(",", " ").split() if isinstance(value, str) else value
        return [_weekday(day) for day in value] if isinstance(value, list | tuple) else value

    def unused(self) -> frozenset[str]:
        replaced = {
            "lead_time": self.lead_times,
            "review_period": self.order_days,
            "holding_cost": self.yearly_holding_rate,
            "waste_cost": self.shelf_life is None,
            "max_waste_rate": self.shelf_life is None,
        }
        return frozenset(key for key, idle in replaced.items() if idle)

    def advice(self) -> Mapping[str, str]:
        advice = {}
        if self.lost_sales and self.shortage_cost < self.unit_cost and not self.yearly_holding_rate:
            advice["shortage_cost"] = (
                "A lost sale saves the cost of a unit, so running short looks like a gain. "
                "Enter the selling price here, or set the cost of a unit to 0."
            )
        longest = max(0 if isinstance(t, str) else t for t in self.lead_times or [self.lead_time])
        if self.warm_up_periods is not None and self.warm_up_periods <= longest:
            advice["warm_up_periods"] = (
                "A replication starts with nothing on order, so a warm-up no longer than the lead "
                "time makes service look better than it is."
            )
        return advice


def _weekday(name: object) -> object:
    start = str(name).strip(" .").casefold()
    pairs = zip(WEEKDAYS, _DAY_NAMES, strict=True)
    return next((day for day, full in pairs if len(start) > 1 and full.startswith(start)), name)
