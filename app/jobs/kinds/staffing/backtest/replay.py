"""Plans a past date from what was known before it, and replays the plan on its real calls."""

import datetime
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from app.jobs.kinds.staffing.date_plan import ERLANG_C, DateCase, DatePlan, plan_date
from app.jobs.kinds.staffing.outlook import Histories
from app.jobs.kinds.staffing.overview import DateForecast
from oracles.domain import Plan
from oracles.models.staffing.results.figures import DayFigures

_REPLAYS = 20
"""A table gives the calls in each slot, but not their instants, lengths or patience."""


@dataclass(frozen=True, eq=False)
class PastCase:
    case: DateCase
    planned_on: datetime.date
    forecast: DateForecast
    real: Histories


@dataclass(frozen=True)
class Replayed:
    paid_hours: float
    cost: float
    agent_intervals: float
    realised: DayFigures
    queues: tuple[DayFigures, ...] = ()
    """What came true in each queue, where there are several."""


@dataclass(frozen=True)
class PastDate:
    plan: DatePlan
    planned_on: datetime.date
    forecast: DateForecast
    ours: Replayed | None = None
    erlang_c: Replayed | None = None

    def to_json(self) -> dict[str, Any]:
        promised = self.plan.expected
        return {
            **self.plan.to_json(),
            "planned_on": self.planned_on.isoformat(),
            "forecast_calls": self.forecast.calls,
            "promised": promised and asdict(promised),
            **(asdict(self.ours) if self.ours else {}),
            "erlang_c": self.erlang_c and asdict(self.erlang_c),
        }


def real_day(histories: Histories, date: datetime.date) -> Histories:
    return tuple(history.on_days(np.array(history.dates) == date) for history in histories)


def plan_and_replay(past: PastCase) -> PastDate:
    plan = plan_date(past.case)
    if plan.result is None or plan.answer is None or plan.error:
        return PastDate(plan, past.planned_on, past.forecast)
    problem, erlang_c = past.case.problem(), plan.result.baselines.get(ERLANG_C)
    seed = (past.case.run.seed + plan.date.toordinal()) % 2**63

    def replayed(heads: Plan) -> Replayed:
        schedule, real = problem.schedule(heads), problem.replay(heads, past.real, seed, _REPLAYS)
        paid = schedule.total_hours, schedule.total_cost, sum(schedule.agents)
        return Replayed(*paid, real.day, real.queues if len(past.real) > 1 else ())

    brief = replace(plan, result=replace(plan.result, views=(), notes=()))
    theirs = replayed(erlang_c.plan) if erlang_c else None
    return PastDate(brief, past.planned_on, past.forecast, replayed(plan.answer.plan), theirs)
