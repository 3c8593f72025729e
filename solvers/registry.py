"""Every solver, by the name that a study file uses."""

from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.allocation.settings import (
    EqualAllocationSettings,
    OcbaCoSettings,
    OptimalAllocationSettings,
    ScoreSettings,
)
from solvers.methods.cgr_plus.settings import CgrSplinePlusSettings
from solvers.methods.cgr_spline.settings import CgrSplineSettings
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.methods.random_search.settings import RandomSearchSettings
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
