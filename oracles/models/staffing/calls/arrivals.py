"""When the calls come: a history or a forecast, laid over the opening hours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import special

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.calls.callers import handle_factors
from oracles.models.staffing.kernels.draws import Slots
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.settings.limits import MOST_CALLS_A_DAY
from oracles.models.staffing.working_day import Day
from oracles.problem import Floats
from oracles.times_of_day import MINUTES_A_DAY

MINUTE = 60_000
"""In the kernel's unit of time."""
_MOST_PIECES = 6
_KINDS_OF_DAY = np.array([*np.linspace(0, 0.9, 13), 0.94, 0.97, 0.99, 1])
"""Quantiles that sort days by volume, finest among the busy days that do most of the waiting."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """One queue's slots that touch the opening hours, timed from opening.

    A forecast of one row is scaled by a gamma factor on the whole day. Several rows hold the
    forecast's error themselves.
    """

    day: Day
    slots: Slots
    variation: float

    @classmethod
    def of(cls, history: CallHistory, day: Day, day_variation: float = 0.0) -> "Arrivals":
        length = int(history.slot_minutes)
        clock = history.first_minute + length * np.arange(history.counts.shape[1], dtype=np.int64)
        slots = Slots(
            (clock - day.opens) % MINUTES_A_DAY * MINUTE,
            length * MINUTE,
            np.asarray(history.counts, dtype=np.float64),
            bool(history.forecast),
            handle_factors(history),
        )
        slots = _laid_over(slots, 0, day.minutes)
        if (most := slots.calls.sum(axis=1).max()) > MOST_CALLS_A_DAY:
            raise InputError(
                f"One day has {most:,.0f} calls; at most {MOST_CALLS_A_DAY:,} can be simulated."
            )
        varies = history.forecast and len(history.counts) == 1
        return cls(day, slots, day_variation if varies else 0.0)

    def with_handle_factors_of(self, other: "Arrivals") -> "Arrivals":
        factors = np.append(other.slots.handle_factors[:1], other.slots.handle_factors)
        if not len(factors):
            return self
        own = factors[np.searchsorted(other.slots.starts, self.slots.starts, side="right")]
        return replace(self, slots=self.slots._replace(handle_factors=own))

    def with_hours_around(self, before: int, after: int) -> Slots:
        """The day's own last minutes ahead of it and first ones behind, timed from their start."""
        if not (before or after):
            return self.slots
        slots = _laid_over(
            _chosen(self.slots, self.slots.starts >= 0), -before, MINUTES_A_DAY + after
        )
        return slots._replace(starts=slots.starts + before * MINUTE)

    def volume_factors(self, quantiles: Floats) -> Floats:
        if self.variation < 1e-6:
            return np.ones_like(quantiles)
        shape = self.variation**-2
        return np.asarray(special.gammaincinv(shape, quantiles) / shape)

    @property
    def day_totals(self) -> Floats:
        return self.calls_between(np.array([0, self.day.minutes]))[:, 0]

    @property
    def swing(self) -> float:
        """The standard deviation of a day's volume over its mean, beyond Poisson noise."""
        totals = self.day_totals
        variance = totals.var() - (0 if self.slots.poisson else totals.mean())
        return self.variation or math.sqrt(max(variance, 0)) / max(float(totals.mean()), 1e-9)

    def _shares_between(self, edges: Integers) -> Floats:
        starts, length = self.slots.starts[:, None], self.slots.length
        return np.diff(np.clip((edges * MINUTE - starts) / length, 0, 1), axis=1)

    def calls_between(self, edges: Integers) -> Floats:
        """Expected calls as [day, span], for edges in minutes since opening."""
        return np.asarray(self.slots.calls @ self._shares_between(edges))

    def handle_factors_between(self, edges: Integers) -> Floats:
        """How much longer than the mean the calls of each span take."""
        calls = self.slots.calls.mean(axis=0)[:, None] * self._shares_between(edges)
        extra = (self.slots.handle_factors - 1) @ calls
        return np.asarray(1 + extra / np.maximum(calls.sum(axis=0), 1e-100))

    def with_slot_edges(self, edges: Integers) -> Integers:
        """Finer edges, as an interval's calls may crowd into a part of it."""
        step = math.ceil(self.day.interval * MINUTE / self.slots.length / _MOST_PIECES)
        starts = self.slots.starts
        ends = np.append(starts[::step], starts[-1] + self.slots.length) // MINUTE
        return np.union1d(edges, np.clip(ends, edges[0], edges[-1])).astype(np.int64)

    def peak_calls(self, edges: Integers) -> Floats:
        """The calls in each span on its busiest day."""
        busiest = self.volume_factors(np.array([0.999]))
        return np.asarray(self.calls_between(edges).max(axis=0) * busiest)

    def kinds_of_day(self, edges: Integers) -> tuple[Floats, Floats]:
        """Poisson means as [kind, span], from quiet days to busy ones, and each kind's chance."""
        calls, chances = self.calls_between(edges), np.diff(_KINDS_OF_DAY)
        if self.variation:
            return self.volume_factors(_KINDS_OF_DAY[:-1] + chances / 2)[:, None] * calls, chances
        if len(calls) == 1:
            return calls, np.ones(1)
        ranks = np.arange(len(calls))[:, None]
        share_below = np.clip(_KINDS_OF_DAY * len(calls) - ranks, 0, 1) / len(calls)
        kinds = (np.diff(share_below) / chances).T @ np.sort(calls, axis=0)
        if self.slots.poisson:
            return kinds, chances
        # Counts already hold Poisson noise, which the formulas would add a second time.
        mean, variance = calls.mean(axis=0), calls.var(axis=0)
        swing = np.sqrt(np.maximum(variance - mean, 0) / np.maximum(variance, 1e-12))
        return mean + swing * (kinds - mean), chances

    def notes(self, history: CallHistory) -> Iterator[str]:
        rows = len(history.counts)
        if not history.forecast:
            which = f"one of the {rows:,} days" if rows > 1 else "the only day"
            yield f"Each simulated day replays {which} in the history."
        elif rows > 1:
            yield (
                f"Each simulated day takes one of {rows:,} equally likely forecasts, and calls "
                "come at random around it."
            )
        elif self.variation:
            yield (
                "Calls come at random around the forecast, and the whole day's volume varies with "
                f"a standard deviation of {self.variation:.0%}."
            )
        else:
            yield "Calls come at random around the forecast, which is taken to be right."
        each = rows if history.forecast else 1
        total, inside = float(history.counts.sum()) / each, float(self.day_totals.sum()) / each
        if total - inside >= 0.5:
            yield (
                f"Left out for falling outside the opening hours: {total - inside:,.0f} of "
                f"{total:,.0f} calls ({1 - inside / total:.1%})."
            )


def _chosen(slots: Slots, which: NDArray[np.bool_] | NDArray[np.intp]) -> Slots:
    calls, factors = np.ascontiguousarray(slots.calls[:, which]), slots.handle_factors[which]
    return slots._replace(starts=slots.starts[which], calls=calls, handle_factors=factors)


def _laid_over(slots: Slots, begin: int, end: int) -> Slots:
    """The slots of a day, repeated daily, as far as they touch these minutes."""
    starts = (slots.starts + MINUTES_A_DAY * MINUTE * np.arange(-2, 2)[:, None]).ravel()
    kept = np.flatnonzero((starts + slots.length > begin * MINUTE) & (starts < end * MINUTE))
    kept = kept[np.argsort(starts[kept], kind="stable")]
    return _chosen(slots, kept % len(slots.starts))._replace(starts=starts[kept])
