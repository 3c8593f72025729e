"""A past job, as a line in a list and as a whole."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, TypeVar

from app.results.result import Verdict
from app.storage.history.journal import Row
from app.storage.history.parts import damaged, decoded
from app.storage.history.source import Source

T = TypeVar("T")

Status = Literal["finished", "stopped", "failed", "interrupted", "running"]
RESUMABLE: tuple[Status, ...] = ("stopped", "failed", "interrupted")


@dataclass(frozen=True)
class Entry:
    """`problem` and `solver` are names as in a study file, and `started` is in local time.

    `spent` and `budget` count replications for a single run, and runs for a job of many.
    """

    id: int
    kind: str
    started: datetime
    title: str
    problem: str
    solver: str
    seed: int
    status: Status
    spent: int
    budget: int
    outcome: str
    verdict: Verdict | None
    version: str
    token: str


@dataclass(frozen=True)
class Record:
    """All that is kept of a job. `parts` are JSON, by name."""

    entry: Entry
    parts: Mapping[str, str]
    outputs: Sequence[Row] = ()

    @property
    def source(self) -> Source:
        return self.required("source", Source)

    def part(self, name: str, kind: type[T]) -> T | None:
        return self.required(name, kind) if name in self.parts else None

    def required(self, name: str, kind: type[T]) -> T:
        try:
            return decoded(self.parts[name], kind)
        except (KeyError, ValueError, TypeError):
            raise damaged(self.entry.id) from None
