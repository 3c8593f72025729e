"""Keeps a study's files within reach when the study moves to another folder."""

import filecmp
import os
import shutil
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from app.study.files import replacing
from app.study.study import Study
from oracles.errors import InputError
from oracles.settings import Settings, presentation
from resources import FOLDER as RESOURCES

S = TypeVar("S", bound=Settings)


def relocated(study: Study, folder: Path) -> Study:
    """The same study as seen from `folder`. An example's files are copied there."""
    if folder == study.folder:
        return study

    def moved(name: str) -> str:
        source = study.folder / name
        if Path(name).is_absolute() and folder not in source.parents:
            return name
        if RESOURCES in source.parents and source.is_file():
            source = _copied(source, folder)
        try:
            return Path(os.path.relpath(source, folder)).as_posix()
        except ValueError:  # It is on another drive.
            return str(source)

    return replace(study, problem=_with_files(study.problem, study.folder, moved), folder=folder)


def _with_files(settings: S, folder: Path, moved: Callable[[str], str]) -> S:
    """Among a command's words, those that name a file beside the study count as files too."""
    changes: dict[str, Any] = {}
    for key, field in type(settings).model_fields.items():
        value = getattr(settings, key)
        is_file = presentation(field).editor == "file"
        if isinstance(value, Settings):
            changes[key] = _with_files(value, folder, moved)
        elif is_file and isinstance(value, str):
            changes[key] = moved(value) if _exists(folder / value) or "." in value else value
        elif (is_file or key in ("command", "files")) and value:
            changes[key] = type(value)(moved(w) if _exists(folder / w) else w for w in value)
    return settings.model_copy(update=changes)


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
