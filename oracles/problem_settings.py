"""From the settings of a problem to the problem itself."""

from abc import abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Protocol, Self

from oracles.problem import Problem
from oracles.settings import Settings

if TYPE_CHECKING:
    from oracles.histories import CallHistory, DemandHistory
    from oracles.sources import CallSource, DemandSource


class Inputs(Protocol):
    """Reads the user's files for a model, which never opens a table itself."""

    def path(self, file: str) -> Path:
        """Where a file named in the study is."""

    def demand(self, source: "DemandSource") -> "DemandHistory": ...

    def calls(self, source: "CallSource") -> "CallHistory": ...


class ProblemSettings(Settings):
    """A problem's catalogue entry. Its module loads fast: numba and scipy wait for `build`."""

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]

    @classmethod
    def starter(cls) -> Self:
        """The settings of a new study."""
        return cls()

    @abstractmethod
    def build(self, inputs: Inputs) -> Problem:
        """Make the problem, or raise InputError. It runs none of the user's code."""
