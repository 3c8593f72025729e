"""The study-file keys of this method."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, Literal

from oracles.settings import setting
from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.solver import Solver

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler


class CgrSplineSettings(RestartSettings):
    name: ClassVar[str] = "cgr-spline"
    title: ClassVar[str] = "cgR-SPLINE"
    summary: ClassVar[str] = "The published method: local searches from random starts."

    local_solver: Literal["r-spline", "adaline"] = setting(
        "r-spline", "Local search", "The method that walks downhill in each restart."
    )

    def unused(self) -> frozenset[str]:
        r_spline_only = {"early_quantile", "call_limit"} if self.local_solver == "adaline" else ()
        return super().unused().union(r_spline_only)

    def advice(self) -> Mapping[str, str]:
        return {key: words for key, words in super().advice().items() if key not in self.unused()}

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.adaline.method import local_search
        from solvers.methods.cgr_spline.method import CgrSpline
        from solvers.methods.cgr_spline.restart import retrospective

        if self.local_solver == "adaline":
            return CgrSpline(self, sampler, local_search(self.sample_size))
        return CgrSpline(self, sampler, retrospective(self))
