"""Several queues and teams, with one call to an agent.

The end of a call is an event only while someone whom that team could take is waiting. A caller who
has hung up stays in line until an agent comes for them.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.models.staffing.kernels.agent_tree import (
    LEAF,
    LEAF_BITS,
    NEVER,
    OFF_DUTY,
    change_over,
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
    Timetable,
    add_up_groups,
    count_abandon,
    count_time_on_duty,
)


@helper
def _soonest(free_at: Integers, skill_sets: Integers, waiting: int) -> int:
    """The key (time, team) of the first agent to come free for one of the `waiting` queues."""
    soonest = OFF_DUTY
    for team in range(len(free_at)):
        soonest = min(soonest, free_at[team] if skill_sets[team] & waiting else OFF_DUTY)
    return soonest


@kernel
def serve_by_skill(  # noqa: C901 (one loop, as calls between its parts would slow it)
    calls: Calls, agents: Integers, timetable: Timetable, rules: Rules, tally: Doubles
) -> None:
    """Fill `tally` for one day, with `agents` on duty as [team, period].

    Sets of queues and of teams are bits. Each line is a linked list through `behind`.
    """
    arrivals, queue_of, columns, handle, patience = calls
    (teams, queues), periods = rules.time_factors.shape, agents.shape[1]
    edges, skills, time_factors = timetable.period_edges, rules.skills, rules.time_factors
    (trees, resting), closing = empty_trees(agents), edges[periods]
    free_at, work = np.zeros(teams, dtype=np.int64), np.zeros(teams, dtype=np.int64)
    skill_sets, team_sets = np.zeros(teams, dtype=np.int64), np.zeros(queues, dtype=np.int64)
    for team in range(teams):
        for queue in range(queues):
            if time_factors[team, queue]:
                skill_sets[team] |= 1 << queue
                team_sets[queue] |= 1 << team
    front, back = np.zeros(queues, dtype=np.uint32), np.zeros(queues, dtype=np.uint32)
    behind = np.empty(len(arrivals), dtype=np.uint32)
    waiting, coming = 0, np.uint32(0)
    tally[:] = 0.0
    for period in range(periods + 2):
        # After closing, one period serves those still waiting, and one lets the rest hang up.
        for team in range(teams if period <= periods else 0):
            before = agents[team, period - 1] if period else 0
            after = agents[team, min(period, periods - 1)]
            under_way = change_over(trees[team], resting[team], before, after, edges[period])
            if period:
                busy = work[team] - under_way
                count_time_on_duty(tally[1 + queues + team], timetable, period - 1, before, busy)
            work[team], free_at[team] = under_way, trees[team, 1] & ~LEAF | team
        period_end = edges[period + 1] if period < periods else NEVER
        for team in range(teams if period > periods else 0):
            free_at[team] = (NEVER - 1) << LEAF_BITS | team
        soonest = _soonest(free_at, skill_sets, waiting)
        while True:
            arrival, now = arrivals[coming], soonest >> LEAF_BITS
            if min(arrival, now) >= period_end:
                break
            from_line = now <= arrival
            if from_line:
                k, rank = np.uint32(soonest & LEAF), 0
                while not waiting >> skills[k, rank] & 1:
                    rank += 1
                q = np.uint32(skills[k, rank])
                call = front[q]
                front[q] = behind[call]
                waiting ^= int(call == back[q]) << q
                wait, column = now - arrivals[call], columns[call]
                if wait > patience[call]:
                    arrival, within = arrivals[call], rules.left_out_within[q]
                    count_abandon(tally[1 + q], column, arrival, patience[call], within, closing)
                    soonest = _soonest(free_at, skill_sets, waiting)
                    continue
                tally[1 + q, IN_TIME, column] -= wait > rules.answer_within[q]
                tally[1 + q, WAITED, column] += wait / 1000
            else:
                call, now, q, free = coming, arrival, np.uint32(queue_of[coming]), 0
                coming = np.uint32(coming + 1)
                for team in range(teams):
                    free |= int(free_at[team] >> LEAF_BITS <= now) << team
                if not free & team_sets[q]:
                    if waiting >> q & 1:
                        behind[back[q]] = call
                    else:
                        front[q], waiting = call, waiting | 1 << q
                        soonest = _soonest(free_at, skill_sets, waiting)
                    back[q] = call
                    continue
                k = np.uint32(trailing_zeros(free & team_sets[q]))
            duration = int(handle[call] * time_factors[k, q] + np.float32(0.5))
            leaf = trees[k, 1] & LEAF
            free_at[k] = place(trees[k], leaf, (now + duration) << LEAF_BITS | leaf) & ~LEAF | k
            work[k] += duration
            tally[1 + queues + k, ANSWERED + q, columns[call]] += 1
            if from_line:
                soonest = _soonest(free_at, skill_sets, waiting)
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
