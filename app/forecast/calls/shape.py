"""Forecasts how a day's calls are spread over its hours, from recent days that are like it."""

import itertools

import numpy as np

from app.forecast.days import Days, Floats, weekdays

_BLOCK_MINUTES = 30
_HALF_LIVES = (14, 42, 126)
_OTHER_WEEKDAYS = (0.01, 0.08, 0.3, 1.0)
"""The weight of a day that is another weekday."""
_LIKE_VOLUME = 0.5
"""In logarithms. A quiet Sunday says little about the shape of a busy Monday."""
_MOST_DAYS, _JUDGED_DAYS = 450, 90
_CALLS_THAT_WOULD_SHOW = 5


class Shape:
    """Works in blocks of about half an hour, as finer slots are mostly noise on a single day."""

    def __init__(self, days: Days, counts: Floats, first_minute: int, slot_minutes: int) -> None:
        self._days, counts = days[-_MOST_DAYS:], counts[-_MOST_DAYS:]
        minutes = first_minute + slot_minutes * np.arange(counts.shape[1])
        self.block_of_slot = np.unique(minutes // _BLOCK_MINUTES, return_inverse=True)[1]
        blocks = self.in_blocks(counts)
        self._totals = blocks.sum(axis=1)
        self._shares = blocks / np.maximum(self._totals, 1e-9)[:, None]
        # Counts are pulled towards an even split of their block, but an unused slot stays so.
        pooled = counts.sum(axis=0)
        pooled = pooled + 10 * (pooled > 0)
        self._within = pooled / np.maximum(self.in_blocks(pooled), 1e-9)[self.block_of_slot]
        self._method = (_HALF_LIVES[1], _OTHER_WEEKDAYS[2])

    def in_blocks(self, counts: Floats) -> Floats:
        starts = np.flatnonzero(np.diff(self.block_of_slot, prepend=-1))
        return np.add.reduceat(counts, starts, axis=-1)

    def in_slots(self, blocks: Floats) -> Floats:
        return np.asarray(blocks[..., self.block_of_slot] * self._within)

    def choose(self, ahead: int) -> None:
        """Take the memory, and the weight of other weekdays, that have been the most accurate."""
        judged = np.flatnonzero(self._days - ahead >= self._days[0] + 7)[-_JUDGED_DAYS:]
        totals = self._totals[judged]

        def error(method: tuple[int, float]) -> float:
            shares = self._blend(self._days[judged], totals, ahead, method)
            return float(totals @ ((np.sqrt(shares) - np.sqrt(self._shares[judged])) ** 2).sum(1))

        if len(judged) >= 5:
            self._method = min(itertools.product(_HALF_LIVES, _OTHER_WEEKDAYS), key=error)

    def forecast(self, days: Days, totals: Floats, ahead: int) -> Floats:
        """Shares as [day, block], for days of about these totals, as known `ahead` days before."""
        shares = self._blend(days, totals, ahead, self._method)
        # A weekday with shorter hours must not borrow calls for the hours when it is closed.
        age = days[:, None] - ahead - self._days
        same = (weekdays(days)[:, None] == weekdays(self._days)) & (age >= 0)
        latest = np.where(same, age, np.inf).min(axis=1, keepdims=True)
        same = 1.0 * (same & (age < latest + 56))
        silent = same @ self._shares == 0
        due = (same @ self._totals)[:, None] * _as_shares((age >= 0) @ self._shares)
        closed = silent & (due >= _CALLS_THAT_WOULD_SHOW)
        for step in (1, -1):
            end = np.logical_and.accumulate(silent[:, ::step], axis=1)[:, ::step]
            closed |= end & ((due * end).sum(axis=1, keepdims=True) >= _CALLS_THAT_WOULD_SHOW)
        return _as_shares(np.where(closed, 0, shares))

    def _blend(self, days: Days, totals: Floats, ahead: int, method: tuple[int, float]) -> Floats:
        half_life, others = method
        age = days[:, None] - ahead - self._days
        apart = np.log((totals[:, None] + 5) / (self._totals + 5)) / _LIKE_VOLUME
        weights = (age >= 0) * 0.5 ** (np.maximum(age, 0) / half_life)
        weights *= np.where(weekdays(days)[:, None] == weekdays(self._days), 1, others)
        weights *= np.exp(-(apart**2) / 2) + 1e-6
        return _as_shares(weights @ self._shares)


def _as_shares(values: Floats) -> Floats:
    sums = values.sum(axis=1, keepdims=True)
    return np.asarray(values / np.where(sums > 0, sums, 1))
