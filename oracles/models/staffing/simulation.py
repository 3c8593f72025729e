"""Hands the centre to the fastest kernel that can simulate it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.calls.arrivals import MINUTE
from oracles.models.staffing.calls.queues import QueueModel
from oracles.models.staffing.kernels.agent_tree import MOST_AGENTS
from oracles.models.staffing.kernels.chats_and_redials import simulate_chats_and_redials
from oracles.models.staffing.kernels.draws import Slots
from oracles.models.staffing.kernels.merged_calls import Sources
from oracles.models.staffing.kernels.one_queue import simulate_one_queue
from oracles.models.staffing.kernels.skills import simulate_skills
from oracles.models.staffing.kernels.tally import Integers, Rules, Timetable
from oracles.problem import Floats
from oracles.streams import Block

_SHORTEST_WARM_UP_MINUTES = 120
_BACKLOG_MINUTES = 360
"""The warm-up where nobody hangs up, as a backlog then lasts."""
_MINUTES_AFTER = 60


class Cell(NamedTuple):
    """A place in the tally. None stands for the whole day, all queues or all teams."""

    row: int
    interval: int | None = None
    queue: int | None = None
    team: int | None = None


class Days(NamedTuple):
    """Replications: a seed each and, as [replication, queue], the row and a factor on it."""

    seeds: NDArray[np.uint64]
    rows: Integers
    factors: Floats


class Simulation:
    """A centre that never closes is simulated from its own evening on, into its own morning."""

    def __init__(self, queues: Sequence[QueueModel], workforce: Workforce) -> None:
        self._queues, day, layout = queues, workforce.day, workforce.layout
        before = after = 0
        if day.round_the_clock:
            before = min(math.ceil(max(map(_warm_up_minutes, queues)) / day.interval), day.count)
            after = min(math.ceil(_MINUTES_AFTER / day.interval), day.count)
        intervals = np.arange(-before, day.count + after) % day.count
        periods = [np.flatnonzero(layout.interval_of_period == interval) for interval in intervals]
        self._periods = np.concatenate(periods)
        self._timetable = Timetable(
            _edges(np.diff(layout.edges)[self._periods]),
            np.repeat(np.arange(len(intervals), dtype=np.int64), [len(p) for p in periods]),
            _edges(np.array(day.lengths)[intervals]),
            day.interval * MINUTE,
            before,
            before + day.count,
        )
        around = before * day.interval, after * day.interval
        self._slots = [queue.arrivals.with_hours_around(*around) for queue in queues]
        self._rules = _rules(queues, workforce)
        self._by_event = any(q.redial_share or q.settings.chats_at_once > 1 for q in queues)
        plain = workforce.speeds.tolist() == [[1]] and not self._by_event
        self._sources = None if plain else _sources(queues, self._slots)
        totals = [queue.arrivals.slots.calls.sum(axis=1) for queue in queues]
        self._rows_by_volume = [
            np.argsort(sum(t for t in totals if len(t) == len(own)), kind="stable")
            for own in totals
        ]

    def addresses(self, cells: Sequence[Cell]) -> Integers:
        """Each cell as (group, row, column)."""
        first, queues = self._timetable.first, len(self._queues)

        def address(cell: Cell) -> tuple[int, int, int]:
            group = 0 if cell.queue is None else 1 + cell.queue
            group = group if cell.team is None else 1 + queues + cell.team
            return group, cell.row, -1 if cell.interval is None else first + cell.interval

        return np.array([address(cell) for cell in cells], dtype=np.int64)

    def days(self, block: Block) -> Days:
        """Which day it is causes most of the noise, so quiet and busy days take turns evenly.

        Queues with as many rows get the same row, which keeps them as busy together as they were.
        """
        uniform = block.spread_uniforms()
        rows = [order[(uniform * len(order)).astype(np.int64)] for order in self._rows_by_volume]
        factors = [queue.arrivals.volume_factors(uniform) for queue in self._queues]
        return Days(block.seeds(), np.stack(rows, axis=1), np.stack(factors, axis=1))

    def run(self, on_duty: Integers, days: Days, addresses: Integers) -> Floats:
        """From agents as [plan, team, period] to [plan, cell, replication]."""
        agents = np.ascontiguousarray(np.clip(on_duty[..., self._periods], 0, MOST_AGENTS))
        centre = agents, self._timetable, self._rules
        if self._sources is None:
            callers = self._queues[0].callers
            calls = self._slots[0], callers.handle, callers.patience
            rows, factors = days.rows.ravel(), days.factors.ravel()
            return simulate_one_queue(*centre, *calls, days.seeds, rows, factors, addresses)
        kernel = simulate_chats_and_redials if self._by_event else simulate_skills
        return kernel(*centre, self._sources, *days, addresses)


def _edges(minutes: Integers) -> Integers:
    return MINUTE * np.append(0, np.cumsum(minutes)).astype(np.int64)


def _warm_up_minutes(queue: QueueModel) -> float:
    """Long enough for the empty start to be forgotten."""
    settings, patience = queue.settings, queue.callers.patience_seconds
    calls = 8 * queue.work_seconds * settings.chats_at_once / 60
    waits = _BACKLOG_MINUTES if math.isinf(patience) else 3 * patience / 60
    redials = 3 * settings.redial_minutes if queue.redial_share else 0
    return max(calls + waits + redials, _SHORTEST_WARM_UP_MINUTES)


def _rules(queues: Sequence[QueueModel], workforce: Workforce) -> Rules:
    names, speeds = workforce.settings.queue_names, workforce.speeds
    skills = np.full(speeds.shape, -1, dtype=np.int64)
    for row, team in zip(skills, workforce.teams, strict=True):
        row[: len(team.serves)] = [names.index(name) for name in team.serves]
    return Rules(
        skills,
        np.divide(1, speeds, out=np.zeros_like(speeds), where=speeds > 0).astype(np.float32),
        np.array([round(1000 * q.settings.answer_seconds) for q in queues], dtype=np.int64),
        np.array([1000.0 * q.left_out_seconds for q in queues]),
        np.array([q.settings.chats_at_once for q in queues], dtype=np.int64),
        np.array([q.redial_share for q in queues], dtype=np.float64),
        float(workforce.settings.chat_slowdown),
        float(MINUTE * workforce.settings.redial_minutes),
    )


def _sources(queues: Sequence[QueueModel], all_slots: Sequence[Slots]) -> Sources:
    rows, width = np.max([slots.calls.shape for slots in all_slots], axis=0)
    starts = np.zeros((len(queues), width), dtype=np.int64)
    calls, factors = np.zeros((len(queues), rows, width)), np.ones(starts.shape, dtype=np.float32)
    for q, slots in enumerate(all_slots):
        own_rows, own_width = slots.calls.shape
        starts[q, :own_width], factors[q, :own_width] = slots.starts, slots.handle_factors
        calls[q, :own_rows, :own_width] = slots.calls
    durations = [d for queue in queues for d in (queue.callers.handle, queue.callers.patience)]
    return Sources(
        starts,
        np.array([slots.length for slots in all_slots], dtype=np.int64),
        calls,
        np.array([slots.poisson for slots in all_slots]),
        factors,
        np.array([duration.mean for duration in durations]),
        np.concatenate([duration.values for duration in durations]),
        np.cumsum([0, *(len(duration.values) for duration in durations)], dtype=np.int64),
    )
