"""What is known of a horizon before any date is planned: its forecast, in plain values."""

import datetime
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from app.forecast.calls import DayForecast, FreakDay
from app.forecast.days import Floats
from app.jobs.kinds.staffing.outlook import A_DAY, Histories, Outlook, horizon_of, staffing_of
from app.study.problems.staffing import StaffingWithCalls
from app.study.study import Study
from oracles.histories import CallHistory
from oracles.times_of_day import MINUTES_A_DAY, minute_of

_RECENT_DAYS = 28
_BAND = (0.1, 0.9)


@dataclass(frozen=True)
class DateForecast:
    """The calls in the opening hours. Eight days in ten have from `low` to `high`."""

    date: datetime.date
    calls: float
    low: float
    high: float
    remark: str


@dataclass(frozen=True)
class Overview:
    dates: tuple[DateForecast, ...]
    closed: tuple[tuple[datetime.date, str], ...]
    recent: tuple[tuple[datetime.date, float], ...]
    """The calls on the last days of the history."""
    freak_days: tuple[FreakDay, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def overview(study: Study, outlook: Outlook) -> Overview:
    forecast, histories = outlook.forecast, outlook.histories
    first = histories[0]
    totals = calls_in_hours(staffing_of(study), histories).tolist()
    past = () if first.forecast else zip(first.dates, totals, strict=True)
    read = dict.fromkeys(note for history in histories for note in history.notes)
    return Overview(
        tuple(date_forecast(study, outlook, day) for day in forecast.days),
        tuple(forecast.closed.items()),
        tuple(day for day in past if day[0] > first.dates[-1] - _RECENT_DAYS * A_DAY),
        forecast.freak_days,
        (*forecast.notes, *forecast.cautions, *read),
        forecast.cautions,
    )


def date_forecast(study: Study, outlook: Outlook, day: DayForecast) -> DateForecast:
    settings = staffing_of(study)
    totals = calls_in_hours(settings, outlook.futures(day))
    mean = float(totals.mean())
    variation = settings.day_variation if len(totals) == 1 else 0
    chance = NormalDist().inv_cdf(_BAND[1]) * np.sqrt(mean + (variation * mean) ** 2)
    below, above = np.hypot(np.quantile(totals, _BAND) - mean, chance).tolist()
    scaled = [
        f"{scaled.reason or 'Scaled'}, {scaled.change:+.0%}"
        for scaled in horizon_of(study).scale
        if scaled.date == day.date
    ]
    remark = "; ".join([*day.remarks, *scaled])
    return DateForecast(day.date, mean, max(mean - below, 0), mean + above, remark)


def calls_in_hours(settings: StaffingWithCalls, histories: Histories) -> Floats:
    """By row, for all queues together."""
    return np.asarray(sum(h.counts @ _share_in_hours(settings, h) for h in histories))


def _share_in_hours(settings: StaffingWithCalls, history: CallHistory) -> Floats:
    slots, first = history.counts.shape[1], history.first_minute
    minutes = first + np.arange(slots * history.slot_minutes)
    opens = minute_of(settings.opens) if settings.opens else first
    closes = minute_of(settings.closes) if settings.closes else int(minutes[-1]) + 1
    length = (closes - opens) % MINUTES_A_DAY or MINUTES_A_DAY
    return np.asarray(((minutes - opens) % MINUTES_A_DAY < length).reshape(slots, -1).mean(axis=1))
