"""A thumbnail of a schedule, beside the setting that shapes it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from app.gui.widgets import theme
from app.gui.widgets.basic import tooltip
from oracles.views import Chart


def _brief(value: float) -> str:
    if value >= 1e7:
        return f"{value:.0e}"
    return (
        f"{value / 1000:.0f}k" if value >= 1e4 else f"{value:.0f}" if value > 9 else f"{value:.2g}"
    )


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(124, 52)
        self.chart: Chart | None = None

    def show_chart(self, chart: Chart) -> None:
        self.chart, series = chart, chart.series[0]
        words = (
            f"{chart.y_label} goes from {_brief(series.y[0])} to {_brief(series.y[-1])} "
            f"by {chart.x_label.lower()} = {series.x[-1]:g}"
        )
        self.setAccessibleName(words)
        self.setToolTip(tooltip(words))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart is None:
            return
        values, look = self.chart.series[0].y, theme.current()
        area, top = QRectF(self.rect()).adjusted(5, 5, -5, -16), max(values) or 1
        step = area.width() / max(len(values) - 1, 1)
        points = [
            QPointF(area.left() + i * step, area.bottom() - area.height() * value / top)
            for i, value in enumerate(values)
        ]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(look.page))
            painter.drawRoundedRect(self.rect(), 5, 5)
            painter.setBrush(QColor(look.tint))
            painter.drawPolygon([area.bottomLeft(), *points, area.bottomRight()])
            painter.setPen(QPen(QColor(look.plan), 1.6))
            painter.drawPolyline(points)
            font = painter.font()
            font.setPixelSize(10)
            painter.setFont(font)
            painter.setPen(QColor(look.muted))
            foot, side = QRectF(area.left(), area.bottom() + 2, area.width(), 13), Qt.AlignmentFlag
            painter.drawText(foot, side.AlignLeft, _brief(values[0]))
            painter.drawText(foot, side.AlignHCenter, self.chart.y_label)
            painter.drawText(foot, side.AlignRight, _brief(values[-1]))
