"""The one place that decides which plan is recommended, and with what verdict."""

from contextlib import suppress
from dataclasses import dataclass, field

from app.jobs.confirmation.assessment import assess, paired_differences, record_outputs, unconfirmed
from app.results.result import Assessment
from oracles.domain import Plan
from oracles.problem import Problem
from oracles.streams import SamplePath
from oracles.views import Interval
from solvers.control import Control, StoppedError
from solvers.methods.relaxation import passes, violation
from solvers.progress import Progress, Standing
from solvers.sampling.reserve import FEWEST, check_sizes, tail_risk
from solvers.sampling.sampler import Sampler


@dataclass(frozen=True)
class Confirmation:
    best: Assessment | None = None
    recommended: Assessment | None = None
    saving: Interval | None = None
    baselines: dict[str, Assessment] = field(default_factory=dict)


def confirm(
    sampler: Sampler, last: Progress, confidence: float, path: SamplePath, seconds: float | None
) -> Confirmation:
    """Check the solver's last word on a path that it never saw, within `seconds` if given.

    The candidates and the sample size are settled before any output is looked at.
    """
    problem = sampler.problem
    finalists = last.finalists or (last.incumbent.plan,)
    candidates = list(dict.fromkeys((*finalists, *last.fallbacks)))
    baselines = {k: plan for k, plan in problem.baselines().items() if not problem.objection(plan)}
    plans = list(dict.fromkeys((*candidates, *baselines.values())))
    own = [plan for plan in candidates if plan in finalists or plan not in baselines.values()]
    safest = own[-max(last.focus, 1) :]
    others = [plan for plan in plans if plan not in safest]
    most, each = check_sizes(
        problem.limits, sampler.remaining, len(plans), last.focus and len(safest)
    )
    tail = tail_risk(confidence, len(candidates))
    if seconds is not None:
        sampler.control.stop_after(seconds)
    record_outputs(sampler, path)
    count = _simulate(sampler, plans, path, 0, each)
    longest = _simulate(sampler, safest, path, count, most) if count == each else count
    sampler.control = Control()  # What is left only reads the outputs, and must not be stopped.
    if count < FEWEST:
        return Confirmation(unconfirmed(problem, last.incumbent, tail))

    found = assess(sampler, others, path, count, tail) + assess(
        sampler, safest, path, longest, tail
    )
    assessed = {assessment.plan: assessment for assessment in found}
    best, recommended = _choose(
        problem,
        [assessed[plan] for plan in finalists],
        [assessed[plan] for plan in candidates],
        _plausible(sampler, last.standing, path, assessed) if last.standing else None,
    )
    saving = None
    if recommended and recommended.plan != best.plan:
        pair = (best, recommended) if problem.objective.maximise else (recommended, best)
        saving = paired_differences(sampler, pair[0].plan, pair[1].plan, path, count, tail)[0]
    sampler.release(path)
    return Confirmation(best, recommended, saving, {k: assessed[p] for k, p in baselines.items()})


def _choose(
    problem: Problem,
    finalists: list[Assessment],
    candidates: list[Assessment],
    plausible: set[Plan] | None,
) -> tuple[Assessment, Assessment | None]:
    def cost(assessment: Assessment) -> float:
        return problem.objective.sign * assessment.objective.mean

    def miss(assessment: Assessment) -> float:
        checks = zip(problem.limits, assessment.constraints, strict=True)
        return violation([lim.sign * (c.value.mean - c.limit) for lim, c in checks], problem.limits)

    recommended = min((a for a in candidates if a.verdict == "meets"), key=cost, default=None)
    best = next((a for a in finalists if a.verdict != "fails"), min(finalists, key=miss))
    if recommended and recommended in finalists:
        if plausible is not None:
            best = next(a for a in finalists if a.plan in plausible or a is recommended)
        best = min(recommended, best, key=cost)
    return best, recommended


def _plausible(
    sampler: Sampler, standing: Standing, path: SamplePath, assessed: dict[Plan, Assessment]
) -> set[Plan]:
    """The finalists that pass the relaxed test on the search and the check together.

    The check alone would fail a plan that is right on its limit in about one run of sixty.
    """
    plausible = set()
    for searched in standing.estimates:
        plan, deltas = searched.plan, (standing.delta,) * len(searched.excess)
        fresh = sampler.estimate([plan], path, assessed[plan].replications, stratified=True)[0]
        if passes(searched.pooled_with(fresh), deltas):
            plausible.add(plan)
    return plausible


def _simulate(sampler: Sampler, plans: list[Plan], path: SamplePath, done: int, count: int) -> int:
    """Return how many replications every plan got before any stop. Time alone cuts that short."""
    with suppress(StoppedError):
        while done < count:
            size = min(count, done + max(done // 2, 8 * sampler.problem.lanes))
            sampler.observe(plans, path, size)
            done = size
    return done
