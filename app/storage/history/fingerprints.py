"""Digests of the files that a study reads, to tell whether a run can still be resumed."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress

from app.data import FileInputs
from app.study.study import Study
from oracles.errors import InputError
from oracles.models.custom import CustomSettings
from oracles.settings import Settings, presentation

_PROGRAM = ""
"""In place of a file's name: a model as a whole, with programs outside the study's folder."""


def fingerprints(study: Study) -> dict[str, str]:
    """By file. One that cannot be read is left out, for the reader to complain about."""
    inputs = FileInputs(study.folder)
    if isinstance(study.problem, CustomSettings):
        code = study.problem.program(inputs).code
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in code.files.items()}
        return digests | {_PROGRAM: code.fingerprint}
    digests = {}
    for name in _files_named(study.problem):
        with suppress(OSError, ValueError):
            if (path := inputs.path(name)).is_file():
                with path.open("rb") as stream:
                    digests[name] = hashlib.file_digest(stream, "sha256").hexdigest()
    return digests


def require_unchanged(study: Study, recorded: dict[str, str]) -> None:
    try:
        present = fingerprints(study)
    except InputError as error:
        raise InputError(f"The run cannot be resumed. {error}") from None
    for name in sorted(recorded | present, key=lambda name: name == _PROGRAM):
        if recorded.get(name) != present.get(name):
            fate = "changed" if name in present else "been moved or deleted"
            raise InputError(
                f"The run cannot be resumed: {_called(study, name)} has {fate} since it began. "
                "Put it back as it was, or start a new run."
            )


def _called(study: Study, name: str) -> str:
    if name == _PROGRAM and isinstance(model := study.problem, CustomSettings):
        return f'the program "{model.python or " ".join(model.command or ())}"'
    return f"the file {study.folder / name}"


def _files_named(settings: Settings) -> Iterator[str]:
    for key, field in type(settings).model_fields.items():
        value = getattr(settings, key)
        if isinstance(value, Settings):
            yield from _files_named(value)
        elif isinstance(value, str) and presentation(field).editor == "file":
            yield value
