"""The study-file keys of this method."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from oracles.problem import Problem
from oracles.settings import setting
from oracles.views import Chart
from solvers.methods.schedules import preview
from solvers.solver import NO_LIMITS, Solver, SolverSettings

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler


class AdalineSettings(SolverSettings):
    name: ClassVar[str] = "adaline"
    title: ClassVar[str] = "ADALINE"
    summary: ClassVar[str] = "Walks downhill, sampling just enough to tell which way that is."

    significance: float = setting(
        0.15,
        "Risk of a false step",
        "Lower asks for more proof that a nearby plan is better before moving to it.",
        symbol="α",
        gt=0,
        lt=0.5,
    )
    batch: int = setting(
        2,
        "Batch",
        "Replications that a nearby plan gets at a time. It grows during a long test.",
        symbol="δ",
        ge=2,
        le=10_000,
    )
    first_sample: int = setting(
        2,
        "Smallest sample",
        "No move rests on fewer replications. This floor rises slowly with each iteration.",
        symbol="λ₀",
        ge=2,
        le=10**9,
    )
    start: tuple[int, ...] | None = setting(
        None, "Starting plan", "Leave empty for the problem's own, or a random one.", symbol="x₀"
    )
    all_neighbours: bool = setting(
        True,
        "Steer by all neighbours",
        "Use the worse neighbours too in finding the way down. Off is the paper's listing.",
    )
    first_step: float = setting(
        1.0,
        "First step",
        "The length of a line search's first step. Each later step is twice as long.",
        symbol="s₀",
        advanced=True,
        ge=1,
        le=1e6,
    )
    line_limit: int = setting(
        20,
        "Plans per line search",
        "A line search ends after this many plans, so that it cannot run away.",
        symbol="b₁",
        advanced=True,
        ge=2,
        le=60,
    )

    def least_sample(self, k: int) -> int:
        """λ_k = ⌈λ₀ · max(ln k, 1)⌉"""
        return math.ceil(self.first_sample * math.log(max(k, math.e)))

    def formulas(self) -> Mapping[str, str]:
        return {"first_sample": f"λₖ = ⌈{self.first_sample} · max(ln k, 1)⌉"}

    def previews(self) -> Mapping[str, Chart]:
        return {"first_sample": preview("Iteration k", "λₖ", self.least_sample)}

    def unavailable(self, problem: Problem) -> str | None:
        return NO_LIMITS if problem.limits else None

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.adaline.method import Adaline

        return Adaline(self, sampler)
