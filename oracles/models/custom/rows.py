"""The rows of an own model's three lists: variables, rules and targets."""

import math
from collections import Counter
from typing import Self

from pydantic import field_validator, model_validator

from oracles.domain import Variable, as_typed
from oracles.settings import Settings, setting

MOST_CHOICES = 200

_REACH = 10**9


class VariableSettings(Settings):
    name: str = setting(..., "Name", "What the model calls it, such as nurses.", min_length=1)
    low: float | int | None = setting(
        None, "Lowest", "The smallest value to try.", ge=-_REACH, le=_REACH
    )
    high: float | int | None = setting(
        None, "Highest", "The largest value to try.", ge=-_REACH, le=_REACH
    )
    step: float | int | None = setting(
        None, "Step", "The gap between values, such as 0.05. It is 1 if left out.", gt=0, le=_REACH
    )
    choices: tuple[str, ...] | None = setting(
        None,
        "Choices",
        "Instead of a range: names that have no order, with commas between, such as fifo, lifo.",
        editor="names",
        min_length=1,
        max_length=MOST_CHOICES,
    )
    cost: float | None = setting(
        None,
        "Cost of one",
        "Instead of an objective from the model: what each unit costs.",
        ge=-1e15,
        le=1e15,
    )
    start: float | int | str | None = setting(
        None, "Start", "Its value in the plan that the search begins at."
    )

    @field_validator("low", "high", "step", "start")
    @classmethod
    def _whole_where_it_can_be(cls, value: object) -> object:
        return int(value) if isinstance(value, float) and value.is_integer() else value

    @model_validator(mode="after")
    def _a_range_or_choices(self) -> Self:
        if self.choices:
            self._check_choices(self.choices)
        elif self.low is None or self.high is None:
            raise ValueError("give both low and high, or choices")
        elif self.low > self.high:
            raise ValueError(f"low ({self.low}) is above high ({self.high})")
        elif self.step is None and (self.low % 1 or self.high % 1):
            raise ValueError("low and high must be whole numbers, unless there is a step")
        elif self.step and self.high - self.low > 2 * _REACH * self.step:
            raise ValueError(f"step ({self.step}) gives over {2 * _REACH:,} values")
        elif self.step and 0 < as_typed(self.high) - as_typed(self.low) < as_typed(self.step):
            raise ValueError(f"step ({self.step}) is wider than the range from low to high")
        return self

    def _check_choices(self, choices: tuple[str, ...]) -> None:
        if (self.low, self.high, self.step) != (None, None, None):
            raise ValueError("a variable with choices has no low, high or step")
        if self.cost:
            raise ValueError("choices have no cost of one: let the model return the cost")
        name, count = Counter(choices).most_common(1)[0]
        if count > 1:
            raise ValueError(f'the choice "{name}" is listed {count} times')
        for name in choices:
            if not name or name != name.strip() or set(name) & set(',;"'):
                raise ValueError(
                    f'the choice "{name}" could not be typed in a plan: it must not be empty, '
                    "begin or end with a space, or hold a comma, semicolon or quotation mark"
                )

    def variable(self) -> Variable:
        if self.choices:
            return Variable(self.name, 0, len(self.choices) - 1, True, True, choices=self.choices)
        low, high, step = self.low or 0, self.high or 0, self.step or 1
        if step == 1 and isinstance(low, int):
            return Variable(self.name, low, math.floor(high), natural_low=low == 0)
        steps = int((as_typed(high) - as_typed(low)) / as_typed(step))
        return Variable(self.name, 0, steps, natural_low=low == 0, origin=low, step=step)


class _Bounded(Settings):
    """Checks the `at_least` and `at_most` that subclasses declare after their own columns."""

    @model_validator(mode="after")
    def _one_bound_or_two_in_order(self) -> Self:
        least, most = self.__dict__["at_least"], self.__dict__["at_most"]
        if least is None and most is None:
            raise ValueError("give at_least, at_most or both")
        if least is not None and most is not None and least > most:
            raise ValueError(f"at_least ({least:g}) is above at_most ({most:g})")
        return self


class LinearSettings(_Bounded):
    name: str | None = setting(None, "Name", "The rule in words, such as eight rooms in all.")
    weights: tuple[float, ...] = setting(
        ..., "Weights", "What to multiply each variable by, in their order.", min_length=1
    )
    at_least: float | None = setting(None, "At least", "The smallest total allowed.")
    at_most: float | None = setting(None, "At most", "The largest total allowed.")


class LimitSettings(_Bounded):
    name: str | None = setting(None, "Name", "What to call the target in results.")
    output: str = setting(
        ..., "Output", "The output that is limited: by default, its average.", min_length=1
    )
    per: str | None = setting(
        None, "Per", "For a ratio: the output to divide by, such as all customers.", min_length=1
    )
    at_least: float | None = setting(None, "At least", "The lowest value that meets the target.")
    at_most: float | None = setting(None, "At most", "The highest value that meets the target.")
    chance: float | None = setting(
        None,
        "Chance",
        "Instead of on average: the share of replications that must keep to the bounds.",
        editor="percent",
        gt=0,
        lt=1,
    )
    percentile: float | None = setting(
        None,
        "Percentile",
        "Instead of the average: limit this percentile, such as 95.",
        ge=1,
        lt=100,
    )
    share: bool = setting(False, "Share", "It lies between 0 and 1, and is shown as a percentage.")

    @model_validator(mode="after")
    def _share_is_a_fraction(self) -> Self:
        if self.share and not all(0 <= (b or 0) <= 1 for b in (self.at_least, self.at_most)):
            raise ValueError("a share lies between 0 and 1: write 0.9 for 90%")
        return self

    @model_validator(mode="after")
    def _one_kind_of_target(self) -> Self:
        if self.chance and self.percentile:
            raise ValueError("give chance or percentile, not both")
        return self

    @property
    def quantity(self) -> str:
        return f"{self.output} per {self.per}" if self.per else self.output
