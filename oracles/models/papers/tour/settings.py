"""The study-file keys of this model."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.settings.problem import Inputs, ProblemSettings


class TourSettings(ProblemSettings):
    name: ClassVar[str] = "tour"
    title: ClassVar[str] = "Delivery round"
    summary: ClassVar[str] = "The cheapest order in which to visit six stops, when costs vary."

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.tour.model import Tour

        return Tour()
