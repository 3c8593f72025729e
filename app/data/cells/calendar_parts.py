"""Years, quarters, months, weeks and days that stand in cells of their own."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, get_args

from app.data.cells.dates import MONTHS, WEEK_WORD, week_start
from app.data.words import MONTH, QUARTER, YEAR, fold

Part = Literal["year", "quarter", "month", "week", "day"]
PARTS: tuple[Part, ...] = get_args(Part)
"""From the longest to the shortest."""

_YEAR = re.compile(
    rf"(?:(?:{'|'.join(sorted(YEAR))}|cy) ?)?((?:19|20)\d\d)(?:[/-]\d{{2,4}}|[年년])?|fy ?(\d\d)"
)
_NUMBERED: dict[Part, re.Pattern[str]] = {
    "quarter": re.compile(rf"(?:{'|'.join(sorted(QUARTER))}|q|t)[ .]?([1-4])"),
    "month": re.compile(rf"(?:{'|'.join(sorted(MONTH))}|m)[ ._]*(\d\d?)|(\d\d?)[月월]"),
    "week": re.compile(rf"{WEEK_WORD}(\d\d?)"),
}
_RANGES = {"quarter": range(1, 5), "month": range(1, 13), "week": range(54), "day": range(1, 32)}


def year_of(text: str) -> int | None:
    found = _YEAR.fullmatch(fold(text))
    return None if not found else int(found[1]) if found[1] else 2000 + int(found[2])


def month_of(text: str) -> int | None:
    """From a name, which may follow its number so that it sorts, as in "03-Mar"."""
    found = re.fullmatch(r"(\d\d?)?[ ._-]*([^\W\d]+)\.?", fold(text))
    month = MONTHS.get(found[2]) if found else None
    return month if found and int(found[1] or month or 0) == month else None


def value_of(text: str, part: Part, bare: bool = True) -> int | None:
    """Such as 3 for the month "Mar", or "M03", or if it may be `bare`, "3"."""
    if part == "year":
        return year_of(f"fy{text}" if bare and len(text) == 2 and text < "69" else text)
    if part == "month" and (month := month_of(text)):
        return month
    found = _NUMBERED[part].fullmatch(fold(text)) if part in _NUMBERED else None
    digits = found[found.lastindex or 1] if found else text if bare else ""
    fits = digits.isdecimal() and len(digits) < 3 and int(digits) in _RANGES[part]
    return int(digits) if fits else None


def part_shown_by(texts: Sequence[str], share: float = 1.0) -> Part | None:
    """The part that at least a `share` of the texts name of themselves, unlike bare numbers."""
    for part in PARTS:
        misses = 0
        for text in texts:
            misses += value_of(text, part, bare=False) is None
            if misses > (1 - share) * len(texts):
                break
        else:
            return part if texts else None
    return None


@dataclass(frozen=True)
class FirstDays:
    days: list[int]
    """Ordinals, with 0 for a day that its month does not have."""
    year_begins: str | None = None
    """The first month of a year that runs on past December."""


def first_days(periods: Sequence[Mapping[Part, str]]) -> FirstDays | None:
    """When each period begins, if their parts make dates."""
    values = [{part: value_of(text, part) for part, text in texts.items()} for texts in periods]
    known = [{part: n for part, n in parts.items() if n is not None} for parts in values]
    parts = set(periods[0]) if periods else set()
    needed = parts - {"quarter"} - ({"week"} if {"month", "day"} <= parts else set())
    if "year" not in parts or any(not needed <= set(period) for period in known):
        return None
    if "week" in needed:
        return None if "day" in needed else _weeks(known)
    if "month" not in needed:
        return None
    first_month = _first_month(known)
    days = [
        _ordinal(p["year"] + (p["month"] < first_month), p["month"], p.get("day", 1)) for p in known
    ]
    names = (t["month"] for t, p in zip(periods, known, strict=True) if p["month"] == first_month)
    return FirstDays(days, next(names) if first_month > 1 else None)


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return datetime.date(year, month, day).toordinal()
    except ValueError:
        return 0


def _first_month(periods: Sequence[Mapping[Part, int]]) -> int:
    """Later than January where the months of one year run from December into January."""
    months_by_year: dict[int, dict[int, None]] = {}
    for period in periods:
        months_by_year.setdefault(period["year"], {})[period["month"]] = None
    steps = [b - a for months in months_by_year.values() for a, b in pairwise(months)]
    if len(steps) < 2 or -11 not in steps or any(step % 12 != 1 for step in steps):
        return 1
    return min(next(iter(months)) for months in months_by_year.values() if {12, 1} <= set(months))


def _weeks(periods: Sequence[Mapping[Part, int]]) -> FirstDays | None:
    """None where the numbers are not the year's ISO weeks, as with a month's weeks 1 to 5."""
    pairs = []
    for period in periods:
        week, month = period["week"], period.get("month")
        other_year = (month == 12 and week == 1) - (month == 1 and week > 51)
        pairs.append((period["year"] + other_year, week))
    days = [week_start(*pair) or 0 for pair in pairs]
    strays = (abs(p["week"] / 4.35 - p["month"]) % 12 for p in periods if "month" in p)
    if len(set(days)) < len(set(pairs)) or any(2 < months < 10 for months in strays):
        return None
    return FirstDays(days) if len(set(pairs)) > 0.7 * len(periods) else None


def in_calendar_order(periods: Sequence[Mapping[Part, str]], labels: Sequence[str]) -> list[str]:
    """The distinct labels, sorted by year and by whichever shorter parts can be read."""
    parts: list[Part] = []
    for part in periods[0] if periods and "year" in periods[0] else ():
        if any(value_of(period[part], part) is None for period in periods):
            break
        parts.append(part)
    places = {
        label: [value_of(period[part], part) or 0 for part in parts]
        for label, period in zip(labels, periods, strict=True)
    }
    return sorted(places, key=places.__getitem__)
