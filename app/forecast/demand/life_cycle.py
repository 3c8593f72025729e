"""Items that were launched during the history, no longer sell, or now sell differently."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from oracles.problem import Floats

Stage = Literal["selling", "new", "dead", "never sold"]

_PERIODS_IN_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_CLEAR_CHANGE, _LARGE_CHANGE = 3.0, 0.2


@dataclass(frozen=True)
class LifeCycle:
    """The periods before `launch` say nothing about demand. `last_sale` is −1 without any."""

    stage: Stage
    launch: int
    last_sale: int


def life_cycle(quantities: Floats, period: str, too_unlikely: float = 0.001) -> LifeCycle:
    """`quantities` has NaN for a blank. A silence that is `too_unlikely` by chance has a cause."""
    periods_in_year = year_length(period)
    sales, recorded = np.flatnonzero(quantities > 0), np.flatnonzero(~np.isnan(quantities))
    if not len(sales):
        return LifeCycle("never sold", 0, -1)
    first, last, end = int(sales[0]), int(sales[-1]), len(quantities)
    # Counted in recorded periods, so that days on which the shop was closed are no silence.
    places = np.searchsorted(recorded, sales)
    before, after = int(places[0]), len(recorded) - 1 - int(places[-1])
    longest_pause = int(np.diff(places).max(initial=1)) - 1

    def unlikely(silence: int, among: int) -> bool:
        """An item that has paused about as long before, as a seasonal one does, may do it again."""
        chance = _chance_of_silence(silence, len(sales), among)
        return silence > max(1.5 * longest_pause, 2) and chance < too_unlikely

    launched = unlikely(before, len(recorded) - before)
    blank_at_first = recorded[0] >= max(3, periods_in_year / 12)
    launch = first if launched else int(recorded[0])
    longest_blank = int(np.diff(recorded).max(initial=1)) - 1
    unrecorded = end - 1 - recorded[-1] >= max(3, min(periods_in_year, end) / 4, 2 * longest_blank)
    long_silence = after >= min(periods_in_year, max(end / 3, periods_in_year / 12))
    if unrecorded or (long_silence and unlikely(after, int(places[-1]) + 1 - before)):
        return LifeCycle("dead", launch, last)
    if after >= max(2 * periods_in_year, 1.5 * longest_pause):
        return LifeCycle("dead", launch, last)
    recent = end - launch <= max(periods_in_year, end / 3)
    return LifeCycle("new" if (launched or blank_at_first) and recent else "selling", launch, last)


def year_length(period: str) -> int:
    """In periods. Those of unknown length are treated like weeks."""
    return _PERIODS_IN_YEAR.get(period, 52)


def recent_change(quantities: Floats, period: str) -> tuple[int, float, float] | None:
    """If the latest periods are clearly unlike the rest: how many, their mean, and the rest's."""
    values = quantities[~np.isnan(quantities)]
    for count in sorted({min(len(values) // share, year_length(period)) for share in (3, 6, 12)}):
        if count >= 3:
            recent, before = values[-count:], values[:-count]
            change = abs(recent.mean() - before.mean())
            error = math.sqrt(max(recent.var(), before.var()) * (1 / count + 1 / len(before)))
            if change > max(_CLEAR_CHANGE * error, _LARGE_CHANGE * before.mean()):
                return count, float(recent.mean()), float(before.mean())
    return None


def _chance_of_silence(silence: int, selling: int, among: int) -> float:
    """Of so many periods in a row without a sale, when `selling` of `among` others had one."""
    idle = among - selling + 1
    logs = math.lgamma(idle + silence) - math.lgamma(idle)
    return math.exp(logs + math.lgamma(among + 2) - math.lgamma(among + 2 + silence))
