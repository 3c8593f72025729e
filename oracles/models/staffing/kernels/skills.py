"""Several queues and teams, with one call to an agent.

The end of a call is an event only while someone whom that team could take is waiting. A caller who
has hung up stays in line until an agent comes for them.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.models.staffing.kernels.agent_tree import (
    LEAF,
    LEAF_BITS,
    NEVER,
    OFF_DUTY,
    change_over,
    empty_trees,
    place,
)
from oracles.models.staffing.kernels.borrowing import borrowing
from oracles.models.staffing.kernels.merged_calls import Calls, Sources, draw_merged_calls
from oracles.models.staffing.kernels.tally import (
    ANSWERED,
    IN_TIME,
    WAITED,
    Doubles,
    Integers,
    Rules,
    Timetable,
    add_up_groups,
    count_abandon,
    count_time_on_duty,
)


class _Floor(NamedTuple):
    """Sets of queues and of teams are bits. Each line is a list, linked through `behind`."""

    trees: Integers
    free_at: Integers
    """By team, a key of (the time when its first agent comes free, the team)."""
    work: Integers
    skill_sets: Integers
    team_sets: Integers
    front: NDArray[np.uint32]
    back: NDArray[np.uint32]
    behind: NDArray[np.uint32]


@borrowing
def _soonest(floor: _Floor, waiting: int) -> int:
    """The key of the first agent to come free for one of the `waiting` queues."""
    soonest = OFF_DUTY
    for team in range(len(floor.free_at)):
        needless = OFF_DUTY & -int(not floor.skill_sets[team] & waiting)
        soonest = min(soonest, floor.free_at[team] | needless)
    return soonest


@borrowing
def _free_teams(floor: _Floor, now: int) -> int:
    free, latest = 0, now << LEAF_BITS | LEAF
    for team in range(len(floor.free_at) - 1, -1, -1):
        free = 2 * free + int(floor.free_at[np.uint64(team)] <= latest)
    return free


@borrowing
def _serve_until(
    end: int,
    coming: int,
    waiting: int,
    floor: _Floor,
    calls: Calls,
    rules: Rules,
    closing: int,
    tally: Doubles,
) -> tuple[int, int]:
    """From the call that is `coming` next and the queues with callers `waiting`, to the same."""
    arrivals, queue_of, columns, handle, patience = calls
    trees, free_at, work, _, team_sets, front, back, behind = floor
    q: Any  # Unsigned, so that numba needs no check for a negative index.
    soonest, first_team = _soonest(floor, waiting), np.uint64(1 + len(front))
    while True:
        arrival, now = arrivals[np.uint64(coming)], soonest >> LEAF_BITS
        if min(arrival, now) >= end:
            return coming, waiting
        from_line = now <= arrival
        if from_line:
            team, rank = np.uint64(soonest & LEAF), 0
            while not waiting >> rules.skills[team, rank] & 1:
                rank += 1
            q = np.uint32(rules.skills[team, rank])
            call, own = front[q], tally[1 + q]
            front[q] = behind[call]
            waiting ^= int(call == back[q]) << q
            wait, column = now - arrivals[call], columns[call]
            if wait > patience[call]:
                within = rules.left_out_within[q]
                count_abandon(own, column, arrivals[call], patience[call], within, closing)
                soonest = _soonest(floor, waiting)
                continue
            own[IN_TIME, column] -= wait > rules.answer_within[q]
            own[WAITED, column] += wait * 1e-3
        else:
            call, now, q = np.uint32(coming), arrival, np.uint32(queue_of[np.uint64(coming)])
            coming += 1
            free = _free_teams(floor, now) & team_sets[q]
            if not free:
                if waiting >> q & 1:
                    behind[back[q]] = call
                else:
                    front[q], waiting = call, waiting | 1 << q
                    soonest = _soonest(floor, waiting)
                back[q] = call
                continue
            team = np.uint64(trailing_zeros(free))
        duration = int(handle[call] * rules.time_factors[team, q] + np.float32(0.5))
        leaf = trees[team, 1] & LEAF
        root = place(trees[team], leaf, (now + duration) << LEAF_BITS | leaf)
        free_at[team] = root & ~LEAF | np.int64(team)
        work[team] += duration
        tally[first_team + team, ANSWERED + q, columns[call]] += 1
        if from_line:
            soonest = _soonest(floor, waiting)


@kernel
def serve_by_skill(
    calls: Calls, agents: Integers, timetable: Timetable, rules: Rules, tally: Doubles
) -> None:
    """Fill `tally` for one day, with `agents` on duty as [team, period]."""
    (teams, queues), periods = rules.time_factors.shape, agents.shape[1]
    (trees, resting), edges = empty_trees(agents), timetable.period_edges
    free_at, work = np.zeros(teams, dtype=np.int64), np.zeros(teams, dtype=np.int64)
    skill_sets, team_sets = np.zeros(teams, dtype=np.int64), np.zeros(queues, dtype=np.int64)
    for team in range(teams):
        for queue in range(queues):
            if rules.time_factors[team, queue]:
                skill_sets[team] |= 1 << queue
                team_sets[queue] |= 1 << team
    front, back = np.empty(queues, dtype=np.uint32), np.empty(queues, dtype=np.uint32)
    behind = np.empty(len(calls.arrivals), dtype=np.uint32)
    floor = _Floor(trees, free_at, work, skill_sets, team_sets, front, back, behind)
    coming = waiting = int(np.int64(0))
    tally[:] = 0.0
    # After closing, one period serves those still waiting, and one lets the rest hang up.
    for period in range(periods + 2):
        for team in range(teams):
            if period > periods:
                free_at[team] = (NEVER - 1) << LEAF_BITS | team
                continue
            before = agents[team, period - 1] if period else 0
            after = agents[team, min(period, periods - 1)]
            under_way = change_over(trees[team], resting[team], before, after, edges[period])
            if period:
                busy = work[team] - under_way
                count_time_on_duty(tally[1 + queues + team], timetable, period - 1, before, busy)
            work[team], free_at[team] = under_way, trees[team, 1] & ~LEAF | team
        end = edges[period + 1] if period < periods else NEVER
        coming, waiting = _serve_until(end, coming, waiting, floor, calls, rules, edges[-1], tally)
    add_up_groups(tally, timetable, rules)


@kernel
def simulate_skills(
    agents: Integers,
    timetable: Timetable,
    rules: Rules,
    sources: Sources,
    seeds: NDArray[np.uint64],
    days: Integers,
    factors: Doubles,
    cells: Integers,
) -> Doubles:
    """As `simulate_one_queue`, with `days` and `factors` as [replication, queue]."""
    teams, queues = rules.time_factors.shape
    out = np.empty((len(agents), len(cells), len(seeds)))
    tally = np.empty((1 + queues + teams, ANSWERED + queues, len(timetable.interval_edges)))
    for r in range(len(seeds)):
        calls = draw_merged_calls(sources, timetable, seeds[r], days[r], factors[r])
        for p in range(len(agents)):
            serve_by_skill(calls, agents[p], timetable, rules, tally)
            for c in range(len(cells)):
                out[p, c, r] = tally[cells[c, 0], cells[c, 1], cells[c, 2]]
    return out
