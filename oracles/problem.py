"""The Problem contract: all that a solver may know about a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Domain, Plan, values_of
from oracles.streams import Block
from oracles.views import Interval, View

Floats = NDArray[np.float64]
Plans = NDArray[np.int64]


@dataclass(frozen=True)
class Objective:
    """The mean of an output or, when `output` is None, `Problem.known_objective`."""

    name: str
    output: int | None
    maximise: bool = False
    unit: str = ""

    @property
    def sign(self) -> float:
        """Turns the objective into a cost, which every solver minimises."""
        return -1.0 if self.maximise else 1.0


@dataclass(frozen=True)
class Limit:
    """A target on the mean of `output`, or on that mean divided by the mean of `per`.

    A `share` lies between 0 and 1, is shown as a percentage, and gets intervals that hold for
    rare events. Limits with one `family` name, such as service level by interval, share a plot.
    """

    name: str
    output: int
    sense: Literal["<=", ">="]
    bound: float
    per: int | None = None
    share: bool = False
    unit: str = ""
    family: str = ""

    @property
    def sign(self) -> float:
        """Turns value − bound into the excess h, which is positive when the target is missed."""
        return 1.0 if self.sense == "<=" else -1.0


@dataclass(frozen=True)
class ExactValues:
    """A plan's true objective, and the true value of each limited quantity."""

    objective: float
    limits: tuple[float, ...] = ()


class Exact(ABC):
    """True values, for judging solvers. No solver may read them."""

    @abstractmethod
    def values(self, plan: Plan) -> ExactValues: ...

    @abstractmethod
    def optimum(self) -> Plan | None:
        """A best feasible plan; None if there is none or it would take over a few seconds."""


@dataclass(frozen=True)
class Evidence:
    """What fresh replications showed about one plan: each output's mean, each limit's interval."""

    plan: Plan
    means: tuple[float, ...]
    limits: tuple[Interval, ...]
    baselines: Mapping[str, "Evidence"] = field(default_factory=dict)


@dataclass(frozen=True)
class Output:
    """One output of a plan, by replication. Its mean is shown, unless a `quantile` is given."""

    name: str
    values: Floats
    quantile: float | None = None


@dataclass(frozen=True)
class Vocabulary:
    """What a model's users call one replication, and what each limit of a family stands for."""

    replication: str = "replication"
    interval: str = "interval"


class Problem(ABC):
    """A simulation to optimise. It holds its own data, and pickles so that a cluster can run it."""

    domain: Domain
    objective: Objective
    limits: tuple[Limit, ...] = ()
    output_count: int
    vocabulary: Vocabulary = Vocabulary()
    lanes: int = 1
    """Blocks of a multiple of this many replications waste no work."""
    in_process: bool = True
    """False when `simulate` waits for other processes, which may be slow or hang."""
    stratified: bool = False
    """True when each replication's kind of day comes from `Block.spread_uniforms`."""
    readings: tuple[str, ...] = ()
    """A line for each of the user's tables that it was built from, saying what was read."""
    plots_responses: bool = False
    """Whether a run spends a little of its budget on plans near the answer, to plot them."""

    @abstractmethod
    def simulate(self, plans: Plans, block: Block) -> Floats:
        """Draw the block's scenarios once, and evaluate every plan (row) on them.

        Returns [plan, output, replication]. Each replication's outputs depend on its address and
        its plan alone, bit for bit. Several threads may call this at once.
        """

    def known_objective(self, plan: Plan) -> float:
        """The objective, where it needs no simulation."""
        raise TypeError(f"{self.objective.name} is known only through simulation")

    def starting_plans(self) -> Sequence[Plan]:
        """Sensible first guesses that need no simulation, the most promising first."""
        return ()

    def fixed_start(self) -> Plan | None:
        """Where a local method begins unless the user says otherwise; None for a random plan."""
        return None

    def moves(self, plan: Plan) -> Iterable[Plan]:
        """Plans worth trying next to this one, beyond steps in one or two variables."""
        return ()

    def adjust(self, plan: Plan, shortfall: Sequence[float]) -> Plan | None:
        """The cheapest plan that the model expects to make up each limit's `shortfall`.

        A shortfall is in its limit's units, and negative where there is room to spare. Solvers
        simulate the proposal and ask again, so a rough answer will do.
        """
        return None

    def baselines(self) -> Mapping[str, Plan]:
        """By name, what a planner would do without us. They are simulated beside our plan."""
        return {}

    def objection(self, plan: Plan) -> str | None:
        """Why a plan that a user typed cannot be simulated. It may lie outside the search range."""
        return self.domain.objection(plan)

    def describe(self, plan: Plan) -> str:
        """The plan in a planner's words, as one sentence without its full stop."""
        variables = self.domain.variables
        values = values_of(variables, plan)
        pairs = [f"{v.name} = {x}" for v, x in zip(variables, values, strict=True)]
        return ", ".join(pairs[:8]) + (", …" if len(pairs) > 8 else "")

    def views(self, evidence: Evidence) -> Sequence[View]:
        """Charts and tables that explain a plan."""
        return ()

    def record_outputs(self, key: int) -> None:  # noqa: B027
        """From now on, keep all that the model returns on the sample path with this key."""

    def recorded_outputs(self, plan: Plan, block: Block) -> Sequence[Output]:
        """By name, for a path's first replications: also outputs that `simulate` leaves out."""
        return ()

    def notes(self) -> Sequence[str]:
        """What was read and what is assumed, in sentences for the result and the report."""
        return ()

    def cautions(self, evidence: Evidence) -> Sequence[str]:
        """Why the plan may not hold outside the simulation, in sentences for beside the verdict."""
        return ()

    def exact(self) -> Exact | None:
        return None

    def close(self) -> None:  # noqa: B027
        """End any worker processes, from any thread. A later `simulate` starts new ones."""
