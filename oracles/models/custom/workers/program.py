"""How to start a model, on any machine."""

import json
import os
import shutil
import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from oracles.models.custom.source.files import Code, is_file

OWN_PYTHON = "{python}"
"""As a command's first word: the Python that the app itself runs on."""
RUNNER = Path(__file__).parents[1] / "runner.py"


@dataclass(frozen=True)
class Program:
    """All that starting a worker takes. A Python model finds `arguments` in sys.argv."""

    code: Code
    variables: tuple[str, ...]
    timeout_seconds: float
    memory_megabytes: int
    arguments: tuple[str, ...] = ()

    @cached_property
    def key(self) -> tuple[object, ...]:
        """Programs with one key can share workers."""
        limits = (self.timeout_seconds, self.memory_megabytes)
        return (self.code.fingerprint, self.code.folder, self.variables, self.arguments, limits)

    def launch(self, folder: Path) -> tuple[list[str], Path]:
        """The command line, and the folder to run it in, given where the files are."""
        first, *rest = self.code.command or (OWN_PYTHON,)
        packaged = first == OWN_PYTHON and getattr(sys, "frozen", False)
        if self.code.script is None:
            if packaged:
                return [sys.executable, "--model-worker", "--script", *rest], folder
            return [self._executable(first, folder), *rest], folder
        script = Path(os.path.normpath(folder / self.code.script))
        runner = "--model-worker" if packaged else str(RUNNER)
        model = [str(script), json.dumps(self.variables), *self.arguments]
        return [self._executable(first, folder), runner, *model], script.parent

    def _executable(self, name: str, folder: Path) -> str:
        if name == OWN_PYTHON:
            return sys.executable
        beside = (place / name for place in (folder, Path(self.code.folder)))
        return next((str(path) for path in beside if is_file(path)), shutil.which(name) or name)
