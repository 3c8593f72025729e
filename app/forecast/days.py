"""Days as whole numbers, so that arrays can hold them: those of `datetime.date.toordinal`."""

import datetime
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def numbered(dates: Iterable[datetime.date]) -> Days:
    return np.array([date.toordinal() for date in dates], dtype=np.int64)


def dated(day: int | np.integer) -> datetime.date:
    return datetime.date.fromordinal(int(day))


def weekdays(days: Days) -> Days:
    """0 for Monday."""
    return (days - 1) % 7


def as_datetimes(days: Days) -> NDArray[np.datetime64]:
    return (days - _EPOCH).astype("datetime64[D]")


def days_of_month(days: Days) -> Days:
    dates = as_datetimes(days)
    return np.asarray(dates - dates.astype("datetime64[M]"), dtype=np.int64) + 1


def short_text(date: datetime.date) -> str:
    """Such as "Mon 30 Jun", whatever the locale."""
    return f"{WEEKDAY_NAMES[date.weekday()][:3]} {date.day} {_MONTH_NAMES[date.month - 1]}"


def long_text(date: datetime.date) -> str:
    return f"{short_text(date)} {date.year}"
