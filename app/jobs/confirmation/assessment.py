"""Judges plans against their targets."""

from collections.abc import Iterable, Sequence

import numpy as np

from app.jobs.confirmation.intervals import (
    limit_interval,
    mean_interval,
    quantile_interval,
    student_interval,
)
from app.results.result import Assessment, Check, Verdict
from oracles.domain import Plan, Value, values_of
from oracles.problem import Floats, Limit, Problem
from oracles.streams import Block, SamplePath, stream_key
from oracles.views import Interval
from solvers.estimate import Estimate
from solvers.sampling.sampler import Sampler


def record_outputs(sampler: Sampler, path: SamplePath) -> None:
    """Call this before simulating on a path, for `assess` to give all of a model's outputs."""
    sampler.problem.record_outputs(_key(sampler, path))


def assess(
    sampler: Sampler, plans: Sequence[Plan], path: SamplePath, count: int, tail: float
) -> list[Assessment]:
    """`tail` is the risk at each end of each interval.

    A plan meets its targets only if every one is met, so many targets need no wider intervals.
    """
    problem, assessments = sampler.problem, []
    column = problem.objective.output
    observed, order = sampler.observe(plans, path, count), sampler.order(path, count)
    for estimate, outputs in zip(sampler.estimate(plans, path, count), observed, strict=True):
        intervals = (limit_interval(limit, outputs, tail, order) for limit in problem.limits)
        checks = list(map(check_against, problem.limits, intervals))
        assessments.append(
            Assessment(
                estimate.plan,
                problem.describe(estimate.plan),
                worst(check.verdict for check in checks),
                _objective(problem, estimate, tail)
                if column is None
                else mean_interval(outputs[column], tail),
                tuple(checks),
                count,
                tuple(outputs.mean(axis=1).tolist()),
                _values(problem, estimate.plan),
                _all_outputs(problem, estimate.plan, Block(_key(sampler, path), 0, count), tail),
            )
        )
    return assessments


def judged(
    plan: Plan, description: str, limits: Sequence[Limit], outputs: Floats, tail: float
) -> Assessment:
    """From fresh `outputs` [output, replication] that no sampler holds. The first is the cost."""
    checks = tuple(check_against(limit, limit_interval(limit, outputs, tail)) for limit in limits)
    verdict, cost = worst(check.verdict for check in checks), mean_interval(outputs[0], tail)
    return Assessment(plan, description, verdict, cost, checks, outputs.shape[1])


def unconfirmed(problem: Problem, estimate: Estimate, tail: float) -> Assessment:
    """The search's own figures. They favour the plan that was picked, so they prove nothing."""

    def rough(limit: Limit, excess: float, spread: float) -> Check:
        value = student_interval(limit.bound + limit.sign * excess, spread, estimate.count, tail)
        if limit.share:
            value = Interval(value.mean, max(value.low, 0.0), min(value.high, 1.0))
        return Check(limit.name, value, limit.bound, "too-close")

    checks = tuple(map(rough, problem.limits, estimate.excess, estimate.excess_sd))
    verdict = worst(check.verdict for check in checks)
    objective = _objective(problem, estimate, tail)
    plan, values = estimate.plan, _values(problem, estimate.plan)
    return Assessment(plan, problem.describe(plan), verdict, objective, checks, 0, values=values)


def paired_differences(
    sampler: Sampler, plan: Plan, reference: Plan, path: SamplePath, count: int, tail: float
) -> list[Interval]:
    """`plan` minus `reference` in the user's units: the objective, then each limited quantity."""
    problem = sampler.problem
    means, spreads = sampler.differences([plan], reference, path, count)
    signs = [problem.objective.sign, *(limit.sign for limit in problem.limits)]
    return [
        student_interval(sign * mean, spread, count, tail)
        for sign, mean, spread in zip(signs, means[0].tolist(), spreads[0].tolist(), strict=True)
    ]


def _key(sampler: Sampler, path: SamplePath) -> int:
    return stream_key(sampler.seed, str(path[0]), path[1:])


def _values(problem: Problem, plan: Plan) -> dict[str, Value]:
    variables = problem.domain.variables
    if all(variable.is_plain for variable in variables):
        return {}
    return dict(zip((v.name for v in variables), values_of(variables, plan), strict=True))


def _all_outputs(problem: Problem, plan: Plan, block: Block, tail: float) -> dict[str, Interval]:
    intervals = {}
    for output in problem.recorded_outputs(plan, block):
        values, count = output.values[~np.isnan(output.values)], len(output.values)
        if len(values) >= 2:
            where = f" (in {len(values):,} of {count:,} replications)" * (len(values) < count)
            intervals[output.name + where] = (
                mean_interval(values, tail)
                if output.quantile is None
                else quantile_interval(values, output.quantile, tail)
            )
    return intervals


def _objective(problem: Problem, estimate: Estimate, tail: float) -> Interval:
    value = problem.objective.sign * estimate.cost
    if problem.objective.output is None:
        return Interval(value, value, value)
    return student_interval(value, estimate.cost_sd, estimate.count, tail)


def check_against(limit: Limit, value: Interval) -> Check:
    least, most = sorted(limit.sign * (end - limit.bound) for end in (value.low, value.high))
    verdict: Verdict = "meets" if most <= 0 else "fails" if least > 0 else "too-close"
    return Check(limit.name, value, limit.bound, verdict)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return "fails" if "fails" in found else "too-close" if "too-close" in found else "meets"
