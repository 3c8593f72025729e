"""Past runs: reopen one, overlay several, resume or delete them."""

from functools import partial

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QDesktopServices, QShowEvent
from PySide6.QtWidgets import QWidget

from app.gui.charts.board import Board
from app.gui.charts.cards import TableCard
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import Action, button, column, label, row, say
from app.results import wording
from app.results.overlay import overlay
from app.storage.history import Entry, History
from oracles.errors import InputError
from oracles.views import Cell, Chart, Table
from solvers.registry import SOLVERS

_COLUMNS = ("Run", "Started", "Study", "Solver", "Seed", "Replications", "State", "Outcome")
_MOST_OVERLAID = 7


def _cells(entry: Entry) -> list[Cell]:
    solver = SOLVERS[entry.solver].title if entry.solver in SOLVERS else entry.solver
    verdict = entry.status == "finished" and entry.verdict and wording.VERDICTS[entry.verdict]
    state = verdict or entry.status.capitalize()
    started = f"{entry.started:%Y-%m-%d %H:%M}"
    return [entry.id, started, entry.title, solver, entry.seed, entry.spent, state, entry.outcome]


def _courses(entries: list[Entry]) -> list[Chart]:
    return overlay([(f"Run {entry.id}", History().load(entry.id)[1]) for entry in entries])


class HistoryPage(QWidget):
    open_wanted = Signal(int)
    resume_wanted = Signal(int)

    def __init__(self, go_back: Action) -> None:
        super().__init__()
        self._entries: list[Entry] = []
        self.list = TableCard()
        table = self.list.table
        table.setSelectionBehavior(table.SelectionBehavior.SelectRows)
        table.selectionModel().selectionChanged.connect(self._follow_selection)
        table.activated.connect(self._open)
        self.plots = Board("Select a run to see its course. Hold Ctrl to overlay several.", False)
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
            self._entries = History().entries()
        except InputError as error:
            self._entries = []
            say(self._trouble, messages.explained(error))
        title = "Past runs" if self._entries else "No runs yet: each run you make is kept here"
        self.list.show_view(Table(title, _COLUMNS, [_cells(entry) for entry in self._entries]))
        self._follow_selection()

    def selected(self) -> list[Entry]:
        table = self.list.table
        places = sorted(index.row() for index in table.selectionModel().selectedRows())
        return [self._entries[table.content.order[place]] for place in places]

    def _follow_selection(self) -> None:
        chosen = self.selected()
        self.open.setEnabled(len(chosen) == 1)
        self.resume.setEnabled([entry.status for entry in chosen] == ["interrupted"])
        self.delete.setEnabled(bool(chosen))
        self._loading.start(partial(_courses, chosen[:_MOST_OVERLAID]))

    def _open(self) -> None:
        if chosen := self.selected():
            self.open_wanted.emit(chosen[0].id)

    def _delete(self) -> None:
        chosen = self.selected()
        which = "this run" if len(chosen) == 1 else f"these {len(chosen)} runs"
        if messages.ask(self, f"Delete {which} for good?", ["Delete"]):
            with messages.reporting(self):
                History().delete(entry.id for entry in chosen)
            self.refresh()
