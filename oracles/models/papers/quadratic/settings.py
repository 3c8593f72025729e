"""The study-file keys of this model."""

from typing import ClassVar, Literal

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings


class QuadraticSettings(ProblemSettings):
    name: ClassVar[str] = "quadratic"
    title: ClassVar[str] = "Noisy quadratic"
    summary: ClassVar[str] = "A long, tilted valley in many variables, noisiest where it is steep."

    dimensions: int = setting(
        25, "Variables", "How many whole numbers a plan has.", symbol="d", ge=1, le=200
    )
    condition_number: float = setting(
        100,
        "Narrowness",
        "How many times more sharply the valley curves across than along. 1 is a round bowl.",
        symbol="κ",
        ge=1,
        le=1e6,
    )
    eigenvalues: Literal["geometric", "uniform"] = setting(
        "geometric",
        "Curvatures",
        "From 1 to κ: in equal ratios, or drawn uniformly as in the code of the paper's authors.",
        advanced=True,
    )
    matrix_seed: int = setting(
        1, "Valley seed", "Each number tilts the valley another way.", advanced=True, ge=0
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.quadratic.model import Quadratic, tilted_matrix

        uniform = self.eigenvalues == "uniform"
        return Quadratic(
            tilted_matrix(self.dimensions, self.condition_number, self.matrix_seed, uniform)
        )
