"""Reads a column of dates, times of day, or both."""

import datetime
import re
import statistics
from collections import defaultdict
from dataclasses import dataclass
from itertools import count

import numpy as np

from app.data import words
from app.data.arrays import Floats, Integers
from app.data.cells.dates import ORDERS, day_number, split_stamp
from app.data.cells.numbers import is_blank, number
from app.data.cells.times import DAY, time_of_day
from app.data.files.grid import Cell, text_of
from app.data.tables.column import Column
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError

_FIX_FOR_DATES = (
    "Correct or remove the row, or set date_column to another column. "
    "A pivot table needs its tabular form, with the dates in a column of their own."
)
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
_UNIX_ZERO = datetime.date(1970, 1, 1).toordinal()


@dataclass(frozen=True, eq=False)
class Timestamps:
    days: Integers
    """Ordinals, with 0 for a blank."""
    seconds: Floats
    """After midnight, with NaN where a cell has no time of day."""
    question: AmbiguousInputError | None = None
    """The question to ask if the calendar matters. Until then `days` only tells days apart."""


def iso(day: int) -> str:
    return datetime.date.fromordinal(day).isoformat()


def serial_seconds(cell: Cell) -> float | None:
    """Seconds from ordinal 0, for a spreadsheet's serial date or a Unix time."""
    value = number(cell, "point") or number(cell, "comma") or 0
    if 20_000 < value < 73_000:
        return float(round((value + _SERIAL_ZERO) * DAY))
    for unit in (1, 1000):
        if 6e8 < value / unit < 4e9:
            return value / unit + _UNIX_ZERO * DAY
    return None


def are_dates(cells: list[Cell]) -> bool:
    """Whether bare numbers could all be dates, such as 45322 or 20240131."""
    texts = [split_stamp(text_of(cell))[0] for cell in cells if not is_blank(cell)]
    if all(serial_seconds(cell) for cell in cells if not is_blank(cell)):
        return bool(texts)
    return any(all(day_number(_whole(t), order) for t in texts) for order in (*ORDERS, "ym"))


def _whole(text: str) -> str:
    """990101 for 990101.0 or 9.90101e5."""
    value = number(text, "point")
    return text_of(value) if value and not text.isdecimal() else text


def read_timestamps(table: Table, column: Column) -> Timestamps:
    if all(is_blank(cell) or serial_seconds(cell) for cell in column.cells):
        return _from_serial_numbers(table, column)
    dates: defaultdict[str, int] = defaultdict(count().__next__)
    date_of = np.empty(len(column.cells), np.intp)
    seconds = np.full(len(column.cells), np.nan)
    for position, cell in enumerate(column.cells):
        date, time = split_stamp(text_of(cell))
        date_of[position] = dates[date]
        if time:
            found = time_of_day(time)
            seconds[position] = np.inf if found is None else found
    texts = ["" if is_blank(text) else _whole(text) for text in dates]
    index = date_of[column.index]
    days, question = _settle_order(table, Column(column.name, texts, index, column.place))
    column.refuse((days < 0)[index], "is not a date" + _in_order(table), _FIX_FOR_DATES)
    column.refuse(np.isinf(seconds)[column.index], "has no usual time of day")
    zoned = (re.search(r":\d\d(\.\d+)? ?(Z|[+-]\d\d:?\d\d)$", text_of(c)) for c in column.cells[:3])
    if any(zoned):
        table.note("Times are used as written, without shifting for their time zone.")
    return Timestamps(days[index], seconds[column.index], question)


def _in_order(table: Table) -> str:
    order = table.source.date_order
    return f" in the order {order}" if order else " like the others"


def _from_serial_numbers(table: Table, column: Column) -> Timestamps:
    stamps = np.fromiter((serial_seconds(cell) or 0 for cell in column.cells), float)
    if any((number(cell, "point") or 0) > 1e8 for cell in column.cells[:3]):
        table.note(f'Read "{column.name}" as Unix times, which are in UTC.')
    seconds = stamps % DAY
    timed = np.where((stamps > 0) & seconds.any(), seconds, np.nan)
    return Timestamps((stamps // DAY).astype(np.int64)[column.index], timed[column.index])


def _settle_order(table: Table, dates: Column) -> tuple[Integers, AmbiguousInputError | None]:
    """Each distinct text's day (-1 if it is none), and the question that remains."""
    texts = [str(cell) for cell in dates.cells]
    readings = _readings(texts, table.source.date_order)
    if len(readings) > 1 and words.says(dates.name, words.MONTH):
        readings = {o: days for o, days in readings.items() if _are_firsts(days)} or readings
    if len(readings) > 1:
        readings = _likely(readings, texts)
    order, days = next(iter(readings.items()))
    if len(readings) == 1:
        if order in ORDERS and any(
            re.fullmatch(r"(\d\d?\D+){2}\d+\D*|\d{6}", t) for t in texts[:3]
        ):
            table.settled.setdefault("date_order", order)
        return days, None
    differs = np.any([other != days for other in readings.values()], axis=0)
    position = int(differs[dates.index].argmax())
    examples = {order: int(days[dates.index[position]]) for order, days in readings.items()}
    return days, AmbiguousInputError(
        f"{dates.quote(position)} can be read as different dates. Which is it?",
        "date_order",
        [(order, _in_words(day)) for order, day in examples.items()],
    )


def _in_words(day: int) -> str:
    if day <= 0:
        return "not a date"
    date = datetime.date.fromordinal(day)
    return f"{date.day} {date:%B %Y}"


def _readings(texts: list[str], stated: str | None) -> dict[str, Integers]:
    """The different readings that make dates of the most texts."""
    orders = [stated] if stated else list(ORDERS)
    if not stated and all(re.fullmatch(r"((19|20)\d\d(0[1-9]|1[0-2]))?", text) for text in texts):
        orders = ["ym"]
    readings = {
        order: np.fromiter(((day_number(t, order) or -1) if t else 0 for t in texts), np.int64)
        for order in orders
    }
    fewest = min(int((days < 0).sum()) for days in readings.values())
    different: dict[bytes, str] = {}
    for order, days in readings.items():
        if (days < 0).sum() == fewest:
            different.setdefault(days.tobytes(), order)
    return {order: readings[order] for order in different.values()}


def _likely(readings: dict[str, Integers], texts: list[str]) -> dict[str, Integers]:
    """The readings that remain once custom, and then the run of the dates, have had their say."""
    customary = r"(\d\d?\.\d\d?\.\d{4}\D*|\d\d?\W*[^\W\d]{3,}\W*\d\d\D*)?"
    if "dmy" in readings and all(re.fullmatch(customary, text) for text in texts):
        return {"dmy": readings["dmy"]}
    if len(texts) < 5:
        return readings
    shortest = min(map(_years, readings.values()))
    readings = {o: days for o, days in readings.items() if not _is_stretched(days, shortest)}
    fills = {order: _fill(days) for order, days in readings.items()}
    best = max(fills.values())
    if best < 0.2:
        return readings
    return {order: days for order, days in readings.items() if fills[order] > best / 3}


def _years(days: Integers) -> float:
    return int(days.max() - days[days > 0].min()) / 365 if (days > 0).any() else 0.0


def _is_stretched(days: Integers, shortest_years: float) -> bool:
    """Days of the month taken for years spread the dates over decades."""
    if _years(days) <= max(8, 3 * shortest_years):
        return False
    return not _are_firsts(days)


def _are_firsts(days: Integers) -> bool:
    return all(datetime.date.fromordinal(day).day == 1 for day in days[days > 0].tolist())


def _fill(days: Integers) -> float:
    """The share of an unbroken run of days, weeks or months that these dates make up."""
    gaps = np.diff(np.unique(days[days > 0])).astype(np.int64)
    if not len(gaps):
        return 1.0
    step: float = min(statistics.median(gaps.tolist()), 31)
    return min(1.0, len(gaps) * step / int(gaps.sum()))


def read_times(table: Table, column: Column) -> Floats:
    """Seconds after midnight from a column that holds only times, with NaN for a blank."""
    filled = [cell for cell in column.cells if not is_blank(cell)]
    if filled and all(_bare(cell) is not None for cell in filled):
        bare = np.array([_bare(cell) for cell in column.cells], float)
        seconds = _bare_times(bare, column.name)
    else:
        seconds = np.fromiter((_time(cell) for cell in column.cells), float)
    wrong = (seconds < 0) | (seconds >= 2 * DAY)
    column.refuse(wrong[column.index], "is not a time of day, such as 07:30")
    return seconds[column.index]


def _bare(cell: Cell) -> float | None:
    return number(cell.replace(",", ".") if isinstance(cell, str) else cell, "point")


def _time(cell: Cell) -> float:
    if not isinstance(cell, str):
        return round(cell * DAY) if 0 <= cell <= 1 else -1
    if is_blank(cell):
        return np.nan
    if midnight := re.fullmatch(r"(1899-12-3[01]|190[04]-01-01)", cell):
        return DAY if midnight[1] == "1900-01-01" else 0
    found = time_of_day(split_stamp(cell)[1] or cell)
    return -1 if found is None else found


def _bare_times(values: Floats, name: str) -> Floats:
    """Shares of a day, hours, 7.30, 730 or 73000: whichever all of the numbers fit."""
    known = values[~np.isnan(values)]
    wrong = np.where(np.isnan(values), np.nan, -1.0)
    if np.abs(known).max() > 240_000:
        return wrong
    if known.max() <= 1 and (known % 1).any():
        return np.round(values * DAY)
    if known.max() <= 24 and not (known * 4 % 1).any():
        numbered = known.min() == 1 and not words.says(name, words.vocabulary("hour hr stunde"))
        return wrong if numbered else values * 3600
    digits = np.round(values * 10_000 if known.max() <= 24 else values * 100)
    digits = values if known.max() > 2400 else digits
    minutes, seconds = digits // 100 % 100, digits % 100
    if (minutes >= 60).any() or (seconds >= 60).any() or 24 < known.max() < 100:
        return wrong
    return digits // 10_000 * 3600 + minutes * 60 + seconds
