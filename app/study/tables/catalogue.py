"""The [catalogue] table."""

from typing import Any

from oracles.settings import Settings, setting


def _column(title: str, advanced: bool = False) -> Any:
    hint = "The column with each item's own value. Left out, all items use the study's."
    return setting(None, f"{title} column", hint, advanced=advanced, min_length=1)


class CatalogueSettings(Settings):
    """Each key is an inventory setting, and names the column that gives it item by item."""

    fixed_cost: str | None = _column("Order cost")
    unit_cost: str | None = _column("Unit cost")
    holding_cost: str | None = _column("Holding cost")
    shortage_cost: str | None = _column("Shortage cost")
    lead_time: str | None = _column("Lead time")
    min_fill_rate: str | None = _column("Fill rate")
    max_stockout_rate: str | None = _column("Stockout rate")
    order_multiple: str | None = _column("Order multiple", advanced=True)
    min_order: str | None = _column("Minimum order", advanced=True)
