"""A chart or a table on a card, with its title and a menu to export it."""

import html
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QFrame, QMenu, QToolButton

from app.files import replacing, write_text
from app.gui.charts.drawing import glyph
from app.gui.charts.plot import Plot, colours
from app.gui.charts.table import TableView
from app.gui.state.background import awaited
from app.gui.widgets import messages
from app.gui.widgets.basic import column, label, row
from app.gui.widgets.frames import Dialog
from oracles.views import Chart, Table, View

_WORDS_KEPT_TOGETHER = 4


def _export_view(path: Path, view: View) -> None:
    from app.results.report import chart_svg, export_views

    if isinstance(view, Chart) and path.suffix.lower() == ".svg":
        write_text(path, chart_svg(view))
    else:
        export_views(path, [view])


class _Card(QFrame):
    kinds: dict[str, str]

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.view: View | None = None
        self.title = label(kind="heading")
        self.menu = QMenu(self)
        self.menu.addAction("Export…", self._ask_and_export)
        more = QToolButton()
        more.setText("•••")
        more.setAccessibleName("Options")
        more.setMenu(self.menu)
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        top = row(self.title, more)
        top.setStretch(0, 1)
        self.body = column(top, spacing=2, margin=8)
        self.setLayout(self.body)

    def export(self, path: Path) -> None:
        assert self.view is not None
        awaited(partial(_export_view, path, self.view))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu.popup(event.globalPos())

    def _name(self, view: View) -> None:
        self.view = view
        self.title.setText(view.title)
        self.setAccessibleName(view.title)

    def _ask_and_export(self) -> None:
        if path := messages.choose_target(self, "Export", self.title.text(), self.kinds):
            with messages.reporting(self):
                self.export(path)
                messages.tell_saved(self, path)


class ChartCard(_Card):
    def __init__(self, wheel_zooms: bool = True) -> None:
        super().__init__()
        self.kinds = {".png": "Picture", ".svg": "Drawing", ".csv": "Data"}
        self._legend = label(kind="hint")
        self._legend.setTextFormat(Qt.TextFormat.RichText)
        self.plot = Plot(wheel_zooms)
        self.plot.setMinimumSize(180, 90)
        self.body.addWidget(self._legend)
        self.body.addWidget(self.plot, 1)
        self.menu.addAction("Enlarge", self._enlarge)
        self.menu.addAction("Show every point", self.plot.show_everything)
        self.menu.addAction("Reset zoom", self.plot.reset_zoom)

    def show_view(self, chart: Chart) -> None:
        self._name(chart)
        entries = (
            f'<span style="color:{colour.name()}">{glyph(series)}</span>&nbsp;'
            + html.escape(series.name).replace(" ", "&nbsp;", _WORDS_KEPT_TOGETHER - 1)
            for series, colour in zip(chart.series, colours(chart), strict=True)
        )
        self._legend.setText("&nbsp; ".join(entries))
        self._legend.setHidden([series.name for series in chart.series] == [chart.title])
        self.plot.show_chart(chart)

    def export(self, path: Path) -> None:
        if path.suffix.lower() == ".png":
            with replacing(path) as scratch:
                if not self.grab().save(str(scratch), "PNG"):
                    raise OSError(0, "The picture could not be written")
        else:
            super().export(path)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange and isinstance(self.view, Chart):
            self.show_view(self.view)

    def _enlarge(self) -> None:
        assert isinstance(self.view, Chart)
        dialog, card = Dialog(self.window(), self.view.title, 1000, 620), ChartCard()
        dialog.setLayout(column(card, margin=8))
        card.show_view(self.view)
        dialog.show()


class TableCard(_Card):
    def __init__(self, most_rows: int | None = None) -> None:
        """With `most_rows`, the card is as tall as its table, up to that many rows."""
        super().__init__()
        self.kinds = {".xlsx": "Spreadsheet", ".csv": "CSV"}
        self.table = TableView(most_rows)
        self.body.addWidget(self.table, 1)

    def show_view(self, table: Table) -> None:
        self._name(table)
        self.table.show_table(table)
