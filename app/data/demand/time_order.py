"""Which way time runs through periods that have names and no dates."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from app.data import words
from app.data.cells.calendar_parts import month_of
from app.data.tables.periods import Periods
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError

_AGO = words.vocabulary("ago back last prior previous prev lag minus vor hace il atrás fa")
_HYPHEN = re.compile(r"(.*?)[-−–]\s*\d+\)?")


def oldest_first(table: Table, periods: Periods) -> Periods:
    """The same periods, with keys that rise with time."""
    if periods.names is None or periods.question:
        return periods
    keys, firsts = np.unique(periods.keys[periods.keys > 0], return_index=True)
    names = [periods.names[key] for key in keys.tolist()]
    stated = table.stated("time_order")
    if stated:
        already_turned = len(keys) > 1 and firsts[0] > firsts[-1]
        turn = (stated == "newest-first") != already_turned
    else:
        turn = _runs_backwards(table, names)
    if not turn or not names:
        return periods
    table.note(
        f'The table has the newest first: time runs from "{names[-1]}" to "{names[0]}". '
        "If it does not, set time_order."
    )
    end = int(keys[-1]) + 1
    return replace(
        periods,
        keys=np.where(periods.keys > 0, end - periods.keys, 0),
        names={end - key: name for key, name in zip(keys.tolist(), names, strict=True)},
    )


def _runs_backwards(table: Table, names: list[str]) -> bool:
    places = [place for place in map(_place, names) if place]
    if len(places) < 2 or len(places) < len(names) - 1:
        return False
    falls = sum(after < before for before, after in pairwise(places))
    falling, rising = falls > 0.7 * (len(places) - 1), falls == 0
    if any(words.says(name, _AGO) for name in names[1:-1] or names):
        return rising
    stems = [found[1] for name in names if (found := _HYPHEN.fullmatch(name))]
    if len(stems) < len(places) - 1 or not stems or any(re.search(r"\d", stem) for stem in stems):
        return falling and len(places) > 2
    # The dash in "M-1" may be a minus. In "Week-1", which starts a rising run, it is not.
    has_zero = not _place(names[0]) or _place(names[0]) == (0,)
    if not rising or (len(stems[0].strip()) > 2 and not has_zero):
        return False
    if has_zero or stems[0].strip().lower() in ("", "t", "n"):
        return True
    raise AmbiguousInputError(
        f'{table.where}: does time run from "{names[0]}" to "{names[-1]}", or back?',
        "time_order",
        [
            ("oldest-first", f"{names[0]} is the oldest"),
            ("newest-first", f"{names[0]} is the latest"),
        ],
    )


def _place(name: str) -> tuple[int, ...]:
    """The numbers in a name, the year first, such as (2024, 3) for "Q3 2024"."""
    name = re.sub(r" \(\d+\)$", "", name)
    numbers = [int(digits) for digits in re.findall(r"\d{1,9}", name)]
    months = [month for word in re.findall(r"[^\W\d]+", name) if (month := month_of(word))]
    years = [number for number in numbers if number > 1900]
    return (*years, *months, *(number for number in numbers if number <= 1900))
