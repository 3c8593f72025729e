"""cgR-SPLINE (Nagaraj and Pasupathy), as published."""

from typing import TYPE_CHECKING, ClassVar

from solvers.cgr_spline.settings import RestartSettings
from solvers.solver import Solver

if TYPE_CHECKING:
    from solvers.sampler import Sampler


class CgrSplineSettings(RestartSettings):
    name: ClassVar[str] = "cgr-spline"
    title: ClassVar[str] = "cgR-SPLINE"
    summary: ClassVar[str] = "The published method: local searches from random starts."

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.cgr_spline.method import CgrSpline
        from solvers.cgr_spline.restart import retrospective

        return CgrSpline(self, sampler, retrospective(self))
