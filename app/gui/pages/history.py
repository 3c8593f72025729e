"""Past jobs: reopen one, overlay several, resume or delete them."""

from functools import partial

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QWidget

from app.gui.charts.board import Board
from app.gui.charts.cards import TableCard
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import Action, button, column, label, row, say
from app.jobs.kinds.single_run import SingleRun
from app.jobs.listing import Listed, history_table, listed_jobs, settings_table
from app.results.overlay import overlay
from app.results.trace import Trace
from app.storage.history import RESUMABLE, Entry, History
from oracles.errors import InputError
from oracles.views import View

_MOST_OVERLAID = 7


def _details(jobs: list[Listed]) -> list[View]:
    """The courses of the single runs among them, and the settings of one job alone."""
    runs = [job.entry.id for job in jobs if job.entry.kind == SingleRun.kind]
    traces = [(f"Job {run}", History().record(run).required("trace", Trace)) for run in runs]
    source = jobs[0].source if len(jobs) == 1 else None
    return [*overlay(traces), *([settings_table(source)] if source else [])]


class HistoryPage(QWidget):
    open_wanted = Signal(int)
    resume_wanted = Signal(int)

    def __init__(self, go_back: Action) -> None:
        super().__init__()
        self._jobs: list[Listed] = []
        self.list = TableCard()
        table = self.list.table
        table.setSelectionBehavior(table.SelectionBehavior.SelectRows)
        table.selectionModel().selectionChanged.connect(self._follow_selection)
        table.activated.connect(self._open)
        self.plots = Board(
            "Select a job to see its settings. Hold Ctrl to overlay several runs.", False
        )
        self._trouble, self.place = label(kind="error"), label(kind="hint")
        self._loading = Errand(self)
        self._loading.finished.connect(self.plots.show_views)
        self._loading.failed.connect(lambda error: say(self._trouble, messages.explained(error)))
        self.open = button("Open", self._open, "primary")
        self.resume = button("Resume", lambda: self.resume_wanted.emit(self.selected()[0].id))
        self.delete = button("Delete…", self._delete)
        folder = QUrl.fromLocalFile(History().path.parent)
        foot = row(
            self.place, button("Show the folder", lambda: QDesktopServices.openUrl(folder), "link")
        )
        foot.setStretch(0, 1)
        top = row(
            button("‹ Back", go_back, "link"),
            label("History", "title"),
            None,
            self.delete,
            self.resume,
            self.open,
        )
        layout = column(top, self._trouble, self.list, self.plots, foot, margin=10)
        layout.setStretch(2, 1)
        layout.setStretch(3, 1)
        self.setLayout(layout)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        self.place.setText(f"Kept in {History().path}")
        say(self._trouble, "")
        try:
            self._jobs = listed_jobs()
        except InputError as error:
            self._jobs = []
            say(self._trouble, messages.explained(error))
        self.list.show_view(history_table(self._jobs))
        self._follow_selection()

    def selected(self) -> list[Entry]:
        return [job.entry for job in self._selected_jobs()]

    def _selected_jobs(self) -> list[Listed]:
        table = self.list.table
        places = sorted(index.row() for index in table.selectionModel().selectedRows())
        return [self._jobs[table.content.order[place]] for place in places]

    def _follow_selection(self) -> None:
        chosen = self.selected()
        self.open.setEnabled(len(chosen) == 1)
        self.resume.setEnabled(len(chosen) == 1 and chosen[0].status in RESUMABLE)
        self.delete.setEnabled(bool(chosen))
        self._loading.start(partial(_details, self._selected_jobs()[:_MOST_OVERLAID]))

    def _open(self) -> None:
        if chosen := self.selected():
            self.open_wanted.emit(chosen[0].id)

    def _delete(self) -> None:
        chosen = self.selected()
        which = "this job" if len(chosen) == 1 else f"these {len(chosen)} jobs"
        if messages.ask(self, f"Delete {which} for good?", ["Delete"]):
            with messages.reporting(self):
                History().delete(entry.id for entry in chosen)
            self.refresh()
