"""The week at a glance: a row for each date, with its agents in every interval."""

import datetime
import math
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from app.forecast.days import short_text
from app.gui.widgets.basic import tooltip
from app.jobs.kinds.staffing.date_plan import DatePlan
from app.jobs.kinds.staffing.overview import DateForecast, Overview
from app.jobs.kinds.staffing.week_views import interval_labels

_ROW_HEIGHT, _MOST_ROWS, _PADDING = 23, 8, 7
_DEEPEST_SHADE = 100
_MARKS = {"meets": "✓", "too-close": "?", "fails": "✕"}


class WeekGrid(QTableWidget):
    chosen = Signal(object)
    """With the date of the row that was clicked."""

    def __init__(self) -> None:
        super().__init__()
        self.dates: list[datetime.date] = []
        self._figures: list[str] = []
        self.setAccessibleName("Agents by date and interval")
        self.setStyleSheet("QHeaderView::section, QTableView::item { padding: 0; }")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setWordWrap(False)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setFixedHeight(_ROW_HEIGHT)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setMinimumSectionSize(12)
            header.setHighlightSections(False)
        self.verticalHeader().sectionClicked.connect(self._choose)
        self.cellClicked.connect(self._choose)
        self.cellActivated.connect(self._choose)

    def show_week(self, overview: Overview, plans: Sequence[DatePlan]) -> None:
        planned, closed = {plan.date: plan for plan in plans}, dict(overview.closed)
        schedules = {plan.date: plan.schedule for plan in plans if plan.schedule}
        labels = interval_labels(schedules) if schedules else []
        priced = any(not math.isclose(s.total_cost, s.total_hours) for s in schedules.values())
        self._figures = ["Calls", "Hours", *["Cost"] * priced, "Service"]
        self.dates = sorted([*closed, *(day.date for day in overview.dates)])
        self.clear()
        self.clearSpans()
        self.setRowCount(len(self.dates))
        self.setColumnCount(len(self._figures) + max(len(labels), 1))
        self.setHorizontalHeaderLabels([*self._figures, *(map(_brief, labels) if labels else [""])])
        self.setVerticalHeaderLabels([f" {short_text(date)}  " for date in self.dates])
        most = max((max(schedule.agents) for schedule in schedules.values()), default=0)
        for date, reason in closed.items():
            self._say(self.dates.index(date), 0, reason)
        for day in overview.dates:
            self._fill(self.dates.index(day.date), day, planned.get(day.date), labels, most)
        self._fit(f"{most:.0f}")

    def _fill(
        self, row: int, day: DateForecast, plan: DatePlan | None, labels: list[str], most: float
    ) -> None:
        self._put(row, 0, f"{day.calls:,.0f}", f"{day.low:,.0f} to {day.high:,.0f}. {day.remark}")
        if not (plan and plan.schedule and plan.answer):
            self._say(row, 1, plan.error if plan else "Not planned yet")
            return
        schedule, first = plan.schedule, len(self._figures)
        for column, value in enumerate((schedule.total_hours, schedule.total_cost)[: first - 2], 1):
            self._put(row, column, f"{value:,.0f}", f"{value:,.2f}")
        service = f"{plan.expected.service_level:.0%} " if plan.expected else ""
        self._put(row, first - 1, service + _MARKS[plan.answer.verdict], plan.verdict)
        for label, agents, calls in zip(
            schedule.labels, schedule.agents, schedule.calls, strict=True
        ):
            tip = f"{short_text(day.date)} {label}: {agents:,.4g} agents for {calls:,.0f} calls"
            shade = QColor(self.palette().link().color())
            shade.setAlpha(round(_DEEPEST_SHADE * agents / (most or 1)))
            self._put(row, first + labels.index(label), f"{agents:.0f}", tip).setBackground(shade)

    def _put(self, row: int, column: int, text: str, tip: str) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
        item.setToolTip(tooltip(tip))
        self.setItem(row, column, item)
        return item

    def _say(self, row: int, column: int, words: str) -> None:
        item = self._put(row, column, f"  {words}", words)
        item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        item.setForeground(self.palette().placeholderText())
        self.setSpan(row, column, 1, self.columnCount() - column)

    def _fit(self, widest: str) -> None:
        """The intervals share the room that is left, and scroll where it is too little."""
        measure, header = self.fontMetrics().horizontalAdvance, self.horizontalHeader()
        header.setMinimumSectionSize(measure(max(widest, "000", key=len)) + _PADDING)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in range(len(self._figures)):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            self.setColumnWidth(column, measure("000,000") + _PADDING)
        bar = self.horizontalScrollBar().sizeHint().height()
        self.setFixedHeight(_ROW_HEIGHT * (1 + min(len(self.dates), _MOST_ROWS)) + bar + 2)

    def _choose(self, row: int) -> None:
        self.chosen.emit(self.dates[row])


def _brief(label: str) -> str:
    """The hour on the hour, and otherwise the minutes."""
    return label[:2] if label.endswith(":00") else label[2:]
