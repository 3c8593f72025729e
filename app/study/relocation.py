"""Keeps a study's files within reach when the study moves to another folder."""

import filecmp
import os
import shutil
from dataclasses import replace
from pathlib import Path

from app.data import FileInputs
from app.files import replacing
from app.study.named_files import with_files_renamed
from app.study.study import Study
from oracles.errors import InputError
from resources import FOLDER as RESOURCES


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

    return replace(with_files_renamed(study, moved), folder=folder)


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
