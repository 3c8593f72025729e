"""The study-file keys of this model."""

from typing import ClassVar, Literal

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
    variant: Literal["plain", "authors"] = setting(
        "plain",
        "Variant",
        "The paper gives no prices or start. Authors takes those in its authors' code.",
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.papers.newsvendor.model import Newsvendor
        from oracles.models.papers.newsvendor.shop import Shop

        shop = Shop.authors if self.variant == "authors" else Shop.plain
        return Newsvendor(shop(self.products))
