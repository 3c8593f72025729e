"""What the plans tried so far say about the cost and the limits within a trust region."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats, Limit, Plans, Problem
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.surrogate.process import GaussianProcess, Inputs, Sample
from solvers.methods.cgr_plus.surrogate.region import Region
from solvers.methods.cgr_plus.thresholds import Confirmable, Threshold

_USUAL_MOST, _MOST = 160, 240
"""Observations in a fit, whose work grows with their cube."""
_WINDOW = 2.5
_FIRST_STEPS, _STEPS = 12, 4
_DISTRUST = 0.1
"""Far up a cliff, a rough fit will do."""
_CAUTION = 0.5
"""Standard errors that are added to a cost, so that a leader is not merely lucky."""


class Observation(NamedTuple):
    batch: int
    estimate: Estimate


class Surrogate:
    """Holds a row for the cost and one for each excess, each on a scale that tames cliffs."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        rows = range(self._problem.objective.output is None, 1 + len(self._problem.limits))
        self._processes = {row: GaussianProcess(self._problem.domain.dimension) for row in rows}
        self._steps = _FIRST_STEPS
        self._spreads = np.zeros(len(self._problem.limits))

    def fit(self, region: Region, observations: list[Observation], scales: Sequence[float]) -> None:
        """`scales` says what counts as a large miss on each limit."""
        self.region = region
        batches, estimates = zip(*_nearby(region, observations), strict=True)
        self.plans: list[Plan] = [e.plan for e in estimates]
        plans, counts = np.array(self.plans), np.array([e.count for e in estimates])
        raw = np.array([(e.cost, *e.excess) for e in estimates]).T
        least = np.array([0.0, *_least_spreads(self._problem.limits, estimates)])
        self._spreads = np.maximum(self._spreads, least[1:])
        self._choose_scales(raw, counts, scales)
        same_plan = (plans[:, None] == plans).all(axis=2) * 1.0
        sample = Sample(
            Inputs.of(region, plans), same_plan, np.equal.outer(batches, batches) / counts
        )
        values = _tamed((raw - self._zeros[:, None]) / self._units[:, None])
        self.means, self.errors = values.copy(), np.zeros(values.shape)
        for row, process in self._processes.items():
            noise = least[row] / self._units[row] / np.sqrt(counts)
            errors = np.hypot(noise, _DISTRUST * np.maximum(values[row] - 1, 0))
            process.fit(sample, values[row], errors, self._steps)
            self.means[row], self.errors[row] = process.fitted()
        self._steps = _STEPS
        self._spreads = np.maximum(self._spreads_near_limits(raw[1:], estimates, counts), least[1:])

    def best(self, threshold: Threshold) -> tuple[Plan, bool]:
        """The cheapest plan tried that passes, or else the nearest; and whether it passes."""
        misses = np.maximum(self.means[1:] - self.ceilings(threshold, self.errors[1:]), 0).sum(0)
        costs = self.means[0] + _CAUTION * self.errors[0]
        place = np.lexsort((self.means[1:].sum(0).round(4), costs.round(6), misses.round(4)))[0]
        return self.plans[place], not misses[place].round(4)

    def ceilings(self, threshold: Threshold, errors: Floats) -> Floats:
        """[limit, plan]: the largest mean that passes, given the standard errors of the means."""
        if not isinstance(threshold, Confirmable):
            return np.zeros(errors.shape)
        rooms = np.array(list(map(threshold.interval, threshold.limits, self._spreads)))
        units, size = self._units[1:, None], threshold.check_size
        luck = np.hypot(self._spreads[:, None] / units / math.sqrt(size), errors)
        return np.asarray(_tamed(-rooms[:, None] / units) - threshold.luck * luck)

    def draws(self, boldness: Floats, rng: np.random.Generator) -> Callable[[Plans], Floats]:
        """Guesses at the truth, as a function from plans to [row, plan, draw]."""
        draws = [process.draws(boldness, rng) for process in self._processes.values()]

        def evaluate(plans: Plans) -> Floats:
            inputs = Inputs.of(self.region, plans)
            rows = [draw(inputs) for draw in draws]
            if 0 not in self._processes:
                known = map(self._problem.known_objective, map(tuple, plans.tolist()))
                costs = self._problem.objective.sign * np.array(list(known)) / self._units[0]
                rows.insert(0, np.repeat(costs[:, None], len(boldness), axis=1))
            return np.array(rows)

        return evaluate

    def tells_apart(self, plans: list[Plan], count: int) -> bool:
        """Whether these plans differ by more than the noise of `count` replications."""
        places = [place for place, plan in enumerate(self.plans) if plan in plans]
        return len(places) < 2 or any(
            self.means[row, places].std() > process.unshared_noise / math.sqrt(count) + 1e-9
            for row, process in self._processes.items()
        )

    def _spreads_near_limits(
        self, excess: Floats, seen: Sequence[Estimate], counts: Plans
    ) -> Floats:
        """One replication's standard deviation on each limit, among the plans nearest to it."""
        means = self.means[1:]
        fitted = np.where(np.abs(means) > 1, np.sign(means) * np.exp(np.abs(means) - 1), means)
        squares = np.array([e.excess_sd for e in seen]).T ** 2 * (counts - 1)
        squares += counts * (excess - fitted * self._units[1:, None]) ** 2
        near = np.argsort(np.abs(means).round(4), axis=1, kind="stable")[:, : len(counts) // 3 + 1]
        variances: Floats = np.take_along_axis(squares, near, 1).sum(1) / counts[near].sum(1)
        return np.sqrt(variances)

    def _choose_scales(self, raw: Floats, counts: Plans, scales: Sequence[float]) -> None:
        """A scale is straight where the search will end, or else averaging noise would bias it."""
        self._zeros = np.zeros(len(raw))
        self._zeros[0] = np.median(raw[0, (np.array(self.plans) == self.region.centre).all(axis=1)])
        usual = 3 * np.quantile(np.abs(raw - self._zeros[:, None]), 0.4, axis=1)
        limits = zip(self._problem.limits, scales, usual[1:], strict=True)
        units = np.array([usual[0], *(scale if lim.bound else own for lim, scale, own in limits)])
        units[1:] = np.maximum(units[1:], 3 * self._spreads / math.sqrt(np.median(counts)))
        self._units = np.where(units > 0, units, np.maximum(np.ptp(raw, axis=1), 1e-9))


def _tamed(values: Floats) -> Floats:
    """Straight between −1 and 1, and logarithmic beyond."""
    beyond: Floats = np.sign(values) * np.log(np.maximum(np.abs(values), 1))
    return np.clip(values, -1, 1) + beyond


def _least_spreads(limits: Sequence[Limit], seen: Sequence[Estimate]) -> Iterator[float]:
    """A yes-or-no output is noisy, though a few replications of each plan may well hide that."""
    counts = np.array([e.count for e in seen])
    for row, limit in enumerate(limits):
        levels = limit.bound + limit.sign * np.array([e.excess[row] for e in seen])
        variances = np.array([e.excess_sd[row] for e in seen]) ** 2 * (counts - 1) / counts
        is_yes_or_no = 0 < limit.bound < 1 and np.allclose(variances, levels * (1 - levels))
        yield math.sqrt(limit.bound * (1 - limit.bound) / 4) if is_yes_or_no else 0.0


def _nearby(region: Region, observations: list[Observation]) -> list[Observation]:
    """The centre's, the latest in and around the region, and the nearest if those are few."""
    offsets = np.abs(region.offsets(np.array([o.estimate.plan for o in observations])))
    distances = np.maximum(offsets.max(axis=1), _WINDOW) * offsets.any(axis=1)
    fewest = 20 + 6 * len(region.centre)
    count = max(min(int((distances <= _WINDOW).sum()), _USUAL_MOST), min(fewest, _MOST))
    order = np.lexsort((-np.arange(len(distances)), distances))
    return [observations[place] for place in np.sort(order[:count])]
