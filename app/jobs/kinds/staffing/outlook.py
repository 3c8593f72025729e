"""From a study to the futures of each date that it plans for."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar, cast

import numpy as np

from app.data import FileInputs, inspect_table, read_calls
from app.data.sources import CallSource
from app.forecast.calls import (
    CallForecast,
    DayForecast,
    OwnForecast,
    PastCalls,
    Request,
    forecast_calls,
)
from app.forecast.days import numbered
from app.study.problems.staffing import StaffingWithCalls
from app.study.study import Study
from app.study.tables import HorizonSettings
from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.times_of_day import MINUTES_A_DAY

S = TypeVar("S")
T = TypeVar("T")

A_DAY = datetime.timedelta(1)
A_WEEK = 7
Histories = tuple[CallHistory, ...]
"""One for each queue."""


@dataclass(frozen=True, eq=False)
class Outlook:
    histories: Histories
    forecast: CallForecast

    @property
    def readings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(history.summary for history in self.histories))

    def futures(self, day: DayForecast) -> Histories:
        """As the staffing model takes them, with the history's handle times and patience."""
        return tuple(
            replace(history, counts=counts, forecast=True, days=(), dates=(), notes=())
            for history, counts in zip(self.histories, day.futures, strict=True)
        )


def staffing_of(study: Study) -> StaffingWithCalls:
    assert isinstance(study.problem, StaffingWithCalls)
    return study.problem


def horizon_of(study: Study) -> HorizonSettings:
    horizon = study.tables.get("horizon")
    return horizon if isinstance(horizon, HorizonSettings) else HorizonSettings()


def is_forecast_of_dates(study: Study) -> bool:
    """Whether the calls are themselves a forecast of several dates. This reads the table."""
    tables = staffing_of(study).histories(FileInputs(study.folder))
    return all(table.forecast for table in tables) and any(len(t.dates) > 1 for t in tables)


def dated_histories(study: Study) -> Histories:
    return staffing_of(study).histories(_DatedInputs(study.folder))


def before(study: Study, whole: Histories, start: datetime.date) -> Histories:
    """The table is read again, since reading fills in blanks from the other days."""
    if whole[0].dates[0] >= start:
        raise InputError(
            f"The calls begin on {whole[0].dates[0]}, so there are none before {start} to "
            "forecast from. Choose a later first date."
        )
    if whole[0].dates[-1] < start:
        return whole
    return staffing_of(study).histories(_DatedInputs(study.folder, start - A_DAY))


def outlook(study: Study) -> Outlook:
    whole, horizon = dated_histories(study), horizon_of(study)
    if any(history.forecast for history in whole):
        return Outlook(whole, _as_given(whole, horizon))
    start = horizon.start or whole[0].dates[-1] + A_DAY
    return outlook_from(study, before(study, whole, start), start, horizon.periods or A_WEEK)


def outlook_from(study: Study, past: Histories, start: datetime.date, length: int) -> Outlook:
    horizon = horizon_of(study)
    request = Request(
        start,
        length,
        horizon.closed,
        horizon.holidays,
        horizon.set_aside,
        horizon.put_back,
        {scaled.date: 1 + scaled.change for scaled in horizon.scale},
        _own_forecasts(horizon.forecast, study.folder) if horizon.forecast else {},
    )
    queues = [PastCalls(numbered(h.dates), h.counts, h.first_minute, h.slot_minutes) for h in past]
    return Outlook(past, forecast_calls(queues, request))


def _as_given(tables: Sequence[CallHistory], horizon: HorizonSettings) -> CallForecast:
    """The calls are already a forecast, so each of its dates has one future."""
    if not all(table.forecast for table in tables):
        raise InputError("Some queues' calls are a forecast and others' are not. Use one kind.")
    dates = max((table.dates for table in tables), key=len)
    start = horizon.start or dates[0]
    end = start + horizon.periods * A_DAY if horizon.periods else dates[-1] + A_DAY
    if not any(start <= date < end for date in dates):
        raise InputError(
            f"The calls are taken as a forecast for {dates[0]} to {dates[-1]}, and the horizon "
            "has none of those dates. Change its first date, or give several days of past calls."
        )
    factors = {scaled.date: 1 + scaled.change for scaled in horizon.scale}
    days, closed = [], {}
    for date in (start + offset * A_DAY for offset in range((end - start).days)):
        # A queue whose forecast is of one day has it on every date.
        own = [np.array(t.dates) == date if len(t.dates) > 1 else [date in dates] for t in tables]
        rows = [table.counts[row] for table, row in zip(tables, own, strict=True)]
        if date in horizon.closed:
            closed[date] = "Closed"
        elif not any(row.any() for row in rows):
            closed[date] = "No calls in the forecast"
        else:
            days.append(DayForecast(date, tuple(factors.get(date, 1) * row for row in rows)))
    return CallForecast(tuple(days), closed)


def _own_forecasts(source: CallSource, folder: Path) -> dict[datetime.date, OwnForecast]:
    source = source.model_copy(update={"forecast": True})
    try:
        totals = not source.profile and inspect_table(source, folder).resolved.layout == "daily"
        if totals:  # Any profile lets them be read. The history gives them their real one.
            source = source.model_copy(update={"profile": "00:00 1\n12:00 1"})
        table = read_calls(source, folder, dated=True)
    except InputError as error:
        raise InputError(f"[horizon] forecast: {error}") from None
    return {
        date: OwnForecast(calls.sum(keepdims=True), 0, MINUTES_A_DAY)
        if totals
        else OwnForecast(calls, table.first_minute, table.slot_minutes)
        for date, calls in zip(table.dates, table.counts, strict=True)
    }


@dataclass(frozen=True)
class _DatedInputs(FileInputs):
    """Reads calls with their dates, up to `last` if it is given."""

    last: datetime.date | None = None

    def read(self, reader: Callable[[S, Path], T], source: S) -> T:
        if cast(object, reader) is not read_calls or not isinstance(source, CallSource):
            return super().read(reader, source)
        ends = [end for end in (source.to_date, self.last and self.last.isoformat()) if end]
        cut = source.model_copy(update={"to_date": min(ends, default=None)})
        return cast(T, read_calls(cut, self.folder, dated=True))
