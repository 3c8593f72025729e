"""The staffing problem. A plan is each team's people in each interval, or on each shift."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from oracles.domain import Plan, shifted
from oracles.histories import CallHistory
from oracles.models.staffing.agents.reach import check_cover, notes_on_empty_hours
from oracles.models.staffing.calls.opening_hours import notes_on_day, working_day
from oracles.models.staffing.calls.queues import QueueModel, notes_on_queues
from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels.agent_tree import MOST_AGENTS
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.by_pilot import SkillProposals
from oracles.models.staffing.proposals.one_queue import OneQueueProposals
from oracles.models.staffing.results.cautions import cautions
from oracles.models.staffing.results.figures import DayFigures, Replay, Schedule
from oracles.models.staffing.results.out_of_reach import target_out_of_reach
from oracles.models.staffing.results.skill_views import SkillViews
from oracles.models.staffing.results.views import PlanViews
from oracles.models.staffing.results.words import describe, notes_on_skills, why_erlang_c_differs
from oracles.models.staffing.settings import StaffingSettings
from oracles.problem import Evidence, Floats, Objective, Plans, Problem, Vocabulary
from oracles.streams import Block
from oracles.views import View

_INTERVAL_NAMES = {15: "quarter hour", 30: "half hour", 60: "hour"}


class Staffing(Problem):
    """`histories` has one for each queue. Where they have as many rows, a row is the same day."""

    stratified = True

    def __init__(self, settings: StaffingSettings, histories: Sequence[CallHistory]) -> None:
        self.day = day = working_day(settings, histories)
        pairs = zip(settings.all_queues, histories, strict=True)
        queues = [QueueModel.of(settings, queue, history, day) for queue, history in pairs]
        self._centre = centre = Centre(settings, queues, day)
        self._workforce = workforce = centre.workforce
        self._longest = max(histories, key=lambda history: len(history.counts))
        self._notes = (
            *notes_on_day(day, centre.mean_calls.sum()),
            *notes_on_queues(queues),
            *notes_on_empty_hours(queues, workforce),
            *check_cover(queues, workforce, centre.targets),
            *workforce.notes(),
            *notes_on_skills(centre),
            why_erlang_c_differs(centre),
        )
        self._proposals: OneQueueProposals | SkillProposals = (
            OneQueueProposals(centre) if workforce.speeds.size == 1 else SkillProposals(centre)
        )

        self.domain = workforce.domain
        in_hours = np.array_equal(workforce.costs, workforce.paid_hours)
        self.objective = Objective("Cost", output=None, unit="paid hours" if in_hours else "")
        self.limits = centre.limits
        interval = _INTERVAL_NAMES.get(settings.interval_minutes, "interval")
        self.vocabulary = Vocabulary("simulated day", interval)
        self.output_count = len(centre.outputs.cells)

    def simulate(self, plans: Plans, block: Block) -> Floats:
        return self._centre.simulate(plans, self._centre.simulation.days(block))

    def known_objective(self, plan: Plan) -> float:
        # Rounding makes plans of the same cost compare equal, whatever the order of the sum.
        return float(f"{np.dot(plan, self._workforce.costs):.12g}")

    @cached_property
    def _starting_plans(self) -> tuple[Plan, ...]:
        return tuple(dict.fromkeys(map(_plan, self._proposals.starting_plans())))

    def starting_plans(self) -> Sequence[Plan]:
        return self._starting_plans

    def baselines(self) -> Mapping[str, Plan]:
        return {"Erlang C": _plan(self._proposals.erlang_c_plan)}

    def adjust(self, plan: Plan, shortfall: Sequence[float]) -> Plan:
        known = np.nan_to_num(np.array(shortfall, dtype=float), posinf=1e9, neginf=-1e9)
        return _plan(self._proposals.adjust(np.array(plan, dtype=np.int64), known))

    def moves(self, plan: Plan) -> Iterator[Plan]:
        for giver, taker in self._workforce.swaps:
            if (
                plan[giver]
                and (moved := shifted(shifted(plan, giver, -1), taker, 1)) in self.domain
            ):
                yield moved

    def objection(self, plan: Plan) -> str | None:
        if len(plan) != self.domain.dimension:
            return self.domain.objection(plan)
        for variable, heads in zip(self.domain.variables, plan, strict=True):
            if not 0 <= heads <= MOST_AGENTS:
                return f"{variable.name} is {heads}, but must be from 0 to {MOST_AGENTS:,}"
        if self._workforce.on_duty(plan).max() > MOST_AGENTS:
            return f"it puts more than {MOST_AGENTS:,} agents on duty at once"
        return None

    def describe(self, plan: Plan) -> str:
        return describe(self.schedule(plan), with_hours=not self.objective.unit)

    def views(self, evidence: Evidence) -> Sequence[View]:
        if isinstance(self._proposals, SkillProposals):
            return SkillViews(self._centre, evidence, self._proposals.costs_alone).all()
        return PlanViews(self._centre, evidence).all()

    def cautions(self, evidence: Evidence) -> Sequence[str]:
        ruled_out = filter(None, [self.ruled_out])
        return [*ruled_out, *cautions(self._centre, self._longest, evidence.plan)]

    def notes(self) -> Sequence[str]:
        return self._notes

    @cached_property
    def ruled_out(self) -> str | None:
        """A sentence on a target that the limits on heads plainly put out of reach."""
        return target_out_of_reach(self._centre)

    def schedule(self, plan: Plan) -> Schedule:
        return self._centre.schedule(plan)

    def whole_day(self, means: Sequence[float], queue: int | None = None) -> DayFigures:
        """From the mean of each output: the figures of all calls together, or of one queue."""
        return self._centre.whole_day(means, queue)

    def replay(
        self, plan: Plan, histories: Sequence[CallHistory], seed: int, replications: int = 20
    ) -> Replay:
        """The plan on other calls, with this problem's hours, handle times and patience."""
        return self._centre.replay(plan, histories, seed, replications)


def _plan(heads: Integers) -> Plan:
    return tuple(heads.tolist())
