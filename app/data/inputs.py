"""Gives the problems their data, from files beside the study."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from app.data.files.paths import locate

S = TypeVar("S")
T = TypeVar("T")


@dataclass(frozen=True)
class FileInputs:
    """The paths in a study are relative to `folder`."""

    folder: Path

    def path(self, file: str) -> Path:
        return locate(file, self.folder)

    def read(self, reader: Callable[[S, Path], T], source: S) -> T:
        return reader(source, self.folder)
