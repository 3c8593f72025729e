"""The study-file keys of this method."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from oracles.problem import Problem
from oracles.settings import setting
from oracles.views import Chart
from solvers.methods.schedules import preview
from solvers.solver import NO_LIMITS, Solver, SolverSettings

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler


def call_limit_setting() -> Any:
    return setting(
        100,
        "Plans per iteration",
        "An iteration ends after this many plans for each variable, so that it cannot run away.",
        advanced=True,
        ge=1,
    )


class RSplineSettings(SolverSettings):
    name: ClassVar[str] = "r-spline"
    title: ClassVar[str] = "R-SPLINE"
    summary: ClassVar[str] = "Walks downhill to a locally best plan, on ever larger samples."

    first_sample: int = setting(
        2, "First sample", "Replications of each plan at first.", symbol="m₁", ge=1, le=10**9
    )
    sample_growth: float = setting(
        1.1,
        "Sample growth",
        "Each iteration takes this many times the replications of the last.",
        symbol="mₖ",
        ge=1,
        le=10,
    )
    line_search: bool = setting(
        True, "Line search", "Take long steps downhill. Without them this is R-SPLINE(0)."
    )
    start: tuple[int, ...] | None = setting(
        None, "Starting plan", "Leave empty for the problem's own, or a random one.", symbol="x₀"
    )
    call_limit: int = call_limit_setting()

    def sample_size(self, k: int) -> int:
        """m_k, where m_(k+1) = ⌈growth · m_k⌉."""
        size = self.first_sample
        for _ in range(k - 1 if self.sample_growth > 1 else 0):
            size = math.ceil(round(size * self.sample_growth, 9))
        return size

    def advice(self) -> Mapping[str, str]:
        if self.sample_growth > 1:
            return {}
        return {"sample_growth": "A sample that never grows keeps its noise: use more than 1."}

    def formulas(self) -> Mapping[str, str]:
        return {"sample_growth": f"mₖ₊₁ = ⌈{self.sample_growth:g} · mₖ⌉"}

    def previews(self) -> Mapping[str, Chart]:
        return {"sample_growth": preview("Iteration k", "mₖ", self.sample_size)}

    def unavailable(self, problem: Problem) -> str | None:
        return NO_LIMITS if problem.limits else None

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.r_spline.method import RSpline

        return RSpline(self, sampler)
