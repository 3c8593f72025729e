"""The rows of an own model's three lists: variables, rules and targets."""

from typing import Self

from pydantic import model_validator

from oracles.settings import Settings, setting

_REACH = 10**9


class VariableSettings(Settings):
    name: str = setting(..., "Name", "What this number is, such as nurses.", min_length=1)
    low: int = setting(..., "Lowest", "The smallest value to try.", ge=-_REACH, le=_REACH)
    high: int = setting(..., "Highest", "The largest value to try.", ge=-_REACH, le=_REACH)
    cost: float | None = setting(
        None,
        "Cost of one",
        "Instead of an objective from the model: what each unit costs.",
        ge=-1e15,
        le=1e15,
    )
    start: int | None = setting(None, "Start", "Its value in the plan that the search begins at.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low ({self.low}) is above high ({self.high})")
        return self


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
    output: str = setting(..., "Output", "The output whose average is limited.", min_length=1)
    per: str | None = setting(
        None, "Per", "For a ratio: the output to divide by, such as all customers.", min_length=1
    )
    at_least: float | None = setting(None, "At least", "The lowest value that meets the target.")
    at_most: float | None = setting(None, "At most", "The highest value that meets the target.")
    share: bool = setting(False, "Share", "It lies between 0 and 1, and is shown as a percentage.")

    @model_validator(mode="after")
    def _share_is_a_fraction(self) -> Self:
        if self.share and not all(0 <= (b or 0) <= 1 for b in (self.at_least, self.at_most)):
            raise ValueError("a share lies between 0 and 1: write 0.9 for 90%")
        return self
