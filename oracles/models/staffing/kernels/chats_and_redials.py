"""Queues and teams, agent by agent and event by event: for chats, and for callers who try again.

Whenever an agent takes up or ends a conversation, the others that they hold change their pace.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.draws import uniform, word
from oracles.models.staffing.kernels.agent_tree import (
    LEAF,
    LEAF_BITS,
    NEVER,
    OFF_DUTY,
    empty_trees,
    place,
)
from oracles.models.staffing.kernels.merged_calls import Calls, Sources, draw_merged_calls
from oracles.models.staffing.kernels.tally import (
    ANSWERED,
    IN_TIME,
    WAITED,
    Doubles,
    Integers,
    Rules,
    Singles,
    Timetable,
    add_up_groups,
    count_abandon,
    count_time_on_duty,
)

_HELD_SHIFT = 56
_AGENT_BITS = 21
_TICKS = 128
"""In a millisecond. They only put the ends of conversations in order."""
_REDIAL_STREAM = 1 << 20
_HELD, _ON_DUTY, _LIMITS = range(3)
"""An agent's counts: the conversations held, whether on duty, then each one's chats_at_once."""
_SINCE, _ENDS, _WORK = range(3)
"""An agent's times: the last update, the next end, then the work left in each conversation."""


class Tries(NamedTuple):
    """First tries, then the further ones that callers would make, `delay` after hanging up.

    `first_try` is whose call each is, and `next_try` is 0 for a caller who gives up for good.
    """

    first_try: Integers
    next_try: Integers
    delay: Doubles
    patience: Singles


class _Floor(NamedTuple):
    """Agents are numbered team by team. `least_loaded` has a tree for each team."""

    counts: Integers
    times: Doubles
    least_loaded: Integers
    ending: Integers
    busy_agents: Integers
    busy_time: Doubles
    changes: Integers
    slowdown: float


@kernel
def draw_tries(calls: Calls, rules: Rules, sources: Sources, seed: np.uint64) -> Tries:
    """A further try keeps its call's handle time, and has a patience of its own."""
    stream, count = word(seed, _REDIAL_STREAM), len(calls.queues)
    first_try = [call for call in range(count)]  # noqa: C416 (numba has no list(range))
    this = 0
    while this < len(first_try):
        if uniform(stream, 3 * this) < rules.redial_shares[calls.queues[first_try[this]]]:
            first_try.append(first_try[this])
        this += 1
    total = len(first_try)
    tries = Tries(
        np.empty(total, dtype=np.int64),
        np.zeros(total, dtype=np.int64),
        np.zeros(total),
        np.empty(total, dtype=np.float32),
    )
    latest = np.arange(count)
    for this in range(total):
        call = tries.first_try[this] = first_try[this]
        if this < count:
            tries.patience[this] = calls.patience[call]
            continue
        tries.next_try[latest[call]], latest[call] = this, this
        tries.delay[this] = -rules.redial_delay * np.log(uniform(stream, 3 * this + 1))
        number, chance = 2 * np.int64(calls.queues[call]) + 1, uniform(stream, 3 * this + 2)
        first, last = sources.duration_edges[number], sources.duration_edges[number + 1]
        if last > first:
            tries.patience[this] = sources.duration_values[first + int(chance * (last - first))]
        else:
            tries.patience[this] = -sources.duration_means[number] * np.log(chance)
    return tries


@helper
def _stretch(floor: _Floor, agent: int) -> float:
    return float(1 + floor.slowdown * max(floor.counts[agent, _HELD] - 1, 0))


@helper
def _catch_up(floor: _Floor, agent: int, now: float) -> float:
    """Take off the work done since the last update. Returns what is left in all."""
    done, left = (now - floor.times[agent, _SINCE]) / _stretch(floor, agent), 0.0
    floor.times[agent, _SINCE] = now
    for chat in range(floor.counts[agent, _HELD]):
        floor.times[agent, _WORK + chat] -= done
        left += floor.times[agent, _WORK + chat]
    return left


@helper
def _offer(floor: _Floor, team: int, agent: int) -> None:
    """Enter an agent for more work: those who hold least first, then those longest unchanged."""
    held, leaf = floor.counts[agent, _HELD], agent - team * (floor.least_loaded.shape[1] >> 1)
    has_room = floor.counts[agent, _ON_DUTY] == 1
    for chat in range(held):
        has_room &= held < floor.counts[agent, _LIMITS + chat]
    floor.changes[0] += 1
    key = held << _HELD_SHIFT | floor.changes[0] << LEAF_BITS | leaf
    place(floor.least_loaded[team], leaf, key if has_room else OFF_DUTY)


@helper
def _change_load(floor: _Floor, team: int, agent: int, now: float, work: float, limit: int) -> None:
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
def _change_staffing(floor: _Floor, team: int, change: int, now: float) -> None:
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
def _empty_floor(agents: Integers, rules: Rules) -> _Floor:
    least_loaded, resting = empty_trees(agents)
    most = 1
    for limit in rules.chats_at_once:
        most = max(most, limit)
    return _Floor(
        np.zeros((resting.size, _LIMITS + most), dtype=np.int64),
        np.zeros((resting.size, _WORK + most)),
        least_loaded,
        empty_trees(np.full((1, 1), resting.size))[0][0],
        np.zeros(len(agents), dtype=np.int64),
        np.zeros(len(agents)),
        np.zeros(1, dtype=np.int64),
        rules.chat_slowdown,
    )


@kernel
def serve_chats_and_redials(  # noqa: C901
    calls: Calls, tries: Tries, agents: Integers, timetable: Timetable, rules: Rules, tally: Doubles
) -> None:
    """As `serve_by_skill`. Every try joins its line, and then each team takes what it can."""
    (teams, queues), periods = rules.time_factors.shape, agents.shape[1]
    edges, floor, count = timetable.period_edges, _empty_floor(agents, rules), len(tries.first_try)
    leaves, closing = floor.least_loaded.shape[1] >> 1, edges[periods]
    arrived, answered = np.empty(count), np.zeros(count, dtype=np.bool_)
    columns, behind = np.full(count, -1), np.full(count, -1)
    front, back = np.full(queues, -1), np.full(queues, -1)
    redials, coming = [(float(NEVER), 0)], 0
    tally[:] = 0.0
    for period in range(periods + 1):
        now, period_end = float(edges[period]), edges[period + 1] if period < periods else NEVER
        for team in range(teams):
            before = agents[team, period - 1] if period else 0
            if period:
                busy = floor.busy_time[team] + floor.busy_agents[team] * now
                count_time_on_duty(tally[1 + queues + team], timetable, period - 1, before, busy)
            floor.busy_time[team] = -floor.busy_agents[team] * now
            _change_staffing(floor, team, agents[team, min(period, periods - 1)] - before, now)
        first_team, last_team, newest = 0, teams, -1
        while True:
            for team in range(first_team, last_team):
                rank = 0
                while rank < queues and rules.skills[team, rank] >= 0:
                    q, key = rules.skills[team, rank], floor.least_loaded[team, 1]
                    this = front[q]
                    if this < 0 or key >> _HELD_SHIFT >= rules.chats_at_once[q]:
                        rank += 1
                        continue
                    front[q], wait, column = behind[this], now - arrived[this], columns[this]
                    if wait > tries.patience[this]:
                        continue
                    answered[this] = True
                    handle = calls.handle[tries.first_try[this]] * rules.time_factors[team, q]
                    work, agent = int(handle + np.float32(0.5)), team * leaves + (key & LEAF)
                    _change_load(floor, team, agent, now, work, rules.chats_at_once[q])
                    tally[1 + queues + team, ANSWERED + q, column] += 1
                    tally[1 + q, IN_TIME, column] -= wait > rules.answer_within[q]
                    tally[1 + q, WAITED, column] += wait / 1000
            if newest >= 0 and not answered[newest] and (again := tries.next_try[newest]):
                back_at = now + tries.patience[newest] + tries.delay[again]
                if back_at < closing:
                    heapq.heappush(redials, (back_at, newest))

            agent, newest = floor.ending[1] & (1 << _AGENT_BITS) - 1, -1
            ends = floor.times[agent, _ENDS] if floor.ending[1] < OFF_DUTY else float(NEVER)
            soonest = min(ends, float(calls.arrivals[coming]), redials[0][0])
            if soonest >= period_end:
                break
            now, first_team, last_team = max(now, soonest), 0, teams
            if soonest == ends:
                first_team, last_team = agent // leaves, agent // leaves + 1
                _change_load(floor, first_team, agent, now, 0.0, 0)
                continue
            if soonest == calls.arrivals[coming]:
                newest, coming = coming, coming + 1
            else:
                earlier = heapq.heappop(redials)[1]
                if answered[earlier]:
                    continue
                newest = tries.next_try[earlier]
            q = calls.queues[tries.first_try[newest]]
            arrived[newest], columns[newest] = now, timetable.interval_of_period[period]
            if front[q] < 0:
                front[q] = newest
            else:
                behind[back[q]] = newest
            back[q] = newest
    for this in range(count):
        if columns[this] >= 0 and not answered[this]:
            q, patience = calls.queues[tries.first_try[this]], tries.patience[this]
            within = rules.left_out_within[q]
            count_abandon(tally[1 + q], columns[this], arrived[this], patience, within, closing)
    add_up_groups(tally, timetable, rules)


@kernel
def simulate_chats_and_redials(
    agents: Integers,
    timetable: Timetable,
    rules: Rules,
    sources: Sources,
    seeds: NDArray[np.uint64],
    days: Integers,
    factors: Doubles,
    cells: Integers,
) -> Doubles:
    """As `simulate_skills`."""
    teams, queues = rules.time_factors.shape
    out = np.empty((len(agents), len(cells), len(seeds)))
    tally = np.empty((1 + queues + teams, ANSWERED + queues, len(timetable.interval_edges)))
    for r in range(len(seeds)):
        calls = draw_merged_calls(sources, timetable, seeds[r], days[r], factors[r])
        tries = draw_tries(calls, rules, sources, seeds[r])
        for p in range(len(agents)):
            serve_chats_and_redials(calls, tries, agents[p], timetable, rules, tally)
            for c in range(len(cells)):
                out[p, c, r] = tally[cells[c, 0], cells[c, 1], cells[c, 2]]
    return out
