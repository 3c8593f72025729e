"""A tab for a job of many runs: its controls, its summary, and its charts and tables."""

from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.gui.charts.board import Board
from app.gui.pages.answer import SummaryStrip
from app.gui.pages.exporting import ask_and_export
from app.gui.state.background import Errand, awaited
from app.gui.state.document import Document
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, panel, row, say
from app.gui.widgets.permission import permitted
from app.jobs.job import Job
from app.jobs.kinds.registry import new_job
from app.results.wording import Summary
from app.study.study import Study
from oracles.views import View


class JobPage(QWidget):
    """It shows jobs of its `kinds`, which have one purpose.

    A subclass may add `controls`, which edit its own `table` of the study, and may show a job in
    its own way by overriding `make_body`, `show_views` and `is_ready`.
    """

    kinds: ClassVar[tuple[type[Job], ...]]
    title: ClassVar[str]
    table: ClassVar[str]
    verb: ClassVar[str] = "Run"
    invitation: ClassVar[str]

    ended = Signal()

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.purpose = self.kinds[0].purpose
        self.job: Job | None = None
        self._shown = -1
        self.controls = column()
        self.go = button(self.verb, self.start, "primary")
        self.export_button = button("Export…", self.ask_and_export)
        self.summary, self.board = SummaryStrip(), Board(self.invitation, scrolls=True)
        self._caveat = label(kind="advice")
        layout = column(self.make_header(), self._caveat, self.summary, self.make_body())
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._viewing = Errand(self)
        self._viewing.finished.connect(self._show)
        self._viewing.failed.connect(lambda error: messages.show_error(self, error))
        document.replaced.connect(self.clear)
        document.changed.connect(self._follow)
        runner.changed.connect(self._follow)
        self._caveat.hide()
        self.export_button.setEnabled(False)

    def make_header(self) -> QWidget:
        top = row(self.controls, column(self.go, self.export_button, None), spacing=20, margin=12)
        top.setStretch(0, 1)
        return panel(top, "card")

    def make_body(self) -> QWidget:
        return self.board

    def show_views(self, views: list[View]) -> None:
        """They are those of `job`, which is None when the page is cleared."""
        self.board.show_views(views)

    def is_ready(self) -> bool:
        """Whether the last views have been drawn, so that newer ones are worth making."""
        return self.board.settled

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
        self.job, self._shown = None, -1
        self._viewing.cancel()
        self.summary.show_summary(None)
        self.show_views([])
        self.export_button.setEnabled(False)
        self._follow()

    def start(self) -> None:
        """Carry on the job on show if it is unfinished and still the study's; else begin anew."""
        with messages.reporting(self):
            study = self._document.study_for(self.purpose, **self._own_table())
            if self._runner.job or not permitted(self, study):
                return
            if self.job and self._can_carry_on(study):
                awaited(self.job.take_over)
                self.take_up(self.job)
            else:
                self.take_up(awaited(partial(new_job, self.purpose, study)))

    def take_up(self, job: Job) -> None:
        self._runner.start(job, partial(self._watch, job))

    def show_job(self, job: Job) -> None:
        self.job, self._shown = job, job.done
        self._viewing.start(lambda: (job.summary(), job.views()))
        self._follow()

    def ask_and_export(self) -> None:
        assert self.job is not None
        ask_and_export(self, self.job)

    def _own_table(self) -> dict[str, Any]:
        return {} if self.purpose == "plan" else {self.table: self.values()}

    def _can_carry_on(self, study: Study | None) -> bool:
        return self.job is not None and self.job.can_resume and not self.job.change(study)

    def _watch(self, job: Job, ended: bool) -> None:
        """A job that is refused never takes the place of the one on show."""
        is_due = job.done != self._shown and self.is_ready() and not self._viewing.busy
        if job.status is not None and (ended or is_due or job is not self.job):
            self.show_job(job)
        if ended:
            self.ended.emit()

    def _show(self, found: tuple[Summary, list[View]]) -> None:
        self.summary.show_summary(found[0])
        self.show_views(found[1])
        self.export_button.setEnabled(bool(found[1]))

    def _follow(self) -> None:
        document = self._document
        now = document.valid_study_for(self.purpose, **self._own_table()) if self.job else None
        say(self._caveat, self.job.change(now) if self.job else "")
        self.go.setText("Carry on" if self._can_carry_on(now) else self.verb)
        is_idle = self._runner.job is None
        if self.go.hasFocus() and not is_idle:
            self.setFocus()  # Keep the keyboard here, where Qt would pass it to "‹ Start".
        self.go.setEnabled(is_idle)
        self.go.setVisible(self.purpose != "plan" or self._can_carry_on(now))  # Run starts plans.
        if self.hasFocus() and is_idle and self.go.isVisible():
            self.go.setFocus()
