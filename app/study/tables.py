"""The tables of a study file besides [problem] and [solver]."""

from typing import Any, Self

from pydantic import model_validator

from oracles.settings import Settings, setting


class RunSettings(Settings):
    budget: int = setting(
        200_000,
        "Budget",
        "Simulated replications in all, including the final check. More gives a surer answer.",
        unit="replications",
        ge=1,
        le=10**12,
    )
    confidence: float = setting(
        0.95,
        "Confidence",
        "How sure you want to be that a recommended plan meets its targets.",
        editor="percent",
        ge=0.5,
        le=0.9999,
    )
    seed: int = setting(
        1, "Seed", "The same seed gives the same result.", advanced=True, ge=0, lt=2**63
    )
    max_seconds: float | None = setting(
        None,
        "Time limit",
        "Finish in about this time, even with budget left.",
        unit="seconds",
        advanced=True,
        gt=0,
    )


class CompareSettings(Settings):
    solvers: tuple[str, ...] = setting((), "Solvers", "The solvers to compare, by name.")
    runs: int = setting(
        20, "Runs", "Independent runs of each solver, all on the same seeds.", ge=1, le=10_000
    )
    vary: str | None = setting(
        None, "Vary", "A setting of the study's own solver to try at several values, such as delta."
    )
    values: tuple[int | float | bool | str, ...] = setting(
        (), "Values", "The values to try for that setting.", max_length=50
    )
    tolerance: float = setting(
        0.01,
        "Counts as solved within",
        "A run is solved once it holds a feasible plan this close to the optimum.",
        editor="percent",
        advanced=True,
        ge=0,
        le=1,
    )

    @model_validator(mode="after")
    def _vary_has_values(self) -> Self:
        if bool(self.vary) != bool(self.values):
            raise ValueError('vary and values go together: vary = "delta", values = [0.1, 0.4]')
        return self


class SweepSettings(Settings):
    start: float = setting(..., "From", "The first value of the setting.")
    stop: float = setting(..., "To", "The last value of the setting.")
    points: int = setting(6, "Points", "How many evenly spaced values to plan for.", ge=2, le=200)
    # Last, because from here on the name hides the function.
    setting: str = setting(..., "Setting", "The setting to sweep, such as min_fill_rate.")

    @model_validator(mode="after")
    def _ends_differ(self) -> Self:
        if self.start == self.stop:
            raise ValueError("start and stop must differ")
        return self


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


TABLES: dict[str, type[Settings]] = {
    "compare": CompareSettings,
    "sweep": SweepSettings,
    "catalogue": CatalogueSettings,
}
"""The optional tables, which a study holds in `Study.tables`."""
