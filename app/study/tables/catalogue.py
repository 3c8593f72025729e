"""The [catalogue] table."""

from typing import Any

from pydantic import field_validator

from app.data.sources import ItemSource
from oracles.settings import Settings, setting

_COLUMNS = "Values from columns"
_TODAY = "Stock today"
_OWN_VALUE = "The column with each item's own value. Left out, all items use the study's."


def _column(title: str, hint: str = _OWN_VALUE, group: str = _COLUMNS) -> Any:
    return setting(None, f"{title} column", hint, group=group, min_length=1)


class CatalogueSettings(Settings):
    """A key that is also an inventory setting names the column that gives it item by item."""

    min_overall_fill_rate: float | None = setting(
        None,
        "Overall fill rate at least",
        "One target for all units of all items, met with stock where it buys most service. The "
        "problem's own fill rate is then a floor for each item.",
        essential=True,
        group="All items together",
        editor="percent",
        gt=0,
        lt=1,
    )
    max_stock_value: float | None = setting(
        None,
        "Stock value at most",
        "With an overall fill rate: a cap on the average stock on hand, at its unit cost.",
        group="Caps",
        gt=0,
    )
    max_space: float | None = setting(
        None,
        "Space at most",
        "With an overall fill rate: a cap on the space of all items at their highest levels.",
        group="Caps",
        gt=0,
    )
    leave_out: tuple[str, ...] = setting(
        (),
        "Leave out",
        "The names of items that are no products, or need no plan.",
        group="Left out",
    )
    item_table: ItemSource | None = setting(
        None,
        "Second table",
        "A table with a row for each item, such as a stock list. If there is one, the columns "
        "named here are looked for in it first.",
        group=_TODAY,
    )
    on_hand: str | None = _column("On hand", "The units in stock now, less any owed.", _TODAY)
    on_order: str | None = _column("On order", "The units ordered that have not arrived.", _TODAY)
    fixed_cost: str | None = _column("Order cost")
    unit_cost: str | None = _column("Unit cost")
    holding_cost: str | None = _column("Holding cost")
    shortage_cost: str | None = _column("Shortage cost")
    lead_time: str | None = _column("Lead time")
    review_period: str | None = _column("Review period")
    min_fill_rate: str | None = _column("Fill rate")
    max_stockout_rate: str | None = _column("Stockout rate")
    min_cycle_service_level: str | None = _column("Cycle service level")
    order_multiple: str | None = _column("Order multiple")
    min_order: str | None = _column("Minimum order")
    shelf_life: str | None = _column("Shelf life")
    waste_cost: str | None = _column("Waste cost")
    unit_space: str | None = _column("Unit space")

    @field_validator("leave_out", mode="before")
    @classmethod
    def _item_numbers_are_names(cls, value: object) -> object:
        if not isinstance(value, list | tuple):
            return value
        return [str(name) if type(name) is int else name for name in value]

    @classmethod
    def column_keys(cls) -> list[str]:
        return [key for key, field in cls.model_fields.items() if field.annotation == str | None]

    @property
    def columns(self) -> dict[str, str]:
        """By inventory setting, the column that gives it."""
        return {key: value for key, value in self if isinstance(value, str)}

    @property
    def left_out(self) -> frozenset[str]:
        """The names in `leave_out`, stripped and in lower case."""
        return frozenset(name.strip().casefold() for name in self.leave_out)

    def unused(self) -> frozenset[str]:
        caps = {"max_stock_value": self.max_stock_value, "max_space": self.max_space}
        idle = (key for key, cap in caps.items() if not (cap or self.min_overall_fill_rate))
        return frozenset(idle)
