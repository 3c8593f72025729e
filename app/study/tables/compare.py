"""The [compare] table."""

from typing import Self

from pydantic import model_validator

from oracles.settings import Settings, setting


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
