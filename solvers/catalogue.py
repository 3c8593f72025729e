"""Every solver, by the name that a study file uses."""

from solvers.cgr_spline import CgrSplineSettings
from solvers.r_spline import RSplineSettings
from solvers.solver import SolverSettings

SOLVERS: dict[str, type[SolverSettings]] = {
    settings.name: settings
    for settings in (
        CgrSplineSettings,
        RSplineSettings,
    )
}

DEFAULT_SOLVER = "cgr-spline"
