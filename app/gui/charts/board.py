"""Several charts and tables together."""

import math
from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from app.gui.charts.cards import ChartCard, TableCard
from app.gui.widgets.basic import column, label, scrolling
from oracles.views import Chart, Table, View

_CHART_HEIGHT = 250
_TABLE_ROWS = 12
_TURN_MILLISECONDS = 15


class Board(QWidget):
    """Cards take their new data one at a time, and only while seen, so the window never stalls.

    A board that `scrolls` has two charts a row and whole rows for tables; otherwise all must fit.
    """

    def __init__(self, empty_words: str, scrolls: bool) -> None:
        super().__init__()
        self.cards: list[ChartCard | TableCard] = []
        self.views: Sequence[View] = ()
        self._scrolls = scrolls
        self._stale: list[int] = []
        self._placed: list[bool] = []
        self._stand_ins: list[QWidget] = []
        self._empty = label(empty_words, "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._grid = QGridLayout()
        self._grid.setSpacing(8)
        self._area = scrolling(column(self._grid, *([None] if scrolls else [])))
        self._area.hide()
        self.setLayout(column(self._empty, self._area))
        self._turn = QTimer(self, singleShot=True, interval=_TURN_MILLISECONDS)
        self._turn.timeout.connect(self._refresh_one)

    @property
    def settled(self) -> bool:
        return not (self._stale and self.isVisible())

    def show_views(self, views: Sequence[View]) -> None:
        self.views = views
        self._empty.setHidden(bool(views))
        self._area.setHidden(not views)
        if not views:
            self._area.verticalScrollBar().setValue(0)
        kinds = [isinstance(view, Chart) for view in views]
        if kinds != self._placed:
            self._placed = kinds
            self._rearrange()
        self._stale = [
            i for i in dict.fromkeys([*self._stale, *range(len(views))]) if i < len(views)
        ]
        if not self._turn.isActive():
            self._turn.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._turn.start()

    def _rearrange(self) -> None:
        """Keep the leading cards that are still of the right kind."""
        pairs = zip(self.cards, self._placed, strict=False)
        fits = [isinstance(card.view, Chart if chart else Table) for card, chart in pairs]
        keep = [*fits, False].index(False)
        for widget in (*self.cards[keep:], *self._stand_ins):
            self._discard(widget)
        del self.cards[keep:]
        self._stale.clear()
        cells = self._cells()
        # They hold the places of cards to come, or each new card would resize and repaint all.
        self._stand_ins = [QWidget() for _ in cells[keep:] if not self._scrolls]
        for widget, cell in zip((*self.cards, *self._stand_ins), cells, strict=False):
            self._grid.addWidget(widget, *cell)
        rows = cells[-1][0] + 1 if cells else 0
        for i in range(max(rows, self._grid.rowCount())):
            self._grid.setRowStretch(i, int(i < rows and not self._scrolls))
        for i in range(6):
            self._grid.setColumnStretch(i, 1)

    def _discard(self, widget: QWidget) -> None:
        self._grid.removeWidget(widget)
        widget.hide()
        widget.deleteLater()

    def _cells(self) -> list[tuple[int, int, int, int]]:
        """(row, column, 1, span) in a grid of six columns, with every row filled."""
        count = len(self._placed)
        rows: list[int] = []
        if self._scrolls:
            for i, is_chart in enumerate(self._placed):
                if is_chart and rows[-1:] == [1] and self._placed[i - 1]:
                    rows[-1] = 2
                else:
                    rows.append(1)
        elif count:
            lines = 1 if count <= 2 else max(2, math.ceil(count / 3))
            rows = [(count + line) // lines for line in range(lines)]
        return [(r, i * 6 // n, 1, 6 // n) for r, n in enumerate(rows) for i in range(n)]

    def _refresh_one(self) -> None:
        if self.settled:
            return
        if (i := self._stale[0]) == len(self.cards):  # Making a card takes a turn of its own.
            self.cards.append(self._new_card(self.views[i]))
        else:
            self.cards[i].show_view(self.views[self._stale.pop(0)])  # type: ignore[arg-type]
            self._place(i)
        self._turn.start()

    def _place(self, i: int) -> None:
        if self._grid.indexOf(self.cards[i]) < 0:
            self._grid.addWidget(self.cards[i], *self._cells()[i])
            self.cards[i].show()
            if self._stand_ins:
                self._discard(self._stand_ins.pop(0))

    def _new_card(self, view: View) -> ChartCard | TableCard:
        card: ChartCard | TableCard
        if isinstance(view, Chart):
            card = ChartCard(wheel_zooms=not self._scrolls)
            if self._scrolls:
                card.setFixedHeight(_CHART_HEIGHT)
        else:
            card = TableCard(_TABLE_ROWS if self._scrolls else None)
        upright = QSizePolicy.Policy.Fixed if self._scrolls else QSizePolicy.Policy.Ignored
        card.setSizePolicy(QSizePolicy.Policy.Ignored, upright)
        card.setParent(self._area.widget())
        card.hide()
        return card
