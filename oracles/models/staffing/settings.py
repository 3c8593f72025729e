"""The study-file keys of this model."""

from typing import Literal, Self

from pydantic import field_validator, model_validator

from oracles.models.staffing.shift import MOST_HEADS, Shift
from oracles.models.staffing.working_day import minutes_until
from oracles.settings import Settings, setting
from oracles.times_of_day import minute_of, tidy_time

Scope = Literal["interval", "day"]

LONGEST_MEAN_SECONDS = 4 * 3600
_SCOPE_HINT = "Whether the target holds in every interval, or over the day as a whole."


class StaffingSettings(Settings):
    opens: str | None = setting(
        None, "Opens", "Left empty, when the calls begin.", group="Calls", editor="time"
    )
    closes: str | None = setting(
        None,
        "Closes",
        "It may be past midnight; the opening time again means 24 hours. "
        "Left empty, when the calls end.",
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
        "Talk and wrap-up time of a call. Left empty, it comes from the call log.",
        unit="s",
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

    min_service_level: float | None = setting(
        None,
        "Service level at least",
        "The share of calls to be answered in time.",
        group="Targets",
        editor="percent",
        gt=0,
        lt=1,
    )
    answer_seconds: float = setting(
        20,
        "Answered within",
        "The longest wait that counts as in time.",
        unit="s",
        group="Targets",
        ge=0,
        le=LONGEST_MEAN_SECONDS,
    )
    service_level_scope: Scope = setting(
        "interval", "Service level per", _SCOPE_HINT, group="Targets"
    )
    max_abandoned: float | None = setting(
        None,
        "Abandoned at most",
        "The share of callers who may hang up unanswered.",
        group="Targets",
        editor="percent",
        gt=0,
        lt=1,
    )
    abandoned_scope: Scope = setting("day", "Abandoned per", _SCOPE_HINT, group="Targets")
    max_mean_wait_seconds: float | None = setting(
        None,
        "Mean wait at most",
        "The average wait of all callers, until they are answered or hang up.",
        unit="s",
        group="Targets",
        gt=0,
    )
    mean_wait_scope: Scope = setting("day", "Mean wait per", _SCOPE_HINT, group="Targets")
    max_occupancy: float | None = setting(
        None,
        "Occupancy at most",
        "The share of their time on duty that agents may spend on calls.",
        group="Targets",
        editor="percent",
        ge=0.05,
        lt=1,
    )
    occupancy_scope: Scope = setting("day", "Occupancy per", _SCOPE_HINT, group="Targets")

    wage: float = setting(
        1, "Wage", "At 1, the cost is the paid hours.", unit="per hour", group="Agents", gt=0
    )
    shrinkage: float = setting(
        0,
        "Shrinkage",
        "The share of scheduled people who are away from the phones: absence, training, meetings.",
        group="Agents",
        editor="percent",
        ge=0,
        le=0.9,
    )
    min_heads: int = setting(
        0,
        "People at least",
        "The fewest people scheduled at any time.",
        group="Agents",
        advanced=True,
        ge=0,
        le=MOST_HEADS,
    )
    max_heads: int | None = setting(
        None,
        "People at most",
        "The most people scheduled at any time, such as the number of seats.",
        group="Agents",
        advanced=True,
        ge=1,
        le=MOST_HEADS,
    )
    shifts: tuple[Shift, ...] = setting(
        (),
        "Shifts",
        "The shifts on offer. Without any, each interval is staffed on its own.",
        group="Agents",
        max_length=500,
    )
    paid_breaks: bool = setting(
        False, "Breaks are paid", "Whether the breaks in a shift count as paid.", group="Agents"
    )

    _tidy_hours = field_validator("opens", "closes", mode="before")(tidy_time)

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if not (self.min_service_level or self.max_abandoned or self.max_mean_wait_seconds):
            raise ValueError(
                "the callers need a target: set min_service_level, max_abandoned "
                "or max_mean_wait_seconds"
            )
        return self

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

    @model_validator(mode="after")
    def _people_make_sense(self) -> Self:
        if self.max_heads is not None and self.max_heads < self.min_heads:
            raise ValueError("max_heads is below min_heads")
        labels = [shift.label for shift in self.shifts]
        if repeated := next((label for label in labels if labels.count(label) > 1), None):
            raise ValueError(f'two shifts are called "{repeated}": give each its own name')
        return self

    def unused(self) -> frozenset[str]:
        has_effect = {
            "handle_sd_seconds": self.handle_distribution == "lognormal",
            "patience_seconds": self.patience_distribution == "exponential",
            "service_level_scope": self.min_service_level,
            "abandoned_scope": self.max_abandoned,
            "mean_wait_scope": self.max_mean_wait_seconds,
            "occupancy_scope": self.max_occupancy,
            "paid_breaks": self.shifts,
        }
        return frozenset(key for key, effect in has_effect.items() if not effect)
