"""The study-file keys of this model."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings


class BusSettings(ProblemSettings):
    name: ClassVar[str] = "bus"
    title: ClassVar[str] = "Bus timetable"
    summary: ClassVar[str] = "When to send each bus so that passengers wait least."

    buses: int = setting(
        9,
        "Buses",
        "Departures to place in the day, besides the fixed ones at its start and end.",
        symbol="d",
        ge=1,
        le=100,
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.bus.model import Bus

        return Bus(self.buses)
