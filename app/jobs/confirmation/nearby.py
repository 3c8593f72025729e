"""Simulates the plans near an answer, moving one variable at a time.

They share their random numbers with the answer, so a few replications show a difference well. Each
figure is the answer's own, from its far larger sample, plus that difference.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from app.results.responses import Response, response_views
from app.results.result import Assessment, Outline, Result
from oracles.domain import Variable, shifted
from oracles.errors import ModelError
from oracles.streams import SamplePath
from oracles.views import Interval, View
from solvers.control import StoppedError
from solvers.sampling.reserve import tail_risk

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler

_BUDGET_SHARE = 0.04
_FEWEST_EACH, _MOST_EACH = 8, 500
_FEWEST_EACH_FOR_TWO_STRIDES = 20
_STRIDES_IN_A_RANGE = 50
_STRIDES_IN_A_VALUE = 10
_NO_ROOM = (
    "This run had no room in its budget or its time for plots of nearby plans. "
    "“Evaluate my plan” can make them, as can simlattice evaluate --nearby."
)


def least_cost(variables: Sequence[Variable]) -> int:
    """The fewest replications that make the plots worth drawing."""
    return _FEWEST_EACH * _plan_count(variables, 1)


def allowance(variables: Sequence[Variable], budget: int) -> int:
    """What a run sets aside: nothing, if a small share of its budget would be too little."""
    share = min(int(_BUDGET_SHARE * budget), _MOST_EACH * _plan_count(variables, 2))
    return share if share >= least_cost(variables) else 0


def with_responses(
    sampler: "Sampler", result: Result, path: SamplePath, replications: int
) -> Result:
    """Whatever happens to the nearby plans, the answer stands."""
    answer = result.answer
    if not (answer and answer.replications) or result.ending in ("stopped", "failed"):
        return result
    if not replications:
        return replace(result, notes=(*result.notes, _NO_ROOM))
    tail = tail_risk(result.confidence)
    try:
        views = explore(sampler, result.outline, answer, path, replications, tail)
    except (StoppedError, ModelError) as fault:
        why = "The run was stopped." if sampler.control.stopped else fault
        return replace(result, notes=(*result.notes, f"Nearby plans were not plotted. {why}"))
    return replace(result, views=(*result.views, *views))


def explore(
    sampler: "Sampler",
    outline: Outline,
    answer: Assessment,
    path: SamplePath,
    replications: int,
    tail: float,
) -> list[View]:
    """Spend at most `replications`, which must be at least `least_cost`."""
    from app.jobs.confirmation.assessment import paired_differences

    variables, domain = outline.variables, sampler.problem.domain
    strides = 2 if replications >= _FEWEST_EACH_FOR_TWO_STRIDES * _plan_count(variables, 2) else 1
    moves = {
        (axis, position): near
        for axis, (variable, at) in enumerate(zip(variables, answer.plan, strict=True))
        for position in sorted(set(_positions(variable, at, strides)) - {at})
        if (near := shifted(answer.plan, axis, position - at)) in domain
    }
    if not moves:
        return []
    count = min(replications // (len(moves) + 1), _MOST_EACH)
    sampler.observe([answer.plan, *moves.values()], path, count)
    anchors = [answer.objective.mean, *(check.value.mean for check in answer.constraints)]
    shares = [False, *(limit.share for limit in outline.limits)]
    responses = []
    for move, near in moves.items():
        gaps = paired_differences(sampler, near, answer.plan, path, count, tail)
        figures = (_moved(*each, count, tail) for each in zip(anchors, gaps, shares, strict=True))
        responses.append(Response(*move, tuple(figures)))
    sampler.release(path)
    return response_views(outline, answer, responses, count)


def _plan_count(variables: Sequence[Variable], strides: int) -> int:
    return 1 + sum(len(v.choices) - 1 if v.choices else 2 * strides for v in variables)


def _positions(variable: Variable, at: int, strides: int) -> Iterator[int]:
    """In a wide range one step would show nothing, so a stride may be several."""
    if variable.choices:
        yield from range(len(variable.choices))
        return
    low = -math.inf if variable.low is None else variable.low
    high = math.inf if variable.high is None else variable.high
    size = abs(variable.number(at) / variable.step)
    stride = max(round(min((high - low) / _STRIDES_IN_A_RANGE, size / _STRIDES_IN_A_VALUE)), 1)
    for times in range(-strides, strides + 1):
        yield int(min(max(at + times * stride, low), high))


def _moved(anchor: float, gap: Interval, share: bool, count: int, tail: float) -> Interval:
    mean, low, high = (anchor + end for end in (gap.mean, gap.low, gap.high))
    if not share:
        return Interval(mean, low, high)
    # A sample in which no replication differed does not show that none can.
    unseen = 1 - tail ** (1 / count) if low == high else 0.0
    return Interval(*(min(max(end, 0.0), 1.0) for end in (mean, low - unseen, high + unseen)))
