"""A plan of the user's own, as a labelled table beside the one that it is compared with."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from app.gui.forms.numbers import Unreadable, read_number
from app.gui.forms.pasting import copied_cells
from app.gui.forms.plan_pasting import placed
from app.gui.widgets.basic import tooltip
from oracles.domain import Plan, Value, Variable
from oracles.errors import InputError

_NAME, _REFERENCE, _OWN, _CHANGE = range(4)
_ROW_HEIGHT = 25


class PlanTable(QTableWidget):
    edited = Signal()
    refused = Signal(object)
    """With the InputError of a paste that changed nothing."""

    def __init__(self) -> None:
        super().__init__(0, 4)
        self._variables: Sequence[Variable] = ()
        self._reference: Plan | None = None
        self.setAccessibleName("Your plan")
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        self.itemChanged.connect(lambda _: self._write({}))
        self.currentCellChanged.connect(self._stay_in_own_column)

    def show_plan(self, variables: Sequence[Variable], reference: Plan | None, title: str) -> None:
        """The user's plan starts as a copy of the reference, if there is one."""
        self._variables, self._reference = variables, reference
        self.blockSignals(True)
        self.setRowCount(len(variables))
        self.setHorizontalHeaderLabels(["", title, "Your plan", "Change"])
        for line, variable in enumerate(variables):
            value = str(variable.value(reference[line])) if reference else ""
            for place, text in enumerate((variable.name, value, value, "")):
                self.setItem(line, place, _item(text, place))
        self.blockSignals(False)
        for place in (_REFERENCE, _CHANGE):
            self.setColumnHidden(place, reference is None)
        self.setCurrentCell(0, _OWN)

    def width_in_full(self) -> int:
        """With no name cut short."""
        header = self.horizontalHeader()
        columns = sum(header.sectionSize(place) for place in (_REFERENCE, _OWN, _CHANGE))
        return self.sizeHintForColumn(_NAME) + columns + self.verticalScrollBar().sizeHint().width()

    @property
    def texts(self) -> list[str]:
        return [self._cell(line, _OWN).text().strip() for line in range(self.rowCount())]

    def plan(self) -> Plan:
        """Raises InputError, which names the first row that is wrong."""
        try:
            return tuple(map(_position, self._variables, self.texts))
        except InputError as error:
            raise InputError(f"{error}{'' if str(error).endswith(('.', '?')) else '.'}") from None

    def reset_plan(self) -> None:
        self._write({i: self._cell(i, _REFERENCE).text() for i in range(self.rowCount())})

    def paste(self) -> None:
        try:
            self._write(placed(copied_cells(), self._variables, max(self.currentRow(), 0)))
        except InputError as error:
            self.refused.emit(error)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), _OWN)

    def _stay_in_own_column(self, line: int, place: int) -> None:
        if line >= 0 and place != _OWN:
            self.setCurrentCell(line, _OWN)

    def _write(self, texts: dict[int, str]) -> None:
        self.blockSignals(True)
        for line, text in texts.items():
            self._cell(line, _OWN).setText(text)
        for line, text in enumerate(self.texts):
            self._cell(line, _CHANGE).setText(self._change(line, text))
        self.blockSignals(False)
        self.edited.emit()

    def _change(self, line: int, text: str) -> str:
        variable = self._variables[line]
        try:
            steps = _position(variable, text) - self._reference[line] if self._reference else 0
        except InputError:
            return "?"
        return "" if not steps else "other" if variable.choices else f"{steps * variable.step:+g}"

    def _cell(self, line: int, place: int) -> QTableWidgetItem:
        item = self.item(line, place)
        assert item is not None
        return item


def _item(text: str, place: int) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    if place == _NAME:
        item.setToolTip(tooltip(text))
    else:
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    if place == _OWN:
        font = item.font()
        font.setBold(True)
        item.setFont(font)
    else:
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
    return item


def _position(variable: Variable, text: str) -> int:
    if not text:
        raise InputError(f"{variable.name} has no value yet")
    is_whole = float(variable.step).is_integer() and float(variable.origin).is_integer()
    value: Value = text if variable.choices else read_number(text, is_whole)
    if isinstance(value, Unreadable):
        raise InputError(f"{variable.name}: {value.reason}")
    if not isinstance(value, str) and abs(value) >= 1e15:
        raise InputError(f"{variable.name} is too large")
    return variable.position(value)
