"""What a run comes to. A result is plain data: it can be shown without its problem."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from oracles.domain import Plan, Value, Variable, values_of
from oracles.problem import ExactValues, Limit, Objective, Vocabulary
from oracles.views import Interval, View

Verdict = Literal["meets", "too-close", "fails"]
Ending = Literal["budget", "settled", "time", "stopped", "failed"]


@dataclass(frozen=True)
class Outline:
    """The names and limits of a problem, and its optimum where that is known."""

    variables: tuple[Variable, ...]
    objective: Objective
    limits: tuple[Limit, ...]
    optimum: Plan | None = None
    optimum_values: ExactValues | None = None
    vocabulary: Vocabulary = field(default_factory=Vocabulary)

    def values(self, plan: Plan) -> tuple[Value, ...]:
        return values_of(self.variables, plan)


@dataclass(frozen=True)
class Check:
    """One target of one plan."""

    name: str
    value: Interval
    limit: float
    verdict: Verdict


@dataclass(frozen=True)
class Assessment:
    """A plan on `replications` fresh replications; with 0, the figures are the search's own."""

    plan: Plan
    description: str
    verdict: Verdict
    objective: Interval
    constraints: tuple[Check, ...]
    replications: int
    output_means: tuple[float, ...] = ()
    values: dict[str, Value] = field(default_factory=dict)
    """By variable, where steps or choices make them differ from the plan's positions."""
    outputs: dict[str, Interval] = field(default_factory=dict)
    """By name, all that a model of the user's own returns."""

    @property
    def x(self) -> tuple[Value, ...]:
        """The plan as users see it."""
        return tuple(self.values.values()) or self.plan

    def to_json(self) -> dict[str, Any]:
        outputs = {name: _interval_json(interval) for name, interval in self.outputs.items()}
        return {
            "x": list(self.x),
            **({"values": self.values} if self.values else {}),
            "verdict": self.verdict,
            "objective": _interval_json(self.objective),
            "constraints": [
                {"name": c.name, **_interval_json(c.value), "limit": c.limit, "verdict": c.verdict}
                for c in self.constraints
            ],
            **({"outputs": outputs} if outputs else {}),
        }


@dataclass(frozen=True)
class Result:
    """`best` is the solver's estimate of the optimum, which may sit right on a limit.

    `recommended` is the cheapest plan that fresh replications confirmed. `saving` is how much
    better the objective of `best` is, on the same replications, when the two differ.
    """

    seed: int
    replications: int
    solve_seconds: float
    confidence: float
    ending: Ending
    outline: Outline
    best: Assessment | None = None
    recommended: Assessment | None = None
    saving: Interval | None = None
    baselines: dict[str, Assessment] = field(default_factory=dict)
    views: tuple[View, ...] = ()
    notes: tuple[str, ...] = ()
    error: str = ""
    cautions: tuple[str, ...] = ()
    readings: tuple[str, ...] = ()
    saving_in_sight: float | None = None
    """Where the search settled, the share of the objective that more of it might have saved."""

    @property
    def answer(self) -> Assessment | None:
        """The plan to put first: the recommended one or, failing that, the best."""
        return self.recommended or self.best

    def to_json(self) -> dict[str, Any]:
        return {
            "seed": self.seed,
            "replications": self.replications,
            "solve_seconds": self.solve_seconds,
            "best": self.best and self.best.to_json(),
            "recommended": self.recommended and self.recommended.to_json(),
        }


@dataclass(frozen=True)
class Evaluation:
    """`differences` are the plan minus the reference: the objective, then each limited quantity."""

    outline: Outline
    plan: Assessment
    reference: Assessment | None = None
    differences: tuple[Interval, ...] = ()
    readings: tuple[str, ...] = ()
    views: tuple[View, ...] = ()


def _interval_json(interval: Interval) -> dict[str, float | None]:
    ends = {"mean": interval.mean, "low": interval.low, "high": interval.high}
    return {key: value if math.isfinite(value) else None for key, value in ends.items()}
