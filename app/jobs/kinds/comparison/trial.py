"""One run of a comparison, as a worker does it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from app.jobs.executors.tasks import solve
from app.jobs.kinds.comparison.judging import Judged, Yardstick, judge
from app.study.tables import RunSettings
from oracles.domain import Plan
from oracles.errors import ModelError
from oracles.problem import Objective, Problem
from solvers.progress import Progress
from solvers.solver import SolverSettings

_MARKS = 50


@dataclass(frozen=True)
class Entrant:
    """A solver in a comparison. `varied` is the setting that tells it from its like."""

    label: str
    solver: SolverSettings
    varied: dict[str, Any] = field(default_factory=dict)


class Trial(NamedTuple):
    """`course` has a row for each mark, with the incumbent's objective (NaN while there is none)
    and whether it is feasible, locally optimal and optimal."""

    entrant: int
    seed: int
    replications: int
    seconds: float
    course: list[tuple[float, float, float, float]]
    best: Judged | None
    recommended: Judged | None


@dataclass(frozen=True)
class Rules:
    """What is needed to rank the runs of a comparison. The entrants are by label."""

    objective: Objective
    has_limits: bool
    confidence: float
    labels: list[str]
    marks: list[int]
    yardstick: Yardstick


@dataclass(frozen=True)
class Contest:
    """All that the runs of a comparison share."""

    problem: Problem
    entrants: tuple[Entrant, ...]
    run: RunSettings
    yardstick: Yardstick

    @property
    def marks(self) -> list[int]:
        """The budgets at which each run's incumbent is judged."""
        return sorted({-(-self.run.most_replications * (i + 1) // _MARKS) for i in range(_MARKS)})

    def rules(self) -> Rules:
        problem, labels = self.problem, [entrant.label for entrant in self.entrants]
        judged = problem.objective, bool(problem.limits), self.run.confidence
        return Rules(*judged, labels, self.marks, self.yardstick)

    def trial(self, case: tuple[int, int]) -> Trial:
        entrant, seed = case
        held = _Incumbents(self.marks)
        settings = self.run.model_copy(update={"seed": seed, "budget": self.run.most_replications})
        result = solve(self.problem, self.entrants[entrant].solver, settings, held.note)
        if result.error:
            raise ModelError(result.error)
        finals = [a.plan if a else None for a in (result.best, result.recommended)]
        plans = held.at_marks() + finals
        judged = judge(self.problem, list(dict.fromkeys(p for p in plans if p)), self.yardstick)
        *course, best, recommended = (judged[plan] if plan else None for plan in plans)
        rows = [figures(each) for each in course]
        spent, seconds = result.replications, result.solve_seconds
        return Trial(entrant, seed, spent, seconds, rows, best, recommended)


def figures(judged: Judged | None) -> tuple[float, float, float, float]:
    if judged is None:
        return np.nan, 0.0, 0.0, 0.0
    return judged.objective, float(judged.feasible), judged.local or 0.0, judged.optimal or 0.0


class _Incumbents:
    """At each mark, the last incumbent that had cost no more than the mark."""

    def __init__(self, marks: list[int]) -> None:
        self._marks = marks
        self._passed: list[Plan | None] = []
        self._latest: Plan | None = None

    def note(self, progress: Progress) -> None:
        marks, passed = self._marks, self._passed
        while len(passed) < len(marks) and marks[len(passed)] < progress.spent:
            passed.append(self._latest)
        self._latest = progress.incumbent.plan

    def at_marks(self) -> list[Plan | None]:
        return self._passed + [self._latest] * (len(self._marks) - len(self._passed))
