"""Finds the columns that hold a year, a month or a week, by their headings or their values."""

import datetime
from collections.abc import Sequence

import numpy as np

from app.data import words
from app.data.arrays import count_distinct, joint_keys
from app.data.cells.calendar_parts import PARTS, Part, part_shown_by, value_of
from app.data.cells.dates import ORDERS, day_number, split_stamp
from app.data.cells.numbers import is_blank, number
from app.data.files.grid import text_of
from app.data.tables.table import Table

_HEADINGS: dict[Part, words.Words] = {
    "year": words.YEAR,
    "quarter": words.QUARTER,
    "month": words.MONTH,
    "week": words.WEEK,
    "day": words.DATE,
}
_WEEKDAY = words.vocabulary("weekday wochentag")
_FILLERS = words.NUMBER | words.NAME | words.vocabulary("fiscal calendar iso order invoice")
_OTHER_MEANINGS = words.QUANTITY | words.AMOUNT | words.CALLS | words.ITEM | words.ATTRIBUTE
_WIDEST = 40
"""Past this many columns, the rest of a table is periods or items."""


def calendar_columns(table: Table) -> dict[Part, str]:
    """The longest part comes first."""
    return table.remember("calendar columns", lambda: _find(table))


def parts_down_to(table: Table, name: str) -> dict[Part, str]:
    """A column of months, say, with the longer parts that it needs to name its periods."""
    parts = calendar_columns(table)
    own = next((part for part in parts if parts[part] == name), None)
    if own is None:  # Such as "Period", which counts within a year.
        return {"year": parts["year"], "quarter": name} if "year" in parts else {}
    return {part: parts[part] for part in PARTS[: PARTS.index(own) + 1] if part in parts}


def _find(table: Table) -> dict[Part, str]:
    stated = [table.lookup(table.stated(key) or "") for key in ("column", "item_column")]
    names = [name for name in table.of_kind("number", "text")[:_WIDEST] if name not in stated]
    found: dict[Part, str] = {}
    for name in names:
        for part, meaning in _HEADINGS.items():
            if _is_headed(name, meaning):
                found.setdefault(part, name)
    if "week" in found and (weekdays := [n for n in names if _is_headed(n, _WEEKDAY)]):
        found.setdefault("day", weekdays[0])
    names = [n for n in names if n not in found.values() and not words.says(n, _OTHER_MEANINGS)]
    for name in names:
        if (shown := _part_in(table, name)) and (shown != "week" or "year" in found):
            found.setdefault(shown, name)
    while "year" in found and (shorter := _next_part(table, found, names)):
        found[shorter[0]] = shorter[1]
    return {part: found[part] for part in PARTS if part in found}


def _is_headed(name: str, meaning: words.Words) -> bool:
    """True of "Month" and of "Week of year" as a week, but not of "Month 3"."""
    own = words.words_of(name) - _FILLERS
    if "of" in words.words_of(name):
        own = words.words_of(words.fold(name).replace("_", " ").partition("of")[0]) - _FILLERS
    return bool(own) and own <= meaning and not any(letter.isdigit() for letter in name)


def _texts(table: Table, name: str) -> list[str] | None:
    """The distinct values, if they are few enough to be a part of the calendar."""
    if len(set(table.sample(name))) > 60 or len(table.column(name).cells) > 60:
        return None
    return [text_of(cell) for cell in table.column(name).cells if not is_blank(cell)]


def _part_in(table: Table, name: str) -> Part | None:
    texts = _texts(table, name) or []
    part = part_shown_by(texts)
    if part != "year":
        return part if len(texts) > 1 or part == "month" else None
    # Quantities and item numbers near 2,000 are not a few years in a row, each on many rows.
    years = sorted(value_of(text, "year") or 0 for text in texts)
    in_a_row = years[-1] - years[0] < len(years) + 2 and years[0] >= 1950 and years[-1] < 2060
    repeated = 2 * len(years) <= len(table.rows) and not words.says(name, words.NAME)
    return "year" if words.says(name, words.YEAR) or (in_a_row and repeated) else None


def _next_part(table: Table, found: dict[Part, str], names: list[str]) -> tuple[Part, str] | None:
    """A neighbouring column whose values count through each of the periods found so far."""
    if "week" in found or "day" in found:
        return None
    places = [table.names.index(name) for name in found.values()]
    outer = joint_keys(*(table.column(name).index for name in found.values()))
    for name in names:
        near = min(abs(table.names.index(name) - place) for place in places) == 1
        texts = _texts(table, name) if near and name not in found.values() else None
        if not texts or len(texts) < 3:
            continue
        if table.kinds[name] == "text":  # Months in a language that has no names here.
            if len(texts) == 12 and "month" not in found and not words.says(name, words.KNOWN):
                return "month", name
        elif part := _counting_part(table, name, texts, outer, found):
            return part, name
    return None


def _counting_part(
    table: Table, name: str, texts: Sequence[str], outer: np.ndarray, found: dict[Part, str]
) -> Part | None:
    numbers_left = set(table.of_kind("number")) - {name, *found.values()}
    if not numbers_left or any(value_of(text, "week") is None for text in texts):
        return None
    column = table.column(name)
    values = np.array([value_of(text_of(cell), "week") or 0 for cell in column.cells])[column.index]
    groups = np.unique(outer, return_inverse=True)[1]
    lows, highs = np.full(groups.max() + 1, 99), np.zeros(groups.max() + 1, np.int64)
    np.minimum.at(lows, groups, values)
    np.maximum.at(highs, groups, values)
    filled = count_distinct(groups, values) / int((highs - lows + 1).sum())
    most = int(values.max())
    if "month" in found:
        return "day" if filled >= 0.65 and 28 <= most <= 31 and values.min() >= 1 else None
    if filled < 0.9:
        return None
    return (
        "week"
        if most > 13
        else "month"
        if most == 12
        else None
        if "quarter" in found
        else "quarter"
    )


def repeating_the_date(table: Table, date: str) -> list[str]:
    """The columns of numbers that only give each row's year, month, weekday and so on again."""
    return table.remember(("repeating", date), lambda: _repeating(table, date))


def _repeating(table: Table, date: str) -> list[str]:
    names = [name for name in table.of_kind("number") if name != date]
    names = list(dict.fromkeys(names[:_WIDEST] + names[-_WIDEST:]))
    names = [name for name in names if not words.says(name, _OTHER_MEANINGS)]
    if not names or len(table.rows) < 5:
        return []
    rows = table.rows[np.unique(np.linspace(0, len(table.rows) - 1, 150).astype(int))]
    texts = [split_stamp(text_of(cell))[0] for cell in table.cells(date, rows)]
    values = {name: [number(cell, "point") for cell in table.cells(name, rows)] for name in names}
    found: dict[str, bool] = {}
    for order in ORDERS:
        days = [day_number(text, order) for text in texts]
        parts = np.array([_parts_of(day or 1) for day in days], float)
        for name in names:
            same = (parts == np.array(values[name], float)[:, None]).mean(axis=0) > 0.95
            if same.any():
                found[name] = bool(same[0]) or len(set(values[name])) > 1
    # A column of ones in January is the month only where the table has other such columns.
    return list(found) if any(found.values()) else []


def _parts_of(day: int) -> tuple[int, ...]:
    date = datetime.date.fromordinal(day)
    weekday, day_of_year = date.weekday(), date.timetuple().tm_yday
    return (
        *(date.year, (date.month + 2) // 3, date.month, date.day, day_of_year),
        *(date.isocalendar().week, int(f"{date:%U}"), int(f"{date:%U}") + 1, int(f"{date:%W}")),
        *(weekday, weekday + 1, (weekday + 1) % 7, (weekday + 1) % 7 + 1),
        *(date.year * 100 + date.month, date.year * 10_000 + date.month * 100 + date.day),
    )
