"""The one line that says what was read."""

import datetime
from collections.abc import Sequence

from oracles.plurals import counted

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def summary_line(
    periods: int,
    unit: str,
    dates: Sequence[datetime.date],
    mean: float,
    items: str = "",
    of: str = "",
) -> str:
    """Such as "24 months, Jan 2023 to Dec 2024, 2 items, mean 16.8 a month"."""
    last = [date + datetime.timedelta(6 * (unit == "week")) for date in dates[-1:]]
    ends = dict.fromkeys(_in_words(date, unit) for date in (*dates[:1], *last))
    size = f"{mean:,.0f}" if mean >= 100 else f"{mean:.3g}"
    parts = (counted(periods, unit), " to ".join(ends), items, f"mean {size} {of}".strip())
    return ", ".join(filter(None, parts)) + f" a {unit}"


def _in_words(date: datetime.date, unit: str) -> str:
    month = f"{_MONTHS[date.month - 1]} {date.year}"
    return month if unit == "month" else f"{date.day} {month}"
