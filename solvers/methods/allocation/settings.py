"""The study-file keys of this method."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from pydantic import field_validator

from oracles.problem import Problem
from oracles.settings import setting
from solvers.methods.allocation import candidates
from solvers.solver import Solver, SolverSettings

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler

__all__ = [
    "EqualAllocationSettings",
    "OcbaCoSettings",
    "OptimalAllocationSettings",
    "ScoreSettings",
]

RateFunction = Literal["normal", "bernoulli", "empirical"]


def _rate_function_setting() -> Any:
    return setting(
        "normal",
        "Kind of noise",
        "Normal suits most outputs, bernoulli those that are 0 or 1, and empirical takes the shape "
        "from the replications themselves.",
        symbol="I, J",
    )


class AllocationSettings(SolverSettings):
    """What the four rules have in common: the plans, the pilot and the batches."""

    shortlist: tuple[tuple[int, ...], ...] = setting(
        (),
        "Shortlist",
        "The plans to choose among, one a line. Leave empty for every plan in the search range.",
        editor="lines",
    )
    pilot: int = setting(
        20,
        "Pilot",
        "Replications of every plan at first; fewer if that would take over half the budget.",
        symbol="b₀",
        ge=2,
        le=10**9,
    )
    batch: int = setting(
        20,
        "Smallest batch",
        "Replications between one update of the shares and the next, at least.",
        symbol="b",
        advanced=True,
        ge=1,
        le=10**9,
    )
    batch_growth: float = setting(
        0.05,
        "Batch growth",
        "A batch is at least this part of the replications so far. With 0 it never grows.",
        advanced=True,
        editor="percent",
        ge=0,
        le=1,
    )

    @field_validator("shortlist", mode="before")
    @classmethod
    def _read_shortlist(cls, value: object) -> object:
        return candidates.read_shortlist(value)

    def advice(self) -> Mapping[str, str]:
        advice = {}
        if len(set(self.shortlist)) < len(self.shortlist):
            advice["shortlist"] = "A plan that is listed more than once counts once."
        if not self.batch_growth:
            advice["batch_growth"] = "Batches that never grow make a large budget slow."
        return advice

    def unavailable(self, problem: Problem) -> str | None:
        return None if self.shortlist else candidates.obstacle(problem.domain)

    def _solver(
        self, sampler: "Sampler", rate_function: RateFunction = "normal", even_share: float = 0.0
    ) -> Solver:
        from solvers.methods.allocation.method import Sequential
        from solvers.methods.allocation.rules import RULES

        return Sequential(self, sampler, RULES[self.name], rate_function, even_share)


class AdaptiveSettings(AllocationSettings):
    """For rules that follow the estimates, and so could starve a plan that began badly."""

    even_share: float = setting(
        0.05,
        "Spread evenly",
        "This part of every batch goes to all plans alike, so that none is written off for good.",
        advanced=True,
        editor="percent",
        gt=0,
        le=1,
    )


class OptimalAllocationSettings(AdaptiveSettings):
    name: ClassVar[str] = "optimal-allocation"
    title: ClassVar[str] = "Optimal allocation"
    summary: ClassVar[str] = "Tries every listed plan, and simulates most where the doubt is."

    rate_function: RateFunction = _rate_function_setting()

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        return self._solver(sampler, self.rate_function, self.even_share)


class ScoreSettings(AdaptiveSettings):
    name: ClassVar[str] = "score"
    title: ClassVar[str] = "SCORE"
    summary: ClassVar[str] = "A simpler form of the optimal allocation, for long lists of plans."

    rate_function: RateFunction = _rate_function_setting()

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        return self._solver(sampler, self.rate_function, self.even_share)


class OcbaCoSettings(AdaptiveSettings):
    name: ClassVar[str] = "ocba-co"
    title: ClassVar[str] = "OCBA-CO"
    summary: ClassVar[str] = "Judges each listed plan by its clearest fault: its cost or a target."

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        return self._solver(sampler, even_share=self.even_share)


class EqualAllocationSettings(AllocationSettings):
    name: ClassVar[str] = "equal-allocation"
    title: ClassVar[str] = "Equal allocation"
    summary: ClassVar[str] = "Simulates every listed plan equally often: the yardstick."

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        return self._solver(sampler)
