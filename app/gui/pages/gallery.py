"""The first screen: start from your own data, a recent study or an example."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from app.gui.state import preferences
from app.gui.widgets.basic import Action, button, column, empty, label, row, scrolling, unmarked
from app.study.examples import examples
from resources import FOLDER

_COLUMNS = 4
_RECENT_SHOWN = 5
_LONGEST_NAME = 32
_STARTS = (
    ("staffing", "Staff a call centre", "From your calls to agents per half hour, or per shift."),
    ("inventory", "Set reorder points", "From your sales to when and how much to order."),
    ("custom", "Optimise your own model", "Any simulation, in Python or another language."),
)


class Card(QPushButton):
    def __init__(self, title: str, words: str, action: Action, large: bool = False) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.setAccessibleName(title)
        self.setAccessibleDescription(words)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAutoDefault(True)
        self.clicked.connect(lambda: action())
        heading = label(title, "title" if large else "heading")
        self._layout = column(heading, label(words, "muted"), None, spacing=4, margin=12)
        self.setLayout(self._layout)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def sizeHint(self) -> QSize:
        return self._layout.minimumSize()


def _grid(cards: Sequence[Card]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    fillers = (QWidget() for _ in range(-len(cards) % _COLUMNS))
    for i, card in enumerate([*cards, *fillers]):
        grid.addWidget(card, *divmod(i, _COLUMNS))
    for i in range(_COLUMNS):
        grid.setColumnStretch(i, 1)
    return grid


class Gallery(QWidget):
    new_wanted = Signal(str)
    open_wanted = Signal(object)
    """With a path, or None to choose one."""
    history_wanted = Signal()
    study_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        icon = label()
        icon.setPixmap(QIcon(str(FOLDER / "icon.svg")).pixmap(QSize(52, 52)))
        motto = "The cheapest plan that meets your targets, when only a simulation can tell."
        name = column(label("SimLattice", "hero"), label(motto, "muted", wrap=False), spacing=0)
        starts = [Card(t, w, partial(self.new_wanted.emit, key), True) for key, t, w in _STARTS]
        words = "Or drop a study or a spreadsheet on this window."
        starts.append(Card("Open a study…", words, partial(self.open_wanted.emit, None), True))
        self._recent = row()
        past = button("Past runs", self.history_wanted.emit, "link", "Ctrl+3")
        self._back = button("", self.study_wanted.emit, "link", "Ctrl+2")
        self._back.hide()
        top = row(icon, name, None, self._back, past, spacing=14)
        page = column(top, _grid(starts), self._recent, spacing=10)
        self.cards = {card.accessibleName(): card for card in starts}
        for group, members in examples().items():
            cards = [
                Card(e.title, e.description, partial(self.open_wanted.emit, e.path))
                for e in members
            ]
            self.cards |= {card.accessibleName(): card for card in cards}
            page.addWidget(label(f"Examples: {group.lower()}", "group"))
            page.addLayout(_grid(cards))
        page.addStretch(1)
        page.setContentsMargins(36, 18, 36, 24)
        self.setLayout(column(scrolling(page)))

    def offer_return(self, study: str) -> None:
        self._back.setText(unmarked(f"Back to “{study[:_LONGEST_NAME]}”"))
        self._back.show()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            next(iter(self.cards.values())).setFocus()
        empty(self._recent)
        if recent := preferences.recent_studies()[:_RECENT_SHOWN]:
            self._recent.addWidget(label("Recent:", "muted"))
            for path in recent:
                action = partial(self.open_wanted.emit, path)
                self._recent.addWidget(button(path.stem[:_LONGEST_NAME], action, "link", str(path)))
            self._recent.addStretch(1)
