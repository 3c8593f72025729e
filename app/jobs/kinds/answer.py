"""The outcome of planning one case: a point of a sweep, or an item of a catalogue."""

from dataclasses import dataclass, replace
from typing import Any

from app.jobs.executors.tasks import solve
from app.results import wording
from app.results.result import Assessment, Result
from app.study.tables import RunSettings
from oracles.problem import Problem
from solvers.solver import SolverSettings


@dataclass(frozen=True)
class Answer:
    """A result, or else the `error` that kept the case from being planned."""

    result: Result | None = None
    error: str = ""

    @property
    def plan(self) -> Assessment | None:
        return self.result.answer if self.result else None

    @property
    def confirmed(self) -> Assessment | None:
        return self.result.recommended if self.result else None

    @property
    def verdict(self) -> str:
        return wording.verdict_text(self.plan) if self.plan else "No plan"

    def to_json(self) -> dict[str, Any]:
        best = self.result.best if self.result else None
        return {
            "replications": self.result.replications if self.result else 0,
            "best": best and best.to_json(),
            "recommended": self.confirmed and self.confirmed.to_json(),
            "error": self.error or None,
        }


def answer(problem: Problem, solver: SolverSettings, settings: RunSettings) -> Answer:
    result = solve(problem, solver, settings)
    if result.error:
        return Answer(error=result.error)
    if result.answer is None:
        return Answer(error=wording.summarise(result).sentences[0])
    return Answer(replace(result, views=(), notes=()))
