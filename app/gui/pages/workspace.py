"""The screen on which a study is set up, run and read."""

from functools import partial

from PySide6.QtWidgets import QInputDialog, QSizePolicy, QSplitter, QWidget

from app.gui.forms.numbers import read_number, write_number
from app.gui.pages.batch_controls import CataloguePage, ComparePage, SweepPage
from app.gui.pages.batches import BatchPage
from app.gui.pages.evaluate import EvaluateDialog
from app.gui.pages.outcome import EXPORT_KINDS, OutcomePanel
from app.gui.pages.setup import SetupPanel
from app.gui.state.document import Document, FormError
from app.gui.state.jobs import SearchJob
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.gui.widgets.basic import Action, button, column, label, row
from app.gui.widgets.permission import permitted
from app.gui.widgets.run_bar import RunBar
from app.jobs.kinds.sweep.choices import sweepable
from app.jobs.search.recorded_run import RecordedRun
from app.results.result import Result
from app.results.trace import Trace
from app.study.study import Study, display_name

_FIRST_STEPS = (
    "“New model…” writes a commented Python file for you to change in any text editor, and "
    "“Browse…” picks one that you have. Name its variables and targets, then press “Test model”."
)


class Workspace(QWidget):
    def __init__(self, document: Document, runner: Runner, go_home: Action) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.run: RecordedRun | None = None
        self.more = button("Continue with more budget…", self._ask_and_continue)
        self.outcome = OutcomePanel(
            button("Evaluate my plan…", self.evaluate), self.more, button("Export…", self.export)
        )
        self.setup, self.bar = SetupPanel(document), RunBar(runner, self.start)
        self.catalogue, self.sweep = CataloguePage(document, runner), SweepPage(document, runner)
        self.compare = ComparePage(document, runner)
        for page in (self.catalogue, self.sweep, self.compare):
            self.outcome.tabs.addTab(page, page.title)
        self.title = label(kind="title", wrap=False)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        top = row(button("‹ Start", go_home, "link"), self.title, self.bar)
        top.setStretch(1, 2)
        top.setStretch(2, 3)
        self.splitter = QSplitter(childrenCollapsible=False, handleWidth=10)
        self.splitter.addWidget(self.setup)
        self.splitter.addWidget(self.outcome)
        self.splitter.setStretchFactor(1, 1)
        self.splitter.setSizes([380, 960])
        layout = column(top, self.splitter, margin=10)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setup.probe.finished.connect(self.compare.show_availability)
        document.replaced.connect(self._clear)
        document.changed.connect(self._follow_document)

    def start(self) -> None:
        if "catalogue" in self._document.content:
            self.outcome.tabs.setCurrentWidget(self.catalogue)
            self.catalogue.start()
            return
        with messages.reporting(self):
            study = self._checked_study()
            if study and self._runner.job is None and permitted(self, study):
                self.outcome.clear()
                self.take_up(RecordedRun(study))

    def take_up(self, run: RecordedRun) -> None:
        self.run = run
        self.outcome.tabs.setCurrentIndex(0)
        self.outcome.answer.show_working(None, None)
        self._runner.start(SearchJob(run), partial(self._watch, run))

    def carry_on(self, more: int) -> None:
        with messages.reporting(self):
            if self.run and self._runner.job is None and permitted(self, self.run.study):
                self.run.extend(more)
                self.take_up(self.run)

    def show_past(self, study: Study, trace: Trace, result: Result | None) -> None:
        self.outcome.show_trace(trace)
        if result:
            self.outcome.show_result(study, result)
        else:
            self.outcome.answer.show_unfinished()
        self.more.hide()

    def evaluate(self) -> None:
        if study := self.outcome.study or self._checked_study():
            EvaluateDialog(self, study, self.outcome.result).open()

    def export(self) -> None:
        page = self.outcome.tabs.currentWidget()
        if isinstance(page, BatchPage) and page.export_button.isEnabled():
            page.ask_and_export()
        elif self.outcome.study is None:
            messages.show_error(self, "There is no plan to export yet. Press Run first.")
        elif path := messages.choose_target(
            self, "Export", display_name(self.outcome.study), EXPORT_KINDS
        ):
            with messages.reporting(self):
                self.outcome.export(path)

    def _checked_study(self) -> Study | None:
        """The study as a single run sees it or, after pointing at what is wrong, None."""
        try:
            return self._document.study(compare=None, sweep=None, catalogue=None)
        except FormError as error:
            self.setup.reveal(error.table)
            messages.show_error(self, str(error))
            return None

    def _watch(self, run: RecordedRun, ended: bool) -> None:
        trace = run.trace.snapshot() if run.trace else None
        if trace and trace.points and (ended or self.outcome.search.settled):
            self.outcome.show_trace(trace)
            self.outcome.answer.show_working(run.problem, trace.points[-1])
        if ended and run.result:
            self.outcome.show_result(run.study, run.result)
            self.more.setHidden(bool(run.result.error) or run.result.answer is None)
            self._follow_document()
            if trouble := "\n\n".join(filter(None, (run.result.error, *run.warnings))):
                messages.show_error(self, trouble)
            run.warnings.clear()
        elif ended:
            self.outcome.answer.invite("")

    def _ask_and_continue(self) -> None:
        assert self.run is not None
        question = "How many more replications? The search carries on from where it is."
        text, given = QInputDialog.getText(
            self, "Continue", question, text=write_number(self.run.budget)
        )
        more = read_number(text, whole=True)
        if given and isinstance(more, int) and more > 0:
            self.carry_on(more)
        elif given:
            messages.show_error(
                self, f'The extra budget must be a whole number above 0, not "{text}".'
            )

    def _clear(self) -> None:
        self.run = None
        self.outcome.clear()

    def _follow_document(self) -> None:
        document, tabs, ran = self._document, self.outcome.tabs, self.outcome.study
        self.title.setText(document.name)
        every_item = "catalogue" in document.content
        study = document.valid_study(compare=None, sweep=None, catalogue=None)
        for page in (self.outcome.search, self.outcome.plan, self.compare):
            tabs.setTabVisible(tabs.indexOf(page), not every_item)
        tabs.setTabVisible(tabs.indexOf(self.catalogue), every_item)
        if study:
            tabs.setTabVisible(tabs.indexOf(self.sweep), not every_item and bool(sweepable(study)))
        logged = bool(self.outcome.trace and self.outcome.trace.restarts)
        tabs.setTabVisible(tabs.indexOf(self.outcome.log), logged and not every_item)
        if every_item:
            tabs.setCurrentWidget(self.catalogue)
        if self.run is None and self.outcome.trace is None:
            own = document.content["problem"]["name"] == "custom"
            self.outcome.answer.invite(document.content.get("description", _FIRST_STEPS * own))
        elif ran and self._runner.job is None:
            self.outcome.answer.caveat.setText(document.caveat(ran))
