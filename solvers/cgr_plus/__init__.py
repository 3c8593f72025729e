"""cgR-SPLINE Plus: cgR-SPLINE's restarts, then a race among the plans that may be best."""

from typing import TYPE_CHECKING, ClassVar

from solvers.cgr_spline.settings import RestartSettings
from solvers.solver import Solver

if TYPE_CHECKING:
    from solvers.sampler import Sampler


class CgrSplinePlusSettings(RestartSettings):
    name: ClassVar[str] = "cgr-spline-plus"
    title: ClassVar[str] = "cgR-SPLINE Plus"
    summary: ClassVar[str] = "The usual choice: searches widely, then races the best plans."
    confirmation_share: ClassVar[float] = 0.2

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.cgr_plus.method import CgrSplinePlus

        return CgrSplinePlus(self, sampler, confidence)
