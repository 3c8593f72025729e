"""What the window and its dialogs share: they fit the screen, and Tab goes in reading order."""

from collections.abc import Iterator
from functools import cmp_to_key

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QScrollArea, QWidget

_FRAME = QSize(0, 40)


def fit_to_screen(window: QWidget, width: int, height: int) -> None:
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - _FRAME))


def step_focus(window: QWidget, forwards: bool) -> bool:
    """Qt's own order is that of making, but forms and cards are made as they are needed."""
    stops, now = list(_tab_stops(window))[:: 1 if forwards else -1], window.focusWidget()
    if not stops:
        return False
    following = stops[(stops.index(now) + 1) % len(stops) if now in stops else 0]
    following.setFocus(Qt.FocusReason.TabFocusReason)
    for area in window.findChildren(QScrollArea):
        area.ensureWidgetVisible(following)
    return True


def _tab_stops(parent: QWidget) -> Iterator[QWidget]:
    children = parent.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    shown = (c for c in children if c.isVisible() and c.isEnabled() and not c.isWindow())
    for child in sorted(shown, key=cmp_to_key(_reading_order)):
        if child.focusPolicy() & Qt.FocusPolicy.TabFocus and child.focusProxy() is None:
            yield child
        else:
            yield from _tab_stops(child)


def _reading_order(first: QWidget, second: QWidget) -> int:
    a, b = first.geometry(), second.geometry()
    side_by_side = a.top() <= b.bottom() and b.top() <= a.bottom()
    return a.left() - b.left() if side_by_side else a.top() - b.top()


class Dialog(QDialog):
    """It is deleted once closed."""

    def __init__(self, parent: QWidget, title: str, width: int, height: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.addActions(parent.window().actions())  # So that F1 works here too.
        fit_to_screen(self, width, height)

    def focusNextPrevChild(self, next: bool) -> bool:
        return step_focus(self, next)
