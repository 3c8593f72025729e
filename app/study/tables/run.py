"""The [run] table: how long to search, and how sure to be."""

from oracles.settings import Settings, setting

_MOST_UNASKED = 200_000


class RunSettings(Settings):
    budget: int | None = setting(
        None,
        "Budget",
        "Simulations in all, including the final check. Left empty, the search stops when more "
        "would change little, and at 200,000 at the latest.",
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

    @property
    def most_replications(self) -> int:
        return self.budget or _MOST_UNASKED
