"""A race among all of an item's plans, for a slow mover that has only a few hundred.

A general solver spends most of its time finding its way about, which here is not needed. All plans
start on the same few replications. Those that clearly miss a target, or clearly cost more than one
that clearly meets them, drop out, and the rest get four times as many.
"""

import math
from itertools import pairwise

import numpy as np

from app.jobs.confirmation.assessment import judged
from app.results.result import Assessment
from app.study.tables import RunSettings
from oracles.domain import Plan
from oracles.problem import Floats, Plans, Problem
from oracles.streams import Block, stream_key
from solvers.sampling.reserve import tail_risk

_LARGEST_RANGE, _MOST_PLANS = 12_000, 2_000
_ROUNDS = (16, 64, 256, 1_024, 4_096, 12_288)
_ENOUGH_FOR_COSTS = 1_024
_CLEAR = 3.0
_SAVING_THAT_MATTERS = 0.003
_CHECK = (1_024, 24_576)
_SECOND_LOOK = 8
"""How many times as long a second check is, which a finalist gets if the first cannot tell."""
_SAVING_FOR_A_SECOND_LOOK = 0.02
_CHECK_ROOM = 5.5
"""The standard errors by which a finalist should clear its targets in the check."""


class Race:
    """After `run`, the attributes hold what a solver's result would."""

    def __init__(self, problem: Problem, settings: RunSettings) -> None:
        self._problem, self._settings = problem, settings
        self.replications = 0
        self.best: Assessment | None = None
        self.recommended: Assessment | None = None
        self.textbook: Assessment | None = None

    def run(self) -> bool:
        """False if the item has too many plans for a race, or none could be confirmed."""
        domain = self._problem.domain
        lows, highs = np.array(domain.lows, dtype=int), np.array(domain.highs, dtype=int)
        if math.prod((highs - lows + 1).tolist()) > _LARGEST_RANGE:
            return False
        grid = np.mgrid[lows[0] : highs[0] + 1, lows[1] : highs[1] + 1].reshape(2, -1).T
        plans = grid[grid[:, 0] <= grid[:, 1]].astype(np.int64)
        distances = np.square(plans - self._problem.starting_plans()[0]).sum(axis=1)
        self._confirm(self._finalists(plans[np.argsort(distances, kind="stable")[:_MOST_PLANS]]))
        return self.recommended is not None

    def _finalists(self, plans: Plans) -> dict[Plan, list[int]]:
        outputs = np.empty((len(plans), self._problem.output_count, 0))
        for count in _ROUNDS:
            more = count - outputs.shape[2]
            if self.replications + len(plans) * more > self._settings.most_replications // 2:
                break
            fresh = self._simulate(plans, "race", outputs.shape[2], more)
            outputs = np.concatenate([outputs, fresh], axis=2)
            costs, scores = outputs[:, 0].mean(axis=1), self._scores(outputs)
            spare = _cheapest(costs, scores, 2 * _CLEAR)
            # A short sample sees too few shortages, so what looks safe in it often is not.
            safe = _cheapest(costs, scores, _CLEAR) if count >= _ROUNDS[2] else spare
            errors = (outputs[:, 0] - outputs[safe, 0]).std(axis=1) / math.sqrt(count)
            keep = (scores < _CLEAR) & (costs - _CLEAR * errors <= costs[safe])
            if count >= _ENOUGH_FOR_COSTS:
                keep &= costs - errors < costs[safe] * (1 - _SAVING_THAT_MATTERS)
            keep[safe] = True
            is_settled = keep.sum() == 1 and count >= _ROUNDS[2]
            keep[spare] = True
            plans, outputs, costs, scores = (a[keep] for a in (plans, outputs, costs, scores))
            if is_settled:
                break
        return _checks(plans, costs, scores, outputs.shape[2])

    def _scores(self, outputs: Floats) -> Floats:
        """For each plan, the standard errors by which it misses its hardest target."""
        scores = np.full(len(outputs), -np.inf)
        for limit in self._problem.limits:
            per = 1.0 if limit.per is None else outputs[:, limit.per]
            excess = limit.sign * (outputs[:, limit.output] - limit.bound * per)
            means, spreads = excess.mean(axis=1), excess.std(axis=1)
            # A plan that has seen no shortage yet is no surer than one that is near the limit.
            spreads = np.maximum(spreads, spreads[np.abs(means).argmin()]) + 1e-12
            scores = np.maximum(scores, means / spreads * math.sqrt(outputs.shape[2]))
        return scores

    def _confirm(self, finalists: dict[Plan, list[int]]) -> None:
        """On replications that the race never saw, in numbers that were fixed before them."""
        tail = tail_risk(self._settings.confidence, sum(map(len, finalists.values())))
        for plan, (first, *later) in finalists.items():
            found = self._judged(plan, first, tail)
            for length in later:
                spare = self._settings.most_replications - self.replications - 2 * _CHECK[1]
                if found.verdict == "too-close" and spare > first:
                    found = self._judged(plan, min(length, spare), tail, f"confirm {plan}")
            self.best = self.best or (found if found.verdict != "fails" else None)
            if found.verdict == "meets":
                self.recommended = found
                break
        for plan in self._problem.baselines().values():
            is_ours = self.recommended and self.recommended.plan == plan
            self.textbook = self.recommended if is_ours else self._judged(plan, _CHECK[0], tail)

    def _judged(self, plan: Plan, count: int, tail: float, purpose: str = "confirm") -> Assessment:
        outputs = self._simulate(np.array([plan]), purpose, 0, count)[0]
        return judged(plan, self._problem.describe(plan), self._problem.limits, outputs, tail)

    def _simulate(self, plans: Plans, purpose: str, first: int, count: int) -> Floats:
        self.replications += len(plans) * count
        block = Block(stream_key(self._settings.seed, purpose), first, count)
        return self._problem.simulate(plans, block)


def _checks(plans: Plans, costs: Floats, scores: Floats, count: int) -> dict[Plan, list[int]]:
    """From the cheapest plan that may be confirmed to a sure one, with their checks' lengths."""
    hopeful = min(_CLEAR * math.sqrt(count / _CHECK[1]), _CLEAR)
    rows = [_cheapest(costs, scores, room) for room in (0.0, hopeful, _CLEAR, 2 * _CLEAR)]
    rows = list(dict.fromkeys(rows))
    worth = {a for a, b in pairwise(rows) if costs[a] < costs[b] * (1 - _SAVING_FOR_A_SECOND_LOOK)}
    sizes = np.clip(count * (_CHECK_ROOM / np.minimum(scores, -1e-3)) ** 2, *_CHECK).astype(int)
    checks = {}
    for row in rows:
        plan, size = tuple(plans[row].tolist()), int(sizes[row])
        if row in worth:
            checks[plan] = [size, size * _SECOND_LOOK]
        elif scores[row] <= -hopeful or row == rows[-1]:
            checks[plan] = [size]
    return checks


def _cheapest(costs: Floats, scores: Floats, room: float) -> int:
    """Of the plans that clear their targets by `room` standard errors; if none does, the safest."""
    return int(np.where(scores <= max(-room, scores.min()), costs, np.inf).argmin())
