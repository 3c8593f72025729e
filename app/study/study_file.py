"""Studies as TOML files that a person can read and edit."""

import os
import stat
import tomllib
from dataclasses import replace
from pathlib import Path

from app.files import write_text
from app.study.relocation import relocated
from app.study.study import Origin, Study
from app.study.study_reading import check_size, decoded, tidied, why_not_toml
from app.study.study_text import study_text
from oracles.errors import InputError

__all__ = ["ChangedOnDiskError", "load_study", "parse_study", "save_study", "study_text"]

_MOST_BYTES = 20 * 2**20


class ChangedOnDiskError(InputError):
    """The file is no longer what was opened, so saving would overwrite someone's changes."""


def load_study(path: str | Path) -> Study:
    """Read a study file, or raise InputError. This runs no code and reads no data."""
    path = Path(path).absolute()
    try:
        text = _read(path)
        return replace(parse_study(text, path.parent), origin=Origin(path, text))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def parse_study(text: str, folder: Path) -> Study:
    text = tidied(text)
    check_size(text)
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not a valid study file: {error}.{why_not_toml(text)}") from None
    return Study.from_dict(content, folder)


def save_study(study: Study, path: str | Path, *, overwrite_changes: bool = False) -> Study:
    """Save atomically, keeping the file's comments, and return the study as it now stands.

    Raises InputError if the study's own file has changed since it was read, unless told not to.
    """
    path = Path(path).absolute()
    own = study.origin and os.path.realpath(study.origin.path) == os.path.realpath(path)
    if study.origin and own and not overwrite_changes and _has_changed(study.origin):
        raise ChangedOnDiskError(
            f"{path.name} has been changed since you opened it, perhaps in another window."
        )
    moved = relocated(study, path.parent)
    text = study_text(moved)
    write_text(path, text)
    return replace(moved, origin=Origin(path, text))


def _has_changed(origin: Origin) -> bool:
    try:
        return _read(origin.path) != origin.text
    except InputError:
        return origin.path.is_file()


def _read(path: Path) -> str:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError("This is a folder or a device, not a study file.")
        if status.st_size > _MOST_BYTES:
            raise InputError(
                f"This is too large to be a study file, which may have {_MOST_BYTES >> 20} MB."
            )
        return tidied(decoded(path.read_bytes()))
    except OSError as error:
        raise InputError(f"It cannot be opened: {error.strerror} ({path}).") from None
