"""Confidence intervals that hold for rare events too.

Student's interval trusts a sample to have shown its tails, which a rare event belies. So each end
is also worked out with one more replication that went as badly as it could, and the wider wins.
For a share this follows Gaffke's bound through a beta distribution with the same two moments; for
yes-or-no outcomes it is exactly the interval of Clopper and Pearson.
"""

import math

import numpy as np
from scipy.special import betaincinv, stdtrit

from oracles.problem import Floats, Limit
from oracles.views import Interval

_FEWEST_IDLE = 30
"""Replications without a single call or sale before we believe that there are none."""


def student_interval(mean: float, spread: float, count: int, tail: float) -> Interval:
    """`spread` is one replication's standard deviation, and `tail` the risk at each end."""
    reach = -stdtrit(count - 1, tail) * spread / math.sqrt(count) if count > 1 else math.inf
    return Interval(mean, mean - float(reach), mean + float(reach))


def limit_interval(limit: Limit, outputs: Floats, tail: float) -> Interval:
    """The interval for the quantity that a limit is on, from [output, replication]."""
    tops = outputs[limit.output]
    bottoms = np.ones_like(tops) if limit.per is None else outputs[limit.per]
    if not bottoms.sum():
        return _idle_interval(limit, len(tops))
    value, spread = _ratio(tops, bottoms)
    plain = student_interval(value, spread, len(tops), tail)
    weight = float(bottoms @ bottoms / bottoms.sum())

    if limit.share or (0 < limit.bound < 1 and np.all((tops >= 0) & (tops <= bottoms))):
        low = _share_end(np.append(tops, 0.0), np.append(bottoms, weight), tail)
        high = _share_end(np.append(tops, weight), np.append(bottoms, weight), 1 - tail)
        return Interval(value, max(min(low, plain.low), 0.0), min(max(high, plain.high), 1.0))

    residuals = tops - value * bottoms
    unseen = max(abs(limit.bound - value), 1.0) * weight
    ends = []
    for worst in (residuals.min(), residuals.max()) if spread else (-unseen, unseen):
        extended = np.append(tops, value * weight + worst), np.append(bottoms, weight)
        ends.append(student_interval(*_ratio(*extended), len(tops) + 1, tail))
    return Interval(value, min(ends[0].low, plain.low), max(ends[1].high, plain.high))


def _ratio(tops: Floats, bottoms: Floats) -> tuple[float, float]:
    """A ratio of means, and the standard deviation of one replication's pull on it."""
    value = float(tops.sum() / bottoms.sum())
    pulls = (tops - value * bottoms) / bottoms.mean()
    return value, float(pulls.std(ddof=1)) if np.ptp(pulls) > 1e-12 * abs(value) else 0.0


def _share_end(tops: Floats, bottoms: Floats, probability: float) -> float:
    mean, spread = _ratio(tops, bottoms)
    count = len(tops)
    variance = spread**2 * (count - 1) / count / (count + 1)
    if not variance or not 0 < mean < 1:
        return mean
    size = max(mean * (1 - mean) / variance - 1, 1e-3)
    return float(betaincinv(mean * size, (1 - mean) * size, probability))


def _idle_interval(limit: Limit, count: int) -> Interval:
    """A ratio with nothing to divide by, such as service when nobody calls, meets its target."""
    value = min(0.0, limit.bound) if limit.sense == "<=" else max(1.0, limit.bound)
    if count >= _FEWEST_IDLE:
        return Interval(value, value, value)
    return Interval(value, *((0.0, 1.0) if limit.share else (-math.inf, math.inf)))
