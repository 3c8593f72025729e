"""How the numbers of table columns and of axes are rounded, in the window and in reports."""

import math
import statistics
from collections.abc import Sequence

from app.results.wording import cell_text
from oracles.views import Cell

_DIGITS = 4
_MOST_DECIMALS = 8


def decimals(column: Sequence[Cell]) -> int:
    """Four digits of a typical number, more if they differ only further on, and no idle zeros."""
    values = [cell for cell in column if isinstance(cell, float) and cell and math.isfinite(cell)]
    if not values:
        return 0
    places = _DIGITS - 1 - math.floor(math.log10(statistics.median(map(abs, values))))
    if spread := max(values) - min(values):
        places = min(max(places, 1 - math.floor(math.log10(spread))), places + 2)
    places = min(max(places, 0), _MOST_DECIMALS)
    return next(
        n for n in range(places + 1) if all(round(v, n) == round(v, places) for v in values)
    )


def rounded_text(cell: Cell, places: int) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        return f"{round(cell, places) + 0.0:,.{places}f}"
    return cell_text(cell)


def tick_steps(rough: float) -> list[float]:
    """The steps of 1, 2 or 5 times a power of ten around `rough`, from the smallest."""
    power = 10.0 ** math.floor(math.log10(rough))
    return [power * m for m in (0.2, 0.5, 1, 2, 5, 10)]


def multiples(step: float, low: float, high: float) -> list[float]:
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [n * step for n in counts]


def tick_text(value: float, step: float) -> str:
    """With as few decimals as tell ticks `step` apart."""
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    if places > _MOST_DECIMALS or abs(value) >= 1e12:
        return f"{value:.10g}"
    return rounded_text(value, places).replace("-", "−")


def figure(value: float | None, scale: float = 1.0) -> float | None:
    """A number for a table's cell: six digits, and blank when it is not known."""
    if value is None or not math.isfinite(value):
        return None
    return float(f"{scale * value:.6g}") if abs(scale * value) < 1e5 else round(scale * value, 0)
