"""The keys for service targets."""

from typing import Literal

from oracles.models.staffing.settings.limits import LONGEST_MEAN_SECONDS
from oracles.settings import Settings, setting

Scope = Literal["interval", "day"]

_SCOPE_HINT = "Whether the target holds in every interval, or over the day as a whole."


class TargetSettings(Settings):
    min_service_level: float | None = setting(
        None,
        "Service level at least",
        "The share of calls to be answered in time.",
        essential=True,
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
        essential=True,
        group="Targets",
        ge=0,
        le=LONGEST_MEAN_SECONDS,
    )
    service_level_scope: Scope = setting(
        "interval", "Service level per", _SCOPE_HINT, group="Targets"
    )
    abandons_left_out: Literal["none", "short", "all"] = setting(
        "none",
        "Abandons left out",
        "Which callers who hang up do not count against the service level.",
        group="Targets",
    )
    short_abandon_seconds: float | None = setting(
        None,
        "Short abandon within",
        "The longest wait of a short abandon. Left empty, the time to answer within.",
        unit="s",
        group="Targets",
        ge=0,
        le=LONGEST_MEAN_SECONDS,
    )
    min_days_on_target: float | None = setting(
        None,
        "Days on target at least",
        "The share of single days that reach the service level over the whole day: 90% is nine "
        "days in ten.",
        group="Targets",
        editor="percent",
        gt=0,
        lt=1,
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
