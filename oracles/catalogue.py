"""Every problem, by the name that a study file uses."""

from oracles.models.boundary_demo import BoundaryDemoSettings
from oracles.models.flowline import FlowlineSettings, FlowlineThroughputSettings
from oracles.models.inventory import InventorySettings
from oracles.models.staffing import StaffingSettings
from oracles.problem_settings import ProblemSettings

PROBLEMS: dict[str, type[ProblemSettings]] = {
    settings.name: settings
    for settings in (
        InventorySettings,
        StaffingSettings,
        FlowlineSettings,
        FlowlineThroughputSettings,
        BoundaryDemoSettings,
    )
}
