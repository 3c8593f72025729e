"""The keys for the working day and its callers."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from oracles.models.staffing.settings.limits import LONGEST_MEAN_SECONDS, MOST_CHATS_AT_ONCE
from oracles.models.staffing.working_day import minutes_until
from oracles.settings import Settings, setting
from oracles.times_of_day import minute_of, tidy_time


class CallSettings(Settings):
    opens: str | None = setting(
        None,
        "Opens",
        "Left empty, when the calls begin.",
        essential=True,
        group="Calls",
        editor="time",
    )
    closes: str | None = setting(
        None,
        "Closes",
        "It may be past midnight; the opening time again means 24 hours. "
        "Left empty, when the calls end.",
        essential=True,
        group="Calls",
        editor="time",
    )
    interval_minutes: int = setting(
        30,
        "Interval",
        "The day is planned and judged in intervals of this length.",
        unit="min",
        group="Calls",
        ge=5,
        le=1440,
    )
    day_variation: float = setting(
        0,
        "Forecast error",
        "For a forecast: how far a whole day's volume typically strays from it "
        "(one standard deviation).",
        group="Calls",
        advanced=True,
        editor="percent",
        ge=0,
        le=1,
    )

    handle_seconds: float | None = setting(
        None,
        "Mean handle time",
        "Talk and wrap-up time of a call. Left empty, it comes from the table of calls.",
        unit="s",
        essential=True,
        group="Callers",
        ge=1,
        le=LONGEST_MEAN_SECONDS,
    )
    handle_distribution: Literal["exponential", "lognormal", "observed"] = setting(
        "exponential",
        "Handle times",
        "How handle times vary. Observed times come from a call log, scaled to any mean you give.",
        group="Callers",
    )
    handle_sd_seconds: float | None = setting(
        None,
        "Spread of handle times",
        "The standard deviation of lognormal handle times. Left empty, it comes from the call log.",
        unit="s",
        group="Callers",
        ge=0,
        le=LONGEST_MEAN_SECONDS,
    )
    patience_seconds: float | None = setting(
        None,
        "Mean patience",
        "How long a caller will wait before hanging up. Left empty, it comes from the call log; "
        "without a log, nobody hangs up.",
        unit="s",
        essential=True,
        group="Callers",
        ge=1,
        le=LONGEST_MEAN_SECONDS,
    )
    patience_distribution: Literal["exponential", "observed", "none"] = setting(
        "exponential",
        "Patience",
        "How patience varies. Observed patience comes from a call log; none means that nobody "
        "hangs up.",
        group="Callers",
    )
    redial_share: float = setting(
        0,
        "Call again",
        "The share of those who hang up that try again later. A history of calls already holds "
        "the second tries that were made then.",
        group="Chats and redials",
        editor="percent",
        ge=0,
        le=0.9,
    )
    redial_minutes: float = setting(
        10,
        "Call again after",
        "The mean time from hanging up to trying again.",
        unit="min",
        group="Chats and redials",
        gt=0,
        le=1440,
    )
    chats_at_once: int = setting(
        1,
        "Chats at once",
        "How many conversations an agent may hold at the same time; 1 for calls.",
        group="Chats and redials",
        ge=1,
        le=MOST_CHATS_AT_ONCE,
    )
    chat_slowdown: float = setting(
        0.3,
        "Slowdown for each further chat",
        "At 30%, chats take 1.3 times the handle time while an agent holds two, and 1.6 times "
        "with three.",
        group="Chats and redials",
        editor="percent",
        ge=0,
        le=1,
    )

    _tidy_hours = field_validator("opens", "closes", mode="before")(tidy_time)

    @model_validator(mode="after")
    def _whole_intervals(self) -> Self:
        if self.opens and self.closes:
            minutes = minutes_until(minute_of(self.opens), minute_of(self.closes))
            if minutes % self.interval_minutes:
                raise ValueError(
                    f"{self.opens} to {self.closes} is not a whole number of "
                    f"{self.interval_minutes}-minute intervals: change opens, closes "
                    "or interval_minutes"
                )
        return self
