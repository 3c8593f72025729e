"""The study-file keys of a user's own model."""

import json
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import field_validator, model_validator

from oracles.models.custom.formulation import Formulation, formulate
from oracles.models.custom.rows import LimitSettings, LinearSettings, VariableSettings
from oracles.problem import Problem
from oracles.settings import setting
from oracles.settings.problem import Inputs, ProblemSettings

if TYPE_CHECKING:
    from oracles.models.custom.workers.program import Program

MOST_VARIABLES = 1_000
"""A plan's neighbours take memory in proportion to the square of this."""
MOST_RULES = 1_000
MOST_TARGETS = 500


class CustomSettings(ProblemSettings):
    name: ClassVar[str] = "custom"
    title: ClassVar[str] = "Your own model"
    summary: ClassVar[str] = "Optimise a simulation of your own: a Python file or any program."

    file: str | None = setting(
        None,
        "Model file",
        "A Python file with a function simulate(x, rng).",
        group="Model",
        editor="file",
        min_length=1,
    )
    command: tuple[str, ...] | None = setting(
        None,
        "Command",
        "Instead of a file: a program and each of its arguments. No shell is used.",
        group="Model",
        min_length=1,
    )
    python: str | None = setting(
        None,
        "Your own Python",
        "The Python program that runs the model file, if it needs packages of yours.",
        group="Model",
        advanced=True,
        editor="file",
        min_length=1,
    )
    files: tuple[str, ...] = setting(
        (),
        "Data files",
        "Files that the model reads. They go with it to a cluster, and changes are noticed.",
        group="Model",
        advanced=True,
    )
    variables: tuple[VariableSettings, ...] = setting(
        ...,
        "Variables",
        "The numbers and choices that make up a plan.",
        group="Plan",
        min_length=1,
        max_length=MOST_VARIABLES,
    )
    linear: tuple[LinearSettings, ...] = setting(
        (),
        "Rules",
        "Bounds on weighted totals of the variables.",
        group="Plan",
        max_length=MOST_RULES,
    )
    objective: str | None = setting(
        None,
        "Objective",
        "The output whose average is optimised. Leave it out if the variables have costs.",
        group="Goal",
        min_length=1,
    )
    goal: Literal["minimise", "maximise"] = setting(
        "minimise", "Goal", "Whether less or more is better.", group="Goal"
    )
    limits: tuple[LimitSettings, ...] = setting(
        (),
        "Targets",
        "Limits on an average, a ratio, a chance or a percentile.",
        group="Goal",
        max_length=MOST_TARGETS,
    )
    timeout_seconds: float = setting(
        60.0,
        "Time-out",
        "A replication that takes longer counts as hung.",
        unit="s",
        group="Model",
        advanced=True,
        gt=0,
    )
    memory_megabytes: int = setting(
        2048,
        "Memory cap",
        "The most memory that each worker may use.",
        unit="MB",
        group="Model",
        advanced=True,
        ge=64,
    )

    @field_validator("goal", mode="before")
    @classmethod
    def _either_spelling(cls, value: object) -> object:
        return value.replace("mize", "mise") if isinstance(value, str) else value

    @field_validator("command", mode="before")
    @classmethod
    def _words_apart(cls, value: object) -> object:
        if isinstance(value, str):
            raise ValueError('list the program and each argument, such as ["Rscript", "model.R"]')
        return value

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        if (self.file is None) == (self.command is None):
            raise ValueError("give exactly one of file or command")
        if self.command and self.python:
            raise ValueError("python goes with file; a command names its own program")
        if self.command and (not self.command[0].strip() or self.command == ("{python}",)):
            raise ValueError("the command must name a program to run")
        return self

    @classmethod
    def starter(cls) -> Self:
        """Fits the file that `write_template` writes."""
        return cls(
            file="model.py",
            variables=(
                VariableSettings(name="loaves", low=0, high=150),
                VariableSettings(name="cakes", low=0, high=60),
            ),
            objective="cost",
            limits=(LimitSettings(output="served", per="customers", at_least=0.95, share=True),),
        )

    def unused(self) -> frozenset[str]:
        return frozenset({"python"} if self.command else ())

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.custom.model import OwnModel

        return OwnModel(self.program(inputs), self.formulation())

    def formulation(self) -> Formulation:
        maximise = self.goal == "maximise"
        return formulate(self.variables, self.linear, self.objective, maximise, self.limits)

    def program(self, inputs: Inputs) -> "Program":
        from oracles.models.custom.source.files import gather
        from oracles.models.custom.workers.program import Program

        command = self.command or ((self.python,) if self.python else ())
        code = gather(inputs.path("."), self.file, command, self.files)
        names = tuple(variable.name for variable in self.variables)
        return Program(code, names, self.timeout_seconds, self.memory_megabytes)

    def code_fingerprint(self, inputs: Inputs) -> str:
        """Changes with the command, the Python, or any of the model's files. Raises InputError."""
        return self.program(inputs).code.fingerprint

    def code_summary(self, inputs: Inputs) -> str:
        """What would be run, for someone who is asked to allow it. Raises InputError."""
        code = self.program(inputs).code
        if self.file:
            python = f"the Python {_quoted(self.python)}" if self.python else "SimLattice's Python"
            text = f"The Python file {_quoted(str(inputs.path(self.file)))}, run by {python}."
        else:
            words = " ".join(map(_quoted, code.command))
            text = f"The command {words}, run in the folder {_quoted(code.folder)}."
        others = [_quoted(name) for name in code.files if name != code.script]
        more = f" and {len(others) - 10} more" if len(others) > 10 else ""
        return f"{text} It uses {', '.join(others[:10])}{more}." if others else text


def _quoted(text: str) -> str:
    """With unprintable characters spelt out, so that they can hide nothing."""
    return f'"{text}"' if text.isprintable() and '"' not in text else json.dumps(text)
