"""The Solver contract."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar

from oracles.domain import Plan, typed_plan
from oracles.problem import Problem
from oracles.settings import Settings
from solvers.control import SearchOverError
from solvers.progress import Progress

if TYPE_CHECKING:
    import numpy as np

    from solvers.sampling.sampler import Sampler

NO_LIMITS = "It cannot keep to targets that only a simulation can check, and this problem has some."


class Solver(ABC):
    """A search. What it has learned lives in its attributes, so that it can be carried on."""

    def search(self) -> Iterator[Progress]:
        """Report until the sampler refuses. Call again after raising the budget to carry on."""
        with suppress(SearchOverError):
            yield from self._steps()

    @abstractmethod
    def _steps(self) -> Iterator[Progress]:
        """The method itself. It may run for ever, as long as it keeps spending replications."""


class SolverSettings(Settings):
    """A solver as a study names it. Its module loads fast: numba and scipy wait for `create`."""

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    confirmation_share: ClassVar[float] = 0.1
    """The part of the budget that checks the answer against the limits."""
    settles: ClassVar[bool] = False
    """Whether it can search in stages and names a favourite, so that a run may end early."""

    def unavailable(self, problem: Problem) -> str | None:
        """Why this solver cannot serve a problem, as a sentence; None when it can."""
        return None

    @abstractmethod
    def create(self, sampler: "Sampler", confidence: float) -> Solver:
        """`confidence` is the level at which the answer will be confirmed."""


def first_plan(problem: Problem, typed: Plan | None, rng: "np.random.Generator") -> Plan:
    """Where a local method begins: the user's plan, else the problem's, else a random one."""
    if typed is None:
        return problem.fixed_start() or problem.domain.random_plan(rng)
    return typed_plan(problem.domain, typed, "The starting plan cannot be used")
