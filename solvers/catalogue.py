"""Every solver, by the name that a study file uses."""

from solvers.cgr_plus import CgrSplinePlusSettings
from solvers.cgr_spline import CgrSplineSettings
from solvers.r_spline import RSplineSettings
from solvers.solver import SolverSettings

SOLVERS: dict[str, type[SolverSettings]] = {
    settings.name: settings
    for settings in (
        CgrSplinePlusSettings,
        CgrSplineSettings,
        RSplineSettings,
    )
}

DEFAULT_SOLVER = "cgr-spline-plus"
