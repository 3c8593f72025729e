"""The study-file keys of the staffing model."""

from oracles.models.staffing.settings.shifts import Shift, ShiftRule
from oracles.models.staffing.settings.skills import Queue, Team
from oracles.models.staffing.settings.study import StaffingSettings

__all__ = ["Queue", "Shift", "ShiftRule", "StaffingSettings", "Team"]
