"""The study-file keys of this model."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings


class NewsvendorSettings(ProblemSettings):
    name: ClassVar[str] = "newsvendor"
    title: ClassVar[str] = "Newsvendor with substitution"
    summary: ClassVar[str] = "How much of each product to stock when customers take what is left."

    products: int = setting(
        5,
        "Products",
        "Products on offer. A day brings from 10 customers to five for each product.",
        symbol="d",
        ge=2,
        le=50,
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.newsvendor.model import Newsvendor
        from oracles.models.papers.newsvendor.shop import Shop

        return Newsvendor(Shop(self.products))
