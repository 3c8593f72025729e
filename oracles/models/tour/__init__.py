"""The six-stop tour with random travel costs, the test problem of variable-sample search."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.problem_settings import Inputs, ProblemSettings


class TourSettings(ProblemSettings):
    name: ClassVar[str] = "tour"
    title: ClassVar[str] = "Delivery round"
    summary: ClassVar[str] = "The cheapest order in which to visit six stops, when costs vary."

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.tour.model import Tour

        return Tour()
