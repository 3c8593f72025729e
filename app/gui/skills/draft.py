"""The queues and teams while they are being edited, with no widgets."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

Values = dict[str, Any]


@dataclass(eq=False)
class QueueDraft:
    values: Values = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.values.get("name", ""))


@dataclass(eq=False)
class TeamDraft:
    """Skills point at queues, so that they follow a change of name."""

    values: Values = field(default_factory=dict)
    skills: list[QueueDraft] = field(default_factory=list)
    speeds: dict[QueueDraft, Any] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return str(self.values.get("name", ""))

    def priority(self, queue: QueueDraft) -> int:
        """From 1 for the first, or 0 without the skill."""
        return self.skills.index(queue) + 1 if queue in self.skills else 0

    def set_priority(self, queue: QueueDraft, priority: int) -> None:
        """The other skills close up or make way."""
        self.skills = [other for other in self.skills if other is not queue]
        if priority:
            self.skills.insert(priority - 1, queue)

    def row(self) -> Values:
        speed = {queue.name: self.speeds[queue] for queue in self.skills if queue in self.speeds}
        serves = [queue.name for queue in self.skills]
        return self.values | {"serves": serves} | ({"speed": speed} if speed else {})


class SkillsDraft:
    def __init__(self, problem: Mapping[str, Any]) -> None:
        self.queues = [QueueDraft(dict(values)) for values in problem.get("queues", ())]
        self.teams = [self._team(values) for values in problem.get("teams", ())]

    def _team(self, values: Mapping[str, Any]) -> TeamDraft:
        own = {key: value for key, value in values.items() if key not in ("serves", "speed")}
        skills = [self._queue_called(name) for name in values.get("serves", ())]
        speeds = {self._queue_called(name): x for name, x in values.get("speed", {}).items()}
        return TeamDraft(own, skills, speeds)

    def _queue_called(self, name: str) -> QueueDraft:
        if not any(queue.name == name for queue in self.queues):
            self.queues.append(QueueDraft({"name": name}))
        return next(queue for queue in self.queues if queue.name == name)

    def add_queues(self, names: Iterable[str]) -> None:
        """Those that are new, each with a team of its own to begin with."""
        self.drop_blanks()
        for name in names:
            if all(queue.name != name for queue in self.queues):
                self.teams.append(TeamDraft({"name": name}, [self._queue_called(name)]))

    def remove_queue(self, queue: QueueDraft) -> None:
        self.queues.remove(queue)
        for team in self.teams:
            team.set_priority(queue, 0)

    def move_up(self, team: TeamDraft) -> None:
        place = self.teams.index(team)
        self.teams.insert(max(place - 1, 0), self.teams.pop(place))

    def drop_blanks(self) -> None:
        for queue in [queue for queue in self.queues if not queue.values]:
            self.remove_queue(queue)
        self.teams = [team for team in self.teams if team.values or team.skills]

    def rows(self) -> Values:
        return {
            "queues": [queue.values for queue in self.queues],
            "teams": [team.row() for team in self.teams],
        }


def assign(values: dict[Any, Any], key: object, value: object) -> None:
    """None leaves a setting out."""
    if value is None:
        values.pop(key, None)
    else:
        values[key] = value
