"""The keys of a staffing study, but for where its calls come from."""

from typing import Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from oracles.models.staffing.settings.calls import CallSettings
from oracles.models.staffing.settings.limits import (
    MOST_HEADS,
    MOST_QUEUES,
    MOST_SHIFTS,
    MOST_TEAMS,
)
from oracles.models.staffing.settings.shifts import Shift, ShiftRule, with_distinct_labels
from oracles.models.staffing.settings.skills import Queue, Team, check_skills, repeated, served_by
from oracles.models.staffing.settings.targets import TargetSettings
from oracles.settings import setting


class StaffingSettings(TargetSettings, CallSettings):
    """Keys come in the order of the last base first: calls, targets, then the people."""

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
        group="Shifts",
        max_length=MOST_SHIFTS,
    )
    shift_rules: tuple[ShiftRule, ...] = setting(
        (),
        "Shifts from rules",
        "Offer every shift of some lengths between two starting times, with staggered breaks.",
        group="Shifts",
        essential=True,
        max_length=20,
    )
    paid_breaks: bool = setting(
        False, "Breaks are paid", "Whether the breaks in a shift count as paid.", group="Shifts"
    )

    queues: tuple[Queue, ...] = setting(
        (),
        "Queues",
        "For several kinds of call, each with its own calls, handle time and targets.",
        group="Queues and teams",
        max_length=MOST_QUEUES,
    )
    teams: tuple[Team, ...] = setting(
        (),
        "Teams",
        "Who can take which queues. A call goes to the first team that has an agent free for it.",
        group="Queues and teams",
        max_length=MOST_TEAMS,
        validate_default=True,
    )
    targets_for: Literal["each", "all"] = setting(
        "each",
        "Targets hold for",
        "Each queue on its own, or all calls together. A queue's own targets always hold for it.",
        group="Queues and teams",
    )

    @field_validator("teams")
    @classmethod
    def _skills_match(cls, teams: tuple[Team, ...], info: ValidationInfo) -> tuple[Team, ...]:
        if "queues" in info.data:
            check_skills([queue.name for queue in info.data["queues"]] or served_by(teams), teams)
        return teams

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        for queue in self.all_queues:
            own = self.for_queue(queue)
            if not (own.min_service_level or own.max_abandoned or own.max_mean_wait_seconds):
                whose = f' of the queue "{queue.name}"' if queue.name else ""
                raise ValueError(
                    f"the callers{whose} need a target: set min_service_level, max_abandoned "
                    "or max_mean_wait_seconds"
                )
        return self

    @model_validator(mode="after")
    def _people_make_sense(self) -> Self:
        if self.max_heads is not None and self.max_heads < self.min_heads:
            raise ValueError("max_heads is below min_heads")
        if twice := repeated([shift.label for shift in with_distinct_labels(self.shifts)]):
            raise ValueError(f'two shifts are called "{twice}": give each its own name')
        needed = sum(team.min_heads for team in self.teams)
        if self.max_heads is not None and needed > self.max_heads:
            raise ValueError(f"the teams' min_heads come to {needed}, which is above max_heads")
        caps = [team.max_heads for team in self.teams if team.max_heads is not None]
        if caps and len(caps) == len(self.teams) and sum(caps) < self.min_heads:
            raise ValueError(f"the teams' max_heads come to {sum(caps)}, which is below min_heads")
        return self

    @property
    def all_queues(self) -> tuple[Queue, ...]:
        """Those listed, or else those that the teams serve, or else one without a name."""
        names = served_by(self.teams) or [""]
        return self.queues or tuple(Queue.model_construct(name=name) for name in names)

    @property
    def queue_names(self) -> tuple[str, ...]:
        return tuple(queue.name for queue in self.all_queues)

    @property
    def all_teams(self) -> tuple[Team, ...]:
        return self.teams or (Team.model_construct(name="", serves=self.queue_names),)

    def for_queue(self, queue: Queue) -> Self:
        """The study as it would be with this queue alone."""
        return self.model_copy(update={**queue.own_settings, "queues": (), "teams": ()})

    def unused(self) -> frozenset[str]:
        queues = [self.for_queue(queue) for queue in self.all_queues]
        has_effect = {
            "handle_sd_seconds": any(q.handle_distribution == "lognormal" for q in queues),
            "patience_seconds": any(q.patience_distribution == "exponential" for q in queues),
            "redial_minutes": any(q.redial_share for q in queues),
            "chat_slowdown": any(q.chats_at_once > 1 for q in queues),
            "service_level_scope": any(q.min_service_level for q in queues),
            "short_abandon_seconds": self.abandons_left_out == "short",
            "abandoned_scope": any(q.max_abandoned for q in queues),
            "mean_wait_scope": any(q.max_mean_wait_seconds for q in queues),
            "occupancy_scope": self.max_occupancy,
            "paid_breaks": self.shifts or self.shift_rules,
            "targets_for": len(queues) > 1,
        }
        overruled = set.intersection(*(set(queue.own_settings) for queue in self.all_queues))
        if self.targets_for == "all":
            overruled -= {"min_service_level", "max_abandoned", "max_mean_wait_seconds"}
        return frozenset(key for key, effect in has_effect.items() if not effect) | overruled
