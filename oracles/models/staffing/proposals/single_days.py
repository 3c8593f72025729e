"""Steers towards a share of days on target, through the average of all days.

The logarithm of a day's share of late calls is about normal. So for more days to reach their
target, the average must move by the days' spread times the change in their normal score.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from oracles.models.staffing.calls.queues import QueueModel
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.targets import DAYS_ON_TARGET, Target, day_target
from oracles.problem import Floats

_score = NormalDist().inv_cdf


class AverageTargets:
    """`targets` are the study's, with a target on the average for each share of days."""

    def __init__(
        self, settings: StaffingSettings, queues: Sequence[QueueModel], targets: Sequence[Target]
    ) -> None:
        self.targets, self._shares = list(targets), {}
        for place, target in enumerate(targets):
            if target.measure == DAYS_ON_TARGET and (own := day_target(settings, target.queue)):
                spread = _spread(queues if target.queue is None else [queues[target.queue]], own)
                allowance = own.allowance * math.exp(-0.6 * spread * max(_score(target.bound), 0))
                bound = 1 - allowance if own.measure.more_is_better else allowance
                self.targets[place] = replace(own, bound=bound)
                self._shares[place] = target.allowance, spread

    def shortfall(self, of_study: Floats) -> Floats:
        shortfall = of_study.copy()
        for place, (allowed, spread) in self._shares.items():
            missed = min(max(allowed + of_study[place], allowed / 20), 1 - (1 - allowed) / 50)
            change = math.expm1(spread * (_score(missed) - _score(allowed)))
            shortfall[place] = self.targets[place].allowance * change
        return shortfall


def _spread(queues: Sequence[QueueModel], target: Target) -> float:
    """Roughly: from swings in volume, which count in square roots of the load, and from luck."""
    calls = np.array([queue.arrivals.day_totals.mean() for queue in queues]) + 1e-9
    handle = float(np.average([queue.work_seconds for queue in queues], weights=calls))
    swing = float(np.average([queue.arrivals.swing for queue in queues], weights=calls))
    handles_a_day = 60 * queues[0].arrivals.day.minutes / handle
    swings = calls.sum() / handles_a_day * swing**2
    luck = 6 / handles_a_day + 1 / (1 + calls.sum() * min(target.allowance, 0.2))
    return math.sqrt((2 * swings + luck) / (1 + swings))
