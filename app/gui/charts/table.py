"""A read-only table that sorts by a click on a heading and copies with Ctrl+C."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView

from app.gui.charts.columns import can_fit, on_two_lines, shared_widths
from app.gui.widgets.basic import tooltip
from app.results.number_formats import decimals, rounded_text
from app.results.wording import cell_text
from oracles.views import Cell, Table

Index = QModelIndex | QPersistentModelIndex

_ROW_HEIGHT = 25
_PADDING = 22
_MOST_ROWS_WRAPPED = 100
_ROWS_MEASURED = 20
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROOT = QModelIndex()


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table = Table("", (), ())
        self.order: list[int] = []
        """The rows of the table, as they are sorted now."""
        self.headings: list[str] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self._numeric: list[bool] = []
        self._decimals: list[int] = []

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self.headings = table, list(table.columns)
        self._numeric = [
            any(isinstance(row[c], int | float) for row in table.rows[:_ROWS_MEASURED])
            for c in range(len(table.columns))
        ]
        sample = table.rows[:: len(table.rows) // 200 + 1]
        self._decimals = [decimals(column) for column in zip(*sample, strict=True)]
        self._arrange()
        self.endResetModel()

    def head_with(self, headings: list[str]) -> None:
        if headings != self.headings:
            self.headings = headings
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headings) - 1)

    def cell(self, row: int, column: int) -> Cell:
        return self.table.rows[self.order[row]][column]

    def text(self, row: int, column: int) -> str:
        return rounded_text(self.cell(row, column), self._decimals[column])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if self._numeric[index.column()] else _LEFT
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(cell_text(self.cell(index.row(), index.column())))
        if role == Qt.ItemDataRole.DisplayRole:
            return self.text(index.row(), index.column())
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self._numeric):
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if self._numeric[section] else _LEFT
        return self.headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show_table(self.table)

    def _arrange(self) -> None:
        (column, order), rows = self._sorting, self.table.rows

        def key(i: int) -> tuple[int, Any]:
            cell = rows[i][column]
            if isinstance(cell, str):
                return 1, cell.casefold()
            return (2, 0) if cell is None else (0, cell)

        self.order = list(range(len(rows)))
        if 0 <= column < len(self.table.columns):
            self.order.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)


class TableView(QTableView):
    def __init__(self, most_rows: int | None = None) -> None:
        super().__init__()
        self.content = TableModel(self)
        self._most_rows = most_rows
        self._cell_widths: list[int] = []
        self.setModel(self.content)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)
        self.content.modelReset.connect(self._measure)

    def show_table(self, table: Table) -> None:
        self.setAccessibleName(table.title)
        self.horizontalHeader().setVisible(any(table.columns))
        self.content.show_table(table)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._spread()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            return super().keyPressEvent(event)
        lines: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes(), key=lambda i: (i.row(), i.column())):
            cell = self.content.cell(index.row(), index.column())
            lines.setdefault(index.row(), []).append(_pasteable(cell))
        QGuiApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))
        return None

    def _measure(self) -> None:
        self.ensurePolished()
        measure, content = self.fontMetrics().horizontalAdvance, self.content
        rows = range(content.rowCount())
        rows = rows[:: len(rows) // _MOST_ROWS_WRAPPED + 1]
        self._cell_widths = [
            _PADDING + max((measure(content.text(r, c)) for r in rows), default=0)
            for c in range(content.columnCount())
        ]
        self._spread()

    def _heading_widths(self, headings: list[str]) -> list[int]:
        measure = self.fontMetrics().horizontalAdvance
        return [_PADDING + max(map(measure, heading.split("\n"))) for heading in headings]

    def _spread(self) -> None:
        """Text that does not fit wraps. In a long table it is cut short, with a tool tip."""
        headings, room = list(self.content.table.columns), self.viewport().width()
        if not can_fit(self._cell_widths, self._heading_widths(headings), room):
            headings = list(map(on_two_lines, headings))
        self.content.head_with(headings)
        least = self._heading_widths(headings)
        wanted = list(map(max, self._cell_widths, least))
        widths = shared_widths(wanted, least, room)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        count = self.content.rowCount()
        tight = {c: width for c, width in enumerate(widths) if width < wanted[c]}
        self.setWordWrap(count <= _MOST_ROWS_WRAPPED)
        for row in range(min(count, _MOST_ROWS_WRAPPED)):
            self.setRowHeight(row, self._height(row, tight if self.wordWrap() else {}))
        if self._most_rows:
            rows = sum(map(self.rowHeight, range(min(count, self._most_rows))))
            second_line = self.fontMetrics().lineSpacing() * any("\n" in h for h in headings)
            self.setFixedHeight(rows + _ROW_HEIGHT * any(headings) + second_line + 14)

    def _height(self, row: int, widths: dict[int, int]) -> int:
        metrics, wrap = self.fontMetrics(), Qt.TextFlag.TextWordWrap
        heights = (
            metrics.boundingRect(
                0, 0, width - _PADDING, 0, wrap, self.content.text(row, c)
            ).height()
            for c, width in widths.items()
        )
        return max(_ROW_HEIGHT, max(heights, default=0) + 8)


def _pasteable(cell: Cell) -> str:
    """Text that a spreadsheet would take for a formula gets the mark that keeps it text."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = " ".join(cell.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
