"""The staffing problem. A plan is the people scheduled in each interval, or on each shift."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from oracles.domain import Plan, shifted
from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.callers import Callers
from oracles.models.staffing.guide import Guide
from oracles.models.staffing.kernel import MOST_AGENTS, Integers, Timetable, simulate_days
from oracles.models.staffing.roster import IntervalRoster, ShiftRoster
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.shift import MOST_HEADS
from oracles.models.staffing.targets import OCCUPANCY, Outputs, targets_of
from oracles.models.staffing.traffic import MINUTE, Traffic
from oracles.models.staffing.views import PlanViews
from oracles.problem import Evidence, Floats, Objective, Plans, Problem
from oracles.streams import Block
from oracles.views import View


class Staffing(Problem):
    def __init__(self, settings: StaffingSettings, history: CallHistory) -> None:
        self._traffic = traffic = Traffic.of(settings, history)
        self._callers = callers = Callers.of(settings, history)
        day = traffic.day
        self._roster = roster = (ShiftRoster if settings.shifts else IntervalRoster)(settings, day)
        self._targets = targets_of(settings, day)
        self._outputs = Outputs(self._targets, day)
        answer_within = round(1000 * settings.answer_seconds)
        self._timetable = Timetable(roster.edges * MINUTE, day.interval * MINUTE, answer_within)
        roster.fit_ranges(self._ample_agents(settings.max_occupancy or 1.0))
        self._guide = Guide(traffic, callers, roster, self._targets, settings.answer_seconds)
        self._notes = (
            *history.notes,
            *traffic.notes(history),
            *self._note_on_empty_hours(),
            *callers.notes,
            *self._check_cover(),
            *_notes_on_settings(settings, history),
        )

        self.domain = roster.domain
        in_hours = np.array_equal(roster.costs, roster.paid_hours)
        self.objective = Objective("Cost", output=None, unit="paid hours" if in_hours else "")
        self.limits = tuple(self._outputs.limit(target) for target in self._targets)
        self.output_count = len(self._outputs.cells)

    def _ample_agents(self, occupancy: float) -> Integers:
        """For each period, enough that hardly anyone waits even on its busiest day."""
        edges, handle = self._roster.edges, self._callers.handle_seconds
        load = self._traffic.peak_calls(edges) * handle / (60 * np.diff(edges))
        load[1:] = np.maximum(load[1:], load[:-1])  # Calls spill into the next period.
        ample: Integers = np.ceil(load / occupancy + 5 * np.sqrt(load) + 3).astype(np.int64)
        if ample.max() > MOST_HEADS:
            raise InputError(
                f"At {self._roster.day.time(int(edges[ample.argmax()]))} the calls could need "
                f"{ample.max():,} agents, and at most {MOST_HEADS:,} can be simulated. "
                "Check the call counts and the handle time."
            )
        return ample

    def _note_on_empty_hours(self) -> Iterator[str]:
        roster, day = self._roster, self._roster.day
        calls = self._traffic.calls_between(day.interval * np.arange(day.count + 1))
        empty = calls.sum(axis=0) == 0
        if empty.any():
            yield (
                f"The table has no calls {roster.spans(empty[roster.interval_of_period])}, so "
                "service then shows as perfect even with nobody on duty. If calls do come then, "
                "add them to the table."
            )

    def _check_cover(self) -> list[str]:
        """Refuse a target that nobody can be there to meet. Other gaps in the cover get a note."""
        roster, day = self._roster, self._roster.day
        has_calls = self._traffic.calls_between(roster.edges).any(axis=0)
        gaps, intervals = has_calls & (roster.most_on_duty == 0), roster.interval_of_period
        if not roster.most_on_duty.any():
            raise InputError("max_heads and shrinkage leave nobody on duty at any time.")
        judged = {target.interval for target in self._targets if target.measure != OCCUPANCY}
        staffed = set(intervals[roster.most_on_duty > 0].tolist())
        if hopeless := sorted(set(intervals[gaps].tolist()) & judged - staffed):
            raise InputError(
                f"No shift puts anyone on duty {roster.spans(np.isin(intervals, hopeless))}, when "
                "there are calls and a target to meet. Add a shift, move a break, or change the "
                f"opening hours ({day.hours_text})."
            )
        if gaps.any():
            return [f"No shift is on duty {roster.spans(gaps)}, so calls then go unanswered."]
        return []

    def simulate(self, plans: Plans, block: Block) -> Floats:
        seeds = block.seeds()
        days, factors = self._traffic.pick_days(block)
        return simulate_days(
            np.ascontiguousarray(np.clip(self._roster.on_duty(plans), 0, MOST_AGENTS)),
            self._timetable,
            self._traffic.slots,
            self._callers.handle,
            self._callers.patience,
            seeds,
            days,
            factors,
            self._outputs.cells,
        )

    def known_objective(self, plan: Plan) -> float:
        # Rounding makes plans of the same cost compare equal, whatever the order of the sum.
        return float(f"{np.dot(plan, self._roster.costs):.12g}")

    @cached_property
    def _erlang_c_plan(self) -> Plan:
        return _plan(self._guide.erlang_c_plan())

    def starting_plans(self) -> Sequence[Plan]:
        return list(dict.fromkeys([_plan(self._guide.first_plan()), self._erlang_c_plan]))

    def baselines(self) -> Mapping[str, Plan]:
        return {"Erlang C": self._erlang_c_plan}

    def adjust(self, plan: Plan, shortfall: Sequence[float]) -> Plan:
        known = np.nan_to_num(np.array(shortfall, dtype=float), posinf=1e9, neginf=-1e9)
        return _plan(self._guide.adjust(np.array(plan, dtype=np.int64), known))

    def moves(self, plan: Plan) -> Iterator[Plan]:
        for giver, taker in self._roster.swaps():
            if (moved := shifted(shifted(plan, giver, -1), taker, 1)) in self.domain:
                yield moved

    def objection(self, plan: Plan) -> str | None:
        if len(plan) != self.domain.dimension:
            return self.domain.objection(plan)
        for variable, heads in zip(self.domain.variables, plan, strict=True):
            if not 0 <= heads <= MOST_AGENTS:
                return f"{variable.name} is {heads}, but must be from 0 to {MOST_AGENTS:,}"
        if self._roster.on_duty(plan).max() > MOST_AGENTS:
            return f"it puts more than {MOST_AGENTS:,} agents on duty at once"
        return None

    def describe(self, plan: Plan) -> str:
        roster = self._roster
        paid = f"{np.dot(plan, roster.paid_hours):,.2f}".rstrip("0").rstrip(".")
        hours = "" if self.objective.unit else f": {paid} paid hours"  # Or the cost says so.
        if not any(plan):
            return "Schedule nobody"
        if roster.shifts:
            used = [f"{n:,} on {s.label}" for s, n in zip(roster.shifts, plan, strict=True) if n]
            if len(used) <= 4:
                return f"Schedule {', '.join(used)}{hours}"
            return f"Schedule {sum(plan):,} people on {len(used)} shifts{hours}"
        if min(plan) == max(plan):
            return f"Schedule {plan[0]:,} in every interval{hours}"
        peak = roster.day.labels[plan.index(max(plan))]
        return f"Schedule {min(plan):,} to {max(plan):,} agents, with the most at {peak}{hours}"

    def views(self, evidence: Evidence) -> Sequence[View]:
        return PlanViews(self._roster, self._targets, self._outputs, evidence).all()

    def notes(self) -> Sequence[str]:
        return self._notes


def _plan(heads: Integers) -> Plan:
    return tuple(heads.tolist())


def _notes_on_settings(settings: StaffingSettings, history: CallHistory) -> Iterator[str]:
    if settings.day_variation and not history.forecast:
        yield "The forecast error is not used, as the history has its own swings from day to day."
    if settings.patience_seconds and settings.patience_distribution != "exponential":
        yield "The mean patience in the study is not used, as patience is not exponential."
    if settings.shrinkage:
        yield (
            f"With {settings.shrinkage:.0%} shrinkage, the agents on duty are "
            f"{1 - settings.shrinkage:.0%} of the people scheduled, rounded down."
        )
    if any(shift.breaks for shift in settings.shifts):
        paid = "paid" if settings.paid_breaks else "unpaid"
        yield f"Everyone on a shift takes its breaks together, and breaks are {paid}."
