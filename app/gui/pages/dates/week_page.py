"""The tab of a staffing plan for several dates: the whole week, or one of its days."""

import datetime
from dataclasses import replace

from PySide6.QtWidgets import QStackedWidget, QWidget

from app.forecast.days import long_text
from app.gui.charts.board import Board
from app.gui.pages.answer import SummaryStrip
from app.gui.pages.dates.week_grid import WeekGrid
from app.gui.pages.evaluate import EvaluateDialog
from app.gui.pages.job_page import JobPage
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, panel, row
from app.jobs.kinds.staffing.date_plan import DatePlan
from app.jobs.kinds.staffing.dated_plan import DatedPlan
from app.jobs.kinds.staffing.week_views import AGENTS, SHIFTS
from app.results import wording
from oracles.views import Table, View


class WeekPage(JobPage):
    title, table, kinds = "Week", "horizon", (DatedPlan,)
    invitation = (
        "Press Run to forecast the coming dates and plan each one. "
        "Choose other dates under Dates, on the left."
    )

    def make_header(self) -> QWidget:
        self.date: datetime.date | None = None
        self._back = button("‹ All dates", lambda: self.show_date(None), "link")
        self._earlier = button("Day before", lambda: self._step(-1), "link")
        self._later = button("Day after", lambda: self._step(1), "link")
        self._hint = label("Agents in each interval. Click a date to see its day.", "muted", False)
        self._evaluate = button("Evaluate my plan…", self.evaluate)
        links = self._back, self._earlier, self._later
        return panel(row(self._hint, *links, None, self.go, self._evaluate, self.export_button))

    def make_body(self) -> QWidget:
        self.grid, self.day_summary, self.day = WeekGrid(), SummaryStrip(), Board("", scrolls=True)
        self.grid.chosen.connect(self.show_date)
        self._faces = QStackedWidget()
        for top, board in ((self.grid, self.board), (self.day_summary, self.day)):
            face = column(top, board)
            face.setStretch(1, 1)
            self._faces.addWidget(panel(face))
        self.grid.hide()
        self.show_date(None)
        return self._faces

    def show_views(self, views: list[View]) -> None:
        job = self.job
        if isinstance(job, DatedPlan) and job.overview:
            self.grid.show_week(job.overview, job.finished())
        self.grid.setVisible(bool(views))
        ranked = sorted(views, key=lambda view: (view.title != SHIFTS, isinstance(view, Table)))
        self.board.show_views([view for view in ranked if view.title != AGENTS])
        self.show_date(self.date)

    def show_date(self, date: datetime.date | None) -> None:
        """None, or a date without a plan, shows the week."""
        plans = self._plans()
        plan = plans.get(date) if date else None
        self.date = plan.date if plan else None
        if plan and plan.result:
            summary = wording.summarise(plan.result)
            headline = f"{long_text(plan.date)}: {summary.headline}"
            self.day_summary.show_summary(replace(summary, headline=headline))
            self.day.show_views(wording.result_views(plan.result))
            self._earlier.setEnabled(plan.date > min(plans))
            self._later.setEnabled(plan.date < max(plans))
        leaves_grid = self.grid.hasFocus() and plan is not None
        leaves_day = self._back.hasFocus() and plan is None
        self._faces.setCurrentIndex(plan is not None)
        self.summary.setVisible(self.job is not None and plan is None)
        self._hint.setVisible(bool(plans) and plan is None)
        for link in (self._back, self._earlier, self._later, self._evaluate):
            link.setVisible(plan is not None)
        if leaves_grid or leaves_day:
            (self._back if leaves_grid else self.grid).setFocus()

    def evaluate(self) -> None:
        """For the day on show, or else the first."""
        with messages.reporting(self):
            study, plans = self._document.study_for("plan"), self._plans()
            date = self.date or min(plans, default=None)
            is_current = self.job is not None and not self.job.change(study)
            EvaluateDialog(
                self, study, plans[date].result if date else None, is_current, date
            ).open()

    def _plans(self) -> dict[datetime.date, DatePlan]:
        finished = self.job.finished() if isinstance(self.job, DatedPlan) else []
        return {plan.date: plan for plan in finished if plan.result}

    def _step(self, by: int) -> None:
        dates = list(self._plans())
        if self.date in dates:
            self.show_date(dates[dates.index(self.date) + by])
