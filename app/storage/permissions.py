"""Whether the user has allowed a study's own code to run."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

from app import __version__
from app.data import FileInputs
from app.files import write_text
from app.storage.home import home_folder
from app.study.study import Study
from app.study.study_file import load_study
from oracles.errors import InputError
from oracles.models.custom import CustomSettings
from resources import FOLDER as RESOURCES

_RISK = (
    "It can do anything that you can do on this computer, so allow it only if you trust whoever "
    "wrote it."
)

_unsaved: dict[Path, str] = {}
"""Approvals that could not be written down, which last until the app closes."""


def permission_needed(study: Study) -> str | None:
    """What to ask before the study is run, if anything. Raises InputError if a file is missing."""
    model, inputs = study.problem, FileInputs(study.folder)
    if not isinstance(model, CustomSettings):
        return None
    approved = _approved(_record(model, study.folder))
    if approved == model.code_fingerprint(inputs):
        return None
    if approved is None and _is_example(model, study.folder):
        approve(study)  # From now on a change to its files is noticed.
        return None
    lead = "The model has changed since you allowed it." if approved else "This study runs code."
    return f"{lead}\n\n{model.code_summary(inputs)}\n\n{_RISK}"


def approve(study: Study) -> None:
    """Allow the study's code as it is now, in the folder where it is now."""
    if not isinstance(study.problem, CustomSettings):
        return
    record = _record(study.problem, study.folder)
    _unsaved[record] = study.problem.code_fingerprint(FileInputs(study.folder))
    with suppress(OSError, InputError):
        record.parent.mkdir(parents=True, exist_ok=True)
        write_text(record, _unsaved[record])
        del _unsaved[record]


def carry_over(before: Study, after: Study) -> None:
    """Saving an allowed study in another folder needs no new permission."""
    with suppress(InputError):
        if permission_needed(before) is None:
            approve(after)


def _launch(model: CustomSettings) -> tuple[object, ...]:
    return model.file, model.command, model.python


def _record(model: CustomSettings, folder: Path) -> Path:
    """The folder counts, as code can load whatever lies beside it. Examples change by version."""
    version = __version__ if _is_shipped(folder) else ""
    identity = json.dumps([str(folder.resolve()), version, *_launch(model)])
    return home_folder() / "approved" / hashlib.sha256(identity.encode()).hexdigest()[:32]


def _approved(record: Path) -> str | None:
    try:
        return _unsaved.get(record) or record.read_text("ascii", "replace")
    except OSError:
        return None


def _is_shipped(folder: Path) -> bool:
    return folder.resolve().is_relative_to(RESOURCES.resolve())


def _is_example(model: CustomSettings, folder: Path) -> bool:
    for path in folder.glob("*.toml") if _is_shipped(folder) else ():
        with suppress(InputError):
            shipped = load_study(path).problem
            if isinstance(shipped, CustomSettings) and _launch(shipped) == _launch(model):
                return True
    return False
