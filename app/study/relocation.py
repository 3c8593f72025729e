"""Keeps a study's files within reach when the study moves to another folder."""

import filecmp
import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from app.data import FileInputs
from app.files import replacing
from app.study.study import Study
from oracles.errors import InputError
from oracles.settings import Settings, presentation
from resources import FOLDER as RESOURCES

S = TypeVar("S", bound=Settings)


def relocated(study: Study, folder: Path) -> Study:
    """The same study as seen from `folder`. An example's files are copied there."""
    home = Path(os.path.realpath(folder))
    if home == Path(os.path.realpath(study.folder)):
        return replace(study, folder=folder)

    def moved(name: str, is_surely_a_file: bool) -> str:
        named = FileInputs(study.folder).path(name)
        if not (_exists(named) or (is_surely_a_file and study.origin)):
            return name
        # The system follows links before "..". A link to a Python must itself stay a link.
        source = Path(os.path.realpath(named.parent), named.name)
        if RESOURCES.resolve() in source.parents and _exists(source):
            source = _copied(source, home)
        elif Path(name).is_absolute() and home not in source.parents:
            return name
        try:
            return Path(os.path.relpath(source, home)).as_posix()
        except ValueError:  # It is on another drive.
            return str(source)

    tables = {name: _with_files(table, moved) for name, table in study.tables.items()}
    return replace(study, problem=_with_files(study.problem, moved), tables=tables, folder=folder)


def _with_files(settings: S, moved: Callable[[str, bool], str]) -> S:
    """A Python, or a word of a command, is a file only if there is one of that name."""
    changes: dict[str, Any] = {}
    for key, field in type(settings).model_fields.items():
        value = getattr(settings, key)
        if isinstance(value, Settings):
            changes[key] = _with_files(value, moved)
        elif isinstance(value, str) and presentation(field).editor == "file":
            changes[key] = moved(value, key != "python")
        elif key == "files":
            changes[key] = tuple(moved(name, True) for name in value)
        elif key == "command" and value:
            changes[key] = tuple(_moved_word(word, moved) for word in value)
    return settings.model_copy(update=changes)


def _moved_word(word: str, moved: Callable[[str, bool], str]) -> str:
    option, equals, name = word.partition("=") if word.startswith("-") else ("", "", word)
    return f"{option}{equals}{name and moved(name, False)}"


def _exists(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 (unlike Path.is_file, this never raises)


def _copied(source: Path, folder: Path) -> Path:
    target = folder / source.name
    if not target.exists():
        with replacing(target) as scratch:
            shutil.copyfile(source, scratch)
    elif not filecmp.cmp(source, target, shallow=False):
        raise InputError(
            f"The example needs its file {source.name} beside it, but {folder} already has "
            "another file of that name. Choose another folder."
        )
    return target
