"""An axis with short labels that never collide."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QRectF

from app.results.number_formats import multiples, tick_steps, tick_text

_LABEL_ROOM = {"bottom": 64, "left": 34}
_CHARACTER_WIDTH = 7
_TITLE_ROOM = 17


def short_number(value: float, step: float) -> str:
    """As few characters as tell ticks `step` apart."""
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if step >= size / 10 and abs(value) >= size:
            return f"{value / size:,.6g}{suffix}"
    return tick_text(value, step)


class Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str) -> None:
        self.percent = False
        self.whole = False
        self.names: Sequence[tuple[float, str]] = ()
        super().__init__(side, maxTickLength=0)
        self.enableAutoSIPrefix(False)

    def make_room(self, length: float) -> None:
        """For its labels. Left to itself, it grows while painting and has to be painted again."""
        title = _TITLE_ROOM * bool(self.labelText)
        if self.orientation == "bottom":
            self.setHeight(_TITLE_ROOM + 2 + title)
            return
        ticks = self.tickValues(self.range[0], self.range[1], length)
        labels = [text for step, values in ticks for text in self.tickStrings(values, 1, step)]
        self.setWidth(_CHARACTER_WIDTH * max(map(len, labels), default=0) + 12 + title)

    def boundingRect(self) -> QRectF:
        """With room for a label at the very end, which would otherwise be left out."""
        area = QRectF(super().boundingRect()).adjusted(0, -8, 0, 8)
        if self.orientation == "bottom":  # The corner under the other axis is free.
            area.setLeft(min(area.left(), -self.x()))
        return area

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if not (size > 0 and 0 < high - low < math.inf):
            return []
        if self.names:
            inside = [(x, name) for x, name in self.names if low <= x <= high]
            room = _CHARACTER_WIDTH * max((len(name) for _, name in inside), default=0) + 12
            stride = math.ceil(len(inside) * room / size) or 1
            return [(1.0, [x for x, _ in inside[::stride]])]
        least = (high - low) * _LABEL_ROOM[self.orientation] / size
        steps = tick_steps(least)
        roomy = next(step for step in steps if step >= least * 0.8)
        telling = (s for s in steps if math.floor(high / s) > math.ceil(low / s))  # Two labels.
        step = min(roomy, max(telling, default=roomy))
        step = max(step, 1.0) if self.whole else step
        return [(step, multiples(step, low, high))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            names = dict(self.names)
            return [names.get(value, "") for value in values]
        if self.percent:
            return [f"{short_number(100 * value, 100 * spacing)}%" for value in values]
        return [short_number(value, spacing) for value in values]
