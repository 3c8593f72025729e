"""How a table's columns are rounded, and how they share its width."""

import math
import statistics
from collections.abc import Sequence

from app.study.wording import cell_text
from oracles.views import Cell

_DIGITS = 4
_MOST_DECIMALS = 8
_NARROWEST_TEXT = 150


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


def shared_widths(wanted: Sequence[int], room: int) -> list[int]:
    """Spare room is shared evenly. Without enough, the widest columns give way."""
    if sum(wanted) <= room:
        return [width + (room - sum(wanted)) // len(wanted) for width in wanted]
    ascending = sorted(wanted)
    cap = max((room - sum(ascending[:i])) // (len(wanted) - i) for i in range(len(wanted)))
    return [min(width, max(cap, _NARROWEST_TEXT)) for width in wanted]
