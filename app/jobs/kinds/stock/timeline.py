"""Where a plan's periods lie on the calendar, and what the planner knows about them."""

import bisect
import datetime
from dataclasses import dataclass

import numpy as np

from app.forecast.public_holidays import public_holidays
from app.study.study import Study
from app.study.tables.horizon import HorizonSettings
from oracles.errors import InputError
from oracles.problem import Floats

_USUAL_LENGTH = {"day": 28, "week": 13, "quarter": 4, "year": 1}
_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_WEEKS_THAT_SHOW_CLOSURES = 6


@dataclass(frozen=True)
class Timeline:
    """Periods are numbered from the history's first, which begins on the ISO date `first`."""

    period: str
    first: str = ""

    @property
    def is_dated(self) -> bool:
        return bool(self.first) and (self.period in _DAYS or self.period in _MONTHS)

    def date(self, number: int) -> datetime.date:
        first = datetime.date.fromisoformat(self.first)
        if self.period in _DAYS:
            return first + datetime.timedelta(number * _DAYS[self.period])
        year, month = divmod(12 * first.year + first.month - 1 + number * _MONTHS[self.period], 12)
        return datetime.date(year, month + 1, min(first.day, 28))

    def number(self, date: datetime.date) -> int:
        """Of the period that holds a date; −1 for any date before the history."""
        days = (date - self.date(0)).days
        most = max(days // _DAYS.get(self.period, 28 * _MONTHS.get(self.period, 1)) + 1, 0)
        return bisect.bisect_right(range(most), date, key=self._date_or_never) - 1

    def name(self, number: int) -> str:
        """As a table gives it, so that it sorts by time."""
        if not self.is_dated:
            return f"{self.period.capitalize()} {number + 1}"
        return self.date(number).isoformat()

    def moment(self, time: float) -> str:
        """The day at a time in periods, which need not be whole."""
        number = int(time)
        if not self.is_dated:
            return self.name(number)
        if (end := self._date_or_never(number + 1)) == datetime.date.max:
            return ""
        return (self.date(number) + (end - self.date(number)) * (time - number)).isoformat()

    def words(self, number: int) -> str:
        if not self.is_dated:
            return f"{self.period} {number + 1}"
        date = self.date(number)
        return f"{date:%b %Y}" if self.period in _MONTHS else f"{date.day} {date:%b %Y}"

    def stretch(self, start: int, length: int) -> str:
        """Such as "Apr 2001 to Mar 2002"."""
        last = self.words(start + length - 1)
        if self.is_dated and self.period == "week":
            date = self.date(start + length) - datetime.timedelta(1)
            last = f"{date.day} {date:%b %Y}"
        return last if self.words(start) == last else f"{self.words(start)} to {last}"

    def weekday(self, number: int) -> int:
        return self.date(number).weekday() if self.is_dated else number % 7

    def _date_or_never(self, number: int) -> datetime.date:
        try:
            return self.date(number)
        except (ValueError, OverflowError):
            return datetime.date.max


def horizon_of(study: Study) -> HorizonSettings:
    table = study.tables.get("horizon")
    horizon = table if isinstance(table, HorizonSettings) else HorizonSettings()
    if horizon.forecast:
        raise InputError("[horizon] forecast: an own forecast is for staffing only. Leave it out.")
    return horizon


def names_dates(horizon: HorizonSettings) -> bool:
    dates = horizon.start, horizon.closed, horizon.scale, horizon.set_aside, horizon.holidays
    return any(dates)


def usual_length(period: str) -> int:
    return _USUAL_LENGTH.get(period, 12)


def apply_calendar(
    horizon: HorizonSettings, timeline: Timeline, past: Floats, reach: int
) -> Floats:
    """Blank the periods of `past` [item, period] that would mislead a forecast.

    Returns a factor on the demand of each of the next `reach` periods.
    """
    known = past.shape[1]
    factors = np.ones(known + reach)
    if not timeline.is_dated:
        return factors[known:]
    if timeline.period == "day":
        recent = past[:, -7 * _WEEKS_THAT_SHOW_CLOSURES :]
        is_open = np.asarray(~np.isnan(recent).all(axis=0))
        for day in range(1, 8 if len(is_open) >= 14 and is_open.any() else 0):
            factors[known - day :: 7] = is_open[-day::-7].any()
        if horizon.holidays:
            factors *= _holiday_factors(horizon.holidays, timeline, past, reach)
    for date in horizon.set_aside:
        if 0 <= (number := timeline.number(date)) < known:
            past[:, number] = np.nan
    closed = np.zeros(len(factors))
    for date in set(horizon.closed):
        if known <= (number := timeline.number(date)) < len(factors):
            closed[number] += 1 / (timeline.date(number + 1) - timeline.date(number)).days
    for scaled in horizon.scale:
        if known <= (number := timeline.number(scaled.date)) < len(factors):
            factors[number] *= 1 + scaled.change
    return np.asarray(factors * np.maximum(1 - closed, 0))[known:]


def _holiday_factors(region: str, timeline: Timeline, past: Floats, reach: int) -> Floats:
    """A holiday is taken to sell as it did before, against the same weekday around it."""
    known = past.shape[1]
    named = public_holidays(region, timeline.date(0).year, timeline.date(known + reach).year)
    holidays = {timeline.number(date): name for date, name in named.items()}
    totals = np.nansum(past, axis=0)
    ratios: dict[str, list[float]] = {}
    for number, name in holidays.items():
        around = [n for n in range(number - 14, number + 15, 7) if n not in holidays]
        usual = [totals[n] for n in around if 0 <= n < known]
        if 0 <= number < known:
            past[:, number] = np.nan
            if sum(usual):
                ratios.setdefault(name, []).append(totals[number] / np.mean(usual))
    factors = np.ones(known + reach)
    any_holiday = [ratio for some in ratios.values() for ratio in some] or [1.0]
    for number, name in holidays.items():
        if known <= number < len(factors):
            factors[number] = np.median(ratios.get(name, any_holiday))
    return factors
