"""The right of the workspace: the answer in words, and tabs of plots and tables."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QPushButton, QTabWidget, QWidget

from app.gui.charts.board import Board
from app.gui.pages.answer import AnswerPanel
from app.gui.state.background import awaited
from app.gui.widgets.basic import column
from app.results import trace_views, wording
from app.results.result import Result
from app.results.trace import Trace
from app.study.study import Study

EXPORT_KINDS = {".html": "Report", ".xlsx": "Spreadsheet", ".csv": "CSV"}


def _export(path: Path, study: Study, result: Result, trace: Trace | None) -> None:
    from app.results.exports import export_result

    export_result(path, study, result, trace)


class OutcomePanel(QWidget):
    def __init__(self, *actions: QPushButton) -> None:
        super().__init__()
        self.study: Study | None = None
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
        self.study = self.trace = self.result = None
        self.answer.invite("")
        for board in (self.search, self.plan, self.log):
            board.show_views(())
        self.tabs.setCurrentIndex(0)
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), False)

    def show_trace(self, trace: Trace) -> None:
        self.trace = trace
        self.search.show_views(trace_views.trace_charts(trace, self.result))
        self.tabs.setTabVisible(self.tabs.indexOf(self.log), bool(trace.restarts))
        self._follow_tab()

    def show_result(self, study: Study, result: Result) -> None:
        self.study, self.result = study, result
        self.answer.show_result(result)
        if self.trace:
            self.show_trace(self.trace)
        self.plan.show_views(wording.result_views(result))

    def export(self, path: Path) -> None:
        assert self.study is not None
        assert self.result is not None
        awaited(partial(_export, path, self.study, self.result, self.trace))

    def _follow_tab(self) -> None:
        """The answer belongs to a single run, so the tabs of many runs get its room."""
        self.answer.setVisible(isinstance(self.tabs.currentWidget(), Board))
        if self.tabs.currentWidget() is self.log and self.trace:
            log = trace_views.restart_log(self.trace)
            self.log.show_views([log] if log else [])
