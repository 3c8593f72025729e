"""Someone at the window without a mouse."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox

from tests.app.gui.user import User, spin

_MOST_PRESSES = 80


class Typist(User):
    """Does what a `User` does with keys alone, and fails at anything that they do not reach."""

    def click(self, target, within=None):
        self._reach(self.button(target, within) if isinstance(target, str) else target)
        self._strike(Qt.Key.Key_Space)
        spin()

    def choose(self, choice, text):
        self.click(choice)
        entries = choice.view()
        QTest.keyClick(entries, Qt.Key.Key_Home)
        self._repeat(Qt.Key.Key_Down, lambda: entries.currentIndex().data() == text, entries)
        QTest.keyClick(entries, Qt.Key.Key_Return)
        spin()

    def pick_row(self, table, row):
        self._reach(table)
        self._repeat(Qt.Key.Key_Down, lambda: table.currentIndex().row() == row)
        self._strike(Qt.Key.Key_Return)
        self.settle()

    def _turn_to(self, bar, place):
        self._reach(bar)
        key = Qt.Key.Key_Right if place > bar.currentIndex() else Qt.Key.Key_Left
        self._repeat(key, lambda: bar.currentIndex() == place)

    def _reach(self, widget):
        self._face(widget.window())
        self._repeat(Qt.Key.Key_Tab, widget.hasFocus)

    def _give(self, dialog, answer):
        if isinstance(dialog, QMessageBox):
            self.click(answer, dialog)
        else:
            self._reach(box := dialog.findChild(QLineEdit))
            QApplication.clipboard().setText(str(answer))
            for keys in (QKeySequence.StandardKey.SelectAll, QKeySequence.StandardKey.Paste):
                QTest.keySequence(box, QKeySequence(keys))
            self._strike(Qt.Key.Key_Return)

    def _repeat(self, key, is_there, widget=None):
        for _ in range(_MOST_PRESSES):
            if is_there():
                return
            self._strike(key, widget)
        raise AssertionError(f"{key.name} never gets there")

    def _strike(self, key, widget=None):
        QTest.keyClick(widget or QApplication.focusWidget() or self.front, key)
