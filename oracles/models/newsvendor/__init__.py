"""The newsvendor whose customers substitute, a test problem of ADALINE."""

from typing import ClassVar

from oracles.problem import Problem
from oracles.problem_settings import Inputs, ProblemSettings
from oracles.settings import setting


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
        from oracles.models.newsvendor.model import Newsvendor
        from oracles.models.newsvendor.shop import Shop

        return Newsvendor(Shop(self.products))
