"""The study-file keys of this method."""

from typing import TYPE_CHECKING, ClassVar

from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.solver import Solver

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler


class CgrSplinePlusSettings(RestartSettings):
    name: ClassVar[str] = "cgr-spline-plus"
    title: ClassVar[str] = "cgR-SPLINE Plus"
    summary: ClassVar[str] = "The usual choice: searches widely, then races the best plans."
    confirmation_share: ClassVar[float] = 0.2
    settles: ClassVar[bool] = True

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.cgr_plus.method import CgrSplinePlus

        return CgrSplinePlus(self, sampler, confidence)
