"""Every agent, with the conversations that they have in hand.

Whenever an agent takes up or ends a conversation, the others that they hold change their pace.
"""

import heapq
from typing import NamedTuple

import numpy as np

from oracles.kernels.compiled import kernel
from oracles.models.staffing.kernels.agent_tree import (
    LEAF,
    LEAF_BITS,
    NEVER,
    OFF_DUTY,
    empty_trees,
    place,
)
from oracles.models.staffing.kernels.borrowing import borrowing
from oracles.models.staffing.kernels.tally import Doubles, Integers, Rules

_HELD_SHIFT = 56
_AGENT_BITS = 21
_TICKS = 128
"""In a millisecond. They only put the ends of conversations in order."""
_HELD, _ON_DUTY, _LIMITS = range(3)
"""An agent's counts: the conversations held, whether on duty, then each one's chats_at_once."""
_SINCE, _ENDS, _WORK = range(3)
"""An agent's times: the last update, the next end, then the work left in each conversation."""


class Floor(NamedTuple):
    """Agents are numbered team by team. `least_loaded` has a tree for each team."""

    counts: Integers
    times: Doubles
    least_loaded: Integers
    ending: Integers
    busy_agents: Integers
    busy_time: Doubles
    changes: Integers
    slowdown: float


@borrowing
def _stretch(floor: Floor, agent: int) -> float:
    return float(1 + floor.slowdown * max(floor.counts[agent, _HELD] - 1, 0))


@borrowing
def _catch_up(floor: Floor, agent: int, now: float) -> float:
    """Take off the work done since the last update. Returns what is left in all."""
    done, left = (now - floor.times[agent, _SINCE]) / _stretch(floor, agent), 0.0
    floor.times[agent, _SINCE] = now
    for chat in range(floor.counts[agent, _HELD]):
        floor.times[agent, _WORK + chat] -= done
        left += floor.times[agent, _WORK + chat]
    return left


@borrowing
def _offer(floor: Floor, team: int, agent: int) -> None:
    """Enter an agent for more work: those who hold least first, then those longest unchanged."""
    held, leaf = floor.counts[agent, _HELD], agent - team * (floor.least_loaded.shape[1] >> 1)
    has_room = floor.counts[agent, _ON_DUTY] == 1
    for chat in range(held):
        has_room &= held < floor.counts[agent, _LIMITS + chat]
    floor.changes[0] += 1
    key = held << _HELD_SHIFT | floor.changes[0] << LEAF_BITS | leaf
    place(floor.least_loaded[team], leaf, key if has_room else OFF_DUTY)


@borrowing
def change_load(floor: Floor, team: int, agent: int, now: float, work: float, limit: int) -> None:
    """Take up a conversation or, with a `limit` of 0, end the one with the least work left."""
    counts, times, held = floor.counts, floor.times, floor.counts[agent, _HELD]
    _catch_up(floor, agent, now)
    chat = held if limit else held - 1  # They are kept in falling order of work left.
    if limit:
        while chat and times[agent, _WORK + chat - 1] < work:
            times[agent, _WORK + chat] = times[agent, _WORK + chat - 1]
            counts[agent, _LIMITS + chat] = counts[agent, _LIMITS + chat - 1]
            chat -= 1
        times[agent, _WORK + chat], counts[agent, _LIMITS + chat] = work, limit
    after = counts[agent, _HELD] = held + 1 if limit else held - 1
    turned_busy = int(after > 0) - int(held > 0)
    floor.busy_agents[team] += turned_busy
    floor.busy_time[team] -= turned_busy * now
    key = OFF_DUTY
    if after:
        ends = now + max(times[agent, _WORK + after - 1], 0.0) * _stretch(floor, agent)
        times[agent, _ENDS] = ends
        key = min(int(ends * _TICKS), (OFF_DUTY >> _AGENT_BITS) - 1) << _AGENT_BITS | agent
    place(floor.ending, agent, key)
    _offer(floor, team, agent)


@kernel
def change_staffing(floor: Floor, team: int, change: int, now: float) -> None:
    """Those with the least work left go off duty first, and come back last."""
    leaves, joining = floor.least_loaded.shape[1] >> 1, int(change > 0)
    candidates = [(0.0, 0)][:0]
    for agent in range(team * leaves, (team + 1) * leaves):
        if floor.counts[agent, _ON_DUTY] != joining:
            left = _catch_up(floor, agent, now)
            candidates.append((-left if joining else left, agent))
    heapq.heapify(candidates)
    for _ in range(abs(change)):
        agent = heapq.heappop(candidates)[1]
        floor.counts[agent, _ON_DUTY] = joining
        _offer(floor, team, agent)


@kernel
def empty_floor(agents: Integers, rules: Rules) -> Floor:
    least_loaded, resting = empty_trees(agents)
    most = 1
    for limit in rules.chats_at_once:
        most = max(most, limit)
    return Floor(
        np.zeros((resting.size, _LIMITS + most), dtype=np.int64),
        np.zeros((resting.size, _WORK + most)),
        least_loaded,
        empty_trees(np.full((1, 1), resting.size))[0][0],
        np.zeros(len(agents), dtype=np.int64),
        np.zeros(len(agents)),
        np.zeros(1, dtype=np.int64),
        rules.chat_slowdown,
    )


@borrowing
def agent_with_room(floor: Floor, team: int, limit: int) -> int:
    """Who would take a conversation that allows `limit` at once; −1 if nobody can."""
    key, leaves = floor.least_loaded[team, 1], floor.least_loaded.shape[1] >> 1
    return int(team * leaves + (key & LEAF)) if key >> _HELD_SHIFT < limit else -1


@borrowing
def next_end(floor: Floor) -> tuple[float, int, int]:
    """When the next conversation ends, with its team and agent."""
    agent = floor.ending[1] & (1 << _AGENT_BITS) - 1
    if floor.ending[1] == OFF_DUTY:
        return float(NEVER), 0, 0
    return floor.times[agent, _ENDS], agent // (floor.least_loaded.shape[1] >> 1), agent
