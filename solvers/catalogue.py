"""Every solver, by the name that a study file uses."""

from solvers.adaline import AdalineSettings
from solvers.allocation import (
    EqualAllocationSettings,
    OcbaCoSettings,
    OptimalAllocationSettings,
    ScoreSettings,
)
from solvers.cgr_plus import CgrSplinePlusSettings
from solvers.cgr_spline import CgrSplineSettings
from solvers.r_spline import RSplineSettings
from solvers.random_search import RandomSearchSettings
from solvers.solver import SolverSettings

SOLVERS: dict[str, type[SolverSettings]] = {
    settings.name: settings
    for settings in (
        CgrSplinePlusSettings,
        CgrSplineSettings,
        RSplineSettings,
        AdalineSettings,
        RandomSearchSettings,
        OptimalAllocationSettings,
        ScoreSettings,
        OcbaCoSettings,
        EqualAllocationSettings,
    )
}

DEFAULT_SOLVER = "cgr-spline-plus"
