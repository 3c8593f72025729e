"""Sequences that grow with a counter: sample sizes and restart budgets."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from oracles.views import Chart, Series

Growth = Literal["geometric", "polynomial"]

_LARGEST_LOG = math.log(1e15)


@dataclass(frozen=True)
class Schedule:
    """⌈scale · growth^n⌉ or ⌈scale · n^growth⌉ for n = 1, 2, …, and at least 2."""

    kind: Growth
    scale: float
    growth: float

    def __call__(self, n: int) -> int:
        base, power = (self.growth, n) if self.kind == "geometric" else (n, self.growth)
        if base > 1 and power * math.log(base) > _LARGEST_LOG:
            return 10**15
        return max(2, math.ceil(round(self.scale * math.pow(base, power), 9)))

    def formula(self, counter: str) -> str:
        power = f"{self.growth:g}^{counter}"
        power = power if self.kind == "geometric" else f"{counter}^{self.growth:g}"
        return f"⌈{self.scale:g} · {power}⌉"

    @property
    def grows(self) -> bool:
        return self.growth > (1 if self.kind == "geometric" else 0)


def preview(x_label: str, y_label: str, term: Callable[[int], float], terms: int = 30) -> Chart:
    """The first terms of a sequence, for a form to draw beside its settings."""
    counter = range(1, terms + 1)
    return Chart("", x_label, y_label, [Series(y_label, counter, [term(n) for n in counter])])
