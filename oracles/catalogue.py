"""Every problem, by the name that a study file uses."""

from oracles.models.boundary_demo import BoundaryDemoSettings
from oracles.models.bus import BusSettings
from oracles.models.custom import CustomSettings
from oracles.models.flowline import FlowlineSettings, FlowlineThroughputSettings
from oracles.models.inventory import InventorySettings
from oracles.models.newsvendor import NewsvendorSettings
from oracles.models.quadratic import QuadraticSettings
from oracles.models.simopt import SimOptSettings
from oracles.models.staffing import StaffingSettings
from oracles.models.systems import SystemsSettings
from oracles.models.tour import TourSettings
from oracles.problem_settings import ProblemSettings

PROBLEMS: dict[str, type[ProblemSettings]] = {
    settings.name: settings
    for settings in (
        InventorySettings,
        StaffingSettings,
        CustomSettings,
        FlowlineSettings,
        FlowlineThroughputSettings,
        BoundaryDemoSettings,
        SystemsSettings,
        BusSettings,
        NewsvendorSettings,
        QuadraticSettings,
        TourSettings,
        SimOptSettings,
    )
}
