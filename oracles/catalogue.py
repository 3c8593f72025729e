"""Every problem, by the name that a study file uses."""

from oracles.models.boundary_demo import BoundaryDemoSettings
from oracles.models.flowline import FlowlineSettings, FlowlineThroughputSettings
from oracles.problem_settings import ProblemSettings

PROBLEMS: dict[str, type[ProblemSettings]] = {
    settings.name: settings
    for settings in (
        FlowlineSettings,
        FlowlineThroughputSettings,
        BoundaryDemoSettings,
    )
}
