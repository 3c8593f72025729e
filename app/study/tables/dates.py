"""Dates in a study file: TOML's own, or the same thing in quotes."""

import datetime
from typing import Annotated

from pydantic import BeforeValidator

_YEARS = range(1900, 2201)


def _date(value: object) -> datetime.date:
    if isinstance(value, datetime.datetime):
        value = value.date()
    try:
        day = value if isinstance(value, datetime.date) else _from_text(value)
    except ValueError:
        raise ValueError("write the date as year-month-day, such as 2024-01-31") from None
    if day.year not in _YEARS:
        raise ValueError(f"the year must be from {_YEARS[0]} to {_YEARS[-1]}")
    return day


def _from_text(value: object) -> datetime.date:
    if not isinstance(value, str):
        raise ValueError(value)
    return datetime.date.fromisoformat(value.strip(" ,"))


def _several(value: object) -> object:
    if isinstance(value, str):
        return value.replace(",", " ").split()
    return [value] if isinstance(value, datetime.date) else value


Date = Annotated[datetime.date, BeforeValidator(_date)]
Dates = Annotated[tuple[Date, ...], BeforeValidator(_several)]
