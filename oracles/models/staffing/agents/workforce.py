"""All teams together. A plan is the first team's heads, then the second's, and so on."""

import itertools
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from oracles.domain import Domain, LinearConstraint
from oracles.errors import InputError
from oracles.models.staffing.agents.roster import IntervalRoster, Roster, ShiftRoster
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.settings import Shift, StaffingSettings, Team
from oracles.models.staffing.settings.shifts import shifts_on_offer
from oracles.models.staffing.working_day import Day
from oracles.problem import Floats


class Workforce:
    """Every team has the same shifts or intervals, and so the same periods as `layout`.

    The study's limits on heads, and a shift's, hold for all teams together.
    """

    domain: Domain

    def __init__(self, settings: StaffingSettings, day: Day) -> None:
        self.settings, self.day, self.teams = settings, day, settings.all_teams
        self.shifts = shifts_on_offer(settings.shifts, settings.shift_rules, day)
        self.rosters = tuple(self._roster(team) for team in self.teams)
        self.layout = self.rosters[0]
        self.costs = np.concatenate([roster.costs for roster in self.rosters])
        self.paid_hours = np.concatenate([roster.paid_hours for roster in self.rosters])
        self.wages = np.array([team.wage or settings.wage for team in self.teams])
        self.speeds = np.array(
            [
                [team.speed_on(queue) * (queue in team.serves) for queue in settings.queue_names]
                for team in self.teams
            ]
        )
        """As [team, queue], and 0 where the team lacks the skill."""

    def _roster(self, team: Team) -> Roster:
        study, alone = self.settings, len(self.teams) == 1
        caps = [cap for cap in (team.max_heads, study.max_heads) if cap is not None]
        own = {
            "wage": team.wage or study.wage,
            "min_heads": max(team.min_heads, study.min_heads if alone else 0),
            "max_heads": min(caps, default=None),
            "shifts": tuple(self._shift_for(team, shift) for shift in self.shifts),
        }
        kind = ShiftRoster if self.shifts else IntervalRoster
        return kind(study.model_copy(update=own), self.day, team.name)

    def _shift_for(self, team: Team, shift: Shift) -> Shift:
        """A team's premium over the study's wage also applies to a shift's own wage."""
        premium = (team.wage or self.settings.wage) / self.settings.wage
        least = shift.min_heads if len(self.teams) == 1 else 0
        wage = shift.wage and shift.wage * premium
        return shift.model_copy(update={"wage": wage, "min_heads": least})

    def fit_ranges(self, ample: Floats) -> None:
        """Set the domain, wide enough for any team to put `ample` [queue, period] on duty."""
        for roster, speeds in zip(self.rosters, self.speeds, strict=True):
            needed = (ample[speeds > 0] / speeds[speeds > 0, None]).sum(axis=0)
            least = self.settings.min_heads if len(self.teams) > 1 else 0
            roster.fit_ranges(np.maximum(np.ceil(needed), least).astype(np.int64))
        variables = tuple(v for roster in self.rosters for v in roster.domain.variables)
        self.domain = Domain(variables, (*self._teams_rules(), *self._shared_rules()))
        if len(self.teams) > 1:
            self.nearest(self.lows)

    def _teams_rules(self) -> Iterator[LinearConstraint]:
        for own, roster in zip(np.eye(len(self.teams)), self.rosters, strict=True):
            for rule in roster.domain.linear:
                weights = tuple(np.kron(own, rule.weights).tolist())
                yield LinearConstraint(rule.name, weights, rule.low, rule.high)

    def _shared_rules(self) -> Iterator[LinearConstraint]:
        if len(self.teams) == 1:
            return
        crews, firsts = np.unique(self.layout.presence.T, axis=0, return_index=True)
        for crew, period in zip(crews, firsts, strict=True):
            when = f"at {self.day.time(int(self.layout.edges[period]))}"
            yield from self._between(self.settings.min_heads, self.settings.max_heads, crew, when)
        for own, shift in zip(np.eye(len(self.shifts)), self.shifts, strict=True):
            yield from self._between(shift.min_heads, shift.max_heads, own, f"on {shift.label}")

    def _between(
        self, fewest: int, most: int | None, own: ArrayLike, where: str
    ) -> Iterator[LinearConstraint]:
        weights = tuple(np.tile(own, len(self.teams)).tolist())
        if fewest:
            yield LinearConstraint(f"at least {fewest} people work {where}", weights, low=fewest)
        if most is not None:
            yield LinearConstraint(f"at most {most} people work {where}", weights, high=most)

    @cached_property
    def lows(self) -> Integers:
        return np.array(self.domain.lows, dtype=np.int64)

    @cached_property
    def highs(self) -> Integers:
        return np.array(self.domain.highs, dtype=np.int64)

    @cached_property
    def most_on_duty(self) -> Integers:
        """As [team, period], each team on its own."""
        return np.array([roster.most_on_duty for roster in self.rosters])

    @cached_property
    def rules(self) -> tuple[Floats, Floats, Floats]:
        """The domain's linear constraints as weights, lows and highs."""
        rules = self.domain.linear
        weights = np.array([rule.weights for rule in rules], dtype=float)
        ends = np.array([rule.low for rule in rules]), np.array([rule.high for rule in rules])
        return weights.reshape(-1, self.domain.dimension), *ends

    def by_team(self, plans: ArrayLike) -> Integers:
        """A plan, or rows of plans, with the last axis split into [team, interval or shift]."""
        heads = np.asarray(plans, dtype=np.int64)
        return heads.reshape(*heads.shape[:-1], len(self.teams), -1)

    def scheduled(self, plans: ArrayLike) -> Integers:
        return self.layout.scheduled(self.by_team(plans))

    def on_duty(self, plans: ArrayLike) -> Integers:
        return self.layout.on_duty(self.by_team(plans))

    def allows(self, plans: Integers) -> NDArray[np.bool_]:
        """Which rows lie in the domain."""
        weights, lows, highs = self.rules
        totals = plans @ weights.T
        in_range = ((plans >= self.lows) & (plans <= self.highs)).all(axis=1)
        return np.asarray(in_range & ((totals >= lows) & (totals <= highs)).all(axis=1))

    def nearest(self, plan: Integers) -> Integers:
        """The allowed plan that differs by the fewest people."""
        from oracles.models.staffing.agents.covering import nearest_allowed

        inside = np.clip(plan, self.lows, self.highs)
        if self.allows(inside[None])[0]:
            return inside
        if (found := nearest_allowed(inside, *self.rules, (self.lows, self.highs))) is None:
            raise InputError(
                "No plan keeps to min_heads and max_heads of the study, its teams and its shifts "
                "all at once."
            )
        return found

    @cached_property
    def swaps(self) -> list[tuple[int, int]]:
        """Pairs of variables between which to move one person: across teams, then across time."""
        columns, skills = len(self.layout.costs), self.speeds > 0
        exchanges = [
            (giver * columns + column, taker * columns + column)
            for giver, taker in itertools.permutations(range(len(self.teams)), 2)
            if (skills[giver] & skills[taker]).any()
            for column in range(columns)
        ]
        in_time = list(self.layout.swaps())
        firsts = range(0, len(self.costs), columns)
        return exchanges + [(first + a, first + b) for first in firsts for a, b in in_time]

    def notes(self) -> Iterator[str]:
        settings = self.settings
        if settings.shrinkage:
            each = " in each team" if len(self.teams) > 1 else ""
            yield (
                f"With {settings.shrinkage:.0%} shrinkage, the agents on duty are "
                f"{1 - settings.shrinkage:.0%} of the people scheduled{each}, rounded down."
            )
        if settings.shift_rules:
            yield (
                f"The rules give {len(self.shifts) - len(settings.shifts):,} shifts to choose "
                "from, counting each time of break as a shift of its own."
            )
        if any(shift.breaks for shift in self.shifts):
            paid = "paid" if settings.paid_breaks else "unpaid"
            yield f"Everyone on a shift takes its breaks together, and breaks are {paid}."
