"""Forecasts the calls of one or more queues for each coming date, with the forecast's error."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, reduce

import numpy as np

from app.forecast.calls import errors, own_forecast
from app.forecast.calls.calendar import Calendar
from app.forecast.calls.effects import MONTH, YEAR
from app.forecast.calls.queue import Queue, Record
from app.forecast.calls.records import CallForecast, DayForecast, FreakDay, PastCalls, Request
from app.forecast.days import WEEKDAY_NAMES, Days, Floats, dated, long_text, weekdays
from oracles.errors import InputError
from oracles.plurals import counted

_MOST_DAYS = 4 * 365 + 1
_FURTHEST = 2 * 365
_FEWEST_ERRORS, _MOST_ERRORS = 15, 120
_LEARNING = 42
"""The days in which a method has yet to see a whole month."""
_LIKE_VOLUME = 2.0
"""A day takes its errors from the days whose forecast was within this factor of its own."""
_ASSUMED_ERROR = 0.12
_AFTER_CLOSURE = 0.06
_DRIFT_A_DAY = 0.15
"""Beyond the distances that the history can judge: in standard deviations of an ordinary day."""


def forecast_calls(queues: Sequence[PastCalls], request: Request) -> CallForecast:
    """Nothing from the request's start on is used. Raises InputError if nothing is before it."""
    forecaster = _Forecaster(queues, request)
    days, closed = [], {}
    for day in range(request.start.toordinal(), request.start.toordinal() + request.length):
        date, reason = dated(day), forecaster.calendar.why_closed(day)
        if date in request.closed or (reason and date not in request.own):
            closed[date] = reason or "Closed"
            continue
        found = forecaster.forecast(day)
        if any(futures.any() for futures in found.futures):
            days.append(found)
        else:
            closed[date] = "No calls in the forecast"
    notes, cautions = tuple(forecaster.notes()), tuple(forecaster.cautions())
    return CallForecast(tuple(days), closed, forecaster.freak_days(), notes, cautions)


class _Forecaster:
    def __init__(self, queues: Sequence[PastCalls], request: Request) -> None:
        self._request, start = request, request.start.toordinal()
        self._past = queues
        self._worked = worked = _worked_days(queues, start)
        self.calendar = Calendar.of(worked, request)
        self._reopenings = {first for first, _, _ in self.calendar.reopenings()}
        self._queues = [Queue(_on(worked, past), self.calendar, request) for past in queues]
        self._last = max(queue.last for queue in self._queues)
        self._records = cache(self._common_records)
        self._assumed = False
        self._misses: list[float] = []
        ends = (start - self._last, start - self._last + request.length - 1)
        distances = [self._judgeable(round(ahead)) for ahead in np.linspace(*ends, 3)]
        for queue in self._queues:
            queue.choose(distances)

    def forecast(self, day: int) -> DayForecast:
        date, request = dated(day), self._request
        blocks, occasions = zip(*(queue.expected(day) for queue in self._queues), strict=True)
        slots = [q.shape.in_slots(b) for q, b in zip(self._queues, blocks, strict=True)]
        if date in request.own:
            slots = own_forecast.fitted(request.own[date], slots, self._past, date)
        ahead = self._judgeable(day - self._last)
        factors = self._factors(ahead, float(sum(calls.sum() for calls in blocks)))
        futures = []
        for i, queue in enumerate(self._queues):
            drift = _DRIFT_A_DAY * queue.spread * np.sqrt(day - self._last - ahead)
            more = np.linalg.norm([occasions[i], drift, _AFTER_CLOSURE * (day in self._reopenings)])
            of_day, of_block = factors[i]
            both = errors.widened(of_day, float(more))[:, None] * of_block
            both = (both / both.mean(axis=0))[:, queue.shape.block_of_slot]
            futures.append(request.factors.get(date, 1.0) * slots[i] * both)
        return DayForecast(date, tuple(futures), tuple(self._remarks(day)))

    def _judgeable(self, ahead: int) -> int:
        """The nearest distance ahead at which the history can judge enough forecasts."""
        worked = self._worked
        furthest = worked[-min(2 * _FEWEST_ERRORS, len(worked))] - worked[0] - 14
        return max(min(ahead, max(int(furthest), 7)), 1)

    def _common_records(self, ahead: int) -> list[Record]:
        records = [queue.record(ahead) for queue in self._queues]
        common = reduce(np.intersect1d, (record.days for record in records))
        # Days after a closure have a wider error of their own, and so had the earliest forecasts.
        for untypical in (list(self._reopenings), common[common < self._worked[0] + _LEARNING]):
            if len(typical := np.setdiff1d(common, untypical)) >= 2 * _FEWEST_ERRORS:
                common = typical
        kept = (np.isin(record.days, common) for record in records)
        return [
            Record(common, record.actual[own], record.forecast[own])
            for record, own in zip(records, kept, strict=True)
        ]

    def _factors(self, ahead: int, total: float) -> list[tuple[Floats, Floats]]:
        records = self._records(ahead)
        forecasts = np.sum([record.forecast.sum(axis=1) for record in records], axis=0)
        if len(forecasts) < _FEWEST_ERRORS:
            self._assumed = True
            return [
                (
                    errors.assumed_factors(max(_ASSUMED_ERROR, queue.spread)),
                    np.ones((1, record.actual.shape[1])),
                )
                for queue, record in zip(self._queues, records, strict=True)
            ]
        apart = np.abs(np.log((forecasts + 1) / (total + 1)))
        near = max(np.log(_LIKE_VOLUME), np.sort(apart)[_FEWEST_ERRORS - 1])
        alike = np.flatnonzero(apart <= near)[-_MOST_ERRORS:]
        actual = np.sum([record.actual[alike].sum(axis=1) for record in records], axis=0)
        self._misses.append(np.abs(actual - forecasts[alike]).sum() / max(actual.sum(), 1))
        return [errors.error_factors(r.actual[alike], r.forecast[alike]) for r in records]

    def _remarks(self, day: int) -> Iterator[str]:
        date = dated(day)
        if day in self.calendar.holidays:
            yield self.calendar.holidays[day]
        elif any(queue.occasion(day) for queue in self._queues):
            yield "Unusual every year"
        if day in self._reopenings:
            yield "After a closed day"
        if date in self._request.own:
            yield "Your own forecast"

    def freak_days(self) -> tuple[FreakDay, ...]:
        """A date that is freakish in several queues is listed for the busiest."""
        found = [day for queue in self._queues for day in queue.freak_days()]
        by_date = {day.date: day for day in sorted(found, key=lambda day: day.usual)}
        return tuple(by_date[date] for date in sorted(by_date))

    def notes(self) -> Iterator[str]:
        yield (
            f"The forecast comes from {counted(len(self._worked), 'day')} of calls up to "
            f"{long_text(dated(self._worked[-1]))}. It follows {self._ingredients()}."
        )
        if self._misses:
            yield (
                "Forecasts of past days from as far ahead missed a day's calls by "
                f"{np.mean(self._misses):.1%} on average. Each simulated day has the errors of "
                "one of them."
            )
        if aside := sum(day.set_aside for day in self.freak_days()):
            yield (
                f"Set aside: {counted(aside, 'freak day')}. The plan does not allow for such days."
            )

    def cautions(self) -> Iterator[str]:
        worked, start = self._worked, self._request.start.toordinal()
        if self._assumed:
            yield (
                "The history is too short to show how wrong a forecast can be, so a day's calls "
                f"are assumed to stray from it by {_ASSUMED_ERROR:.0%} or more. About six weeks "
                "of calls would show it."
            )
        if worked[-1] - worked[0] < 6:
            unseen = np.flatnonzero(np.bincount(weekdays(worked), minlength=7) == 0)
            names = ", ".join(WEEKDAY_NAMES[weekday] for weekday in unseen)
            yield f"The history is shorter than a week, so these days get no plan: {names}."
        if (gap := start - int(worked[-1])) > 14:
            yield f"The history ends {gap:,} days before the first date. Newer calls would help."
        if changes := [day for queue in self._queues if (day := queue.latest_change())]:
            yield (
                f"Calls changed sharply from {long_text(dated(min(changes)))}, and the forecast "
                "takes the change to last. If it will not, set those days aside."
            )

    def _ingredients(self) -> str:
        volume = max((queue.volume for queue in self._queues), key=lambda v: v.weights.max())
        words = ["the weekday", "the recent level"]
        uses = {
            "the trend": [method.trend for method in volume.methods],
            "the time of the month": [MONTH in method.groups for method in volume.methods],
            "the season of the year": [YEAR in method.groups for method in volume.methods],
        }
        words += [name for name, used in uses.items() if volume.weights @ used > 0.6]
        return f"{', '.join(words[:-1])} and {words[-1]}"


def _worked_days(queues: Sequence[PastCalls], start: int) -> Days:
    with_calls = [past.days[(past.days < start) & past.counts.any(axis=1)] for past in queues]
    if not all(len(days) for days in with_calls):
        raise InputError(
            f"There are no calls before {dated(start)} to forecast from. Choose a later first date."
        )
    worked: Days = np.unique(np.concatenate(with_calls))
    if start - worked[-1] > _FURTHEST:
        raise InputError(
            f"The calls end on {dated(worked[-1])}, more than two years before {dated(start)}. "
            "Choose an earlier first date, or newer calls."
        )
    return np.asarray(worked[worked > worked[-1] - _MOST_DAYS])


def _on(worked: Days, past: PastCalls) -> PastCalls:
    """Within the dates that a queue's table covers, a worked day without a row had no calls."""
    own = past.days[past.days <= worked[-1]]
    days = worked[(worked >= own[0]) & (worked <= own[-1])]
    if not len(days):
        raise InputError(f"One queue's calls end on {dated(own[-1])}, years before the others'.")
    counts = np.zeros((len(days), past.counts.shape[1]))
    counts[np.isin(days, past.days)] = past.counts[np.isin(past.days, days)]
    return replace(past, days=days, counts=counts)
