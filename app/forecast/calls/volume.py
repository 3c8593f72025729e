"""Forecasts a day's total calls, by methods that are weighted by their record on the history.

Each method is a structural time series of the logarithm: a drifting level, perhaps a damped trend,
a swing that fades in days, an effect for each weekday, and the calendar's effects. A Kalman filter
reads the history once, in order, so its state on any day has seen nothing of the days after.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.forecast.calls.effects import ALWAYS, FINE_YEAR, MONTH, YEAR, Effect
from app.forecast.calls.freak_days import Screening, freak_limit, logarithm
from app.forecast.days import Days, Floats, Mask, weekdays

_LEVEL, _SLOPE, _SWING = range(3)
_WEEKDAYS = slice(3, 10)
_DAMPING = 0.997
_SLOPE_DEVIATION = 0.002
"""Growth in a day: 0.002 doubles the calls in a year."""
_LEVEL_DRIFTS = (0.04, 0.15, 0.4)
"""A day's drift in the level, in standard deviations of an ordinary day. So is the next."""
_WEEKDAY_DRIFT = 0.03
_SWING_MEMORIES = (0.4, 0.8)
_SWING_SHARE = 0.6
_LARGEST_SURPRISE = 2.5
"""In standard deviations. A day further out than this moves the state as if it were this far."""
_STEADY_SURPRISE = 1.5
"""Three weeks in a row this far out on one side mean that a weekday has changed."""
_JUDGED_DAYS = 365
_DAYS_TO_AN_OBSERVATION = 3
"""Errors on neighbouring days are alike, so each counts as only part of one."""


@dataclass(frozen=True)
class Method:
    level_drift: float
    swing_memory: float
    trend: bool
    groups: frozenset[str]


class Volume:
    """`span` runs from the history's first day to the last to forecast. Only `learn` days count."""

    def __init__(
        self,
        span: Days,
        days: Days,
        totals: Floats,
        screening: Screening,
        learn: Mask,
        effects: Sequence[Effect],
    ) -> None:
        self._first, self._spread = int(span[0]), screening.spread
        self._days, self._totals = days[learn], totals[learn]
        self.methods = _methods({effect.group for effect in effects})
        self._memories = np.array([method.swing_memory for method in self.methods])
        self._design = np.column_stack(
            [np.tile([1.0, 0, 1], (len(span), 1)), np.eye(7)[weekdays(span)]]
            + [effect.values for effect in effects]
        )
        noise = screening.spreads[weekdays(days)] ** 2 - _SWING_SHARE * self._spread**2
        noise += 1 / (screening.usual + 0.5)
        self._states = self._filter(effects, noise[learn], screening.change[learn])
        self.weights = np.full(len(self.methods), 1 / len(self.methods))

    def forecast(self, days: Days, ahead: int) -> Floats:
        """The median calls on each day, from what was known `ahead` days before it."""
        return np.asarray(np.exp(self._logarithms(days, ahead) @ self.weights))

    def can_judge(self, days: Days, ahead: int) -> Mask:
        """Whether each day's weekday had been seen twice by then."""
        second = np.full(7, np.iinfo(np.int64).max)
        for weekday in range(7):
            for day in self._days[weekdays(self._days) == weekday][1:2]:
                second[weekday] = day
        return np.asarray(days - ahead >= second[weekdays(days)])

    def choose(self, distances: Sequence[int]) -> None:
        """Weight the methods by their errors at these distances ahead."""
        losses, count = [], 0
        for ahead in distances:
            judged = self.can_judge(self._days, ahead) & (
                self._days > self._days[-1] - _JUDGED_DAYS
            )
            if judged.any():
                totals = self._totals[judged]
                errors = self._logarithms(self._days[judged], ahead) - logarithm(totals)[:, None]
                limit = freak_limit(self._spread, totals)[:, None]
                losses.append(np.average(np.minimum(np.abs(errors), limit), 0, totals + 1))
                count = max(count, len(totals))
        if losses:
            loss = np.mean(losses, axis=0) + 1e-9
            likelihood = (loss.min() / loss) ** (count / _DAYS_TO_AN_OBSERVATION)
            self.weights = likelihood / likelihood.sum()

    def _logarithms(self, days: Days, ahead: int) -> Floats:
        """As [day, method]."""
        states = self._states[np.clip(days - ahead - self._first, 0, len(self._states) - 1)]
        values = np.einsum("dms,ds->dm", states, self._design[days - self._first])
        values += states[..., _SLOPE] * (1 - _DAMPING**ahead) / (1 - _DAMPING)
        return np.asarray(values + states[..., _SWING] * (self._memories**ahead - 1))

    def _filter(self, effects: Sequence[Effect], noise: Floats, change: Mask) -> Floats:
        """The state after each day, as [day, method, part]."""
        state, variances, drift, decay = self._beliefs(effects)
        parts = np.arange(state.shape[1])
        covariance = variances[:, :, None] * np.eye(len(parts))
        decays = decay[:, :, None] * decay[:, None, :]
        observed = {day: i for i, day in enumerate((self._days - self._first).tolist())}
        logs, states, surprises = logarithm(self._totals), [], np.zeros((7, 3))
        for day in range(max(observed) + 1):
            state[:, _LEVEL] += state[:, _SLOPE]
            covariance[:, _LEVEL] += covariance[:, _SLOPE]
            covariance[:, :, _LEVEL] += covariance[:, :, _SLOPE]
            state *= decay
            covariance *= decays
            covariance[:, parts, parts] += drift
            if (i := observed.get(day)) is not None:
                row, recent = self._design[day], surprises[day % 7]
                recent[:] = *recent[1:], _surprise(state, covariance, row, logs[i], noise[i]).mean()
                steady = max(recent.min(), -recent.max()) > _STEADY_SURPRISE
                # The week after a change may still be settling, so it too starts afresh.
                if steady or change[i] or change[observed.get(day - 7, i)]:
                    covariance[:, _WEEKDAYS, _WEEKDAYS] += np.diag(row[_WEEKDAYS])
                    recent[:] = 0
                _update(state, covariance, row, logs[i], noise[i])
            states.append(state.copy())
        return np.array(states)

    def _beliefs(self, effects: Sequence[Effect]) -> tuple[Floats, Floats, Floats, Floats]:
        """As [method, part]: the first state and its variance, and a day's drift and decay."""
        spread, swing = self._spread, self._spread * _SWING_SHARE**0.5
        level = float(np.median(logarithm(self._totals[:14])))
        first = [level, 0, 0, *[0] * 7, *(effect.mean for effect in effects)]
        deviations, drifts, decays = [], [], []
        for method in self.methods:
            memory, slope = method.swing_memory, _SLOPE_DEVIATION * method.trend
            allowed = [effect.deviation * (effect.group in method.groups) for effect in effects]
            deviations.append([1, slope, swing, *[2] * 7, *allowed])
            fading = [slope * (1 - _DAMPING**2) ** 0.5, swing * (1 - memory**2) ** 0.5]
            weekly = [spread * _WEEKDAY_DRIFT] * 7
            drifts.append([spread * method.level_drift, *fading, *weekly, *[0] * len(effects)])
            decays.append([1, _DAMPING, memory, *[1] * (7 + len(effects))])
        state = np.tile(np.array(first, dtype=float), (len(self.methods), 1))
        return state, np.square(deviations), np.square(drifts), np.array(decays)


def _surprise(state: Floats, covariance: Floats, row: Floats, value: float, noise: float) -> Floats:
    """By method, in standard deviations."""
    return np.asarray((value - state @ row) / np.sqrt(covariance @ row @ row + noise))


def _update(state: Floats, covariance: Floats, row: Floats, value: float, noise: float) -> None:
    shared = covariance @ row
    error, variance = value - state @ row, shared @ row + noise
    variance *= np.maximum(np.abs(error) / np.sqrt(variance) / _LARGEST_SURPRISE, 1)
    gain = shared / variance[:, None]
    state += gain * error[:, None]
    covariance -= gain[:, :, None] * shared[:, None, :]


def _methods(offered: set[str]) -> list[Method]:
    seasons = [some for some in (set(), {YEAR}, {YEAR, FINE_YEAR}) if some <= offered]
    choices = itertools.product(
        _LEVEL_DRIFTS, _SWING_MEMORIES, (False, True), (set(), {MONTH}), seasons
    )
    return [
        Method(drift, memory, trend, frozenset({ALWAYS, *month, *season}))
        for drift, memory, trend, month, season in choices
    ]
