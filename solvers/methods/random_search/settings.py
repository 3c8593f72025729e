"""The study-file keys of this method."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, Literal

from oracles.problem import Problem
from oracles.settings import setting
from oracles.views import Chart
from solvers.methods.schedules import Schedule, preview
from solvers.solver import NO_LIMITS, Solver, SolverSettings

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler

Scheme = Literal["adaptive", "fresh", "fixed", "growing", "cumulative"]

_OWN_SETTINGS: Mapping[Scheme, tuple[str, ...]] = {
    "adaptive": ("sample_step", "step_every", "p_value"),
    "growing": ("sample_schedule", "sample_growth"),
    "cumulative": ("added_sample",),
}
_MAY_NOT_SETTLE = "so the search may keep leaving the best plan, however long it runs."


class RandomSearchSettings(SolverSettings):
    name: ClassVar[str] = "random-search"
    title: ClassVar[str] = "Random search"
    summary: ClassVar[str] = "Tries plans at random, and keeps the better of each pair."

    scheme: Scheme = setting(
        "adaptive",
        "Sampling",
        "Adaptive (AVS) grows the sample when two plans are hard to tell apart. Fresh (FVS) keeps "
        "its size, and fixed (FFS) keeps the very same sample. Growing follows a schedule. "
        "Cumulative adds to one sample.",
    )
    first_sample: int = setting(
        10, "First sample", "Replications of each plan at first.", symbol="N₁", ge=2, le=10**9
    )
    sample_step: int = setting(
        10, "Sample step", "Replications added when the sample grows.", symbol="C", ge=0, le=10**9
    )
    step_every: int = setting(
        100,
        "Step anyway every",
        "The sample also grows this often, whatever the comparisons show.",
        symbol="K",
        unit="tries",
        ge=1,
    )
    p_value: float = setting(
        0.2,
        "Too close to call",
        "The sample grows when a paired t-test of the two plans gives at least this p-value.",
        symbol="p",
        advanced=True,
        gt=0,
        le=1,
    )
    sample_schedule: Literal["polynomial", "logarithmic"] = setting(
        "polynomial",
        "Sample schedule",
        "Polynomial is N₁ × k^growth; logarithmic is N₁ × (1 + growth × ln k).",
    )
    sample_growth: float = setting(
        0.5, "Sample growth", "How fast the sample grows with each try.", symbol="Nₖ", ge=0, le=10
    )
    added_sample: int = setting(
        1, "Added each try", "Replications that join the sample at each try.", ge=0, le=10**9
    )

    def sample_size(self, k: int) -> int:
        """The replications behind try k = 1, 2, …, before any that the t-test adds."""
        first = self.first_sample
        if self.scheme == "adaptive":
            return first + self.sample_step * ((k - 1) // self.step_every)
        if self.scheme == "cumulative":
            return first + self.added_sample * (k - 1)
        if self.scheme != "growing":
            return first
        if self.sample_schedule == "logarithmic":
            return math.ceil(first * (1 + self.sample_growth * math.log(k)))
        return Schedule("polynomial", first, self.sample_growth)(k)

    def unused(self) -> frozenset[str]:
        others = (keys for scheme, keys in _OWN_SETTINGS.items() if scheme != self.scheme)
        return frozenset().union(*others)

    def advice(self) -> Mapping[str, str]:
        """Fresh samples converge only if Σ α^(N_k) is finite for every α < 1: condition (13)."""
        never_grows = f"The sample never grows, {_MAY_NOT_SETTLE}"
        one_sample = "One sample keeps its noise, so its best plan may not be the truly best one."
        if self.scheme == "fresh":
            return {"scheme": never_grows}
        if self.scheme == "fixed":
            return {"scheme": one_sample}
        if self.scheme == "adaptive" and self.sample_step == 0:
            return {"sample_step": f"{never_grows} The theory needs more than 0."}
        if self.scheme == "cumulative" and self.added_sample == 0:
            return {"added_sample": f"{one_sample} The theory needs more than 0."}
        if self.scheme == "growing" and self.sample_growth == 0:
            return {"sample_growth": f"{never_grows} The theory needs more than 0."}
        if self.scheme == "growing" and self.sample_schedule == "logarithmic":
            slow = f"A logarithm grows too slowly, {_MAY_NOT_SETTLE}"
            return {"sample_schedule": f"{slow} Any polynomial growth is enough."}
        return {}

    def previews(self) -> Mapping[str, Chart]:
        label = "Least Nₖ" if self.scheme == "adaptive" else "Nₖ"
        return {"scheme": preview("Try k", label, self.sample_size, terms=500)}

    def unavailable(self, problem: Problem) -> str | None:
        if problem.limits:
            return NO_LIMITS
        if problem.domain.box_size is None:
            return "It draws plans at random, so every variable needs a lowest and a highest value."
        return None

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.random_search import method

        if self.scheme == "cumulative" and self.added_sample:
            return method.CumulativeSearch(self, sampler)
        if self.scheme in ("fixed", "cumulative"):
            return method.FixedSampleSearch(self, sampler)
        return method.FreshSampleSearch(self, sampler)
