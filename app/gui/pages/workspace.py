"""The screen on which a study is set up, run and read."""

from functools import partial
from typing import TypeVar

from PySide6.QtWidgets import QInputDialog, QSizePolicy, QSplitter, QWidget

from app.gui.forms.numbers import read_number, write_number
from app.gui.pages.dates.backtest_page import BacktestPage
from app.gui.pages.dates.week_page import WeekPage
from app.gui.pages.evaluate import EvaluateDialog
from app.gui.pages.exporting import ask_and_export
from app.gui.pages.job_controls import ComparePage, SweepPage
from app.gui.pages.job_page import JobPage
from app.gui.pages.outcome import OutcomePanel
from app.gui.pages.setup import SetupPanel
from app.gui.pages.stock.plan_pages import CataloguePage, ItemPage
from app.gui.state.background import awaited
from app.gui.state.document import Document, FormError
from app.gui.state.runner import Runner
from app.gui.widgets import messages
from app.gui.widgets.basic import Action, button, column, label, row
from app.gui.widgets.permission import permitted
from app.gui.widgets.run_bar import RunBar
from app.jobs.job import Job
from app.jobs.kinds.registry import kind_for, new_job
from app.jobs.kinds.single_run import SingleRun
from app.study.named_files import named_files
from app.study.study import Study

P = TypeVar("P", bound=JobPage)

_FIRST_STEPS = (
    "“New model…” writes a commented Python file for you to change in any text editor, and "
    "“Use my file…” sets the study up from one that you have. Add targets, then press “Run”."
)


_PAGES: tuple[type[JobPage], ...] = (
    CataloguePage,
    ItemPage,
    WeekPage,
    BacktestPage,
    SweepPage,
    ComparePage,
)
"""In the order of their tabs. Each is on show while the study calls for one of its kinds."""


class Workspace(QWidget):
    def __init__(self, document: Document, runner: Runner, go_home: Action) -> None:
        super().__init__()
        self._document, self._runner = document, runner
        self.single: SingleRun | None = None
        self._planned: Job | None = None
        """The last job that Run started, whose kind may have depended on its data."""
        self.more = button("Continue with more budget…", self._ask_and_continue)
        self.resume = button("Carry on", self._resume_single, tip="Finishes the stopped search.")
        evaluate = button("Evaluate my plan…", self.evaluate)
        self.outcome = OutcomePanel(
            evaluate, self.resume, self.more, button("Export…", self.export)
        )
        self.setup, self.bar = SetupPanel(document), RunBar(runner, self.start)
        self.pages = [kind(document, runner) for kind in _PAGES]
        for page in self.pages:
            self.outcome.tabs.addTab(page, page.title)
            if page.purpose == "backtest":
                page.ended.connect(self._show_backtest_line)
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
        self.setup.probe.finished.connect(self.page(ComparePage).show_availability)
        runner.changed.connect(self._show_pause)
        self.page(ItemPage).evaluation_asked.connect(self.evaluate)
        self.page(CataloguePage).stock_asked.connect(self.setup.ask_for_stock)
        self.setup.model_tools.run_wanted.connect(self.start)
        document.replaced.connect(self._clear)
        document.changed.connect(self._follow_document)

    @property
    def jobs(self) -> list[Job]:
        """Those on show."""
        return [job for job in (self.single, *(page.job for page in self.pages)) if job]

    def page(self, kind: type[P]) -> P:
        return next(page for page in self.pages if isinstance(page, kind))

    def start(self) -> None:
        with messages.reporting(self):
            study = self._checked_study()
            if study is None or self._runner.job or not permitted(self, study):
                return
            self._planned = job = awaited(partial(new_job, "plan", study))
            if page := self._reveal(job):
                page.start()
            else:
                self.take_up(job)

    def take_up(self, job: Job) -> None:
        """Start a new job, or one that has been taken over."""
        if isinstance(job, SingleRun):
            job.marks_optimum = True
            if self.outcome.result is None or job is self.single:
                self.outcome.answer.show_working(None, None)
            if job is self.single:
                self.outcome.tabs.setCurrentWidget(self.outcome.search)
            self._runner.start(job, partial(self._watch, job))
        elif page := self._reveal(job):
            page.take_up(job)

    def show_past(self, job: Job) -> None:
        """Show a job from the history."""
        self._planned = job if job.purpose == "plan" else self._planned
        if page := self._reveal(job):
            page.show_job(job)
        elif isinstance(job, SingleRun):
            self.single = job
            self._show_single(job)
            self.outcome.go_to_plan()

    def carry_on(self, more: int) -> None:
        with messages.reporting(self):
            if self.single and self._runner.job is None and permitted(self, self.single.study):
                self.single.run.extend(more)
                self.take_up(self.single)

    def evaluate(self) -> None:
        """On the study as the form has it now, which need not be what was run."""
        if (week := self.page(WeekPage)).isVisible():
            week.evaluate()
        elif study := self._checked_study():
            is_current = self.single is not None and not self.single.change(study)
            EvaluateDialog(self, study, self.outcome.result, is_current).open()

    def export(self) -> None:
        page = self.outcome.tabs.currentWidget()
        if isinstance(page, JobPage) and page.export_button.isEnabled():
            page.ask_and_export()
        elif self.single and self.outcome.result:
            ask_and_export(self, self.single)
        else:
            messages.show_error(self, "There is no plan to export yet. Press Run first.")

    def _checked_study(self) -> Study | None:
        """The study as Run sees it or, after pointing at what is wrong, None."""
        try:
            return self._document.study_for("plan")
        except FormError as error:
            if error.table in ("problem", "solver", "run"):
                self.setup.reveal(error.table).go_to_fault()
            elif error.table == "horizon":
                self.setup.tabs.setCurrentWidget(self.setup.dates)
            elif error.table == "catalogue":
                self.setup.tabs.setCurrentWidget(self.setup.items)
            messages.show_error(self, str(error))
            return None

    def _reveal(self, job: Job) -> JobPage | None:
        """Bring the job's page to the front. A single run has none."""
        self._follow_document()
        page = next((page for page in self.pages if isinstance(job, page.kinds)), None)
        if page:
            self.outcome.tabs.setCurrentWidget(page)
        return page

    def _watch(self, job: SingleRun, ended: bool) -> None:
        """A run that is refused never takes the place of the one on show."""
        if job.status is None:
            if ended and self.single:
                self._show_single(self.single)
            elif ended:
                self.outcome.answer.invite("")
            return
        if job is not self.single:
            self.single = job
            self.outcome.clear()
            self.outcome.answer.show_working(None, None)
            self.outcome.tabs.setCurrentWidget(self.outcome.search)
        if ended:
            self._show_single(job)
            self.outcome.go_to_plan()
            return
        if job.trace and job.trace.points and self.outcome.search.settled:
            self.outcome.show_trace(trace := job.trace.snapshot())
            self.outcome.answer.show_working(job.run.problem, trace.points[-1])
        self._show_pause()

    def _show_pause(self) -> None:
        if self.single and self._runner.job is self.single:
            self.outcome.answer.show_paused(self._runner.paused)

    def _show_single(self, job: SingleRun) -> None:
        if job.trace and job.trace.points:
            self.outcome.show_trace(job.trace.snapshot())
        if job.result:
            self.outcome.show_result(job.result, job.summary())
        else:
            self.outcome.answer.show_unfinished()
        self.more.setVisible(job.can_extend)
        self.resume.setVisible(job.can_resume and not job.can_extend)
        self._follow_document()

    def _show_backtest_line(self) -> None:
        for job in self.jobs:
            awaited(job.find_backtest)
        if self.single:
            self._show_single(self.single)
        for page in self.pages:
            if page.job and page.purpose == "plan":
                page.show_job(page.job)

    def _resume_single(self) -> None:
        with messages.reporting(self):
            if self.single and self._runner.job is None and permitted(self, self.single.study):
                awaited(self.single.take_over)
                self.take_up(self.single)

    def _ask_and_continue(self) -> None:
        assert self.single is not None
        unit = self.single.study.problem.replication
        question = f"How many more {unit}s? The search carries on from where it is."
        text, given = QInputDialog.getText(
            self, "Continue", question, text=write_number(self.single.total)
        )
        more = read_number(text, whole=True)
        if given and isinstance(more, int) and more > 0:
            self.carry_on(more)
        elif given:
            messages.show_error(
                self, f'The extra budget must be a whole number above 0, not "{text}".'
            )

    def _clear(self) -> None:
        self.single = self._planned = None
        self.outcome.clear()
        self.outcome.tabs.setCurrentIndex(0)

    def _follow_document(self) -> None:
        document, study = self._document, self._document.valid_study_for("plan")
        self.title.setText(document.name)
        if study:
            self._show_tabs(study)
        if self.single is None and self._runner.job is None:
            own = document.content["problem"]["name"] == "custom"
            self.outcome.answer.invite(document.content.get("description", _FIRST_STEPS * own))
        elif self.single and self.outcome.result and self._runner.job is not self.single:
            self.outcome.answer.caveat.setText(self.single.change(study))

    def _show_tabs(self, study: Study) -> None:
        outcome, planning = self.outcome, self._planning_kind(study)
        is_single, is_one_problem = planning is SingleRun, "catalogue" not in study.tables
        shown: dict[QWidget, bool] = {
            outcome.search: is_single,
            outcome.plan: is_single,
            outcome.log: is_single and bool(outcome.trace and outcome.trace.restarts),
        }
        for page in self.pages:
            kind = planning if page.purpose == "plan" else kind_for(page.purpose, study)
            is_of_use = is_one_problem or page.purpose in ("plan", "backtest")
            shown[page] = kind in page.kinds and is_of_use
        tabs, front = outcome.tabs, outcome.tabs.currentWidget()
        for widget, is_shown in shown.items():
            tabs.setTabVisible(tabs.indexOf(widget), is_shown)
        tabs.setCurrentWidget(front if shown.get(front) else next(w for w in shown if shown[w]))

    def _planning_kind(self, study: Study) -> type[Job] | None:
        kind, job = kind_for("plan", study), self._planned
        has_its_data = job is not None and named_files(job.study) == named_files(study)
        if job and has_its_data and kind is kind_for("plan", job.study):
            return type(job)
        return kind
