"""One series of a chart as pyqtgraph items, which follow its data from then on."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from oracles.problem import Floats
from oracles.views import Role, Series

_SYMBOLS: dict[Role, tuple[str, int]] = {
    "plan": ("o", 9),
    "baseline": ("d", 14),
    "target": ("s", 7),
    "other": ("t", 7),
    "context": ("o", 5),
}
_LONGEST_PATH = 120
_LAYERS = ("context", "other", "baseline", "plan", "target")
_GLYPHS = {"line": "━", "steps": "━", "dashed": "╍", "bars": "■"}
_POINT_GLYPHS = {"o": "●", "d": "◆", "s": "■", "t": "▼"}


def glyph(series: Series) -> str:
    """The series' mark in a legend."""
    return _GLYPHS.get(series.style) or _POINT_GLYPHS[_SYMBOLS[series.role][0]]


class Drawing:
    def __init__(self, series: Series, colour: QColor, plot: Any) -> None:
        self.item = _item(series, colour, plot.getViewWidget().devicePixelRatioF())
        self._edges = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.item.setZValue(0 if series.style == "bars" else _LAYERS.index(series.role) + 1)
        plot.addItem(self.item)
        if series.low is not None and series.high is not None:
            band = pg.FillBetweenItem(*self._edges, brush=_faded(colour, 48))
            band.setZValue(-1)
            plot.addItem(band)

    def follow(self, series: Series, bar_place: int, bar_count: int) -> None:
        """Bars of several series stand side by side; this is number `bar_place` of them."""
        x, y = _shaped(series, series.y)
        if series.style == "bars":
            width = 0.8 * (np.diff(x).min() if len(x) > 1 else 1) / bar_count
            offset = (bar_place - (bar_count - 1) / 2) * width
            self.item.setOpts(x=x + offset, height=np.nan_to_num(y), width=width)
        elif series.style == "points":
            self.item.setData(x[np.isfinite(y)], y[np.isfinite(y)])
        else:
            self._trace(x, y, series.style == "dashed")
        if series.low is not None and series.high is not None:
            low, high = _shaped(series, series.low)[1], _shaped(series, series.high)[1]
            known = np.isfinite(low) & np.isfinite(high)
            self._edges[0].blockSignals(True)  # Fill the band once, when both edges are new.
            self._edges[0].setData(x[known], low[known])
            self._edges[1].setData(x[known], high[known])

    def _trace(self, x: Floats, y: Floats, dashed: bool) -> None:
        """Qt strokes long, thick paths slowly. Loose segments are quick, but their smoothed ends
        overlap and show as dots, so they are for stairs, which need no smoothing, and crowds."""
        stairs = not dashed and bool(np.all((np.diff(x) == 0) | (np.diff(y) == 0)))
        loose = stairs or (len(x) > _LONGEST_PATH and not dashed)
        self.item.setSegmentedLineMode("on" if loose else "off")
        self.item.setData(x, y, connect="finite", antialias=not stairs)


def _item(series: Series, colour: QColor, dots_per_pixel: float) -> Any:
    if series.style == "bars":
        brush = _faded(colour, 150 if series.role == "context" else 200)
        return pg.BarGraphItem(x=[0], height=[0], width=1, brush=brush, pen=pg.mkPen(None))
    if series.style == "points":
        symbol, size = _SYMBOLS[series.role]
        return pg.ScatterPlotItem(symbol=symbol, size=size, brush=colour, pen=None, antialias=True)
    dashed = series.style == "dashed"
    width = 1 if series.role == "context" else 1.5 if dashed else 2
    pen = pg.mkPen(colour, width=width * dots_per_pixel)
    pen.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    return pg.PlotCurveItem(pen=pen)


def _shaped(series: Series, values: Any) -> tuple[Floats, Floats]:
    x, y = np.asarray(series.x, dtype=float), np.asarray(values, dtype=float)
    if series.style != "steps" or not len(x):
        return x, y
    edges = np.append(x, 2 * x[-1] - x[-2] if len(x) > 1 else x[-1] + 1)
    return np.repeat(edges, 2)[1:-1], np.repeat(y, 2)


def _faded(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)
