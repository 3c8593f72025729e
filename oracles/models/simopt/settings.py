"""The study-file keys of this model."""

import json
import tomllib
from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import field_validator

from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings

ProblemName = Literal[
    "AMUSEMENTPARK-1",
    "CONTAM-1",
    "DUALSOURCING-1",
    "EXAMPLE-2",
    "HOTEL-1",
    "RMITD-1",
    "TABLEALLOCATION-1",
]


class SimOptSettings(ProblemSettings):
    name: ClassVar[str] = "simopt"
    title: ClassVar[str] = "SimOpt test problem"
    summary: ClassVar[str] = "A whole-number problem from the SimOpt library, if it is installed."

    problem: ProblemName = setting("CONTAM-1", "Problem", "The problem's short name in SimOpt.")
    factors: str | None = setting(
        None,
        "Factors",
        "Changes to SimOpt's settings for the problem or its model: a line each, as name = value.",
        editor="lines",
        advanced=True,
    )

    @field_validator("factors", mode="before")
    @classmethod
    def _table_as_lines(cls, value: object) -> object:
        if isinstance(value, Mapping):
            return "\n".join(f"{key} = {json.dumps(v, default=str)}" for key, v in value.items())
        return value

    @field_validator("factors")
    @classmethod
    def _lines_are_readable(cls, value: str | None) -> str | None:
        try:
            json.dumps(tomllib.loads(value or ""), allow_nan=False)
        except (ValueError, TypeError, RecursionError) as error:
            raise ValueError(f"write a line for each, such as capacity = 60 ({error})") from None
        return value

    def factor_values(self) -> dict[str, Any]:
        return tomllib.loads(self.factors or "")

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.simopt.translation import translated

        return translated(self.problem, self.factor_values())
