"""Where a study's data comes from, and the choices made in reading it."""

from oracles.settings import Settings, setting


class DemandSource(Settings):
    file: str | None = setting(None, "File", "The table that holds the demand.", editor="file")
    column: str | None = setting(None, "Quantity column", "The column with the units sold.")
    item: str | None = setting(None, "Item", "Which item to plan, when the table has several.")
    poisson: float | None = setting(
        None, "Mean demand", "Instead of a file: Poisson demand with this mean.", gt=0, le=1e6
    )


class CallSource(Settings):
    file: str = setting(..., "File", "The table that holds the calls.", editor="file")
    day_starts: str | None = setting(
        None, "Day starts", "When the working day starts, if it runs past midnight.", editor="time"
    )
