"""Evaluates a plan that the user brings, alone or against ours."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence

from app.jobs.search import preparation
from app.results.result import Assessment, Evaluation
from app.study.study import Study
from oracles.domain import Plan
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


def default_replications(study: Study) -> int:
    return max(2, min(20_000, study.run.most_replications // 10))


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
) -> Evaluation:
    """Simulate on replications that no search has seen.

    A `reference` that the study no longer allows is left out. Where a run on these same settings
    has `confirmed` a plan, and these replications cannot tell, the run's figures are given.
    `watch` is shown rough figures on the way, which leave the final ones as they would be.
    """
    from app.jobs.confirmation.assessment import assess, paired_differences
    from solvers.sampling.reserve import tail_risk
    from solvers.sampling.sampler import Sampler

    count = default_replications(study) if replications is None else replications
    if not 2 <= count <= _MOST_REPLICATIONS:
        raise InputError(f"Replications must be from 2 to {_MOST_REPLICATIONS:,}, not {count:,}.")
    try:
        plans = [tuple(map(operator.index, plan)), *([reference] if reference else [])]
    except TypeError:
        raise InputError(f"A plan is whole numbers, but this is {plan}.") from None
    problem = problem or preparation.build_problem(study)
    threads, tail = Threads(), tail_risk(study.run.confidence)
    try:
        if objection := problem.objection(plans[0]):
            raise InputError(f"This plan cannot be evaluated: {objection}.")
        if reference and (reference == plans[0] or problem.objection(reference)):
            plans, reference = plans[:1], None
        sampler = Sampler(problem, study.run.seed, 2 * count, control=control, executor=threads)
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
        return on(count)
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
