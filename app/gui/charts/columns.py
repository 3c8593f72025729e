"""How a table's columns are rounded, and how they share its width."""

import math
import statistics
from bisect import bisect_right
from collections.abc import Sequence

from app.study.wording import cell_text
from oracles.views import Cell

_DIGITS = 4
_MOST_DECIMALS = 8
_NARROWEST_TEXT = 150
_WIDEST_TEXT = 640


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


def shared_widths(wanted: Sequence[int], headings: Sequence[int], room: int) -> list[int]:
    """Spare room is shared evenly. Without enough, the widest columns give way, down to their
    headings. If even that is too wide, the table scrolls sideways."""
    if sum(wanted) <= room:
        return [width + (room - sum(wanted)) // len(wanted) for width in wanted]

    def capped(cap: int) -> list[int]:
        return [max(min(w, cap), least) for w, least in zip(wanted, headings, strict=True)]

    caps = range(_NARROWEST_TEXT, max(wanted))
    fitting = bisect_right(caps, room, key=lambda cap: sum(capped(cap)))
    return capped(caps[fitting - 1] if fitting else _WIDEST_TEXT)
