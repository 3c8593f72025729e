"""When the calls come: a history or a forecast, laid over the opening hours."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.kernel import Integers, Slots
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.working_day import Day, minutes_until
from oracles.problem import Floats
from oracles.streams import Block
from oracles.times_of_day import MINUTES_A_DAY, minute_of

MINUTE = 60_000
"""In the kernel's unit of time."""
MOST_CALLS_A_DAY = 2_000_000
_MOST_PIECES = 6
_KINDS_OF_DAY = np.array([*np.linspace(0, 0.9, 13), 0.94, 0.97, 0.99, 1])
"""Quantiles that sort days by volume, finest among the busy days that do most of the waiting."""


def working_day(settings: StaffingSettings, history: CallHistory) -> Day:
    """The opening hours. An end that is left out is the nearest that takes in all calls."""
    used = np.flatnonzero(history.counts.any(axis=0))
    if not len(used):
        raise InputError("The table of calls has no calls in it.")
    interval = settings.interval_minutes
    first = history.first_minute + int(used[0]) * history.slot_minutes
    last = history.first_minute + (int(used[-1]) + 1) * history.slot_minutes
    if settings.opens:
        opens = minute_of(settings.opens)
    elif settings.closes:
        opens = first - (first - minute_of(settings.closes)) % interval
    else:
        opens = first - first % math.gcd(interval, 60)
    closes = minute_of(settings.closes) if settings.closes else last
    count = min(math.ceil(minutes_until(opens, closes) / interval), MINUTES_A_DAY // interval)
    return Day(opens % MINUTES_A_DAY, interval, count)


@dataclass(frozen=True, eq=False)
class Traffic:
    """The slots that touch the opening hours. A forecast's day is scaled by a gamma factor."""

    day: Day
    slots: Slots
    variation: float

    @classmethod
    def of(cls, settings: StaffingSettings, history: CallHistory) -> "Traffic":
        day, length = working_day(settings, history), history.slot_minutes
        clock = history.first_minute + length * np.arange(history.counts.shape[1])
        today = (clock - day.opens) % MINUTES_A_DAY
        starts = np.concatenate([today - MINUTES_A_DAY, today])  # A slot may straddle the opening.
        kept = np.flatnonzero((starts + length > 0) & (starts < day.minutes))
        kept = kept[np.argsort(starts[kept], kind="stable")]
        calls = np.ascontiguousarray(history.counts[:, kept % len(clock)], dtype=np.float64)
        if not calls.any():
            raise InputError(f"No calls fall within the opening hours, {day.hours_text}.")
        if (most := calls.sum(axis=1).max()) > MOST_CALLS_A_DAY:
            raise InputError(
                f"One day has {most:,.0f} calls; at most {MOST_CALLS_A_DAY:,} can be simulated."
            )
        forecast = bool(history.forecast)
        slots = Slots(starts[kept].astype(np.int64) * MINUTE, int(length) * MINUTE, calls, forecast)
        return cls(day, slots, settings.day_variation if forecast else 0.0)

    def pick_days(self, block: Block) -> tuple[Integers, Floats]:
        """For each replication, its day of the history and the factor on its volume.

        Which day it is causes most of the noise, so quiet and busy days take turns evenly.
        """
        uniform = block.spread_uniforms()
        by_volume = np.argsort(self.slots.calls.sum(axis=1), kind="stable")
        return by_volume[(uniform * len(by_volume)).astype(np.int64)], self._factors(uniform)

    def _factors(self, quantiles: Floats) -> Floats:
        if self.variation < 1e-6:
            return np.ones_like(quantiles)
        shape = self.variation**-2
        return np.asarray(special.gammaincinv(shape, quantiles) / shape)

    def calls_between(self, edges: Integers) -> Floats:
        """Expected calls as [day, span], for edges in minutes since opening."""
        starts, length = self.slots.starts[:, None], self.slots.length
        share_before = np.clip((edges * MINUTE - starts) / length, 0, 1)
        return np.asarray(self.slots.calls @ np.diff(share_before, axis=1))

    def with_slot_edges(self, edges: Integers) -> Integers:
        """Finer edges, as an interval's calls may crowd into a part of it."""
        step = math.ceil(self.day.interval * MINUTE / self.slots.length / _MOST_PIECES)
        starts = self.slots.starts
        ends = np.append(starts[::step], starts[-1] + self.slots.length) // MINUTE
        return np.union1d(edges, np.clip(ends, edges[0], edges[-1])).astype(np.int64)

    def peak_calls(self, edges: Integers) -> Floats:
        """The calls in each span on its busiest day."""
        return np.asarray(self.calls_between(edges).max(axis=0) * self._factors(np.array([0.999])))

    def kinds_of_day(self, edges: Integers) -> tuple[Floats, Floats]:
        """Poisson means as [kind, span], from quiet days to busy ones, and each kind's chance."""
        calls, chances = self.calls_between(edges), np.diff(_KINDS_OF_DAY)
        if self.variation:
            return self._factors(_KINDS_OF_DAY[:-1] + chances / 2)[:, None] * calls, chances
        if len(calls) == 1:
            return calls, np.ones(1)
        ranks = np.arange(len(calls))[:, None]
        share_below = np.clip(_KINDS_OF_DAY * len(calls) - ranks, 0, 1) / len(calls)
        kinds = (np.diff(share_below) / chances).T @ np.sort(calls, axis=0)
        # Counts already hold Poisson noise, which the formulas would add a second time.
        mean, variance = calls.mean(axis=0), calls.var(axis=0)
        swing = np.sqrt(np.maximum(variance - mean, 0) / np.maximum(variance, 1e-12))
        return mean + swing * (kinds - mean), chances

    def notes(self, history: CallHistory) -> list[str]:
        day, days = self.day, len(history.counts)
        inside = float(self.calls_between(np.array([0, day.minutes])).sum())
        notes = [
            f"The day runs from {day.hours_text}, in {day.count} intervals of {day.interval} "
            f"minutes, with {inside / days:,.0f} calls on average. It starts with nobody waiting."
        ]
        if not history.forecast:
            which = f"one of the {days:,} days" if days > 1 else "the only day"
            notes.append(f"Each simulated day replays {which} in the history.")
        elif self.variation:
            notes.append(
                "Calls come at random around the forecast, and the whole day's volume varies with "
                f"a standard deviation of {self.variation:.0%}."
            )
        else:
            notes.append("Calls come at random around the forecast, which is taken to be right.")
        total = float(history.counts.sum())
        if total - inside >= 0.5:
            notes.append(
                f"Left out for falling outside the opening hours: {total - inside:,.0f} of "
                f"{total:,.0f} calls ({1 - inside / total:.1%})."
            )
        return notes
