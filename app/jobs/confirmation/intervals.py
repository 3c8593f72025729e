"""Confidence intervals that hold for rare events too.

Student's interval trusts a sample to have shown its tails, which a rare event belies. So each end
is also worked out with one more replication that went as badly as it could, and the wider wins.
For a share this follows Gaffke's bound through a beta distribution with the same two moments; for
yes-or-no outcomes it is exactly the interval of Clopper and Pearson.
"""

import math

import numpy as np
from scipy.special import bdtr, betaincinv, stdtrit

from oracles.problem import Floats, Limit
from oracles.views import Interval
from solvers.sampling.stratification import INDEPENDENT, Order, remaining_spread

_FEWEST_IDLE = 30
"""Replications without a single call or sale before we believe that there are none."""


def student_interval(mean: float, spread: float, count: int, tail: float) -> Interval:
    """`spread` is one replication's standard deviation, and `tail` the risk at each end."""
    reach = -stdtrit(count - 1, tail) * spread / math.sqrt(count) if count > 1 else math.inf
    return Interval(mean, mean - float(reach), mean + float(reach))


def limit_interval(
    limit: Limit, outputs: Floats, tail: float, order: Order = INDEPENDENT
) -> Interval:
    """The interval for the quantity that a limit is on, from [output, replication]."""
    tops = outputs[limit.output]
    bottoms = np.ones_like(tops) if limit.per is None else outputs[limit.per]
    if not bottoms.sum() and (total := float(tops.sum())):
        # Waiting with nobody served is at least as bad as if one had been.
        return Interval(total, *sorted((total, math.copysign(math.inf, total))))
    if not bottoms.sum():
        return _idle_interval(limit, len(tops))
    tops = _as_if_independent(tops, bottoms, order)
    value, spread = _ratio(tops, bottoms)

    if limit.share or (0 < limit.bound < 1 and np.all((tops >= 0) & (tops <= bottoms))):
        plain, weight = student_interval(value, spread, len(tops), tail), _weight(bottoms)
        low = _share_end(np.append(tops, 0.0), np.append(bottoms, weight), tail)
        high = _share_end(np.append(tops, weight), np.append(bottoms, weight), 1 - tail)
        return Interval(value, max(min(low, plain.low), 0.0), min(max(high, plain.high), 1.0))

    unseen = 0.0 if spread else max(abs(limit.bound - value), 1.0)
    return _skewed_interval(tops, bottoms, tail, unseen)


def mean_interval(values: Floats, tail: float) -> Interval:
    return _skewed_interval(values, np.ones_like(values), tail, 0.0)


def _as_if_independent(tops: Floats, bottoms: Floats, order: Order) -> Floats:
    """Stratified replications, drawn in towards their mean until they overstate no noise."""
    value, spread = _ratio(tops, bottoms) if len(order) else (0.0, 0.0)
    if not spread:
        return tops
    residuals = tops - value * bottoms
    kept = remaining_spread(residuals / bottoms.mean(), order, spread) / spread
    return tops - (1 - kept) * residuals


def quantile_interval(values: Floats, share: float, tail: float) -> Interval:
    """Between two order statistics, as the count below a true quantile is binomial in any law."""
    count = len(values)
    ranked = np.concatenate([[-math.inf], np.sort(values), [math.inf]])
    at_most = bdtr(np.arange(count + 1), count, share)
    low, high = np.searchsorted(at_most, tail, "right"), np.searchsorted(at_most, 1 - tail) + 1
    middle = max(math.ceil(round(share * count, 9)), 1)
    return Interval(*ranked[[middle, int(low), int(high)]].tolist())


def _skewed_interval(tops: Floats, bottoms: Floats, tail: float, unseen: float) -> Interval:
    """The worst replication seen stands in for the worst possible, unless `unseen` is given."""
    value, spread = _ratio(tops, bottoms)
    plain, weight = student_interval(value, spread, len(tops), tail), _weight(bottoms)
    residuals, ends = tops - value * bottoms, []
    if not spread and not unseen:
        return plain
    for worst in (
        (-unseen * weight, unseen * weight) if unseen else (residuals.min(), residuals.max())
    ):
        extended = np.append(tops, value * weight + worst), np.append(bottoms, weight)
        ends.append(student_interval(*_ratio(*extended), len(tops) + 1, tail))
    return Interval(value, min(ends[0].low, plain.low), max(ends[1].high, plain.high))


def _weight(bottoms: Floats) -> float:
    """The size of the replication that a typical call or sale falls in."""
    return float(np.square(bottoms).sum() / bottoms.sum())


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
