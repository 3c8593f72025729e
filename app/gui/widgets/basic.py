"""Small pieces that every screen is built from. None of them reads its text as markup."""

import html
from collections.abc import Callable, Sequence
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

Part = QWidget | QLayout | None
"""None is empty space that stretches."""

Box = TypeVar("Box", bound=QBoxLayout)
Action = Callable[[], object]


def label(text: str = "", kind: str = "", wrap: bool = True) -> QLabel:
    """`kind` picks a style from the style sheet."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("kind", kind)
    return made


def say(target: QLabel, text: str, kind: str | None = None) -> None:
    """Show text in a label, or hide the label when there is none."""
    target.setText(text)
    target.setHidden(not text)
    if kind is not None and kind != target.property("kind"):
        target.setProperty("kind", kind)
        target.style().unpolish(target)
        target.style().polish(target)


class _Button(QPushButton):
    """Enter presses it while it has the keyboard, but it is never a dialog's default."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.click()


def button(text: str, action: Action, kind: str = "", tip: str = "") -> QPushButton:
    made = _Button(unmarked(text))
    made.setProperty("kind", kind)
    made.setAutoDefault(False)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: action())
    return made


def unmarked(text: str) -> str:
    """For buttons and menus, where & would mark a shortcut."""
    return text.replace("&", "&&")


def tooltip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def row(*parts: Part, spacing: int = 8, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), parts, spacing, margin)


def column(*parts: Part, spacing: int = 8, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), parts, spacing, margin)


def panel(layout: QLayout, kind: str = "") -> QFrame:
    made = QFrame()
    made.setProperty("kind", kind)
    made.setLayout(layout)
    return made


def scrolling(layout: QLayout) -> QScrollArea:
    content, area = QWidget(), QScrollArea()
    content.setObjectName("content")
    content.setLayout(layout)
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def empty(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            empty(inner)


def _filled(box: Box, parts: Sequence[Part], spacing: int, margin: int) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part)
        else:
            box.addWidget(part)
    return box


class Choice(QComboBox):
    """A drop-down list that stays narrow, and lets the wheel scroll the page under it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(16)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Notice(QFrame):
    """A message in the page itself, with the answers that it allows. Hidden while it has none."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "notice")
        self.message = label()
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._answers = row()
        layout = row(self.message, self._answers, margin=8)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.hide()

    def tell(self, text: str, answers: Sequence[tuple[str, Action]] = ()) -> None:
        empty(self._answers)
        self.message.setText(text)
        for words, action in answers:
            self._answers.addWidget(button(words, self._closing(action)))
        self.setHidden(not text)

    def focus_answer(self) -> None:
        if (first := self._answers.itemAt(0)) and (answer := first.widget()):
            answer.setFocus()

    def _closing(self, action: Action) -> Action:
        def close_and_act() -> None:
            self.hide()
            action()

        return close_and_act
