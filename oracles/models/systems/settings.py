"""The study-file keys of this model."""

from typing import Annotated, ClassVar

from pydantic import Field

from oracles.errors import InputError
from oracles.problem import Problem
from oracles.settings import Settings, setting
from oracles.settings.problem import Inputs, ProblemSettings

_LARGEST = 1e15

Level = Annotated[float, Field(ge=-_LARGEST, le=_LARGEST)]
Variance = Annotated[float, Field(ge=0, le=_LARGEST)]


class System(Settings):
    """One row of the table."""

    name: str = setting("", "Name", "What to call this system in results.")
    mean: float = setting(
        0.0, "Mean cost", "The true mean cost.", symbol="h", ge=-_LARGEST, le=_LARGEST
    )
    variance: float = setting(
        1.0, "Cost variance", "The variance of one replication's cost.", ge=0, le=_LARGEST
    )
    constraint_means: tuple[Level, ...] = setting(
        (), "Constraint means", "The true mean of each constraint, one a threshold.", symbol="g"
    )
    constraint_variances: tuple[Variance, ...] = setting(
        (), "Constraint variances", "One replication's variance for each. Left out, all are 1."
    )


_EXAMPLE_1 = tuple(
    System.model_construct(mean=cost, constraint_means=(level,), constraint_variances=(1.0,))
    for cost, level in ((0.0, 1.5), (2.0, 1.0), (2.0, 2.0))
)


class SystemsSettings(ProblemSettings):
    name: ClassVar[str] = "systems"
    title: ClassVar[str] = "A table of systems"
    summary: ClassVar[str] = "Pick the cheapest of a few noisy alternatives that meets its targets."

    systems: tuple[System, ...] = setting(
        _EXAMPLE_1, "Systems", "One row for each alternative.", min_length=1
    )
    thresholds: tuple[Level, ...] = setting(
        (0.0,), "Thresholds", "Each constraint's mean must be at least its threshold.", symbol="γ"
    )
    bernoulli_cost: bool = setting(
        False,
        "Costs are 0 or 1",
        "The mean is then the chance of a 1, and the variance is not used.",
        advanced=True,
    )
    bernoulli_constraints: bool = setting(
        False,
        "Constraints are 0 or 1",
        "Each mean is then the chance of a 1, and the variances are not used.",
        advanced=True,
    )

    def build(self, inputs: Inputs) -> Problem:
        from oracles.models.systems.model import Systems

        if self.bernoulli_constraints and not all(0 < bound < 1 for bound in self.thresholds):
            raise InputError("With constraints that are 0 or 1, thresholds must lie between them.")
        for number, system in enumerate(self.systems, 1):
            if fault := self._fault(system):
                raise InputError(f"Row {number} of the systems cannot be used: {fault}.")
        return Systems(self)

    def _fault(self, system: System) -> str | None:
        wanted = len(self.thresholds)
        means, variances = system.constraint_means, system.constraint_variances
        if len(means) != wanted:
            return f"constraint_means needs one number a threshold ({wanted}), not {len(means)}"
        if len(variances) not in (0, wanted):
            return (
                f"constraint_variances needs one number a threshold ({wanted}), "
                f"not {len(variances)}"
            )
        if self.bernoulli_cost and not 0 <= system.mean <= 1:
            return "costs are 0 or 1, so the mean must be from 0 to 1"
        if self.bernoulli_constraints and not all(0 <= mean <= 1 for mean in means):
            return "constraints are 0 or 1, so constraint_means must be from 0 to 1"
        return None
