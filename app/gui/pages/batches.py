"""The tabs that run a study many times: comparing solvers, sweeping a target, a catalogue."""

from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from PySide6.QtWidgets import QWidget

from app.gui.charts.board import Board
from app.gui.state.background import Errand, awaited
from app.gui.state.document import Document
from app.gui.state.jobs import BatchJob
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, panel, row, say
from app.gui.widgets.permission import permitted
from app.jobs.job import Batch
from app.study.study import display_name
from oracles.views import View

_EXPORT_KINDS = {".xlsx": "Spreadsheet", ".csv": "CSV", ".html": "Report"}


def _export(path: Path, batch: Batch[Any, Any], title: str) -> None:
    from app.results.exports import export_batch

    export_batch(path, batch.study, title, batch.summary(), batch.views())


class BatchPage(QWidget):
    """Subclasses give the controls at the top, which edit their own table of the study."""

    title: ClassVar[str]
    table: ClassVar[str]
    kind: ClassVar[type[Batch[Any, Any]]]
    verb: ClassVar[str]
    doing: ClassVar[str]
    unit: ClassVar[str]
    invitation: ClassVar[str]

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self._shown = 0
        self.batch: Batch[Any, Any] | None = None
        self.controls = column()
        self.go = button(self.verb, self.start, "primary")
        self.export_button = button("Export…", self.ask_and_export)
        self.summary, self.board = label(), Board(self.invitation, scrolls=True)
        self._caveat = label(kind="advice")
        top = row(self.controls, column(self.go, self.export_button, None), spacing=20, margin=12)
        top.setStretch(0, 1)
        layout = column(panel(top, "card"), self._caveat, self.summary, self.board)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._viewing = Errand(self)
        self._viewing.finished.connect(self._show)
        self._viewing.failed.connect(lambda error: messages.show_error(self, error))
        document.replaced.connect(self.clear)
        document.changed.connect(self._follow_document)
        runner.changed.connect(self._follow_runner)
        self.clear()

    def values(self) -> dict[str, Any]:
        """The table as the controls show it, suggestions included."""
        return self._document.table(self.table)

    def edit(self, key: str, value: object) -> None:
        if self.table in self._document.content:
            self._document.edit(self.table, key, value)
        else:
            values = {k: v for k, v in (self.values() | {key: value}).items() if v is not None}
            self._document.change(**{self.table: values})

    def clear(self) -> None:
        self.batch, self._shown = None, 0
        self._viewing.cancel()
        say(self.summary, "")
        say(self._caveat, "")
        self.board.show_views(())
        self.export_button.setEnabled(False)

    def start(self) -> None:
        with messages.reporting(self):
            study = self._document.study(**{self.table: self.values()})
            if self._runner.job is None and permitted(self, study):
                self.clear()
                self.batch = self.kind(study)
                self._runner.start(BatchJob(self.batch, self.doing, self.unit), self._watch)

    def export(self, path: Path) -> None:
        assert self.batch is not None
        awaited(partial(_export, path, self.batch, self.title))

    def ask_and_export(self) -> None:
        assert self.batch is not None
        name = f"{display_name(self.batch.study)} - {self.title}"
        if path := messages.choose_target(self, "Export", name, _EXPORT_KINDS):
            with messages.reporting(self):
                self.export(path)

    def _watch(self, ended: bool) -> None:
        batch, ready = self.batch, self.board.settled and not self._viewing.busy
        if batch and batch.done != self._shown and (ended or ready):
            self._shown = batch.done
            self._viewing.start(lambda: (batch.summary(), batch.views()))

    def _show(self, found: tuple[str, list[View]]) -> None:
        say(self.summary, found[0])
        self.board.show_views(found[1])
        self.export_button.setEnabled(True)

    def _follow_document(self) -> None:
        if self.batch:
            say(
                self._caveat, self._document.caveat(self.batch.study, **{self.table: self.values()})
            )

    def _follow_runner(self) -> None:
        self.go.setEnabled(self._runner.job is None)
