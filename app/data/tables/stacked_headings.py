"""Headings that fill several rows, as with years above months, or months above units and value."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from app.data.arrays import Rows
from app.data.cells.calendar_parts import month_of, part_shown_by, year_of
from app.data.cells.kinds import cell_kind
from app.data.files.grid import Grid, text_of
from app.data.tables.headings import column_kinds
from app.data.words import KNOWN, PERIOD, YEAR, says, words_of

_TOP_ROWS, _MOST_LEVELS = 20, 4


@dataclass(frozen=True)
class Stack:
    rows: list[int]
    levels: list[tuple[str, ...]]
    """For each column, its heading in each of the rows, or just one if it is in no group."""


def find_stack(grid: Grid, rows: Rows) -> Stack | None:
    """A row whose labels each span several columns, and the rows of labels under it."""
    kinds = column_kinds(
        grid, rows[min(2 * len(rows) // 3, _TOP_ROWS) :], range(grid.codes.shape[1])
    )
    columns = [column for column, kind in enumerate(kinds) if kind in ("number", "time")]
    top = rows[: min(_TOP_ROWS, len(rows) - 1)].tolist()
    texts = [list(map(text_of, grid.row(row))) for row in top]
    over = [[row[column] for column in columns] for row in texts]
    for first in range(len(top) - 1 if len(columns) > 1 else 0):
        above_years = all(map(year_of, over[first + 1]))
        if not (_are_labels(over[first]) and (_spans(over[first]) or above_years)):
            continue
        last = first + 1
        while last + 1 < min(len(top), first + _MOST_LEVELS) and _has_more_below(over, last):
            last += 1
        lowest = over[last]
        if 2 * sum(map(bool, lowest)) < len(lowest) or not _are_labels(lowest, under_a_group=True):
            continue
        levels = _levels([_from_the_left(texts[first], texts[last]), *texts[first + 1 : last + 1]])
        if _groups_tell_columns_apart(over[first], lowest, [levels[c] for c in columns]):
            return Stack(top[first : last + 1], levels)
    return None


def _are_labels(texts: Sequence[str], under_a_group: bool = False) -> bool:
    filled = [text for text in texts if cell_kind(text) != "blank"]
    numbers = [text for text in filled if cell_kind(text) == "number"]
    if 2 * len(numbers) < len(filled):
        return not numbers or all(cell_kind(text) != "time" for text in filled)
    if not numbers or not all(text.isdecimal() and len(text) < 5 for text in numbers):
        return False
    if all(map(year_of, numbers)):
        return all(abs(int(b) - int(a)) <= 1 for a, b in pairwise(numbers))
    steps = [int(b) - int(a) for (a, _), (b, _) in pairwise(groupby(numbers))]
    counting = max(steps.count(1), steps.count(-1)) >= 0.65 * len(steps)
    return under_a_group and len(steps) > 1 and counting and max(map(int, numbers)) <= 53


def _spans(texts: Sequence[str]) -> bool:
    """Whether labels stand over runs of columns, being repeated or followed by blanks."""
    labels = [text for text, _ in groupby(filter(None, texts))]
    is_title = len(labels) == 1 and not _is_period(labels[0])
    return 0 < len(labels) <= 0.75 * len(texts) and not is_title


def _has_more_below(over: list[list[str]], row: int) -> bool:
    own, below = over[row], over[row + 1]
    is_group = _are_labels(own, under_a_group=True) and _spans(own)
    return is_group and _are_labels(below, under_a_group=True)


def _is_period(text: str) -> bool:
    return cell_kind(text) in ("number", "date") or part_shown_by([text]) is not None


def _names_a_year(text: str) -> bool:
    return bool(year_of(text)) or (cell_kind(text) == "text" and any(map(year_of, text.split())))


def _from_the_left(years: list[str], lowest: list[str]) -> list[str]:
    """Moves each year that is centred over its months to above the first of them."""
    months = [(column, month) for column, text in enumerate(lowest) if (month := month_of(text))]
    labelled = [column for column, _ in months if year_of(years[column])]
    starts = [now[0] for before, now in pairwise([(0, 13), *months]) if now[1] < before[1]]
    if len(labelled) != len(starts) or labelled[:1] == starts[:1]:
        return years
    moved = {start: years[column] for start, column in zip(starts, labelled, strict=True)}
    return [moved.get(n, "" if n in labelled else text) for n, text in enumerate(years)]


def _levels(rows: list[list[str]]) -> list[tuple[str, ...]]:
    counts = Counter(rows[-1])
    unknown_names = 2 * sum(map(_is_period, filter(None, counts))) < len(counts) - 4
    levels: list[tuple[str, ...]] = []
    groups = [""] * (len(rows) - 1)
    for *upper, lowest in zip(*rows, strict=True):
        for level, text in enumerate(upper):
            if text and text != groups[level]:
                groups[level:] = [text] + [""] * (len(groups) - level - 1)
        may_be_a_month = unknown_names and year_of(groups[0]) and not says(lowest, KNOWN)
        if lowest and (counts[lowest] > 1 or _is_period(lowest) or may_be_a_month):
            levels.append((*groups, lowest))
        else:
            # A corner cell may say what its row of headings holds, such as "Month".
            own = [text for text in (*upper, lowest) if text]
            own = [text for text in own if not words_of(text) <= PERIOD | YEAR] or own[-1:]
            levels.append((" ".join(dict.fromkeys(own)),))
    return levels


def _groups_tell_columns_apart(
    highest: list[str], lowest: list[str], levels: list[tuple[str, ...]]
) -> bool:
    """Otherwise the upper row is a title, and the lowest row is headings enough."""
    grouped = [texts for texts in levels if len(texts) > 1]
    if len(grouped) < 2 or not all(texts[0] for texts in grouped):
        return False
    adds_the_year = all(_names_a_year(texts[0]) for texts in grouped if _is_period(texts[-1]))
    has_years = any(map(_names_a_year, highest)) and not any(cell_kind(t) == "date" for t in lowest)
    repeated = len({texts[-1] for texts in grouped}) < len(set(grouped))
    has_months = all(cell_kind(texts[0]) == "date" and texts[-1].isdecimal() for texts in grouped)
    over_years = all(year_of(texts[-1]) and month_of(texts[0]) for texts in grouped)
    return repeated or over_years or has_months or (has_years and adds_the_year)
