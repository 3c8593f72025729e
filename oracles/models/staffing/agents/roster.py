"""From one team's heads to agents on duty and cost, and back.

A period is a stretch of one interval in which no shift or break begins or ends. Without shifts,
periods are the intervals, and each has a variable of its own.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.errors import InputError
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.settings import Shift, StaffingSettings
from oracles.models.staffing.working_day import Day
from oracles.problem import Floats
from oracles.times_of_day import MINUTES_A_DAY

_ROUNDING = 1e-9
_SWAP_PARTNERS = 6


class Roster(ABC):
    """`presence` is [variable, period], and `edges` are the periods' ends in minutes open."""

    edges: Integers
    presence: Integers
    paid_hours: Floats
    paid_by_interval: Floats
    """A variable's paid hours, shared among the intervals by its time on the phones in each."""
    costs: Floats
    domain: Domain
    shifts: tuple[Shift, ...] = ()

    def __init__(self, settings: StaffingSettings, day: Day, team: str) -> None:
        self.day, self.team = day, team
        self._attendance = 1 - settings.shrinkage
        self._fewest, self._most = settings.min_heads, settings.max_heads

    @cached_property
    def interval_of_period(self) -> Integers:
        return np.searchsorted(self.day.edges, self.edges[1:]).astype(np.int64) - 1

    @cached_property
    def lows(self) -> Integers:
        return np.array(self.domain.lows, dtype=np.int64)

    @cached_property
    def highs(self) -> Integers:
        return np.array(self.domain.highs, dtype=np.int64)

    @cached_property
    def most_on_duty(self) -> Integers:
        return self._after_shrinkage(np.clip(self.scheduled(self.highs), 0, self._most))

    def scheduled(self, plans: ArrayLike) -> Integers:
        """People in each period, for one plan or for rows of plans."""
        return np.asarray(plans, dtype=np.int64) @ self.presence

    def on_duty(self, plans: ArrayLike) -> Integers:
        return self._after_shrinkage(self.scheduled(plans))

    def _after_shrinkage(self, heads: Integers) -> Integers:
        return (heads * self._attendance + _ROUNDING).astype(np.int64)

    def heads_for(self, on_duty: Integers) -> Integers:
        return np.asarray(np.ceil(on_duty / self._attendance - _ROUNDING), dtype=np.int64)

    def allows(self, plans: Integers) -> NDArray[np.bool_]:
        """Which rows lie in the domain."""
        heads = self.scheduled(plans)
        in_range = ((plans >= self.lows) & (plans <= self.highs)).all(axis=1)
        return np.asarray(
            in_range & (heads == np.clip(heads, self._fewest, self._most)).all(axis=1)
        )

    def by_interval(self, by_period: Integers) -> Floats:
        """Time averages along the last axis."""
        firsts = np.searchsorted(self.edges, self.day.edges[:-1])
        minutes = np.add.reduceat(by_period * np.diff(self.edges), firsts, axis=-1)
        return np.asarray(minutes / self.day.lengths)

    def spans(self, periods: NDArray[np.bool_]) -> str:
        """The chosen periods in words, such as "from 07:00 to 08:00 or from 12:00 to 12:30"."""
        ends = self.edges[np.diff(periods, prepend=False, append=False)].reshape(-1, 2).tolist()
        return " or ".join(f"from {self.day.time(a)} to {self.day.time(b)}" for a, b in ends)

    @abstractmethod
    def fit_ranges(self, ample: Integers) -> None:
        """Set the domain, wide enough to put `ample` agents on duty in each period."""

    @abstractmethod
    def cover(self, required: Integers) -> Integers:
        """The cheapest allowed plan with the required agents on duty, or as near as is allowed."""

    @abstractmethod
    def swaps(self) -> Iterator[tuple[int, int]]:
        """Pairs of variables between which it makes sense to move one person."""


def _heads(name: str, low: int, ample: int, *caps: int | None) -> Variable:
    """No setting takes a range below nobody, or above what is ample."""
    high = min([ample, *(cap for cap in caps if cap is not None)])
    return Variable(name, low, high, natural_low=not low, natural_high=high == ample)


class IntervalRoster(Roster):
    def __init__(self, settings: StaffingSettings, day: Day, team: str = "") -> None:
        super().__init__(settings, day, team)
        self.edges = np.array(day.edges, dtype=np.int64)
        self.presence = np.eye(day.count, dtype=np.int64)
        self.paid_hours = np.diff(self.edges) / 60
        self.costs = settings.wage * self.paid_hours
        self.paid_by_interval = np.diag(self.paid_hours)

    def scheduled(self, plans: ArrayLike) -> Integers:
        return np.asarray(plans, dtype=np.int64)

    def fit_ranges(self, ample: Integers) -> None:
        highs = np.maximum(self.heads_for(ample), self._fewest + 1).tolist()
        self.domain = Domain(
            tuple(
                _heads(f"{self.team or 'Agents'} {label}", self._fewest, high, self._most)
                for label, high in zip(self.day.labels, highs, strict=True)
            )
        )

    def cover(self, required: Integers) -> Integers:
        return np.clip(self.heads_for(required), self.lows, self.highs)

    def swaps(self) -> Iterator[tuple[int, int]]:
        for interval in range(self.day.count - 1):
            yield interval, interval + 1
            yield interval + 1, interval


class ShiftRoster(Roster):
    def __init__(self, settings: StaffingSettings, day: Day, team: str = "") -> None:
        super().__init__(settings, day, team)
        self.shifts = settings.shifts
        working = np.zeros((len(self.shifts), MINUTES_A_DAY), dtype=np.int64)
        for row, shift in zip(working, self.shifts, strict=True):
            row[(np.array(shift.working_minutes()) - day.opens) % MINUTES_A_DAY] = 1
            if not row[: day.minutes].any():
                raise InputError(
                    f'Shift "{shift.label}" lies outside the opening hours, {day.hours_text}.'
                )
        changes = 1 + np.flatnonzero(np.diff(working[:, : day.minutes]).any(axis=0))
        self.edges = np.union1d(changes, day.edges).astype(np.int64)
        self.presence = np.ascontiguousarray(working[:, self.edges[:-1]])
        whole = np.array([shift.minutes for shift in self.shifts])
        self.paid_hours = (whole if settings.paid_breaks else working.sum(axis=1)) / 60
        self.costs = self.paid_hours * [shift.wage or settings.wage for shift in self.shifts]
        minutes = self.by_interval(self.presence) * day.lengths
        self.paid_by_interval = minutes * (self.paid_hours / minutes.sum(axis=1))[:, None]

    def fit_ranges(self, ample: Integers) -> None:
        enough = (self.presence * np.maximum(self.heads_for(ample), self._fewest)).max(axis=1)
        variables = []
        for shift, high in zip(self.shifts, enough.tolist(), strict=True):
            low = shift.min_heads
            in_all = None if self._most is None else max(self._most, low + 1)
            name = f"{self.team} {shift.label}".strip()
            variables.append(_heads(name, low, max(high, low + 1), in_all, shift.max_heads))
        self.domain = Domain(tuple(variables), tuple(self._head_counts()))
        self._check_head_counts()

    @property
    def _of_team(self) -> str:
        return f' of team "{self.team}"' if self.team else ""

    def _head_counts(self) -> Iterator[LinearConstraint]:
        crews, firsts = np.unique(self.presence.T, axis=0, return_index=True)
        for crew, period in zip(crews.tolist(), firsts.tolist(), strict=True):
            when = (
                f"people{self._of_team} are scheduled at {self.day.time(int(self.edges[period]))}"
            )
            if self._fewest:
                words = f"at least {self._fewest} {when}"
                yield LinearConstraint(words, tuple(crew), low=self._fewest)
            if self._most is not None:
                words = f"at most {self._most} {when}"
                yield LinearConstraint(words, tuple(crew), high=self._most)

    def _check_head_counts(self) -> None:
        if not self.domain.linear:
            return
        fewest, most = self.scheduled(self.lows), self.scheduled(self.highs)
        for start, low, high in zip(self.edges.tolist(), fewest, most, strict=False):
            when = f"At {self.day.time(start)} the shifts"
            if high < self._fewest:
                raise InputError(
                    f"{when} allow {high} people{self._of_team}, but min_heads is {self._fewest}."
                )
            if self._most is not None and low > self._most:
                raise InputError(
                    f"{when} need {low} people{self._of_team}, but max_heads is {self._most}."
                )
        self.cover(np.zeros_like(fewest))

    def cover(self, required: Integers) -> Integers:
        from oracles.models.staffing.agents.covering import cheapest_cover

        wanted = self.heads_for(np.minimum(required, self.most_on_duty))
        heads, ranges = (self._fewest, self._most), (self.lows, self.highs)
        return cheapest_cover(self.costs, self.presence, wanted, heads, ranges)

    def swaps(self) -> Iterator[tuple[int, int]]:
        """Each shift, with the few whose hours differ least from its own."""
        minutes = self.presence * np.diff(self.edges)
        for giver, own in enumerate(minutes):
            alike = np.argsort(np.abs(minutes - own).sum(axis=1), kind="stable").tolist()
            yield from ((giver, taker) for taker in alike[: _SWAP_PARTNERS + 1] if taker != giver)
