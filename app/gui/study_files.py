"""Opens and saves the window's study, and sees that no edit is lost."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.gui.state import preferences
from app.gui.state.document import Document
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.jobs.job import Job
from app.storage import permissions
from app.storage.drafts import Draft
from app.storage.locks import StudyLock
from app.study.problems.registry import PROBLEMS
from app.study.study import Study
from app.study.study_file import ChangedOnDiskError, load_study, save_study
from resources import FOLDER

_DRAFT_MILLISECONDS = 1_000


def _still_running(job: Job) -> str:
    done = f", with {job.done:,} of {job.total:,} {job.unit} done" if job.done else ""
    return (
        f"A job is still running{done}. Leaving stops it. "
        "What is done is kept in the history, from where you can resume it."
    )


class StudyFiles(QObject):
    remarked = Signal(str)
    """Something that the user should know, but need not answer."""
    opened = Signal(Path)
    saved = Signal(Path)

    def __init__(self, window: QWidget, document: Document, runner: Runner) -> None:
        super().__init__(window)
        self._window, self._document, self._runner = window, document, runner
        self._draft = Draft()
        self._lock: StudyLock | None = None
        self._drafting = QTimer(self, singleShot=True, interval=_DRAFT_MILLISECONDS)
        self._drafting.timeout.connect(self.keep_draft)
        document.changed.connect(self._drafting.start)

    def new(self, problem: str) -> bool:
        if not self.may_leave():
            return False
        self.adopt(Study(PROBLEMS[problem].starter(), folder=preferences.last_folder()))
        return True

    def open(self, path: Path | None = None) -> None:
        path = path or messages.choose_file(self._window, "Open a study", "Studies (*.toml)")
        with messages.reporting(self._window):
            if path and load_study(path) and self.may_leave():
                self.adopt(load_study(path), at_its_file=True)  # Leaving may have saved to it.
                if self._document.path:
                    self.opened.emit(self._document.path)

    def adopt(self, study: Study, at_its_file: bool = False, modified: bool = False) -> None:
        """An example has no file of its own to save to."""
        path = study.origin.path if study.origin and at_its_file else None
        path = None if path and FOLDER in path.parents else path
        self._document.open(study, path, modified)
        self._hold(path)

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        with messages.reporting(self._window):
            self._document.study()  # A wrong setting is better told before a name is asked for.
            name = self._document.name
            path = messages.choose_target(self._window, "Save the study", name, {".toml": "Study"})
            return path is not None and self._save_to(path)
        return False

    def may_leave(self) -> bool:
        """Ask about unsaved changes and a running job; if the answer allows, end the job."""
        running = _still_running(self._runner.job) if self._runner.job else ""
        if self._document.modified:
            question = f"“{self._document.name}” has unsaved changes. {running}".strip()
            answer = messages.ask(self._window, question, ["Save", "Discard"])
            if answer is None or (answer == "Save" and not self.save()):
                return False
        elif running and not messages.ask(self._window, running, ["Stop it"]):
            return False
        self._runner.stop_and_wait()
        return True

    def keep_draft(self) -> None:
        warned = self._draft.warning
        if not self._document.modified:
            self._draft.discard()
        elif study := self._document.valid_study():
            self._draft.keep(study if self._document.path else replace(study, origin=None))
        if self._draft.warning and not warned:
            self.remarked.emit(self._draft.warning)

    def close(self) -> None:
        self._drafting.stop()
        self._draft.close()
        self._hold(None)

    def _save_to(self, path: Path) -> bool:
        with messages.reporting(self._window):
            study = self._document.study()
            try:
                saved = save_study(study, path)
            except ChangedOnDiskError as error:
                answer = messages.ask(self._window, str(error), ["Save a copy…", "Overwrite"])
                if answer != "Overwrite":
                    return answer is not None and self.save_as()
                saved = save_study(study, path, overwrite_changes=True)
            if path != self._document.path:
                self._hold(path)
                permissions.carry_over(study, saved)
            self._document.mark_saved(saved)
            self._draft.discard()
            self.saved.emit(path)
            return True
        return False

    def _hold(self, path: Path | None) -> None:
        if self._lock:
            self._lock.close()
        self._lock = StudyLock(path) if path else None
        if path and self._lock:
            preferences.note_recent(path)
            if self._lock.held_elsewhere:
                self.remarked.emit(
                    f"{path.name} is open in another window too. If both change it, you will be "
                    "asked before anything is overwritten."
                )
