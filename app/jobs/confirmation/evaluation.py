"""Evaluates a plan that the user brings, alone or against ours."""

import datetime
import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import cast

from app.jobs.confirmation import nearby
from app.jobs.search import preparation
from app.results.result import Assessment, Evaluation
from app.study.study import Study
from oracles.domain import Domain, Plan, Value, typed_plan
from oracles.errors import InputError
from oracles.problem import Problem
from solvers.control import Control
from solvers.sampling.executor import Threads

_PATH = ("evaluate",)
_MOST_REPLICATIONS = 20_000_000


def parse_plan(text: str) -> Plan:
    words = [word for word in re.split(r"[\s,;()\[\]]+", text.replace("−", "-")) if word]
    for word in words:
        if not re.fullmatch(r"[+-]?[0-9]{1,15}", word):
            raise InputError(f'A plan is whole numbers with commas between, but it has "{word}".')
    if not words:
        raise InputError("The plan is empty. Give whole numbers with commas between.")
    return tuple(int(word) for word in words)


def _parse_values(text: str, domain: Domain) -> list[Value]:
    """A choice's name may hold spaces and brackets, so only commas and semicolons part those."""
    words = [word.strip() for word in re.split(r"[,;]", text)]
    if not domain.unordered:
        words = re.findall(r"[^\s,;()\[\]]+", text)

    def value(axis: int, word: str) -> Value:
        number = word.replace("−", "-")
        is_number = re.fullmatch(r"[+-]?([0-9]{1,15}\.?[0-9]*|\.[0-9]+)(e-?[0-9]{1,2})?", number)
        return float(number) if is_number and axis not in domain.unordered else word

    return [value(*pair) for pair in enumerate(words)]


def evaluate_typed(
    study: Study,
    typed: str | Sequence[Value],
    replications: int | None = None,
    *,
    with_nearby: bool = False,
    date: datetime.date | None = None,
) -> Evaluation:
    """As `evaluate`, but from a user's values, which may be steps or choices."""
    problem = problem_to_evaluate(study, date)
    domain, plan = problem.domain, cast(Plan, typed)
    if not all(variable.is_plain for variable in domain.variables):
        values = _parse_values(typed, domain) if isinstance(typed, str) else typed
        plan = typed_plan(domain, values, "This plan cannot be evaluated", lambda plan: None)
    elif isinstance(typed, str):
        plan = parse_plan(typed)
    return evaluate(study, plan, replications, problem=problem, with_nearby=with_nearby)


def problem_to_evaluate(study: Study, date: datetime.date | None = None) -> Problem:
    """With a horizon, on its forecast. Staffing is for one date: by default, the first open."""
    # These kinds of job are themselves built on confirmation.
    from app.jobs.kinds.staffing.date_plan import problem_on
    from app.jobs.kinds.stock.dated_stock import problem_over_horizon

    has_horizon = "horizon" in study.tables
    if study.problem.name == "staffing" and (date or has_horizon):
        return problem_on(study, date)
    if date:
        raise InputError("Only a staffing plan is for one date. Leave the date out.")
    if study.problem.name == "inventory" and has_horizon:
        return problem_over_horizon(study)
    return preparation.build_problem(study)


def default_replications(study: Study) -> int:
    return max(2, min(20_000, study.run.most_replications // 10))


def nearby_replications(problem: Problem, replications: int) -> int:
    return max(replications, nearby.least_cost(problem.domain.variables))


def evaluate(
    study: Study,
    plan: Sequence[int],
    replications: int | None = None,
    *,
    reference: Plan | None = None,
    confirmed: Assessment | None = None,
    problem: Problem | None = None,
    control: Control | None = None,
    watch: Callable[[Evaluation], None] | None = None,
    with_nearby: bool = False,
) -> Evaluation:
    """Simulate on replications that no search has seen.

    A `reference` that the study no longer allows is left out. Where a run on these same settings
    has `confirmed` a plan, and these replications cannot tell, the run's figures are given.
    `watch` is shown rough figures on the way, which leave the final ones as they would be.
    `with_nearby` also plots the plans around it, on `nearby_replications` more.
    """
    from app.jobs.confirmation.assessment import assess, paired_differences, record_outputs
    from solvers.sampling.reserve import tail_risk
    from solvers.sampling.sampler import Sampler

    count = default_replications(study) if replications is None else replications
    if not 2 <= count <= _MOST_REPLICATIONS:
        raise InputError(f"Replications must be from 2 to {_MOST_REPLICATIONS:,}, not {count:,}.")
    try:
        plans = [tuple(map(operator.index, plan)), *([reference] if reference else [])]
    except TypeError:
        raise InputError(f"A plan is whole numbers, but this is {plan}.") from None
    problem = problem or problem_to_evaluate(study)
    threads, tail = Threads(), tail_risk(study.run.confidence)
    try:
        if objection := problem.objection(plans[0]):
            raise InputError(f"This plan cannot be evaluated: {objection}.")
        if reference and (reference == plans[0] or problem.objection(reference)):
            plans, reference = plans[:1], None
        sampler = Sampler(problem, study.run.seed, 2 * count, control=control, executor=threads)
        record_outputs(sampler, _PATH)
        outline = preparation.outline(problem)

        def on(size: int) -> Evaluation:
            mine, *others = (
                _settled(a, confirmed) for a in assess(sampler, plans, _PATH, size, tail)
            )
            if not reference:
                return Evaluation(outline, mine, readings=problem.readings)
            gaps = paired_differences(sampler, mine.plan, reference, _PATH, size, tail)
            return Evaluation(outline, mine, others[0], tuple(gaps), problem.readings)

        if watch:
            for size in _rough_sizes(problem, count):
                watch(on(size))
        found = on(count)
        if not with_nearby:
            return found
        more = nearby_replications(problem, count)
        sampler.budget += more
        views = nearby.explore(sampler, outline, found.plan, (*_PATH, "nearby"), more, tail)
        return replace(found, views=tuple(views))
    finally:
        problem.close()
        threads.close()


def _rough_sizes(problem: Problem, count: int) -> Iterator[int]:
    size = 64 if problem.in_process else 4
    while size < count:
        yield size
        size *= 3


def _settled(found: Assessment, confirmed: Assessment | None) -> Assessment:
    """A second sample that cannot tell undoes nothing."""
    is_in_doubt = found.verdict == "too-close"
    return confirmed if confirmed and confirmed.plan == found.plan and is_in_doubt else found
