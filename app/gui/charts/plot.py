"""The plotting area of a chart: curves, zooming and the read-out under the pointer."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from app.gui.charts.axis import Axis
from app.gui.charts.drawing import Drawing
from app.gui.widgets import theme
from app.gui.widgets.basic import tooltip
from app.results import wording
from oracles.views import Chart, Series


def colours(chart: Chart) -> list[QColor]:
    roles = [series.role for series in chart.series]
    return [theme.current().series_colour(r, roles[:i].count(r)) for i, r in enumerate(roles)]


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """Drag a box or turn the wheel to zoom, and double-click to see it all again.

    It is put together from parts, as pyqtgraph's PlotWidget also builds a slow, unused menu.
    """

    def __init__(self, wheel_zooms: bool) -> None:
        self._axes = {side: Axis(side) for side in ("left", "bottom")}
        self._chart: Chart | None = None
        self._look: object = None
        self._zoomed = False
        self._wheel_zooms = wheel_zooms
        self.drawings: list[Drawing] = []
        super().__init__(background=None)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.box = pg.ViewBox(enableMenu=False)
        self.box.setMouseMode(pg.ViewBox.RectMode)
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(self._note_zoom)
        grid = pg.GraphicsLayout()
        grid.setContentsMargins(0, 8, 14, 0)
        grid.setSpacing(0)
        grid.addItem(self.box, 0, 1)
        for side, cell in (("left", (0, 0)), ("bottom", (1, 1))):
            self._axes[side].linkToView(self.box)
            grid.addItem(self._axes[side], *cell)
        self._axes["left"].setGrid(70)
        self.setCentralItem(grid)
        self.box.sigYRangeChanged.connect(self._make_room)
        self.box.sigResized.connect(self._make_room)

    def sizeHint(self) -> QSize:
        return QSize(180, 100)

    def show_chart(self, chart: Chart) -> None:
        kinds = [(s.name, s.style, s.role, s.low is None) for s in chart.series]
        look = (theme.current(), chart.title, chart.x_label, chart.y_label, kinds)
        if self._chart is None or chart.title != self._chart.title:
            self._zoomed = False
        self._chart = chart
        if look != self._look:
            self._look = look
            self._dress(chart)
        self._axes["left"].percent, self._axes["bottom"].names = chart.percent, chart.x_ticks
        self._axes["left"].whole = not chart.percent and _are_whole([s.y for s in chart.series])
        self._axes["bottom"].whole = _are_whole([s.x for s in chart.series])
        bars = [series.style == "bars" for series in chart.series]
        for i, (drawing, series) in enumerate(zip(self.drawings, chart.series, strict=True)):
            drawing.follow(series, sum(bars[:i]), sum(bars))
        if not self._zoomed:
            self._fit(chart, chart.y_range)
        self._make_room()
        self.box.prepareForPaint()  # Left until painting, this would ask for a second one.

    def reset_zoom(self) -> None:
        self._zoomed = False
        if self._chart:
            self._fit(self._chart, self._chart.y_range)

    def show_everything(self) -> None:
        self._zoomed = True
        if self._chart:
            self._fit(self._chart, None)

    def read_out(self, at: QPointF) -> str:
        """The data point nearest to a position in the chart's own units, in words."""
        assert self._chart is not None
        chart, (width, height) = self._chart, self.box.viewRect().size().toTuple()
        nearest: tuple[float, Series, int] | None = None
        for series in chart.series:
            across = (np.asarray(series.x, dtype=float) - at.x()) / width
            distances = np.hypot(across, (np.asarray(series.y, dtype=float) - at.y()) / height / 2)
            if np.isfinite(distances).any():
                i = int(np.nanargmin(distances))
                if nearest is None or distances[i] < nearest[0]:
                    nearest = (distances[i], series, i)
        if nearest is None:
            return ""
        _, series, i = nearest
        value = wording.number(series.y[i], percent=chart.percent)
        if series.low is not None and series.high is not None:
            ends = (wording.number(e[i], percent=chart.percent) for e in (series.low, series.high))
            value += " ({} to {})".format(*ends)
        place = dict(chart.x_ticks).get(series.x[i]) or wording.number(series.x[i])
        return f"{series.name}: {value} at {chart.x_label.lower()} {place}".replace("  ", " ")

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        scene = self.mapToScene(event.position().toPoint())
        if self._chart and not event.buttons() and self.box.sceneBoundingRect().contains(scene):
            words = self.read_out(self.box.mapSceneToView(scene))
            QToolTip.showText(event.globalPosition().toPoint(), tooltip(words), self)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.reset_zoom()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self._wheel_zooms or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
        else:
            event.ignore()

    def contextMenuEvent(self, event: QEvent) -> None:
        event.ignore()

    def _make_room(self, *_: object) -> None:
        for axis in self._axes.values():
            axis.make_room(self.box.height())

    def _note_zoom(self, *_: object) -> None:
        self._zoomed = True

    def _dress(self, chart: Chart) -> None:
        self.box.clear()
        pairs = zip(chart.series, colours(chart), strict=True)
        self.drawings = [Drawing(series, colour, self.box) for series, colour in pairs]
        look, font = theme.current(), QFont(self.font())
        font.setPixelSize(11)
        for side, words in (("left", chart.y_label), ("bottom", chart.x_label)):
            axis = self._axes[side]
            axis.setPen(look.line)
            axis.setTickPen(look.context)
            axis.setTextPen(look.muted)
            axis.setStyle(tickFont=font, hideOverlappingLabels=False)
            axis.setLabel(html.escape(words), **{"color": look.muted, "font-size": "11px"})
            axis.showLabel(bool(words))

    def _fit(self, chart: Chart, y_range: tuple[float, float] | None) -> None:
        xs, ys = [], []
        for series in chart.series:
            xs.append(series.x)
            ys += [part for part in (series.y, series.low, series.high) if part is not None]
            gap = series.x[-1] - series.x[-2] if len(series.x) > 1 else 1
            if series.style == "bars" and len(series.x):
                xs.append([series.x[0] - gap / 2, series.x[-1] + gap / 2])
                ys.append([0])
            elif series.style == "steps" and len(series.x):
                xs.append([series.x[-1] + gap])
        self.box.setRange(
            xRange=_padded(xs, 0.02), yRange=_padded([y_range] if y_range else ys, 0.08), padding=0
        )


def _finite(parts: Sequence[Any]) -> Any:
    values = np.concatenate([np.empty(0), *(np.asarray(part, dtype=float) for part in parts)])
    return values[np.isfinite(values)]


def _are_whole(parts: Sequence[Any]) -> bool:
    values = _finite(parts)
    return bool(np.all(values == np.rint(values)))


def _padded(parts: Sequence[Any], share: float) -> tuple[float, float]:
    values = _finite(parts)
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = share * (high - low) if not math.isclose(low, high) else max(abs(high) * 0.02, 1.0)
    return low - margin, high + margin
