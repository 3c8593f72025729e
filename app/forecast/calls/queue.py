"""All that is learned from one queue's history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.forecast.calls import freak_days
from app.forecast.calls.calendar import Calendar
from app.forecast.calls.effects import effects
from app.forecast.calls.records import FreakDay, PastCalls, Request
from app.forecast.calls.shape import Shape
from app.forecast.calls.volume import Volume
from app.forecast.days import Days, Floats, Mask, dated, days_of_month, numbered, weekdays
from oracles.errors import InputError

_UNSEEN_HOLIDAY, _SEEN_HOLIDAY = 0.2, 0.12
"""The least deviation that a holiday adds to the logarithm of its forecast."""
_NO_CALLS, _FEWEST_CALLS = 0.03, 0.1


@dataclass(frozen=True, eq=False)
class Record:
    """Past days beside their forecasts from some days before, as [day, block]."""

    days: Days
    actual: Floats
    forecast: Floats


class Queue:
    def __init__(self, past: PastCalls, calendar: Calendar, request: Request) -> None:
        self.days, self._counts = days, counts = past.days, past.counts
        self._totals = totals = counts.sum(axis=1)
        self._screening = screening = freak_days.screen(days, totals)
        self._calendar = calendar
        self._yearly = freak_days.yearly_dates(days, screening.freak)
        peaks = freak_days.monthly_peaks(days, screening.freak & (totals > screening.usual))
        self._special = np.array([self.occasion(day) is not None for day in days.tolist()])
        self._holes = freak_days.holes(days, counts)
        regular = self._special | (np.isin(days_of_month(days), peaks) & (totals > screening.usual))
        self._freak = (screening.freak | self._holes) & ~regular
        self._put_back = np.isin(days, numbered(request.put_back))
        self._marked = np.isin(days, numbered(request.set_aside))
        self._aside = (self._freak & ~self._put_back) | self._marked
        if self._aside.all():
            raise InputError("Every day of the history is set aside, so nothing can be forecast.")
        ordinary = ~self._aside & ~self._special
        self._learn = learn = ordinary if ordinary.any() else ~self._aside
        self.last = int(days[learn][-1])
        span = np.arange(days[0], request.start.toordinal() + request.length)
        columns = effects(span, self.last - int(days[0]), calendar, peaks)
        self.volume = Volume(span, days, totals, screening, learn, columns)
        self.shape = Shape(days[learn], counts[learn], past.first_minute, past.slot_minutes)

    def choose(self, distances: Sequence[int]) -> None:
        self.volume.choose(distances)
        self.shape.choose(distances[len(distances) // 2])

    @property
    def spread(self) -> float:
        return self._screening.spread

    def occasion(self, day: int) -> str | None:
        """The name of a public holiday, or of a date that is unusual every year."""
        date = dated(day)
        yearly = f"{date.month}/{date.day}" if (date.month, date.day) in self._yearly else None
        return self._calendar.holidays.get(day, yearly)

    def expected(self, day: int) -> tuple[Floats, float]:
        """A coming day's calls by block, and the deviation that an occasion adds to their error."""
        days, ahead = np.array([day]), day - self.last
        total = self.volume.forecast(days, ahead) * np.exp(self.spread**2 / 2)
        own = self._totals[self._learn & (weekdays(self.days) == weekdays(days))][-8:]
        if len(own) > 1 and not own.any():
            total *= 0
        effect, deviation = self._effect_of_occasion(day)
        total *= np.exp(effect)
        return _without_traces(total[0] * self.shape.forecast(days, total, ahead)[0]), deviation

    def _effect_of_occasion(self, day: int) -> tuple[float, float]:
        """From the same occasion before, or else from all, on weekdays that are about as busy."""
        if (name := self.occasion(day)) is None:
            return 0.0, 0.0
        usual = freak_days.logarithm(self._screening.usual)
        ordinary = np.log(self.volume.forecast(np.array([day]), day - self.last)[0])
        past = self._special & ~self._aside & (np.abs(usual - ordinary) < np.log(2.5))
        if not past.any():
            return 0.0, _UNSEEN_HOLIDAY
        ratios = (freak_days.logarithm(self._totals) - usual)[past]
        same = np.array([self.occasion(other) == name for other in self.days[past].tolist()])
        ratios, least = (ratios[same], _SEEN_HOLIDAY) if same.any() else (ratios, _UNSEEN_HOLIDAY)
        return float(np.log(np.exp(ratios).mean())), float(np.clip(ratios.std(), least, 0.5))

    def record(self, ahead: int) -> Record:
        """Without the days that no forecast could have come near, unless they were put back."""
        judged = np.flatnonzero(self._learn & self.volume.can_judge(self.days, ahead))[-365:]
        totals = self.volume.forecast(self.days[judged], ahead)
        miss = np.abs(freak_days.logarithm(self._totals[judged]) - freak_days.logarithm(totals))
        spreads = self._screening.spreads[weekdays(self.days[judged])]
        spreads = np.maximum(spreads, freak_days.typical_deviation(miss))
        limit = freak_days.freak_limit(spreads, totals)
        kept: Mask = (miss <= limit) | self._put_back[judged]
        days, totals = self.days[judged[kept]], totals[kept]
        forecast = totals[:, None] * self.shape.forecast(days, totals, ahead)
        return Record(days, self.shape.in_blocks(self._counts[judged[kept]]), forecast)

    def latest_change(self) -> int | None:
        """The first day of a sudden change in the last three weeks that is taken to last."""
        recent = self.days[self._screening.change & self._learn & (self.days > self.last - 21)]
        return int(recent[0]) if len(recent) else None

    def freak_days(self) -> list[FreakDay]:
        listed = np.flatnonzero(self._freak | self._marked).tolist()
        totals, usual, aside = self._totals.tolist(), self._screening.usual.tolist(), self._aside
        return [
            FreakDay(dated(self.days[i]), totals[i], usual[i], self._reason(i), bool(aside[i]))
            for i in listed
        ]

    def _reason(self, i: int) -> str:
        if not self._freak[i]:
            return "Marked by you"
        if self._holes[i]:
            return "No calls for part of the day"
        ratio = self._totals[i] / max(self._screening.usual[i], 0.5)
        return (
            f"{ratio:.1f} times the usual calls" if ratio > 1 else f"{ratio:.0%} of the usual calls"
        )


def _without_traces(calls: Floats) -> Floats:
    """A block gets no calls or enough to simulate. No plan could be confirmed on a mere trace."""
    if calls.max() < _FEWEST_CALLS:
        return calls
    kept = np.where(calls < _NO_CALLS, 0, np.maximum(calls, _FEWEST_CALLS))
    return np.asarray(kept * calls.sum() / kept.sum())
