"""The ways in which a table could be read, each with what it would come to."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from app.gui.importing.choices import LAYOUT_TITLES, Source
from app.gui.widgets.basic import button, column, empty, label, row, scrolling
from oracles.errors import Answer

_ROW_HEIGHT, _MOST_ROWS_IN_VIEW = 36, 7


class Candidates(QWidget):
    chosen = Signal(str, object)
    unfolded = Signal()

    def __init__(self, kind: Source) -> None:
        super().__init__()
        self._kind = kind
        self._layout = column()
        self.setLayout(self._layout)
        self.hide()

    def show_answers(self, answers: Sequence[Answer], asking: bool) -> None:
        """Unless the reader is `asking`, they wait behind a link."""
        empty(self._layout)
        self.setVisible(bool(answers))
        if asking:
            self._layout.addWidget(self._list(answers))
            self.unfolded.emit()
        elif answers:
            unfold = partial(self.show_answers, answers, asking=True)
            self._layout.addLayout(
                row(button(f"Other readings ({len(answers)})", unfold, "link"), None)
            )

    def _list(self, answers: Sequence[Answer]) -> QWidget:
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(2, 1)
        for place, (key, value, words) in enumerate(answers):
            shown = LAYOUT_TITLES[value] if key == "layout" else value or "(none)"
            setting = f"{self._kind.model_fields[key].title}: {shown}"
            choose = button("Choose", partial(self.chosen.emit, key, value))
            choose.setAccessibleName(f"Read it with {setting}")
            grid.addWidget(choose, place, 0)
            grid.addWidget(label(setting), place, 1)
            grid.addWidget(label(words[:1].upper() + words[1:]), place, 2)
        area = scrolling(column(grid, None, margin=6))
        area.setFixedHeight(_ROW_HEIGHT * min(len(answers), _MOST_ROWS_IN_VIEW) + 20)
        return area
