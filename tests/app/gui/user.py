"""Someone at the window, with a mouse and a keyboard."""

import time
import warnings
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QMimeData, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QInputDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QTabBar,
)

from app.gui.application import new_window
from app.gui.menus import Menus
from resources import FOLDER

EXAMPLES = FOLDER / "examples"
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

_PATIENCE_SECONDS = 180


def spin(milliseconds=2):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait(condition):
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (met := condition()):
        assert time.monotonic() < deadline, "it never happened"
        spin(5)
    return met


def shown(parent, kind):
    return [child for child in parent.findChildren(kind) if child.isVisible()]


def words(parent):
    """All the text in its visible labels."""
    return "\n".join(label.text() for label in shown(parent, QLabel))


class User:
    """Questions that block are answered from `answers`, in turn: a button's text, a path, text to
    type, None to cancel, or a function of the dialog. Any other is cancelled, and is a `surprise`.
    """

    def __init__(self, size):
        self.window = new_window()
        self.menus = self.window.findChild(Menus)
        self.answers, self.asked, self.surprises = [], [], []
        self._listener = QTimer(interval=5)
        self._listener.timeout.connect(self._answer)
        self._listener.start()
        if size:
            self.window.resize(*size)
        self.window.show()
        self._face(self.window)

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def outcome(self):
        return self.window.workspace.outcome

    @property
    def content(self):
        return self.window.document.content

    @property
    def front(self):
        return QApplication.activeModalWidget() or self.window

    def leave(self):
        """Close the window, giving up any edits."""
        while dialog := QApplication.activeModalWidget():
            if isinstance(dialog, QMessageBox):
                self.surprises.append(dialog.text())
            dialog.close()
        self.surprises += [f"never asked: {answer}" for answer in self.answers]
        self.answers = ["Discard"]
        assert not self.window.isVisible() or self.window.close()
        self._listener.stop()

    def settle(self, checks=False):
        """Wait for jobs and plots, and with `checks` for the check that follows an edit."""

        def at_rest():
            idle = [self.window.files]
            idle += [self.workspace.setup.probe] if self.content and not checks else []
            timers = self.window.findChildren(QTimer)
            return all(t.parent() in idle or not t.isActive() for t in timers)

        spin()
        wait(at_rest)
        spin()

    def click(self, target, within=None):
        """`target` is a widget, or the text or accessible name of a button."""
        target = self.button(target, within) if isinstance(target, str) else target
        self._reach(target)
        QTest.mouseClick(target, LEFT, PLAIN, QPoint(8, target.height() // 2))
        spin()

    def button(self, text, within=None):
        buttons = shown(within or self.front, QAbstractButton)
        (button,) = (b for b in buttons if text in (b.text().replace("&", ""), b.accessibleName()))
        return button

    def tab(self, title):
        for bar in shown(self.front, QTabBar):
            for i in range(bar.count()):
                if bar.tabText(i) == title and bar.isTabVisible(i):
                    self._turn_to(bar, i)
                    return self.settle()
        raise AssertionError(f"there is no tab {title}")

    def tabs(self):
        """The titles of the tabs on the right."""
        tabs = self.outcome.tabs
        return [tabs.tabText(i) for i in range(tabs.count()) if tabs.isTabVisible(i)]

    def type(self, box, text):
        """Replace what the box holds."""
        self._reach(box)
        box.setFocus()
        box = QApplication.focusWidget()
        QTest.keySequence(box, QKeySequence(QKeySequence.StandardKey.SelectAll))
        if not text:
            QTest.keyClick(box, Qt.Key.Key_Delete)
        for place, line in enumerate(text.split("\n")):
            if place:
                QTest.keyClick(box, Qt.Key.Key_Return)
            QTest.keyClicks(box, line)
        spin()

    def choose(self, choice, text):
        """Open a drop-down list, and pick the entry that begins with the text."""
        place = choice.findText(text)
        place = choice.findText(text, Qt.MatchFlag.MatchStartsWith) if place < 0 else place
        assert place >= 0, f"{text} is not on offer"
        self.click(choice)
        choice.view().setCurrentIndex(choice.model().index(place, 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        spin()

    def press(self, keys, *answers):
        self.answers += answers
        self._face(self.front)
        QTest.keySequence(QApplication.focusWidget() or self.front, QKeySequence(keys))
        spin()

    def menu(self, name, *answers):
        self.answers += answers
        assert self.menus.actions[name].isEnabled()
        self.menus.actions[name].trigger()
        spin()

    def answer(self, target, *answers, within=None):
        """Click, and answer the questions that follow."""
        self.answers += answers
        self.click(target, within)

    def drop(self, path, *answers):
        self.answers += answers
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(path)])
        for kind in (QDragEnterEvent, QDropEvent):
            with warnings.catch_warnings(action="ignore"):  # Only the newest Qt takes a QPointF.
                event = kind(QPoint(9, 9), Qt.DropAction.CopyAction, content, LEFT, PLAIN)
            QApplication.sendEvent(self.front, event)
        self.settle()

    def message(self):
        """Wait for an error message, dismiss it, and return its text."""
        box = wait(lambda: isinstance(self.front, QMessageBox) and self.front)
        text = box.detailedText() or box.text()
        self.click(box.button(QMessageBox.StandardButton.Ok))
        return text

    def open(self, study, budget=None):
        """A file, or an example by its name."""
        self.window.files.open(study if isinstance(study, Path) else EXAMPLES / f"{study}.toml")
        self.settle()
        if budget:
            self.set_budget(budget)

    def set_budget(self, budget):
        self.window.document.edit("run", "budget", budget)

    def field(self, table, key):
        """A setting, once its tab is in front and its part of the form is unfolded."""
        self.tab({"problem": "Problem", "solver": "Solver", "run": "Budget"}[table])
        form = self.workspace.setup.reveal(table)
        for fold, keys in form.folds.items():
            if key in keys and not form.fields[key].isVisible():
                self.click(fold.toggle)
        return form.fields[key]

    def scroll_to_top(self):
        for area in shown(self.window, QScrollArea):
            area.verticalScrollBar().setValue(0)

    def fill(self, table, key, text):
        field = self.field(table, key)
        self.type(field.editor, text)
        return field

    def paste(self, widget, text):
        QApplication.clipboard().setText(text)
        self._reach(widget)
        widget.setFocus()
        self.press("Ctrl+V")

    def evaluate(self, plan):
        """In the dialog that is open, paste a plan and wait for its figures."""
        self.settle()
        self.paste(self.front.plan, plan)
        if self.front.go.isVisible():
            self.click("Evaluate")
        self.settle()

    def run(self, *answers):
        self.answer("Run", *answers)
        self.settle()
        return self.outcome.result

    def open_item(self, name):
        """Double-click its row in the catalogue's table."""
        self.settle()
        grid = self.outcome.tabs.currentWidget().grid
        names = [grid.content.cell(row, 0) for row in range(grid.content.rowCount())]
        grid.scrollTo(cell := grid.content.index(names.index(name), 0))
        for click in (QTest.mouseClick, QTest.mouseDClick):
            click(grid.viewport(), LEFT, PLAIN, grid.visualRect(cell).center())
        self.settle()

    def pick_row(self, table, row):
        cell = table.visualRect(table.model().index(row, 0))
        QTest.mouseClick(table.viewport(), LEFT, PLAIN, cell.center())
        self.settle()

    def _turn_to(self, bar, place):
        QTest.mouseClick(bar, LEFT, PLAIN, bar.tabRect(place).center())

    def _reach(self, widget):
        assert widget.isVisible()
        assert widget.isEnabled()
        self._face(widget.window())
        for area in shown(widget.window(), QScrollArea):
            if area.isAncestorOf(widget):
                area.ensureWidgetVisible(widget, 0, 0)

    def _face(self, window):
        if not window.isActiveWindow():
            window.activateWindow()
            wait(window.isActiveWindow)

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox) and dialog.icon() == QMessageBox.Icon.Question:
            self.asked.append(dialog.text())
        elif isinstance(dialog, QFileDialog | QInputDialog):
            self.asked.append(dialog.windowTitle())
        else:
            return
        if not self.answers:
            self.surprises.append(self.asked[-1])
        try:
            self._give(dialog, self.answers.pop(0) if self.answers else None)
        finally:
            if dialog.isVisible():
                dialog.reject()

    def _give(self, dialog, answer):
        if callable(answer):
            answer(dialog)
        elif isinstance(dialog, QMessageBox):
            QTest.mouseClick(self.button(answer or "Cancel", dialog), LEFT)
        elif answer is not None:
            dialog.findChild(QLineEdit).setText(str(answer))
            dialog.accept()
