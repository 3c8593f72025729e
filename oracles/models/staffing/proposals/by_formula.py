"""Proposes plans for one queue and one team by formula, corrected by what simulation finds.

Each few minutes are a steady Erlang A queue, averaged over quiet and busy kinds of day. That gets
the slope of service in agents about right; a simulated shortfall then sets the level.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from oracles.models.staffing.agents.roster import Roster
from oracles.models.staffing.calls.queues import QueueModel
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.erlang import Service, erlang_a, erlang_c
from oracles.models.staffing.targets import ABANDONED, MEAN_WAIT, OCCUPANCY, SERVICE_LEVEL, Target
from oracles.problem import Floats

_BACKLOG_SECONDS = 3600.0
"""Stands in for endless patience: an overloaded day builds a backlog, not an endless queue."""
_KNOTS = 64
_GIVEN_BACK = 0.9
"""The share of spare room that is given up, so that a plan does not swing across its target."""
_MOST_TRIMS = 200
_TINY = 1e-100


class FormulaProposals:
    def __init__(
        self, queue: QueueModel, roster: Roster, targets: Sequence[Target], speed: float = 1.0
    ) -> None:
        self._arrivals, self._roster, self._targets = queue.arrivals, roster, targets
        self._handle, self._answer = queue.work_seconds / speed, queue.settings.answer_seconds
        self._patience, self._left_out = queue.callers.patience_seconds, queue.left_out_seconds
        self._minutes = np.diff(roster.edges)
        self._calls = queue.arrivals.calls_between(roster.edges).mean(axis=0)
        self._allowances = np.array([target.allowance for target in targets])
        busy, intervals = self._calls > 0, roster.interval_of_period
        self._periods = [
            np.flatnonzero(busy if t.interval is None else busy & (intervals == t.interval))
            for t in targets
        ]

    def erlang_c_plan(self, targets: Sequence[Target]) -> Integers:
        """What a planner's calculator gives: each interval on its own, at its mean volume."""
        roster, day = self._roster, self._roster.day
        calls = np.bincount(roster.interval_of_period, self._calls)
        required = np.zeros(day.count, dtype=np.int64)
        bounds = {target.measure.formula: target.allowance for target in targets}
        agents = np.arange(roster.most_on_duty.max() + 1)
        handles = self._handle * self._arrivals.handle_factors_between(np.array(day.edges))
        for interval in np.flatnonzero(calls):
            load = calls[interval] * handles[interval] / (60 * day.lengths[interval])
            service = erlang_c(agents, load, handles[interval], self._answer, self._patience)
            missed = [getattr(service, formula) > bound for formula, bound in bounds.items()]
            required[interval] = np.any(missed, axis=0).sum()
        return roster.cover(required[roster.interval_of_period])

    def first_plan(self) -> Integers:
        return self._cheapest(self._allowances, None)

    def adjust(self, plan: Integers, shortfall: Floats) -> Integers:
        """Ask of the formulas the same relative change that the simulated values need."""
        expected = self._values(self._roster.on_duty(plan[None]))[0]
        allowed = self._allowances
        observed = np.maximum(allowed + shortfall, 0)
        # The cushion keeps the ratio meaningful where both values are next to nothing.
        cushion = (allowed - observed) ** 2 / (4 * allowed)
        relaxed = expected - _GIVEN_BACK * shortfall * (expected + cushion) / (observed + cushion)
        # A lucky sample may have no late call at all, which must not send everyone home.
        unstaffed = self._values(self._roster.on_duty(0 * plan[None]))[0]
        relaxed = np.min([relaxed, 2 * expected + allowed, (expected + unstaffed) / 2], axis=0)
        tightened = expected * allowed / np.maximum(observed, allowed)
        return self._cheapest(np.where(shortfall > 0, tightened, relaxed) * (1 + 1e-12), plan)

    @cached_property
    def _curves(self) -> dict[str, Floats]:
        """By formula, its value as [period, agents on duty]."""
        patience = _BACKLOG_SECONDS if math.isinf(self._patience) else self._patience
        agents = np.arange(self._roster.most_on_duty.max() + 1)
        formulas = {target.measure.formula for target in self._targets}
        curves = {formula: np.zeros((len(self._calls), len(agents))) for formula in formulas}
        edges = self._arrivals.with_slot_edges(self._roster.edges)
        periods, minutes = np.searchsorted(self._roster.edges, edges[1:]) - 1, np.diff(edges)
        of_calls = self._arrivals.calls_between(edges).mean(axis=0) / (self._calls[periods] + _TINY)
        of_time = minutes / self._minutes[periods]
        calls, chances = self._arrivals.kinds_of_day(self._roster.edges)
        handles = self._handle * self._arrivals.handle_factors_between(edges)
        laps = 2 if self._roster.day.round_the_clock else 1
        lagged = _lagged_loads(calls[:, periods] * of_calls, 60 * minutes / handles, laps)
        for piece in np.flatnonzero(self._calls[periods]):
            loads = np.maximum(lagged[:, piece], 1e-9)
            knots = _knots(loads, int(agents[-1]))
            service = erlang_a(knots, loads[:, None], handles[piece], self._answer, patience)
            service = _leaving_out(service, self._left_out / self._patience)
            for formula, curve in curves.items():
                mixed = np.average(getattr(service, formula), axis=0, weights=chances * loads)
                share = (of_time if formula == OCCUPANCY.formula else of_calls)[piece]
                values = np.exp(np.interp(agents, knots, np.log(mixed + _TINY)))
                curve[periods[piece]] += share * values
        return curves

    @cached_property
    def _weights(self) -> dict[str, Floats]:
        """By formula, each period's share of each target's calls, as [period, target]."""
        shape = (len(self._calls), len(self._targets))
        weights = {formula: np.zeros(shape) for formula in self._curves}
        for t, (target, periods) in enumerate(zip(self._targets, self._periods, strict=True)):
            calls = self._calls[periods]
            weights[target.measure.formula][periods, t] = calls / calls.sum()
        return weights

    def _values(self, on_duty: Integers) -> Floats:
        """The formulas' values as [plan, target], from agents as [plan, period]."""
        periods = np.arange(on_duty.shape[1])
        agents = np.minimum(on_duty, self._roster.most_on_duty)
        parts = [curve[periods, agents] @ self._weights[f] for f, curve in self._curves.items()]
        return np.asarray(np.sum(parts, axis=0))

    def _floor(self, current: Integers | None) -> Integers:
        """The agents to keep whatever the formulas say, as they know nothing of backlogs."""
        floor = np.zeros(len(self._calls), dtype=np.int64)
        for target, periods in zip(self._targets, self._periods, strict=True):
            if target.measure in (ABANDONED, MEAN_WAIT):
                floor[periods] = np.maximum(floor[periods], 1)
                following = periods[periods + 1 < len(floor)] + 1
                floor[following] = np.maximum(floor[following], 1)
            elif target.measure == SERVICE_LEVEL and len(periods) > 1:
                half_served = (self._curves["late"][periods] > 1 - target.bound / 2).sum(axis=1)
                if current is not None:
                    half_served = np.minimum(half_served, self._roster.on_duty(current)[periods])
                floor[periods] = np.maximum(floor[periods], half_served)
        return np.minimum(floor, self._roster.most_on_duty)

    def _cheapest(self, goals: Floats, current: Integers | None) -> Integers:
        roster, floor = self._roster, self._floor(current)
        required = floor.copy()
        for t in sorted(range(len(goals)), key=lambda t: len(self._periods[t])):
            if len(periods := self._periods[t]):
                formula = self._targets[t].measure.formula
                parts = self._curves[formula][periods] * self._weights[formula][periods, t, None]
                ends = required[periods], roster.most_on_duty[periods]
                required[periods] = _allocate(parts, self._minutes[periods], *ends, goals[t])
        plan = roster.cover(required)
        if current is not None and self._passes(current[None], goals, floor)[0][0]:
            plan = min(current, plan, key=lambda heads: round(float(heads @ roster.costs), 9))
        if roster.shifts and any(len(periods) > 1 for periods in self._periods):
            plan = self._trimmed(plan, goals, floor)
        return plan

    def _passes(
        self, plans: Integers, goals: Floats, floor: Integers
    ) -> tuple[NDArray[np.bool_], Floats]:
        """Which plans are allowed and reach the goals, and how much of the goals each uses up."""
        on_duty = self._roster.on_duty(plans)
        values = self._values(np.maximum(on_duty, 0))
        reached = (values <= goals).all(axis=1) & (on_duty >= floor).all(axis=1)
        strain = values / np.maximum(goals, _TINY) @ [len(p) for p in self._periods]
        return reached & self._roster.allows(plans), strain

    def _trimmed(self, plan: Integers, goals: Floats, floor: Integers) -> Integers:
        """Shifts overshoot in some periods, which lets a target that spans periods ease others.

        Drop the person missed least for the money; when nobody can go, swap one to a better shift.
        """
        costs, one = self._roster.costs, np.eye(len(plan), dtype=np.int64)
        swaps = [one[taker] - one[giver] for giver, taker in self._roster.swaps()]
        steps = np.array([0 * plan, *-one, *swaps])
        steps = steps[steps @ costs <= 1e-9]
        saving = -(steps @ costs)
        for _ in range(_MOST_TRIMS):
            passes, strain = self._passes(plan + steps, goals, floor)
            harm = strain - strain[0]
            if (cheaper := np.flatnonzero(passes & (saving > 1e-9))).size:
                plan = plan + steps[cheaper[np.argmin(harm[cheaper] / saving[cheaper])]]
            elif (better := np.flatnonzero(passes & (harm < -1e-3))).size:
                plan = plan + steps[better[np.argmin(harm[better])]]
            else:
                break
        return plan


def _leaving_out(service: Service, within: float) -> Service:
    """Roughly, the service level without those who hang up `within` so many mean patiences."""
    if within <= 0:
        return service
    left_out = np.minimum(service.abandoned, within * service.late)
    return service._replace(late=np.clip(1 - (1 - service.late) / (1 + 1e-9 - left_out), 0, 1))


def _lagged_loads(calls: Floats, lengths: Floats, laps: int) -> Floats:
    """The mean agents busy if there were no end of them, for periods measured in handle times.

    It trails the calls, which matters at opening and wherever intervals are short. A second lap
    starts from where the day ends.
    """
    busy = np.zeros(len(calls))
    for _ in range(laps):
        loads = calls / lengths
        for period, length in enumerate(lengths):
            caught_up = (loads[:, period] - busy) * -math.expm1(-length)
            busy += caught_up
            loads[:, period] -= caught_up / length
    return loads


def _knots(loads: Floats, most: int) -> Integers:
    """Numbers of agents at which to work out the formulas: densest where service changes."""
    low, high = float(loads.min()), float(loads.max())
    steep = np.linspace(low - 3 * math.sqrt(low), high + 4 * math.sqrt(high) + 4, _KNOTS)
    knots = np.concatenate([steep, np.geomspace(1, most + 1, _KNOTS // 4), [0, most]])
    return np.unique(np.clip(np.rint(knots), 0, most)).astype(np.int64)


def _allocate(
    parts: Floats, minutes: Integers, fewest: Integers, most: Integers, goal: float
) -> Integers:
    """Add agents where they buy most, until `parts` [period, agents] sum to `goal` or less."""
    gains = -np.diff(parts, axis=1)
    agents = np.arange(gains.shape[1])
    gains[(agents < fewest[:, None]) | (agents >= most[:, None])] = 0
    # An agent is worth as much as the best one that it makes way for.
    worth = np.maximum.accumulate(gains[:, ::-1], axis=1)[:, ::-1] / minutes[:, None]
    period, agent = np.nonzero((agents >= fewest[:, None]) & (worth > 0))
    order = np.argsort(-worth[period, agent], kind="stable")
    at_best = parts[np.arange(len(parts)), most].sum()
    still_to_gain = np.cumsum(gains[period, agent][order][::-1])[::-1]
    # Where the goal is out of reach, stop once more agents make no real difference.
    slack = goal - at_best if goal >= at_best else 1e-3 * at_best
    added = order[still_to_gain > slack]
    return fewest + np.bincount(period[added], minlength=len(parts))
