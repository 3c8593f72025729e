"""The [run] table: how long to search, and how sure to be."""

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
