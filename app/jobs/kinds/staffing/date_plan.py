"""Plans one date. This is the work that a worker does."""

import datetime
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from app.forecast.calls import DayForecast
from app.forecast.days import long_text
from app.jobs.executors.tasks import solve
from app.jobs.kinds.staffing.outlook import Histories, Outlook, outlook, staffing_of
from app.jobs.search import preparation
from app.results import wording
from app.results.result import Assessment, Result
from app.study.problems.staffing import StaffingWithCalls
from app.study.study import Study
from app.study.tables import RunSettings
from oracles.errors import InputError
from oracles.models.staffing.results.figures import DayFigures, Schedule
from solvers.solver import SolverSettings

if TYPE_CHECKING:
    from oracles.models.staffing.model import Staffing

ERLANG_C = "Erlang C"
BUDGET_A_QUEUE = 10_000
"""For a date, where the study sets none. More would sharpen what the forecast leaves vague."""


@dataclass(frozen=True, eq=False)
class DateCase:
    date: datetime.date
    futures: Histories
    settings: StaffingWithCalls
    solver: SolverSettings
    run: RunSettings

    @classmethod
    def of(cls, study: Study, outlook: Outlook, day: DayForecast) -> "DateCase":
        budget = study.run.budget or BUDGET_A_QUEUE * len(outlook.histories)
        run = study.run.model_copy(update={"budget": budget})
        return cls(day.date, outlook.futures(day), staffing_of(study), study.solver, run)

    def problem(self) -> "Staffing":
        return self.settings.problem_for(self.futures)

    def checked_problem(self) -> "Staffing":
        """Raises InputError for a mistake in the study, before any worker meets it."""
        problem = self.problem()
        preparation.require_available(self.solver, problem)
        return problem


@dataclass(frozen=True)
class DatePlan:
    """`schedule` and `expected` are None where an `error` kept the date from being planned."""

    date: datetime.date
    result: Result | None = None
    schedule: Schedule | None = None
    expected: DayFigures | None = None
    error: str = ""
    queues: tuple[DayFigures, ...] = ()
    """What is expected of each queue, where there are several."""

    @property
    def answer(self) -> Assessment | None:
        return self.result.answer if self.result else None

    @property
    def verdict(self) -> str:
        return wording.verdict_text(self.answer) if self.answer else "No plan"

    def to_json(self) -> dict[str, Any]:
        run = self.result.to_json() if self.result else {"best": None, "recommended": None}
        return {"date": self.date.isoformat(), **run} | (
            {"error": self.error} if self.error else {}
        )


def problem_on(study: Study, date: datetime.date | None) -> "Staffing":
    """The problem of one date of the horizon: without a `date`, of the first that is open."""
    ahead = outlook(study)
    days = ahead.forecast.days
    day = next((day for day in days if date in (None, day.date)), None)
    if day is None:
        if not days:
            raise InputError("No date of the horizon is open. Change its first date or its length.")
        raise InputError(
            f"{date} is not an open date of the horizon, which runs from {days[0].date} to "
            f"{days[-1].date}."
        )
    problem = DateCase.of(study, ahead, day).problem()
    problem.readings = (f"On the forecast for {long_text(day.date)}.", *ahead.readings)
    return problem


def plan_date(case: DateCase) -> DatePlan:
    try:
        problem = case.problem()
    except InputError as error:
        return DatePlan(case.date, error=str(error))
    result = solve(problem, case.solver, case.run)
    if (answer := result.answer) is None or result.error:
        why = result.error or wording.summarise(result).sentences[0]
        return DatePlan(case.date, result, error=why)
    plan, means = DatePlan(case.date, result, problem.schedule(answer.plan)), answer.output_means
    if not means:
        return plan
    several = range(len(case.futures)) if len(case.futures) > 1 else ()
    queues = tuple(problem.whole_day(means, queue) for queue in several)
    return replace(plan, expected=problem.whole_day(means), queues=queues)
