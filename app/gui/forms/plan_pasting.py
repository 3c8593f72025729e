"""Where the cells of a pasted plan belong."""

import re
from collections.abc import Sequence

from app.gui.forms.pasting import Cells
from oracles.domain import Variable
from oracles.errors import InputError
from oracles.plurals import counted

_TIME = re.compile(r"(\d{1,2}):(\d\d)(?::00)?\s*(?:([ap])m\b)?", re.IGNORECASE)


def placed(cells: Cells, variables: Sequence[Variable], first: int) -> dict[int, str]:
    """The text for each row. Values may run down or across, with or without their names.

    Without names they go in from row `first`, unless they are a whole plan.
    """
    if not cells:
        raise InputError("There is nothing to paste. Copy the plan in your spreadsheet first.")
    if len(cells) == len(cells[0]) == 1 and not _is_choice(cells[0][0], variables):
        words = re.findall(r"[^\s,;()\[\]]+", cells[0][0])
        cells = [words] if len(words) == len(variables) else cells  # Else "1,200" is one number.
    width = max(map(len, cells))
    down = [row + [""] * (width - len(row)) for row in cells]
    across = [list(column) for column in zip(*down, strict=True)]
    rows = _rows_by_name(variables)
    is_named = len(down) * width == 2 and _row_of(down[0][0], rows) is not None
    if min(width, len(down)) == 1 and not is_named:
        return _in_order([row[0] for row in (down if width == 1 else across)], variables, first)
    pairs = [table for table in (down, across) if len(table[0]) == 2]
    if not pairs:
        raise InputError("Copy one column or one row of values, with or without their names.")
    named = max(pairs, key=lambda table: sum(_row_of(n, rows) is not None for n, _ in table))
    found: dict[int, str] = {}
    for name, text in named[_is_heading(named[0][1], variables) :]:
        if (line := _row_of(name, rows)) is None:
            raise InputError(f"The plan has no row “{name}”, so nothing was pasted.")
        if line in found:
            raise InputError(f"“{name}” comes twice, so nothing was pasted.")
        found[line] = text
    return found


def _in_order(texts: list[str], variables: Sequence[Variable], first: int) -> dict[int, str]:
    texts = texts[len(texts) > 1 and _is_heading(texts[0], variables) :]
    first = 0 if len(texts) == len(variables) else first
    if first + len(texts) > len(variables):
        raise InputError(
            f"{counted(len(texts), 'value')} do not fit: from {variables[first].name} on, "
            f"the plan has {counted(len(variables) - first, 'row')}."
        )
    return dict(enumerate(texts, first))


def _is_choice(text: str, variables: Sequence[Variable]) -> bool:
    return any(text in variable.choices for variable in variables)


def _is_heading(text: str, variables: Sequence[Variable]) -> bool:
    return text[:1].isalpha() and not _is_choice(text, variables)


def _rows_by_name(variables: Sequence[Variable]) -> dict[str, int]:
    """A row also goes by the time of day in its name, where no other row has that time."""
    times = [_time(_TIME.search(variable.name)) for variable in variables]
    by_time = {time: i for i, time in enumerate(times) if time and times.count(time) == 1}
    return by_time | {_plain(variable.name): i for i, variable in enumerate(variables)}


def _row_of(name: str, rows: dict[str, int]) -> int | None:
    return rows.get(_plain(name), rows.get(_time(_TIME.match(name))))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _time(match: re.Match[str] | None) -> str:
    if match is None:
        return ""
    hour, half = int(match[1]), (match[3] or "").lower()
    return f"{hour % 12 + 12 * (half == 'p') if half else hour:02}:{match[2]}"
