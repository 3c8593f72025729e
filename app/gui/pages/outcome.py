"""The right of the workspace: the answer in words, and tabs of plots and tables."""

from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from app.gui.charts.board import Board
from app.gui.pages.answer import AnswerPanel
from app.gui.widgets.basic import column
from app.results import trace_views, wording
from app.results.restart_log import restart_log
from app.results.result import Result
from app.results.trace import Trace


class OutcomePanel(QWidget):
    def __init__(self, *actions: QPushButton) -> None:
        super().__init__()
        self.trace: Trace | None = None
        self.result: Result | None = None
        self.answer = AnswerPanel(*actions)
        self.search = Board("The search appears here as it runs.", scrolls=False)
        self.plan = Board("The plan appears here once it has been checked.", scrolls=True)
        self.log = Board("", scrolls=False)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.search, "Search")
        self.tabs.addTab(self.plan, "Plan")
        self.tabs.addTab(self.log, "Restart log")
        self.tabs.currentChanged.connect(self._follow_tab)
        layout = column(self.answer, self.tabs, spacing=4)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.clear()

    def clear(self) -> None:
        self.trace = self.result = None
        self.answer.invite("")
        for board in (self.search, self.plan, self.log):
            board.show_views(())
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), False)

    def show_trace(self, trace: Trace) -> None:
        self.trace = trace
        self.search.show_views(trace_views.trace_charts(trace, self.result))
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), bool(trace.restarts))
        self._follow_tab()

    def show_result(self, result: Result, summary: wording.Summary) -> None:
        self.result = result
        self.answer.show_result(result, summary)
        if self.trace:
            self.show_trace(self.trace)
        self.plan.show_views(wording.result_views(result))

    def go_to_plan(self) -> None:
        """From the live plots only. Someone who has moved to another tab is left there."""
        if self.plan.views and self.tabs.currentWidget() is self.search:
            self.tabs.setCurrentWidget(self.plan)

    def _follow_tab(self) -> None:
        """The answer belongs to a single run, so the tabs of many runs get its room."""
        self.answer.setVisible(isinstance(self.tabs.currentWidget(), Board))
        if self.tabs.currentWidget() is self.log and self.trace:
            log = restart_log(self.trace)
            self.log.show_views([log] if log else [])
