"""The study that a job ran and a digest of each file that it read, to tell what has changed."""

import hashlib
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import Any

from app.data import FileInputs
from app.study.named_files import named_files, with_files_renamed
from app.study.study import Origin, Study
from app.study.study_text import study_text
from oracles.errors import InputError
from oracles.models.custom import CustomSettings

SETTINGS_CHANGED = "The settings have changed since this run."
DATA_CHANGED = "The data has changed since this run."

_PROGRAM = ""
"""In place of a file's name: a model as a whole, with programs outside the study's folder."""


@dataclass(frozen=True)
class Source:
    settings: dict[str, Any]
    """With every default spelt out, as a later version may have others."""
    text: str
    folder: str
    path: str | None
    fingerprints: dict[str, str]

    @classmethod
    def of(cls, study: Study) -> "Source":
        path = str(study.origin.path) if study.origin else None
        digests = _fingerprints(study, _digest)
        return cls(study.to_dict(), study_text(study), str(study.folder), path, digests)

    @property
    def files(self) -> dict[str, str]:
        """The digest of each file, by the name that the study gave it."""
        return {name: digest for name, digest in self.fingerprints.items() if name != _PROGRAM}

    def study(self) -> Study:
        origin = Origin(Path(self.path), self.text) if self.path else None
        return replace(Study.from_dict(self.settings, self.folder), origin=origin)

    def require_unchanged(self) -> None:
        study, recorded = self.study(), self.fingerprints
        try:
            present = _fingerprints(study, _digest)
        except InputError as error:
            raise InputError(f"The job cannot be resumed. {error}") from None
        for name in sorted(recorded | present, key=lambda name: name == _PROGRAM):
            if recorded.get(name) != present.get(name):
                fate = "changed" if name in present else "been moved or deleted"
                raise InputError(
                    f"The job cannot be resumed: {_called(study, name)} has {fate} since it "
                    "began. Put it back as it was, or start a new run."
                )

    def change(self, now: Study, ignored: Collection[str] = ()) -> str:
        """In words, how `now` differs, if at all. Files that only moved have not changed.

        Tables and keys that are `ignored` do not count.
        """
        if _essence(self.study(), ignored) != _essence(now, ignored):
            return SETTINGS_CHANGED
        with suppress(InputError):
            present = _fingerprints(now, _remembered_digest)
            present.pop(_PROGRAM, None)
            if sorted(present.values()) == sorted(self.files.values()):
                return ""
        return DATA_CHANGED


def files_read(study: Study) -> list[Path]:
    """The study's own file, its data, and its model with the modules beside it."""
    inputs, names = FileInputs(study.folder), named_files(study)
    if isinstance(study.problem, CustomSettings):
        with suppress(InputError):
            names += study.problem.program(inputs).code.files
    return [*map(inputs.path, names), *([study.origin.path] if study.origin else [])]


def _essence(study: Study, ignored: Collection[str]) -> dict[str, Any]:
    placeless = with_files_renamed(study, lambda name, _: PureWindowsPath(name).name or name)
    unimportant = {"title", "description", *ignored}
    return {key: value for key, value in placeless.to_dict().items() if key not in unimportant}


def _fingerprints(study: Study, digest: Callable[[Path], str]) -> dict[str, str]:
    """By file. One that cannot be read is left out, for the reader to complain about."""
    inputs = FileInputs(study.folder)
    if isinstance(study.problem, CustomSettings):
        code = study.problem.program(inputs).code
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in code.files.items()}
        return digests | {_PROGRAM: code.fingerprint}
    digests = {}
    for name in named_files(study):
        with suppress(OSError, ValueError):
            if (path := inputs.path(name)).is_file():
                digests[name] = digest(path)
    return digests


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _remembered_digest(path: Path) -> str:
    """The window asks after every keystroke."""
    status = path.stat()
    return _digest_at(path, status.st_size, status.st_mtime_ns)


@lru_cache(64)
def _digest_at(path: Path, size: int, modified: int) -> str:
    return _digest(path)


def _called(study: Study, name: str) -> str:
    if name == _PROGRAM and isinstance(model := study.problem, CustomSettings):
        return f'the program "{model.python or " ".join(model.command or ())}"'
    return f"the file {study.folder / name}"
