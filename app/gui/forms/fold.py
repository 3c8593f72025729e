"""A part of a form that opens at a click on its heading."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget

from app.gui.widgets.basic import button, column, label, panel, say


class Fold(QWidget):
    """While shut, it names what has been set inside, so that nothing acts unseen."""

    def __init__(self, title: str, content: QLayout) -> None:
        super().__init__()
        self._title, self._in_use = title, ""
        self._content, self._summary = panel(content), label(kind="hint")
        self._summary.setIndent(18)
        content.setContentsMargins(0, 4, 0, 8)
        self.toggle = button("", self._flip, "link")
        self.setLayout(column(self.toggle, self._summary, self._content, spacing=0))
        self.unfold(False)

    def unfold(self, shown: bool) -> None:
        self._content.setVisible(shown)
        self.toggle.setText(f"{'▾' if shown else '▸'} {self._title}".replace("&", "&&"))
        say(self._summary, "" if shown else self._in_use)

    def open(self) -> None:
        """Unfold it, and scroll to what it holds."""
        self.unfold(True)
        QTimer.singleShot(0, self, self._scroll_into_view)  # Once it has been laid out.

    def name_in_use(self, titles: Sequence[str]) -> None:
        self._in_use = f"Set here: {', '.join(titles)}" if titles else ""
        self.unfold(not self._content.isHidden())

    def _flip(self) -> None:
        if self._content.isHidden():
            self.open()
        else:
            self.unfold(False)

    def _scroll_into_view(self) -> None:
        for area in self.window().findChildren(QScrollArea):
            if (page := area.widget()) and page.isAncestorOf(self):
                page.resize(page.width(), max(page.height(), page.heightForWidth(page.width())))
                top = self.mapTo(page, self.rect().topLeft()).y()
                for place in (top + self.height(), top):
                    area.ensureVisible(0, place, 0, 8)
