"""The main window, which holds the screens and moves between them."""

from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from app.gui.pages.gallery import Gallery
from app.gui.state import preferences
from app.gui.state.background import Errand, awaited
from app.gui.state.document import Document
from app.gui.state.runner import Runner
from app.gui.study_files import StudyFiles
from app.gui.widgets import messages
from app.gui.widgets.basic import Notice, column, panel
from app.gui.widgets.frames import fit_to_screen, step_focus
from app.gui.widgets.permission import permitted
from app.jobs.kinds.registry import latest_jobs, stored_job
from app.storage.history import History
from app.storage.history.source import files_read
from oracles.errors import InputError

if TYPE_CHECKING:
    from app.gui.pages.history import HistoryPage
    from app.gui.pages.workspace import Workspace

_JOBS = {"Calls, to staff a call centre": "staffing", "Demand, to set reorder points": "inventory"}


class Window(QMainWindow):
    """Only the gallery is loaded and made at once, so that the window is up quickly."""

    def __init__(self) -> None:
        super().__init__()
        self.document, self.runner = Document(self), Runner(self)
        self.files = StudyFiles(self, self.document, self.runner)
        self.gallery, self.notice, self.pages = Gallery(), Notice(), QStackedWidget()
        self.pages.addWidget(self.gallery)
        banner = column(self.notice)
        banner.setContentsMargins(10, 0, 10, 0)
        self.setCentralWidget(panel(column(banner, self.pages, spacing=0)))
        self.setAcceptDrops(True)
        self.gallery.new_wanted.connect(self.begin)
        self.gallery.open_wanted.connect(self.files.open)
        self.gallery.history_wanted.connect(self.show_history)
        self.gallery.study_wanted.connect(self.show_study)
        self.runner.changed.connect(self.document.end_typing)
        self.files.remarked.connect(lambda words: self.notice.tell(words, [("OK", lambda: None)]))
        self.files.opened.connect(self._show_latest)
        self.files.saved.connect(self._attach_jobs)
        self.runner.failed.connect(lambda error: messages.show_error(self, error))
        self.document.replaced.connect(self.show_study)
        self.document.replaced.connect(lambda: self.workspace.bar.run.setFocus())
        self.document.replaced.connect(lambda: messages.forget_saved(self))
        self.document.changed.connect(self._retitle)
        self.setWindowTitle("SimLattice")
        fit_to_screen(self, 1366, 740)
        self.restoreGeometry(_stored("window"))

    @cached_property
    def workspace(self) -> "Workspace":
        from app.gui.pages.workspace import Workspace

        page = Workspace(self.document, self.runner, self.show_gallery)
        page.splitter.restoreState(_stored("splitter"))
        self.pages.addWidget(page)
        return page

    @cached_property
    def history(self) -> "HistoryPage":
        from app.gui.pages.history import HistoryPage

        page = HistoryPage(self.show_study)
        page.open_wanted.connect(self.reopen)
        page.resume_wanted.connect(self.resume)
        self.pages.addWidget(page)
        return page

    def show_gallery(self) -> None:
        self.pages.setCurrentWidget(self.gallery)

    def show_study(self) -> None:
        self.pages.setCurrentWidget(self.workspace if self.document.content else self.gallery)

    def show_history(self) -> None:
        self.pages.setCurrentWidget(self.history)

    def show_help(self) -> None:
        from app.gui.help import HelpDialog

        parent = QApplication.activeModalWidget() or self  # Or the open dialog would block it.
        dialog = parent.findChild(HelpDialog) or HelpDialog(parent)
        dialog.show()
        dialog.activateWindow()

    def run(self) -> None:
        self.show_study()
        self.workspace.start()

    def begin(self, problem: str) -> None:
        """A new study, which first asks for its data if it takes any."""
        if self.files.new(problem) and (editor := self.workspace.setup.source_editor):
            editor.open_dialog({})

    def bring_data(self, path: Path | None = None) -> None:
        path = path or messages.choose_file(self, "Bring in data", messages.TABLE_FILES)
        if path is None:
            return
        in_study = self.document.content and self.pages.currentWidget() is self.workspace
        if not (in_study and self.workspace.setup.source_editor):
            job = messages.ask(self, f"What does {path.name} hold?", list(_JOBS))
            if not (job and self.files.new(_JOBS[job])):
                return
        if editor := self.workspace.setup.source_editor:
            editor.open_dialog({"file": str(path)})

    def reopen(self, entry_id: int) -> None:
        with messages.reporting(self):
            if self.files.may_leave():
                job = awaited(partial(stored_job, entry_id))
                self.files.adopt(job.study)
                self.workspace.show_past(job)

    def resume(self, entry_id: int) -> None:
        with messages.reporting(self):
            job = awaited(partial(stored_job, entry_id))
            shown = self.document.valid_study_for(job.purpose) if self.document.content else None
            same = not (self.runner.job or job.change(shown))
            if permitted(self, job.study) and (same or self.files.may_leave()):
                awaited(job.take_over)
                if not same:
                    self.files.adopt(job.study)
                self.show_study()
                self.workspace.take_up(job)

    def files_read(self) -> list[Path]:
        """By the study on screen, and by the jobs on show."""
        if not self.document.content:
            return []
        studies = [self.document.last_valid, *(job.study for job in self.workspace.jobs)]
        return [path for study in studies if study for path in files_read(study)]

    def focusNextPrevChild(self, next: bool) -> bool:
        return step_focus(self, next)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if messages.dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := messages.dropped_file(event.mimeData()):
            event.acceptProposedAction()
            take = self.files.open if path.suffix.lower() == ".toml" else self.bring_data
            # Later, or the program it was dragged from would hang while we ask our questions.
            QTimer.singleShot(0, self, lambda: take(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self.files.close()
        _store("window", self.saveGeometry())
        for errand in self.findChildren(Errand):
            errand.cancel()
        if self.document.content:
            _store("splitter", self.workspace.splitter.saveState())

    def _show_latest(self, path: Path) -> None:
        """A study opens on its latest results. The history page says if they cannot be read."""
        with suppress(InputError):
            for job in awaited(partial(latest_jobs, path)):
                self.workspace.show_past(job)

    def _attach_jobs(self, path: Path) -> None:
        jobs = [*self.workspace.jobs, *filter(None, [self.runner.job])]
        with suppress(InputError):
            if recorded := [job.entry_id for job in jobs if job.entry_id]:
                History().attach(recorded, path)

    def _retitle(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '')}[*] – SimLattice")
        self.setWindowModified(self.document.modified)
        self.gallery.offer_return(self.document.name)


def _store(key: str, state: QByteArray) -> None:
    preferences.keep(key, bytes(state.toBase64().data()).decode())


def _stored(key: str) -> QByteArray:
    return QByteArray.fromBase64(preferences.recall(key).encode())
