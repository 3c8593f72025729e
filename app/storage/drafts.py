"""Unsaved edits, kept aside so that they survive a crash."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from app.files import write_text
from app.storage.home import home_folder
from app.storage.locks import Lock
from app.study.study import Origin, Study, display_name
from app.study.study_file import parse_study, study_text
from oracles.errors import InputError


class Draft:
    """One window's edits. Nothing here raises: `warning` says why the last `keep` failed."""

    def __init__(self) -> None:
        self.warning = ""
        self._file = home_folder() / "drafts" / f"draft-{uuid.uuid4().hex}.json"
        self._lock = Lock(self._file.stem)

    def keep(self, study: Study) -> None:
        content = {
            "title": display_name(study),
            "text": study_text(study),
            "folder": str(study.folder),
            "origin": study.origin and [str(study.origin.path), study.origin.text],
        }
        try:
            self._lock.acquire()
            self._file.parent.mkdir(parents=True, exist_ok=True)
            write_text(self._file, json.dumps(content))
            self.warning = ""
        except (OSError, InputError) as error:
            cause = getattr(error.__cause__ or error, "strerror", error)
            self.warning = (
                f"Unsaved edits would not survive a crash, as {self._file.parent} cannot be "
                f"written to: {cause}. Save the study to keep them."
            )

    def discard(self) -> None:
        """The edits were saved or given up."""
        with suppress(OSError):
            self._file.unlink()

    def close(self) -> None:
        """The window is closing in good order, so there is nothing to recover."""
        self.discard()
        self._lock.remove()


@dataclass(frozen=True)
class AbandonedDraft:
    """Edits whose window has died. They stay on offer until they are discarded."""

    title: str
    edited: datetime
    file: Path
    text: str
    folder: Path
    origin: Origin | None

    def restore(self) -> Study:
        """The study as edited, which still knows the file it came from. Raises InputError."""
        return replace(parse_study(self.text, self.folder), origin=self.origin)

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink()
        Lock(self.file.stem).remove()


def abandoned_drafts() -> list[AbandonedDraft]:
    """The latest first. A file that cannot be read is left where it is."""
    drafts = []
    with suppress(OSError):
        for file in (home_folder() / "drafts").glob("draft-*.json"):
            with suppress(OSError, ValueError, LookupError, TypeError):
                if not Lock(file.stem).is_held():
                    drafts.append(_read(file))
    return sorted(drafts, key=lambda draft: draft.edited, reverse=True)


def _read(file: Path) -> AbandonedDraft:
    content = json.loads(file.read_bytes())
    origin = content["origin"]
    return AbandonedDraft(
        content["title"],
        datetime.fromtimestamp(file.stat().st_mtime).astimezone(),
        file,
        content["text"],
        Path(content["folder"]),
        origin and Origin(Path(origin[0]), origin[1]),
    )
