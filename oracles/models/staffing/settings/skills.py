"""A row of a study's queues, and a row of its teams."""

from collections.abc import Sequence
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from oracles.errors import suggestion
from oracles.models.staffing.settings.limits import (
    LONGEST_MEAN_SECONDS,
    MOST_CHATS_AT_ONCE,
    MOST_HEADS,
    MOST_QUEUES,
)
from oracles.settings import Settings, setting

_SLOWEST, _FASTEST = 0.1, 10


def _own(title: str, hint: str, **more: Any) -> Any:
    return setting(None, title, f"{hint} Left empty, the study's.", **more)


def _as_name(value: object) -> object:
    """Queues and teams often go by a number."""
    return str(value).strip() if type(value) in (int, str) else value


class Queue(Settings):
    """Every key but the name takes the place of the study's key of that name, for this queue."""

    name: str = setting(..., "Name", "What the queue is called.", min_length=1)
    handle_seconds: float | None = _own(
        "Handle time", "The mean talk and wrap-up time.", unit="s", ge=1, le=LONGEST_MEAN_SECONDS
    )
    patience_seconds: float | None = _own(
        "Patience", "The mean wait before hanging up.", unit="s", ge=1, le=LONGEST_MEAN_SECONDS
    )
    min_service_level: float | None = _own(
        "Service level", "The share to be answered in time.", editor="percent", gt=0, lt=1
    )
    answer_seconds: float | None = _own(
        "Within", "The longest wait that is in time.", unit="s", ge=0, le=LONGEST_MEAN_SECONDS
    )
    chats_at_once: int | None = _own(
        "Chats at once", "How many an agent may hold; 1 for calls.", ge=1, le=MOST_CHATS_AT_ONCE
    )
    max_abandoned: float | None = _own(
        "Abandoned", "The share who may hang up.", editor="percent", advanced=True, gt=0, lt=1
    )
    max_mean_wait_seconds: float | None = _own(
        "Mean wait", "The longest average wait.", unit="s", advanced=True, gt=0
    )
    redial_share: float | None = _own(
        "Call again",
        "The share of those who hang up that try again.",
        editor="percent",
        advanced=True,
        ge=0,
        le=0.9,
    )
    handle_distribution: Literal["exponential", "lognormal", "observed"] | None = _own(
        "Handle times", "How handle times vary.", advanced=True
    )
    handle_sd_seconds: float | None = _own(
        "Spread of handle times",
        "The standard deviation of lognormal handle times.",
        unit="s",
        advanced=True,
        ge=0,
        le=LONGEST_MEAN_SECONDS,
    )
    patience_distribution: Literal["exponential", "observed", "none"] | None = _own(
        "Kind of patience", "How patience varies.", advanced=True
    )

    _tidy_name = field_validator("name", mode="before")(_as_name)

    @property
    def own_settings(self) -> dict[str, Any]:
        values = {key: getattr(self, key) for key in Queue.model_fields if key != "name"}
        return {key: value for key, value in values.items() if value is not None}


class Team(Settings):
    name: str = setting(..., "Name", "What the team is called.", min_length=1)
    serves: tuple[str, ...] = setting(
        (), "Serves", "The queues that its agents can take, in order of priority."
    )
    wage: float | None = _own("Wage", "The pay in this team.", unit="per hour", gt=0)
    min_heads: int = setting(
        0, "At least", "The fewest people of this team at any time.", ge=0, le=MOST_HEADS
    )
    max_heads: int | None = setting(
        None, "At most", "The most people of this team at any time.", ge=0, le=MOST_HEADS
    )
    speed: dict[str, float] | None = setting(
        None,
        "Speed",
        "By queue, how fast the team works. At { French = 0.8 }, French calls take a quarter "
        "longer.",
    )

    _tidy_name = field_validator("name", mode="before")(_as_name)

    @field_validator("serves", mode="before")
    @classmethod
    def _list_of_names(cls, value: object) -> object:
        names = [value] if isinstance(value, str) else value
        return [_as_name(name) for name in names] if isinstance(names, list | tuple) else value

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        team = f'team "{self.name}"'
        if not self.serves:
            raise ValueError(f"{team} has no skills: list the queues that it serves")
        if twice := repeated(self.serves):
            raise ValueError(f'{team} lists "{twice}" twice')
        if self.max_heads is not None and self.max_heads < self.min_heads:
            raise ValueError(f"{team} has max_heads below min_heads")
        for queue, speed in (self.speed or {}).items():
            if queue not in self.serves:
                hint = suggestion(queue, self.serves)
                raise ValueError(f'{team} has a speed on "{queue}", but does not serve it. {hint}')
            if not _SLOWEST <= speed <= _FASTEST:
                raise ValueError(
                    f'the speed of {team} on "{queue}" must be from {_SLOWEST} to {_FASTEST}, '
                    "where 1 is the usual speed"
                )
        return self

    def __hash__(self) -> int:
        return hash((self.name, self.serves))  # pydantic's own would fail on the speeds.

    def speed_on(self, queue: str) -> float:
        return (self.speed or {}).get(queue, 1.0)


def repeated(names: Sequence[str]) -> str | None:
    return next((name for place, name in enumerate(names) if name in names[:place]), None)


def served_by(teams: Sequence[Team]) -> list[str]:
    return list(dict.fromkeys(name for team in teams for name in team.serves))


def check_skills(queues: Sequence[str], teams: Sequence[Team]) -> None:
    """Raise a ValueError unless the teams and the queues name each other without a gap."""
    if len(queues) > MOST_QUEUES:
        raise ValueError(f"the teams serve {len(queues)} queues, and {MOST_QUEUES} is the most")
    for kind, names in (("queues", queues), ("teams", [team.name for team in teams])):
        if twice := repeated(names):
            raise ValueError(f'two {kind} are called "{twice}": give each its own name')
    for team in teams:
        if unknown := next((name for name in team.serves if name not in queues), None):
            raise ValueError(
                f'team "{team.name}" serves "{unknown}", but there is no such queue. '
                f"{suggestion(unknown, queues)}"
            )
    for queue in queues if teams or len(queues) > 1 else ():
        serving = [team for team in teams if queue in team.serves]
        if not serving:
            raise ValueError(f'no team serves the queue "{queue}": add it to the skills of a team')
        if all(team.max_heads == 0 for team in serving):
            raise ValueError(f'every team that serves the queue "{queue}" has max_heads = 0')
