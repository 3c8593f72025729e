"""The main window, which holds the screens and moves between them."""

from functools import cached_property
from pathlib import Path

from PySide6.QtCore import QByteArray
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from app.gui import messages, preferences
from app.gui.document import Document
from app.gui.help import HelpDialog
from app.gui.importing.dialog import TABLE_FILES
from app.gui.keeper import Keeper
from app.gui.menus import Menus
from app.gui.pages.gallery import Gallery
from app.gui.pages.history import HistoryPage
from app.gui.pages.workspace import Workspace
from app.gui.permission import permitted
from app.gui.runner import Runner
from app.gui.widgets import Notice, column, panel
from app.study.history import History, RecordedRun

_JOBS = {"Calls, to staff a call centre": "staffing", "Demand, to set reorder points": "inventory"}


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document, self.runner = Document(self), Runner(self)
        self.keeper = Keeper(self, self.document, self.runner)
        self.gallery, self.notice, self.pages = Gallery(), Notice(), QStackedWidget()
        self.workspace = Workspace(self.document, self.runner, self.show_gallery)
        self.pages.addWidget(self.gallery)
        self.pages.addWidget(self.workspace)
        banner = column(self.notice)
        banner.setContentsMargins(10, 0, 10, 0)
        self.setCentralWidget(panel(column(banner, self.pages, spacing=0)))
        self.menus = Menus(self)
        self.setAcceptDrops(True)
        self.gallery.new_wanted.connect(self.begin)
        self.gallery.open_wanted.connect(self.keeper.open)
        self.keeper.remarked.connect(lambda words: self.notice.tell(words, [("OK", lambda: None)]))
        self.runner.failed.connect(lambda error: messages.show_error(self, error))
        self.document.replaced.connect(self.show_study)
        self.document.replaced.connect(self.workspace.bar.run.setFocus)
        self.document.changed.connect(self._retitle)
        self.setWindowTitle("SimLattice")
        self.resize(1366, 740)
        self.restoreGeometry(_stored("window"))
        self.workspace.splitter.restoreState(_stored("splitter"))

    @cached_property
    def history(self) -> HistoryPage:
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
        HelpDialog(self).show()

    def run(self) -> None:
        self.show_study()
        self.workspace.start()

    def begin(self, problem: str) -> None:
        """A new study, which first asks for its data if it takes any."""
        if self.keeper.new(problem) and (editor := self.workspace.setup.source_editor):
            editor.open_dialog({})

    def bring_data(self, path: Path | None = None) -> None:
        path = path or messages.choose_file(self, "Bring in data", TABLE_FILES)
        if path is None:
            return
        if (
            self.pages.currentWidget() is not self.workspace
            or not self.workspace.setup.source_editor
        ):
            job = messages.ask(self, f"What does {path.name} hold?", list(_JOBS))
            if not (job and self.keeper.new(_JOBS[job])):
                return
        if editor := self.workspace.setup.source_editor:
            editor.open_dialog({"file": str(path)})

    def reopen(self, entry_id: int) -> None:
        with messages.reporting(self):
            study, trace, result = History().load(entry_id)
            if self.keeper.may_leave():
                self.keeper.adopt(study)
                self.workspace.show_past(study, trace, result)

    def resume(self, entry_id: int) -> None:
        with messages.reporting(self):
            study = History().load(entry_id)[0]
            shown = self.document.valid_study()
            same = shown is not None and shown.to_dict() == study.to_dict() and not self.runner.job
            if permitted(self, study) and (same or self.keeper.may_leave()):
                run = RecordedRun.resume(entry_id)
                if not same:
                    self.keeper.adopt(run.study)
                self.show_study()
                self.workspace.take_up(run)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        path = Path(next(url for url in event.mimeData().urls() if url.isLocalFile()).toLocalFile())
        event.acceptProposedAction()
        (self.keeper.open if path.suffix.lower() == ".toml" else self.bring_data)(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.keeper.may_leave():
            event.ignore()
            return
        self.keeper.close()
        self.workspace.setup.probe.cancel()
        for key, state in (
            ("window", self.saveGeometry()),
            ("splitter", self.workspace.splitter.saveState()),
        ):
            preferences.keep(key, bytes(state.toBase64().data()).decode())

    def _retitle(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '')}[*] – SimLattice")
        self.setWindowModified(self.document.modified)


def _stored(key: str) -> QByteArray:
    return QByteArray.fromBase64(preferences.recall(key).encode())
