"""Algorithm 2: a pilot of every system, then batches shared out by a rule."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats
from oracles.streams import SamplePath
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.allocation.candidates import listed_plans
from solvers.methods.allocation.rules import Rule, equal
from solvers.methods.allocation.selection import Selection
from solvers.methods.allocation.settings import AllocationSettings, RateFunction
from solvers.methods.allocation.tally import Tally
from solvers.progress import Chances, Progress, Share
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver

_PILOT_REPORTS = 20
_PILOT_GROUP = 16
_REPORT_GROWTH = 1.03
_SHARES_SHOWN = 30
_WORTHWHILE_CALL = 32
"""Fewer replications than this wait for company, unless they add a quarter to a system's sample."""
_SAFE_RATE = 3.0**2 / 2
"""n·J of a system that is three standard errors inside its limits."""
_CONFIRMING_PART = 0.02
"""Roughly the part of the budget on which a fallback must be able to prove itself."""


class Sequential(Solver):
    def __init__(
        self,
        settings: AllocationSettings,
        sampler: Sampler,
        rule: Rule,
        rate_function: RateFunction,
        even_share: float,
    ) -> None:
        self._settings = settings
        self._sampler = sampler
        self._rule = rule
        self._even_share = even_share
        self._rng = sampler.rng("allocation")
        self._plans = self._in_pilot_order(listed_plans(sampler.problem, settings.shortlist))
        self._tally = Tally(sampler.problem, self._plans, rate_function)
        self._owed = np.zeros(len(self._plans))

    def _in_pilot_order(self, plans: list[Plan]) -> list[Plan]:
        """Good guesses, then a random order, so that a pilot that is cut short still has use."""
        guesses = set(self._sampler.problem.starting_plans())
        shuffled = [plans[i] for i in self._rng.permutation(len(plans)).tolist()]
        return sorted(shuffled, key=lambda plan: plan not in guesses)

    def _steps(self) -> Iterator[Progress]:
        yield from self._pilot()
        reported = 0
        while self._tally.tried == len(self._plans):
            selection = self._tally.selection()
            shares = (1 - self._even_share) * self._rule(
                selection
            ) + self._even_share / selection.size
            finished = self._sampler.remaining <= 0
            if finished or self._sampler.spent >= _REPORT_GROWTH * reported:
                reported = self._sampler.spent
                yield self._progress(f"Choosing among {selection.size:,}", selection, shares)
            if finished:
                return
            self._batch(shares)

    def _pilot(self) -> Iterator[Progress]:
        """Steps 1 and 2."""
        size = len(self._plans)
        count = self._pilot_size(size - self._tally.tried)
        group = max(_PILOT_GROUP, math.ceil(size / _PILOT_REPORTS))
        while (first := self._tally.tried) < size and self._sampler.remaining >= count:
            last = min(size, first + group, first + self._sampler.remaining // count)
            self._simulate(dict.fromkeys(range(first, last), count))
            if last < size:
                selection = self._tally.selection()
                yield self._progress(
                    f"Tried {last:,} of {size:,} plans", selection, equal(selection)
                )

    def _pilot_size(self, untried: int) -> int:
        """b₀, cut to half of the budget, but not below two while two can be paid for."""
        affordable = self._sampler.remaining // max(untried, 1)
        return min(self._settings.pilot, max(affordable // 2, 2 if affordable >= 2 else 1))

    def _batch(self, shares: Floats) -> None:
        """Step 10. Each system is owed its share of the batch, and paid in worthwhile lots."""
        settings, remaining, counts = self._settings, self._sampler.remaining, self._tally.counts
        size = max(settings.batch, settings.batch_growth * self._sampler.spent)
        self._owed += size * shares
        if self._owed.sum() >= remaining:
            self._owed -= size * shares
            self._owed += max(remaining - self._owed.sum(), 0) * shares
            lots = _apportioned(self._owed, remaining)
        else:
            worthwhile = self._owed >= np.minimum(_WORTHWHILE_CALL, counts / 4)
            lots = np.where(worthwhile, np.floor(self._owed), 0)
        self._simulate({i: int(counts[i] + lots[i]) for i in np.flatnonzero(lots).tolist()})

    def _simulate(self, totals: Mapping[int, int]) -> None:
        """Bring systems up to these counts. What has been paid for is kept, even on a stop."""
        self._sampler.control.checkpoint()
        samples, before = {}, self._tally.counts.copy()
        try:
            for system, total in totals.items():
                plan = self._plans[system]
                (samples[system],) = self._sampler.observe([plan], _path(plan), total)
        finally:
            self._tally.add(samples)
            self._owed = np.maximum(self._owed - (self._tally.counts - before), 0)

    def _progress(self, stage: str, selection: Selection, shares: Floats) -> Progress:
        counts = self._tally.counts
        chosen = self._nearest_miss(selection) if selection.best is None else selection.best
        plan = self._plans[chosen]
        (incumbent,) = self._sampler.estimate([plan], _path(plan), int(counts[chosen]))
        shown = np.lexsort((-counts[: selection.size], -shares))[:_SHARES_SHOWN].tolist()
        return Progress(
            self._sampler.spent,
            stage,
            incumbent,
            chances=_chances(incumbent),
            shares=tuple(Share(self._plans[i], float(shares[i]), int(counts[i])) for i in shown),
            fallbacks=self._fallbacks(selection),
        )

    def _nearest_miss(self, selection: Selection) -> int:
        scales = np.array(relaxation.scales(self._sampler.problem.limits))
        return int((np.maximum(selection.excess, 0) / scales[:, None]).sum(axis=0).argmin())

    def _fallbacks(self, selection: Selection) -> tuple[Plan, ...]:
        """The cheapest safely feasible system, unless that is the incumbent."""
        confirming = max(_CONFIRMING_PART * self._sampler.spent, self._settings.pilot)
        counts = np.minimum(self._tally.counts[: selection.size], confirming)
        safest = selection.cheapest(selection.feasible & (counts * selection.safety >= _SAFE_RATE))
        return () if safest is None or safest == selection.best else (self._plans[safest],)


def _path(plan: Plan) -> SamplePath:
    """Each system has random numbers of its own, as the theory assumes."""
    return ("search", "system", *plan)


def _apportioned(weights: Floats, total: int) -> Floats:
    """Whole numbers that add up to `total`, each within 1 of its proportional part."""
    running = np.cumsum(weights)
    return np.asarray(np.diff(np.rint(running / running[-1] * total), prepend=0))


def _chances(incumbent: Estimate) -> Chances | None:
    """No limit is relaxed here, so ψ is the plain estimate."""
    if not incumbent.excess:
        return None
    plain = relaxation.chances(incumbent, (0.5,) * len(incumbent.excess)).plain
    return Chances(plain, plain)
