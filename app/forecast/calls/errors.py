"""Turns the errors of past forecasts into factors on a new one.

Past calls differ from their forecast by its error and by Poisson noise. The simulation adds
Poisson noise of its own, so the errors are shrunk until only the variance beyond it is left.
"""

from statistics import NormalDist

import numpy as np

from app.forecast.days import Floats

_ASSUMED_FUTURES = 40
_WIDEST_SHAPE_ERROR = 2.0


def error_factors(actual: Floats, forecast: Floats) -> tuple[Floats, Floats]:
    """From calls as [day, block]: a factor on each day's total, and one on each of its blocks."""
    totals, expected = actual.sum(axis=1), np.maximum(forecast.sum(axis=1), 1e-9)
    of_day = 1 + _beyond_poisson(totals[:, None], expected[:, None], np.inf)[:, 0]
    given_total = forecast * (totals / expected)[:, None]
    of_block = 1 + _beyond_poisson(actual, given_total, _WIDEST_SHAPE_ERROR)
    return np.maximum(of_day, 0.05), np.maximum(of_block, 0.05)


def _beyond_poisson(actual: Floats, expected: Floats, widest: float) -> Floats:
    """Relative errors with a mean of 0 in each column. A bias is kept, as so much more spread."""
    usable = expected >= 0.5
    scale = np.where(usable, expected, np.inf)
    errors = np.minimum((actual - expected) / scale, widest)
    days = np.maximum(usable.sum(axis=0), 1)
    excess = np.maximum((errors**2 - 1 / scale).sum(axis=0) / days, 0)
    centred = usable * (errors - errors.sum(axis=0) / days)
    variance = np.maximum((centred**2).mean(axis=0), 1e-12)
    return np.asarray(centred * np.minimum(np.sqrt(excess / variance), 2))


def assumed_factors(deviation: float) -> Floats:
    """Evenly spaced quantiles of a lognormal factor, for a history too short to show its errors."""
    shares = (np.arange(_ASSUMED_FUTURES) + 0.5) / _ASSUMED_FUTURES
    factors = np.exp([NormalDist(0, deviation).inv_cdf(share) for share in shares])
    return np.asarray(factors / factors.mean())


def widened(factors: Floats, deviation: float) -> Floats:
    """The same factors in the same order, with this much more deviation in their logarithm."""
    if deviation == 0:
        return factors
    logs = np.log(factors)
    if logs.std() < 1e-6:
        logs = np.linspace(-1e-6, 1e-6, len(logs))
    wider = np.exp(logs * np.hypot(1, deviation / logs.std()))
    return np.asarray(wider / wider.mean())
