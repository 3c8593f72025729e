"""The model-guided opening: descents from space-filling designs, and the best one carried on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats, Limit, Plans
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.races import Races
from solvers.methods.cgr_plus.surrogate.descent import WIDEST, Descent
from solvers.methods.cgr_plus.surrogate.model import Observation
from solvers.methods.cgr_plus.surrogate.pacing import Pacing, needs_focus
from solvers.methods.cgr_plus.surrogate.region import Region, Space
from solvers.methods.cgr_plus.thresholds import Check, Confirmable, Threshold

_MOST_VARIABLES, _MOST_LIMITS, _FEWEST_REPLICATIONS = 100, 32, 12
_RACING_BUDGET, _BEFORE_RACES = 4_000, 1_500
"""Replications for each variable: from which there are races, and what the opening then takes."""
_FEWEST_VARIABLES = 5
_EXPLORING, _CLOSING = 0.6, 0.7
"""How far through the rounds new descents end, and the close begins."""
_SURE = 0.9995
_THINNING = 2
"""A later design keeps one plan in this many: those furthest from where descents ended."""
_LATER_RADIUS, _SAME_VALLEY = 0.25, 0.2


class GuidedOpening:
    """Its generators yield after each batch."""

    def __init__(self, races: Races) -> None:
        self._races, self._sampler = races, races.pool.sampler
        problem = self._sampler.problem
        self._space, self._rng = Space(problem.domain, races.starts), self._sampler.rng("surrogate")
        self._best: Descent | None = None
        self._visited: list[Plan] = []
        self._batches, self._variables = 0, max(problem.domain.dimension, _FEWEST_VARIABLES)
        self._limits = tuple(
            replace(limit, share=limit.share or 0 < limit.bound < 1) for limit in problem.limits
        )

    @property
    def leaders(self) -> list[Plan]:
        """One for each threshold; none unless it has run."""
        return self._best.leaders if self._best else []

    def suits(self, setting: str) -> bool:
        """A built-in model's replications cost less than the thinking that would save them."""
        problem = self._sampler.problem
        wanted = setting == "always" or (setting == "automatic" and not problem.in_process)
        fits = problem.domain.dimension <= _MOST_VARIABLES and len(problem.limits) <= _MOST_LIMITS
        return wanted and fits and self._sampler.remaining >= _FEWEST_REPLICATIONS

    def leaves_enough_to_race(self) -> bool:
        """On small samples, races would only spoil a choice that rests on all plans."""
        budget = self._sampler.remaining + self._sampler.reserve
        return budget >= _RACING_BUDGET * self._variables

    def check(self, replications: int) -> Check:
        """The confirmation to expect, by what the outputs have shown."""
        if not self._batches:
            return Check(self._sampler.problem.limits, replications)
        return Check(self._limits, replications, int(needs_focus(self._limits, replications)))

    def run(self, alone: bool) -> Iterator[None]:
        """Spend all that confirmation leaves if `alone`, and otherwise a share of that."""
        sampler = self._sampler
        share = 1.0 if alone else min(_BEFORE_RACES * self._variables / sampler.remaining, 0.5)
        self._pacing = pacing = Pacing(sampler, self._limits, share)
        if not self._best:
            self._best = self._start(self._races.starts)
        yield
        yield from self._explore(self._best)
        while pacing.progress + pacing.short_descent < _EXPLORING:
            rival = self._start([])
            yield from self._explore(rival)
            self._best = self._play_off(self._best, rival)
        while pacing.progress < 1:
            self._step(self._best)
            yield

    def estimate(self, plan: Plan) -> Estimate:
        """On all of a leader's batches together."""
        assert self._best
        own = [seen.estimate for seen in self._best.observations if seen.estimate.plan == plan]
        counts = np.array([[e.count] for e in own])
        means = np.array([(e.cost, *e.excess) for e in own])
        spreads = np.array([(e.cost_sd, *e.excess_sd) for e in own])
        mean = means[0] + (counts * (means - means[0])).sum(axis=0) / (count := int(counts.sum()))
        squares = (counts * (means - mean) ** 2 + (counts - 1) * spreads**2).sum(axis=0)
        cost_sd, *excess_sd = np.sqrt(squares / max(count - 1, 1)).tolist()
        cost, *excess = mean.tolist()
        return Estimate(plan, count, cost, cost_sd, tuple(excess), tuple(excess_sd))

    def _start(self, guesses: list[Plan]) -> Descent:
        """From the best plan of a design."""
        domain, count = self._space.domain, self._pacing.design_size
        if not self._visited:
            design, radius = self._space.design(count, self._rng, diagonal=True), WIDEST
        else:
            design, radius = self._space.design(_THINNING * count, self._rng), _LATER_RADIUS
            design = design[np.argsort(-self._remoteness(design).round(6), kind="stable")[:count]]
        plans = [*guesses[:count], *(p for p in map(tuple, design.tolist()) if p in domain)]
        plans += [domain.random_plan(self._rng) for _ in range(count // 2 + 1 - len(plans))]
        batch = self._observe(list(dict.fromkeys(plans)), self._pacing.next_size(count))
        best = min((seen.estimate for seen in batch), key=self._thresholds()[0].rank)
        descent = Descent(self._sampler.problem, self._space, best.plan, radius)
        descent.learn(batch, self._thresholds(), late=False)
        return descent

    def _explore(self, descent: Descent) -> Iterator[None]:
        while not descent.has_settled and self._pacing.progress < _EXPLORING:
            self._step(descent)
            yield
            if self._visited and self._remoteness(np.array([descent.centre])) < _SAME_VALLEY:
                break
        self._visited.append(descent.centre)

    def _remoteness(self, plans: Plans) -> Floats:
        """The distance to the nearest end of an earlier descent, where each range counts as 1."""
        offsets = [Region(self._space, end, 1.0).offsets(plans) for end in self._visited]
        return np.asarray(np.linalg.norm(offsets, axis=2).min(axis=0))

    def _step(self, descent: Descent) -> None:
        pacing = self._pacing
        closing = pacing.progress >= _CLOSING
        plans = descent.choose(pacing.width, self._thresholds(), closing, self._rng)
        size = pacing.next_size(pacing.width)
        batch = self._observe(plans[: max(pacing.left // size, 1)], size)
        descent.learn(batch, self._thresholds(), closing)

    def _play_off(self, best: Descent, rival: Descent) -> Descent:
        """The one whose centre does better on the same random numbers takes all observations."""
        plans, width = list(dict.fromkeys([best.centre, rival.centre])), self._pacing.width
        batch = self._observe(plans, width // 2 * self._pacing.next_size(width))
        ranks = [self._thresholds()[0].rank(seen.estimate) for seen in batch]
        winner, loser = (rival, best) if ranks[-1] < ranks[0] else (best, rival)
        winner.observations = sorted(winner.observations + loser.observations + batch)
        return winner

    def _thresholds(self) -> list[Threshold]:
        """The cheapest of many plans tends to be flattered, so a last resort gets more room."""
        first, last = self._races.thresholds[:2], self._races.thresholds[2:]
        return first + [replace(t, chance=_SURE) for t in last if isinstance(t, Confirmable)]

    def _observe(self, plans: list[Plan], size: int) -> list[Observation]:
        """Each batch has random numbers of its own, so that their luck averages out."""
        self._batches += 1
        path = ("surrogate", self._batches)
        estimates = self._sampler.estimate(plans, path, size)
        outputs = np.hstack(self._sampler.observe(plans, path, size))
        self._sampler.release(path)
        self._limits = tuple(_as_seen(limit, outputs) for limit in self._limits)
        self._pacing.hold_back(self._limits)
        self._races.expect_confirmation(self.check(self._pacing.held_back))
        return [Observation(self._batches, estimate) for estimate in estimates]


def _as_seen(limit: Limit, outputs: Floats) -> Limit:
    """Confirmation treats an output that keeps between 0 and 1 as a share, declared or not."""
    values, whole = outputs[limit.output], 1 if limit.per is None else outputs[limit.per]
    keeps = np.all((values >= -1e-9) & (values <= whole * (1 + 1e-9)))
    return limit if keeps else replace(limit, share=False)
