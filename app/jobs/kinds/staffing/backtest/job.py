"""The backtest as a job: which past dates to plan, and from which calls."""

import datetime
import math
from dataclasses import dataclass
from typing import Any

from app.forecast.days import long_text
from app.jobs.kinds.staffing.backtest import views, words
from app.jobs.kinds.staffing.backtest.replay import PastCase, PastDate, plan_and_replay, real_day
from app.jobs.kinds.staffing.date_plan import DateCase
from app.jobs.kinds.staffing.outlook import (
    A_DAY,
    A_WEEK,
    Histories,
    before,
    dated_histories,
    horizon_of,
    outlook_from,
    staffing_of,
)
from app.jobs.kinds.staffing.overview import date_forecast
from app.jobs.many_runs import ManyRuns, Work
from app.results.wording import Summary
from app.study.problems.staffing import StaffingWithCalls
from app.study.study import Study
from app.study.tables import BacktestSettings
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.views import View

_USUAL_DAYS = 28
_DAYS_TO_LEARN_FROM = (28, 7)
"""Before the first round: where the history allows, and at the least."""


@dataclass(frozen=True)
class Rounds:
    length: int
    unplanned: tuple[datetime.date, ...]
    """The dates that had calls although they were taken to be closed."""


class StaffingBacktest(ManyRuns[Rounds, PastCase, PastDate]):
    kind, title, unit = "staffing backtest", "Backtest", "dates"
    purpose, verb, follows_horizon = "backtest", "Backtesting", True

    @classmethod
    def serves(cls, study: Study) -> bool:
        return isinstance(study.problem, StaffingWithCalls)

    def _prepare(self) -> Work[Rounds, PastCase, PastDate]:
        study, whole = self.study, self._history()
        starts, length = _rounds(study, whole[0].dates)
        real = {date: real_day(whole, date) for date in whole[0].dates if date >= starts[0]}
        real = {date: day for date, day in real.items() if any(h.counts.any() for h in day)}
        cases, unplanned = [], []
        for start in starts:
            if not any(start <= date < start + length * A_DAY for date in real):
                continue
            ahead = outlook_from(study, before(study, whole, start), start, length)
            unplanned += [date for date in ahead.forecast.closed if date in real]
            for day in (day for day in ahead.forecast.days if day.date in real):
                forecast = date_forecast(study, ahead, day)
                cases.append(
                    PastCase(DateCase.of(study, ahead, day), start, forecast, real[day.date])
                )
        if not cases:
            raise InputError(f"The backtest from {starts[0]} has no open date with calls.")
        cases[0].case.checked_problem()
        readings = tuple(dict.fromkeys(history.summary for history in whole))
        return Work(Rounds(length, tuple(unplanned)), plan_and_replay, cases, readings=readings)

    def _history(self) -> Histories:
        whole, start = dated_histories(self.study), horizon_of(self.study).start
        if any(history.forecast for history in whole):
            raise InputError("A backtest needs calls that happened, and these are a forecast.")
        return before(self.study, whole, start) if start else whole

    def _summary(self, overview: Rounds, finished: list[PastDate]) -> Summary:
        cautions = []
        if failed := [day.plan for day in finished if day.plan.error]:
            cautions.append(f"{counted(len(failed), 'date')} got no plan. {failed[0].error}")
        if dates := overview.unplanned:
            cautions.append(
                f"Left out: {counted(len(dates), 'date')} that had calls but were taken to be "
                f"closed, such as {long_text(dates[0])}."
            )
        return words.summary(staffing_of(self.study), finished, overview.length, cautions)

    def _views(self, overview: Rounds, finished: list[PastDate]) -> list[View]:
        return views.views(staffing_of(self.study), finished)

    def _json(self, outcome: PastDate) -> dict[str, Any]:
        return outcome.to_json()

    def _closing_json(self, overview: Rounds, finished: list[PastDate]) -> list[dict[str, Any]]:
        headline = self._summary(overview, finished).headline
        return [{"summary": headline, **words.totals(finished)}]


def _rounds(study: Study, dates: tuple[datetime.date, ...]) -> tuple[list[datetime.date], int]:
    """The first date of each round, and the days in one."""
    wanted, horizon = study.tables.get("backtest") or BacktestSettings(), horizon_of(study)
    assert isinstance(wanted, BacktestSettings)
    length, end = wanted.periods or horizon.periods or A_WEEK, dates[-1] + A_DAY
    if wanted.start:
        if wanted.start >= end:
            why = ", as nothing from the horizon's first date on is used" * bool(horizon.start)
            raise InputError(
                f"[backtest] start: {wanted.start} is after the last day, {dates[-1]}{why}."
            )
        count = min(wanted.rounds or math.inf, math.ceil((end - wanted.start).days / length))
        return [wanted.start + i * length * A_DAY for i in range(int(count))], length
    ample, most = (((end - dates[0]).days - days) // length for days in _DAYS_TO_LEARN_FROM)
    if most < 1:
        raise InputError(
            f"A backtest of {counted(length, 'day')} needs a history of at least "
            f"{length + _DAYS_TO_LEARN_FROM[1]} days, and this one spans {(end - dates[0]).days}."
        )
    count = min(wanted.rounds or max(min(math.ceil(_USUAL_DAYS / length), ample), 1), most)
    return [end - i * length * A_DAY for i in range(count, 0, -1)], length
