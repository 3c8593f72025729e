"""Adds, drops and moves one person at a time, where shifts or a day's target link intervals."""

import math
from collections.abc import Sequence

import numpy as np

from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.response import Pilot, Response, score, value_of
from oracles.models.staffing.targets import SERVICE_LEVEL, Target
from oracles.problem import Floats

_MOST_CHANGES = 400
_MOST_MOVES = 1_500


class PersonByPerson:
    def __init__(
        self, workforce: Workforce, pilot: Pilot, response: Response, targets: Sequence[Target]
    ) -> None:
        self._workforce, self._response, self._series_shares = workforce, response, pilot.shares
        self._shares = pilot.shares[pilot.series_of_target]
        weights = np.zeros((*response.weights.shape, len(targets)))
        self._worst = np.full(response.weights.shape, np.inf)
        for place, (target, series) in enumerate(zip(targets, pilot.series_of_target, strict=True)):
            when = slice(None) if target.interval is None else target.interval
            weights[when, series, place] = response.weights[when, series]
            if target.interval is None and target.measure == SERVICE_LEVEL:
                self._worst[:, series] = score(
                    1 - target.bound / 2, True
                )  # Give up on no interval.
        weights = weights.reshape(-1, len(targets))
        self._worst[response.weights == 0] = np.inf
        self._judged = weights.any(axis=0)
        self._weights = weights / np.maximum(weights.sum(axis=0), 1e-100)
        self._spans = np.maximum((weights > 0).sum(axis=0), 1)
        self._swaps = np.array(workforce.swaps, dtype=np.int64).reshape(-1, 2)

    def _interval_scores(self, plans: Integers) -> Floats:
        """As [plan, interval, series]."""
        agents = self._workforce.layout.by_interval(self._workforce.on_duty(plans))
        return self._response.at(agents.transpose(2, 0, 1)).swapaxes(0, 1)

    def _of_targets(self, scores: Floats) -> Floats:
        values = value_of(scores, self._series_shares).reshape(len(scores), -1)
        return score(values @ self._weights, self._shares)

    def scores(self, plan: Integers) -> Floats:
        """What the response predicts for each target."""
        return np.asarray(self._of_targets(self._interval_scores(plan[None]))[0])

    def improved(self, plan: Integers, goals: Floats, most_swaps: int) -> Integers:
        """Make up any shortfall at the least cost, then drop whoever does least for the money.

        When neither is possible, move someone to a team or a time that is cheaper or eases targets.
        """
        goals = np.where(self._judged, goals, np.inf) + 1e-9
        worst = np.maximum(self._worst, self._interval_scores(plan[None])[0]) + 1e-9
        one = np.eye(len(plan), dtype=np.int64)
        for_an_agent = math.ceil(1 / (1 - self._workforce.settings.shrinkage))
        adds = np.concatenate([people * one for people in range(1, for_an_agent + 1)])
        missed = self._judge(plan[None], goals, worst)[0][0] > 0
        for _ in range(_MOST_CHANGES):
            changed = self._best(plan, adds if missed else -one[plan > 0], goals, worst)
            if changed is None and (missed or most_swaps):
                givers, takers = self._swaps[plan[self._swaps[:, 0]] > 0][:_MOST_MOVES].T
                changed = self._best(plan, one[takers] - one[givers], goals, worst)
                most_swaps = max(most_swaps - 1, 0)
            if changed is None:
                break
            plan, missed = changed
        return plan

    def _judge(self, plans: Integers, goals: Floats, worst: Floats) -> tuple[Floats, Floats]:
        """By how much each plan misses its goals, and how much of them it uses up."""
        scores = self._interval_scores(plans)
        excess = self._of_targets(scores) - goals
        misses = np.maximum(excess, 0) @ self._spans + np.maximum(scores - worst, 0).sum(
            axis=(1, 2)
        )
        return misses, np.exp(np.minimum(excess, 0)) @ self._spans

    def _best(
        self, plan: Integers, changes: Integers, goals: Floats, worst: Floats
    ) -> tuple[Integers, bool] | None:
        """The plan after the best of the changes, and whether it misses; None if none helps."""
        plans = plan + changes
        plans = np.concatenate([[plan], plans[self._workforce.allows(plans)]])
        misses, strain = self._judge(plans, goals, worst)
        extra = (plans - plan) @ self._workforce.costs / self._workforce.costs.min()
        harm = strain - strain[0]
        if misses[0]:
            useful = misses < misses[0] - min(1e-3, misses[0] / 2)
            prices = (misses - misses[0]) / np.maximum(extra, 0.1)
        else:
            useful = (misses == 0) & ((extra < -1e-9) | ((extra < 1e-9) & (harm < -1e-2)))
            prices = harm / np.maximum(-extra, 0.1)
        if not useful.any():
            return None
        best = np.where(useful, prices, np.inf).argmin()
        return plans[best], bool(misses[best])
