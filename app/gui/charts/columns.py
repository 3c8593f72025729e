"""How a table's columns share its width."""

from bisect import bisect_right
from collections.abc import Sequence

_NARROWEST_TEXT = 150
_WIDEST_TEXT = 640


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
