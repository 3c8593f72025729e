"""The study-file keys of this model."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings


class BoundaryDemoSettings(ProblemSettings):
    name: ClassVar[str] = "boundary-demo"
    title: ClassVar[str] = "Boundary demonstration"
    summary: ClassVar[str] = "Least x1 + 3·x2² while 10 − 2·x1 − x2 + noise averages zero or less."

    noise: float = setting(
        1.0, "Noise", "The standard deviation of one replication.", symbol="σ", gt=0, le=1e6
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.boundary_demo.model import BoundaryDemo

        return BoundaryDemo(self.noise)
