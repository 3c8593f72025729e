"""NE (Algorithm 2): sample a plan's neighbours until one is significantly better."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from oracles.domain import Plan
from oracles.problem import Floats
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.r_spline.sample_path import SamplePathProblem
from solvers.sampling.running_mean import RunningMean, replication_costs

_UNSEEN_WEIGHT = 0.5
"""p₀: the chance, before any look, that a neighbour is better."""
_LEAST_SHARE = 0.001
"""μ*: a neighbour with less than this part of an even share is sampled next."""
_BATCH_SHARE = 0.25
"""A batch is at least this part of the mean sample, so a long test takes ever fewer steps."""
LARGEST_BATCH = 2**14


class Better(NamedTuple):
    """X̃_k, and the sample size M_k that showed it to be better."""

    plan: Plan
    size: int


class NeighbourTest:
    """The test at one centre, a batch at a time. At a local minimum it may never end.

    λ_k is the problem's size at the start. Only a plan's first `kept` replications stay on the
    problem's path. Later ones are added to running sums and forgotten.
    """

    def __init__(
        self, problem: SamplePathProblem, centre: Plan, significance: float, batch: int, kept: float
    ) -> None:
        self.problem = problem
        self._centre = centre
        self._least = problem.size
        self._significance = significance
        self._batch = batch
        self._kept = kept
        self._plans: list[Plan] = []
        self._pairs: list[range] = []
        """For each neighbour, the places of itself and of its opposite, if that is allowed."""
        for axis in range(len(centre)):
            near = [p for p in problem.domain.adjacent(centre, axis) if p in problem.domain]
            # A choice has no opposite, so it is sampled alone.
            for pair in [[p] for p in near] if axis in problem.domain.unordered else [near]:
                self._pairs += [range(len(self._plans), len(self._plans) + len(pair))] * len(pair)
                self._plans += pair
        self._cost = RunningMean()
        self._gains = [RunningMean() for _ in self._plans]
        self._counts = np.zeros(len(self._plans), dtype=np.int64)
        self._weights = np.zeros(len(self._plans))
        self._promising: set[int] = set()
        self._total = 0

    def step(self, rng: np.random.Generator) -> Better | None:
        """Steps 4 to 18: one more batch at a neighbour W⁺ and its opposite W⁻."""
        if not self._plans:
            self._sample([], self._cost.count, self._cost.count)
            return None
        pair = self._pairs[self._choose(rng)]
        plans, done = [self._plans[i] for i in pair], self._gains[pair[0]].count
        gains = self._sample(plans, done, self._total // len(self._plans))
        for i, gain in zip(pair, gains, strict=True):
            self._counts[i] = self._gains[i].add(gain).count
            self._total += len(gain)
        if winners := [i for i in pair if self._judge(i)]:
            best = max(winners, key=lambda i: (self._gains[i].score, self._gains[i].mean))
            return Better(self._plans[best], self._gains[best].count)
        return None

    def estimate(self) -> Estimate:
        """The centre, on all of its replications."""
        if not self.problem.deltas:
            return self._cost.estimate(self._centre)
        return self._estimate(self._centre, max(self._cost.count, self._least))

    def _choose(self, rng: np.random.Generator) -> int:
        """Steps 5 to 9: a neglected neighbour, or a draw from μ_k of equations (7) and (8)."""
        counts = self._counts
        few = np.flatnonzero(counts <= _LEAST_SHARE * self._total / len(counts))
        unseen = few
        if len(few):
            unseen, neglected = few[counts[few] == 0], few[counts[few] > 0]
            if len(neglected):
                return int(neglected[int(rng.random() * len(neglected))])
        unseen_weight = _UNSEEN_WEIGHT * len(unseen)
        if unseen_weight and rng.random() * (len(self._promising) + unseen_weight) <= unseen_weight:
            return int(unseen[int(rng.random() * len(unseen))])
        reach = self._weights.cumsum()
        if reach[-1] == 0:
            return int(rng.random() * len(counts))
        return int(reach.searchsorted((1 - rng.random()) * reach[-1]))

    def _sample(self, plans: list[Plan], done: int, typical: int) -> list[Floats]:
        """Steps 11 to 15: the centre's cost less each plan's, on the batch after `done`."""
        size = min(max(self._batch, math.ceil(_BATCH_SHARE * typical)), LARGEST_BATCH)
        sampler, everyone = self.problem.sampler, [self._centre, *plans]
        if done < self._kept:
            end = int(min(done + size, self._kept))
            outputs = self.problem.outputs(everyone, end)
            centre, *others = replication_costs(sampler.problem, everyone, outputs, done)
            self._cost.add(centre[self._cost.count - done :])
        else:
            path = (*self.problem.path, self._cost.count)
            outputs = sampler.observe(everyone, path, size)
            sampler.release(path)
            centre, *others = replication_costs(sampler.problem, everyone, outputs)
            self._cost.add(centre)
        return [centre - other for other in others]

    def _judge(self, i: int) -> bool:
        """Update a neighbour's weight in μ_k, and say whether it meets (5a) and (5b)."""
        gain, allowed = self._gains[i], True
        score = gain.score
        self._weights[i] = stdtr(gain.count, score)
        if deltas := self.problem.deltas:
            estimate = self._estimate(self._plans[i], gain.count)
            allowed = relaxation.passes(estimate, deltas)
            self._weights[i] *= relaxation.chances(estimate, deltas).psi
        if gain.mean <= 0 or not allowed:
            self._promising.discard(i)
            return False
        self._promising.add(i)
        return gain.count >= self._least and stdtr(gain.count - 1, -score) <= self._significance

    def _estimate(self, plan: Plan, count: int) -> Estimate:
        self.problem.size = count
        return self.problem.estimate(plan)
