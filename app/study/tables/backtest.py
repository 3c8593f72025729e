"""The [backtest] table: which past dates to plan again from what was known before them."""

from app.study.tables.dates import Date
from oracles.settings import Settings, setting


class BacktestSettings(Settings):
    start: Date | None = setting(
        None,
        "First date",
        "The first past date to plan. Left out, the last round ends where the history does.",
    )
    rounds: int | None = setting(
        None,
        "Rounds",
        "How many times to plan, one horizon after another. Left out, the rounds run from the "
        "first date to the end of the history, or there are a few.",
        ge=1,
        le=520,
    )
    periods: int | None = setting(
        None,
        "Length of a round",
        "How far each round plans. Left out, as far as the horizon does.",
        ge=1,
        le=366,
    )
