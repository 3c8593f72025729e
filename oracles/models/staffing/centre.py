"""A study's queues, teams and targets put together, and what a plan comes to in them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from oracles.domain import Plan
from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.models.staffing.agents.reach import ample_agents
from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.calls.arrivals import Arrivals
from oracles.models.staffing.calls.queues import QueueModel
from oracles.models.staffing.kernels import tally
from oracles.models.staffing.outputs import Outputs
from oracles.models.staffing.results.figures import DayFigures, Replay, Schedule
from oracles.models.staffing.settings import StaffingSettings
from oracles.models.staffing.simulation import Cell, Days, Simulation
from oracles.models.staffing.targets import ON_TARGET, targets_of
from oracles.models.staffing.working_day import Day
from oracles.problem import Floats
from oracles.streams import Block, stream_key


class Centre:
    def __init__(self, settings: StaffingSettings, queues: Sequence[QueueModel], day: Day) -> None:
        self.settings, self.queues, self.day = settings, queues, day
        self.mean_calls = np.array(
            [queue.arrivals.calls_between(np.array(day.edges)).mean(axis=0) for queue in queues]
        )
        """As [queue, interval]."""
        if not self.mean_calls.any():
            raise InputError(f"No calls fall within the opening hours, {day.hours_text}.")
        self.workforce = Workforce(settings, day)
        self.workforce.fit_ranges(ample_agents(queues, self.workforce))
        self.targets = targets_of(settings, day)
        self.outputs = Outputs(settings, self.targets, day)
        self.limits = tuple(self.outputs.limit(target) for target in self.targets)
        self.simulation = Simulation(queues, self.workforce)
        self._addresses = self.simulation.addresses(self.outputs.cells)

    def simulate(self, plans: ArrayLike, days: Days) -> Floats:
        outputs = self.simulation.run(self.workforce.on_duty(plans), days, self._addresses)
        return self.outputs.judge_days(outputs)

    def schedule(self, plan: Plan) -> Schedule:
        workforce, layout = self.workforce, self.workforce.layout
        heads, agents = workforce.by_team(plan), layout.by_interval(workforce.scheduled(plan))
        costs = heads * [roster.costs / roster.paid_hours for roster in workforce.rosters]
        teams = zip(self.settings.teams, agents.tolist(), strict=False)
        shifts = zip(workforce.domain.variables, plan if workforce.shifts else (), strict=False)
        return Schedule(
            tuple(self.day.labels),
            tuple(self.day.lengths),
            tuple(self.mean_calls.sum(axis=0).tolist()),
            tuple(agents.sum(axis=0).tolist()),
            tuple((heads.sum(axis=0) @ layout.paid_by_interval).tolist()),
            tuple((costs.sum(axis=0) @ layout.paid_by_interval).tolist()),
            tuple((team.name, tuple(own)) for team, own in teams),
            tuple((variable.name, int(people)) for variable, people in shifts if people),
        )

    def whole_day(self, means: Sequence[float], queue: int | None = None) -> DayFigures:
        """Occupancy is always that of all agents."""

        def mean(row: int, of: int | None = queue if len(self.queues) > 1 else None) -> float:
            return float(means[self.outputs.index(Cell(row, queue=of))])

        offered, counted, in_time = mean(tally.OFFERED), mean(tally.COUNTED), mean(tally.IN_TIME)
        on_duty = mean(tally.ON_DUTY, None)
        return DayFigures(
            offered,
            counted,
            in_time,
            in_time / counted if counted else 1.0,
            mean(tally.ABANDONED) / offered if offered else 0.0,
            mean(tally.WAITED) / offered if offered else 0.0,
            mean(tally.BUSY, None) / on_duty if on_duty else 0.0,
            1 - mean(ON_TARGET),
        )

    def by_interval(self, means: Sequence[float], row: int, queue: int | None = None) -> Floats:
        """The mean calls offered, counted or in time."""
        queues = self.outputs.queues if queue is None else [queue]
        cells = [[Cell(row, i, q) for i in range(self.day.count)] for q in queues]
        return np.asarray(np.sum([[means[self.outputs.index(c)] for c in cs] for cs in cells], 0))

    def replay(
        self, plan: Plan, histories: Sequence[CallHistory], seed: int, replications: int
    ) -> Replay:
        queues = []
        for queue, history in zip(self.queues, histories, strict=True):
            arrivals = Arrivals.of(history, self.day).with_handle_factors_of(queue.arrivals)
            queues.append(replace(queue, arrivals=arrivals))
        simulation = Simulation(queues, self.workforce)
        days = simulation.days(Block(stream_key(seed, "replay"), 0, replications))
        addresses = simulation.addresses(self.outputs.cells)
        outputs = simulation.run(self.workforce.on_duty([plan]), days, addresses)
        means = self.outputs.judge_days(outputs)[0].mean(axis=1).tolist()
        rows = (tally.OFFERED, tally.COUNTED, tally.IN_TIME)
        return Replay(
            self.whole_day(means),
            tuple(self.whole_day(means, queue) for queue in range(len(queues))),
            *(tuple(self.by_interval(means, row).tolist()) for row in rows),
        )
