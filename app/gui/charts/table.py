"""A read-only table that sorts by a click on a heading and copies with Ctrl+C."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView

from app.gui.widgets import tooltip
from app.study.wording import cell_text
from oracles.views import Cell, Table

Index = QModelIndex | QPersistentModelIndex

_ROW_HEIGHT = 25
_WIDEST_COLUMN = 420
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
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self._numeric: list[bool] = []

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self._numeric = [
            any(isinstance(row[c], int | float) for row in table.rows[:_ROWS_MEASURED])
            for c in range(len(table.columns))
        ]
        self._arrange()
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if self._numeric[index.column()] else _LEFT
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = cell_text(self.table.rows[self.order[index.row()]][index.column()])
        return text if role == Qt.ItemDataRole.DisplayRole else tooltip(text)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self._numeric):
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT if self._numeric[section] else _LEFT
        return self.table.columns[section] if role == Qt.ItemDataRole.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self.show_table(self.table)

    def _arrange(self) -> None:
        (column, order), rows = self._sorting, self.table.rows

        def key(i: int) -> tuple[int, Any]:
            cell = rows[i][column]
            return (
                (2, 0)
                if cell is None
                else (1, cell.casefold())
                if isinstance(cell, str)
                else (0, cell)
            )

        self.order = list(range(len(rows)))
        if 0 <= column < len(self.table.columns):
            self.order.sort(key=key, reverse=order == Qt.SortOrder.DescendingOrder)


class TableView(QTableView):
    def __init__(self, most_rows: int | None = None) -> None:
        super().__init__()
        self.content = TableModel(self)
        self._most_rows = most_rows
        self._widths: list[int] = []
        self.setModel(self.content)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setHighlightSections(False)
        self.setSortingEnabled(True)

    def show_table(self, table: Table) -> None:
        self.setAccessibleName(table.title)
        self.content.show_table(table)
        self.ensurePolished()
        measure = self.fontMetrics().horizontalAdvance
        rows = [table.columns, *table.rows[:_ROWS_MEASURED], *table.rows[-_ROWS_MEASURED:]]
        self._widths = [
            min(_WIDEST_COLUMN, 28 + max(measure(cell_text(row[c])) for row in rows))
            for c in range(len(table.columns))
        ]
        self._spread()
        if self._most_rows:
            self.setFixedHeight((min(len(table.rows), self._most_rows) + 1) * _ROW_HEIGHT + 14)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._spread()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            return super().keyPressEvent(event)
        lines: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes(), key=lambda i: (i.row(), i.column())):
            cell = self.content.table.rows[self.content.order[index.row()]][index.column()]
            lines.setdefault(index.row(), []).append(_pasteable(cell))
        QGuiApplication.clipboard().setText("\n".join(map("\t".join, lines.values())))
        return None

    def _spread(self) -> None:
        spare = max(0, self.viewport().width() - sum(self._widths)) // max(len(self._widths), 1)
        for column, width in enumerate(self._widths):
            self.setColumnWidth(column, width + spare)


def _pasteable(cell: Cell) -> str:
    """Text that a spreadsheet would take for a formula gets the mark that keeps it text."""
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    text = " ".join(cell.split())
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text
