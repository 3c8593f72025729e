"""Every problem, by the name that a study file uses."""

from app.study.problems.inventory import InventoryWithDemand
from app.study.problems.staffing import StaffingWithCalls
from oracles.models.custom import CustomSettings
from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from oracles.models.papers.bus.settings import BusSettings
from oracles.models.papers.flowline.settings import FlowlineSettings, FlowlineThroughputSettings
from oracles.models.papers.newsvendor.settings import NewsvendorSettings
from oracles.models.papers.quadratic.settings import QuadraticSettings
from oracles.models.papers.tour.settings import TourSettings
from oracles.models.simopt.settings import SimOptSettings
from oracles.models.systems.settings import SystemsSettings
from oracles.settings.problem import ProblemSettings

PROBLEMS: dict[str, type[ProblemSettings]] = {
    settings.name: settings
    for settings in (
        InventoryWithDemand,
        StaffingWithCalls,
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
