"""From the settings of a problem to the problem itself."""

from abc import abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import ClassVar, Protocol, Self, TypeVar

from oracles.problem import Problem
from oracles.settings.declaration import Settings

S = TypeVar("S", bound=Settings)
T = TypeVar("T")


class Inputs(Protocol):
    """Reads the user's files for a model, which never opens a table itself."""

    def path(self, file: str) -> Path:
        """Where a file named in the study is."""

    def read(self, reader: Callable[[S, Path], T], source: S) -> T:
        """What `reader` makes of a table, given the study's folder."""


class ProblemSettings(Settings):
    """A problem as a study names it. Its module loads fast: numba and scipy wait for `build`."""

    name: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]
    replication: ClassVar[str] = "replication"
    """The word of the model's `Vocabulary`, for forms that come before the model is built."""

    @classmethod
    def starter(cls) -> Self:
        """The settings of a new study."""
        return cls()

    @abstractmethod
    def build(self, inputs: Inputs) -> Problem:
        """Make the problem, or raise InputError. It runs none of the user's code."""
