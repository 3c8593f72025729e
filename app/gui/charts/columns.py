"""How a table's columns share its width."""

import re
from bisect import bisect_right
from collections.abc import Sequence

_NARROWEST_TEXT = 150
_WIDEST_TEXT = 640


def can_fit(cells: Sequence[int], headings: Sequence[int], room: int) -> bool:
    pairs = zip(cells, headings, strict=True)
    return sum(max(min(cell, _NARROWEST_TEXT), heading) for cell, heading in pairs) <= room


def on_two_lines(heading: str) -> str:
    """Broken at the space, or before the slash, that is nearest to its middle."""
    places = [found.start() for found in re.finditer("[ /]", heading)]
    if not places:
        return heading
    place = min(places, key=lambda each: abs(2 * each - len(heading)))
    return f"{heading[:place]}\n{heading[place:].lstrip()}"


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
