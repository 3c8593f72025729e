"""A past run, as a line in a list."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from app.results.result import Verdict

Status = Literal["finished", "stopped", "failed", "interrupted", "running"]


@dataclass(frozen=True)
class Entry:
    """`problem` and `solver` are names as in a study file, and `started` is in local time."""

    id: int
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
