"""A model's code and data as they were when the run began, and how to start them anywhere."""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from oracles.errors import InputError
from oracles.models.custom.reading import is_file, modules_named, read_file, with_local_imports

OWN_PYTHON = "{python}"
"""As a command's first word: the Python that the app itself runs on."""
RUNNER = Path(__file__).with_name("runner.py")

_DEFAULT_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",  # Or the order of a set would differ from worker to worker.
    "OMP_NUM_THREADS": "1",  # There is a worker on every core already.
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


@dataclass(frozen=True)
class Code:
    """With a `script`, `command` holds only the user's Python, if any.

    `files` are named relative to `folder`, and travel with the model. `fingerprint` also covers
    programs and files that are named by their full path, which stay where they are.
    """

    folder: str
    script: str | None
    command: tuple[str, ...]
    files: Mapping[str, bytes]
    fingerprint: str

    def is_in_place(self) -> bool:
        """Whether this machine has the very same files where the study had them."""
        folder = Path(self.folder)
        try:
            same = all(read_file(folder / name) == data for name, data in self.files.items())
        except InputError:
            return False
        return same and folder.is_dir()

    def unpack(self, scratch: Path) -> Path:
        """Write the files below `scratch`, and return what stands for the study's folder."""
        depth = max((name.split("/").count("..") for name in self.files), default=0)
        folder = scratch.joinpath(*["study"] * depth)
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in self.files.items():
            path = Path(os.path.normpath(folder / name))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
            path.chmod(0o700)
        return folder


def gather(folder: Path, script: str | None, command: Sequence[str], listed: Iterable[str]) -> Code:
    """Read everything that the model is known to consist of."""
    folder = folder.resolve()
    found = with_local_imports(folder / script) if script else {}
    found |= {folder / name: read_file(folder / name) for name in listed}
    fixed = {}
    for word, path in _files_named(command, folder):
        if path.suffix == ".py":
            found |= with_local_imports(path)
        if script or Path(word).is_absolute():
            fixed[word] = _digest(path)
        else:
            found[path] = read_file(path)
    files = dict(sorted((_relative(path, folder), data) for path, data in found.items()))
    script = script and _relative(folder / script, folder)
    digests = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    fingerprint = hashlib.sha256(json.dumps([script, command, digests, fixed]).encode()).hexdigest()
    return Code(str(folder), script, tuple(command), files, fingerprint)


def _files_named(command: Sequence[str], folder: Path) -> list[tuple[str, Path]]:
    """Files named as a word, as --option=FILE, or as Python's -m MODULE."""
    words = [*command, *(word.partition("=")[2] for word in command)]
    named = [(word, folder / word) for word in words if word and is_file(folder / word)]
    for option, word in zip(command, command[1:], strict=False):  # noqa: RUF007
        if option == "-m" and (top := word.partition(".")[0]).isidentifier():
            named += [(word, path) for path in modules_named(top, folder)]
    return named


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:  # A program may be runnable without being readable.
        return ""


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # It is on another drive.
        return path.name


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


def environment(executable: str) -> dict[str, str]:
    values = {**_DEFAULT_ENVIRONMENT, **os.environ}
    if getattr(sys, "frozen", False) and executable != sys.executable:
        # The packaged app's own libraries would break other programs.
        values.pop("LD_LIBRARY_PATH", None)
        if original := values.get("LD_LIBRARY_PATH_ORIG"):
            values["LD_LIBRARY_PATH"] = original
    return values
