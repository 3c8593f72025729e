"""Lengths of time, given as a number of periods or with a unit, such as "10 days"."""

import math
import re

from oracles.errors import InputError

Duration = int | float | str

DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}

_UNIT_WORDS = {
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "working day": "workday workdays",
    "week": "w wk wks week weeks",
    "month": "mo mth mths month months",
    "quarter": "quarter quarters",
    "year": "y yr yrs year years",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_DAYS = DAYS_IN | {"hour": 1 / 24, "working day": 7 / 5}
_WORKING_DAYS = re.compile(r"\b(working|business|work) days?\b")
_WRITTEN = re.compile(r"(\d+(?:\.\d*)?|\.\d+)\s*(\D*)")
_NEARLY_WHOLE = 0.02
"""People call 30 or 31 days a month, and 90 days three months."""


def tidy_duration(value: object, most: float) -> Duration:
    """A number, or text in one spelling. Raises ValueError for what is neither."""
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError('write a number, or a number and a unit, such as "10 days"')
    amount, unit = _parts(value)
    if not 0 <= amount < math.inf:
        raise ValueError("must be at least 0")
    if amount > (most if unit is None else 1e6):
        raise ValueError(f"must be at most {most:,}")
    if unit is None:
        return int(amount) if amount == int(amount) else amount
    return in_words(amount, unit)


def in_periods(duration: Duration, period: str, key: str) -> float:
    """`key` names the setting in a message."""
    amount, unit = _parts(duration)
    if unit is None:
        return amount
    if period not in DAYS_IN:
        raise InputError(
            f'{key} is "{duration}", but the demand has no dates to say how long its periods are. '
            'Set period to "day", "week" or "month", or give a plain number of periods.'
        )
    periods = amount * _DAYS[unit] / DAYS_IN[period]
    slack = _NEARLY_WHOLE if period not in ("day", "week") else 1e-9
    return float(round(periods)) if abs(periods - round(periods)) <= slack * periods else periods


def in_words(amount: float, unit: str) -> str:
    return f"{amount:.10g} {unit}{'' if amount == 1 else 's'}"


def _parts(duration: Duration) -> tuple[float, str | None]:
    if not isinstance(duration, str):
        return float(duration), None
    if duration.strip().startswith("-"):
        raise ValueError("must be at least 0")
    written = _WRITTEN.fullmatch(_WORKING_DAYS.sub("workdays", duration.strip().casefold()))
    word = written[2].strip(" .") if written else ""
    if not written or word not in (*_UNITS, "", "period", "periods"):
        raise ValueError('write a number, or a number of days, weeks or months, such as "10 days"')
    return float(written[1]), _UNITS.get(word)
