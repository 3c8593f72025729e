"""The study-file keys of this method."""

from typing import TYPE_CHECKING, ClassVar, Literal

from oracles.settings import setting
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

    surrogate: Literal["automatic", "always", "never"] = setting(
        "automatic",
        "Learn from all plans",
        "Open with a statistical model of the plans tried so far. It saves replications and takes "
        "some seconds, so automatic does it only for a model of your own.",
        advanced=True,
    )

    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        from solvers.methods.cgr_plus.method import CgrSplinePlus

        return CgrSplinePlus(self, sampler, confidence)
