"""A confirmed plan for each open date of a horizon."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from app.forecast.days import long_text, short_text
from app.jobs.kinds.staffing import figures
from app.jobs.kinds.staffing.date_plan import ERLANG_C, DateCase, DatePlan, plan_date
from app.jobs.kinds.staffing.outlook import is_forecast_of_dates, outlook
from app.jobs.kinds.staffing.overview import Overview, overview
from app.jobs.kinds.staffing.week_views import week_views
from app.jobs.many_runs import ManyRuns, Work
from app.results import wording
from app.results.result import Verdict
from app.study.problems.staffing import StaffingWithCalls
from app.study.study import Study
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.views import View

_SAVING_WORTH_A_WORD = 0.05
_DATES_NAMED = 4


class DatedPlan(ManyRuns[Overview, DateCase, DatePlan]):
    kind, title, unit = "staffing dates", "Plan by date", "dates"
    follows_horizon = shows_overview_alone = True

    @classmethod
    def serves(cls, study: Study) -> bool:
        return isinstance(study.problem, StaffingWithCalls) and "horizon" in study.tables

    @classmethod
    def serves_data(cls, study: Study) -> bool:
        return isinstance(study.problem, StaffingWithCalls) and is_forecast_of_dates(study)

    def _prepare(self) -> Work[Overview, DateCase, DatePlan]:
        ahead = outlook(self.study)
        cases = [DateCase.of(self.study, ahead, day) for day in ahead.forecast.days]
        if not cases:
            date, reason = next(iter(ahead.forecast.closed.items()))
            raise InputError(
                f"No date of the horizon is open ({long_text(date)}: {reason}). "
                "Change its first date or its length."
            )
        max(cases, key=lambda case: case.futures[0].counts.mean()).checked_problem()
        return Work(overview(self.study, ahead), plan_date, cases, readings=ahead.readings)

    def _summary(self, overview: Overview, finished: list[DatePlan]) -> wording.Summary:
        planned = [plan for plan in finished if plan.schedule]
        if not planned:
            return wording.Summary(None, "No date could be planned.", (finished[0].error,))
        sentences = (
            self._verdict_sentence(finished),
            _service_sentence(planned),
            _doubt_sentence(planned),
            _erlang_sentence(planned),
        )
        cautions = (*overview.cautions, *_failures(finished), *_own_cautions(finished))
        return wording.Summary(
            _verdict(finished), _headline(planned), tuple(filter(None, sentences)), cautions
        )

    def _views(self, overview: Overview, finished: list[DatePlan]) -> list[View]:
        assumed = next((plan.result.notes for plan in finished if plan.result), ())
        # The notes without a figure for one date hold for them all.
        shared = [n for n in assumed if all(n in p.result.notes for p in finished if p.result)]
        return week_views(replace(overview, notes=(*overview.notes, *shared)), finished)

    def _json(self, outcome: DatePlan) -> dict[str, Any]:
        return outcome.to_json()

    def _verdict_sentence(self, plans: Sequence[DatePlan]) -> str:
        sure = f"{wording.number(self.study.run.confidence, percent=True)} confidence"
        met = sum(bool(plan.result and plan.result.recommended) for plan in plans)
        if met == len(plans):
            return f"Each date's plan meets its targets with {sure}."
        parts = [f"{met:,} of {counted(len(plans), 'date')} meet their targets with {sure}."]
        for verdict, words in (("too-close", "Too close to call"), ("fails", "Misses")):
            if some := [p for p in plans if p.answer and p.answer.verdict == verdict]:
                parts.append(f"{words}: {_named(some)}.")
        return " ".join(parts)


def _verdict(plans: Sequence[DatePlan]) -> Verdict:
    verdicts = {plan.answer.verdict if plan.answer else "fails" for plan in plans}
    return "fails" if "fails" in verdicts else "too-close" if "too-close" in verdicts else "meets"


def _headline(plans: Sequence[DatePlan]) -> str:
    hours = sum(plan.schedule.total_hours for plan in plans if plan.schedule)
    cost = sum(plan.schedule.total_cost for plan in plans if plan.schedule)
    dates = long_text(plans[-1].date)
    if len(plans) > 1:
        dates = f"{len(plans):,} dates, {short_text(plans[0].date)} to {dates}"
    priced = "" if math.isclose(hours, cost) else f", at a cost of {cost:,.0f}"
    return f"Schedule {figures.amount(hours)} paid hours on {dates}{priced}."


def _named(plans: Sequence[DatePlan]) -> str:
    names = ", ".join(short_text(plan.date) for plan in plans[:_DATES_NAMED])
    return names + f" and {len(plans) - _DATES_NAMED} more" * (len(plans) > _DATES_NAMED)


def _service_sentence(plans: Sequence[DatePlan]) -> str:
    days = [plan.expected for plan in plans if plan.expected]
    if not days:
        return ""
    service, lost, wait = (measure.text(measure.over(days)) for measure in figures.MEASURES)
    return f"Expect {service} answered in time, {lost} abandoned and a mean wait of {wait}."


def _doubt_sentence(plans: Sequence[DatePlan]) -> str:
    """Why service may be well above its target: the budget could confirm nothing leaner."""
    results = [plan.result for plan in plans if plan.result]
    cost = sum(result.answer.objective.mean for result in results if result.answer)
    saving = sum(
        result.saving.mean
        for result in results
        if result.saving and result.best and result.best.verdict == "too-close"
    )
    if saving <= _SAVING_WORTH_A_WORD * cost:
        return ""
    return (
        f"Plans that cost {saving / cost:.0%} less were too close to call, and a larger budget "
        "may confirm part of that saving."
    )


def _erlang_sentence(plans: Sequence[DatePlan]) -> str:
    pairs = [
        (plan.answer, plan.result.baselines[ERLANG_C])
        for plan in plans
        if plan.result and plan.answer and ERLANG_C in plan.result.baselines
    ]
    if not pairs:
        return ""
    ours, theirs = (sum(pair[side].objective.mean for pair in pairs) for side in (0, 1))
    met = sum(other.verdict == "meets" for _, other in pairs)
    return (
        f"Erlang C costs {figures.compared(theirs, ours)}, and is shown to meet the targets on "
        f"{met:,} of {counted(len(pairs), 'date')}. It assumes that the forecast is exact and "
        "that nobody hangs up."
    )


def _failures(plans: Sequence[DatePlan]) -> Iterator[str]:
    if failed := [plan for plan in plans if plan.error]:
        yield f"No plan for {_named(failed)}. {failed[0].error}"


def _own_cautions(plans: Sequence[DatePlan]) -> list[str]:
    """Those of the first date that has any. Each other date's are on its own page."""
    plan = next((plan for plan in plans if plan.result and plan.result.cautions), None)
    if not (plan and plan.result):
        return []
    return [f"{short_text(plan.date)}: {' '.join(plan.result.cautions)}"]
