"""Queues and teams, agent by agent and event by event: for chats, and for callers who try again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import kernel
from oracles.models.staffing.kernels.agent_tree import NEVER
from oracles.models.staffing.kernels.borrowing import borrowing
from oracles.models.staffing.kernels.chat_agents import (
    Floor,
    agent_with_room,
    change_load,
    change_staffing,
    empty_floor,
    next_end,
)
from oracles.models.staffing.kernels.merged_calls import Calls, Sources, draw_merged_calls
from oracles.models.staffing.kernels.redials import (
    Bookings,
    Tries,
    book,
    draw_tries,
    no_bookings,
    take_earliest,
)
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


class _Lines(NamedTuple):
    """By try, its arrival and fate; by queue, the ends of a list linked through `behind`.

    A try that is never made has a column of −1, which also marks the end of a line.
    """

    arrived: Doubles
    columns: Integers
    answered: NDArray[np.bool_]
    behind: Integers
    front: Integers
    back: Integers
    bookings: Bookings


@borrowing
def _join(lines: _Lines, queue: int, this: int, now: float, column: int) -> None:
    lines.arrived[this], lines.columns[this] = now, column
    if lines.front[queue] < 0:
        lines.front[queue] = this
    else:
        lines.behind[lines.back[queue]] = this
    lines.back[queue] = this


@borrowing
def _answer_waiting(
    team: int,
    now: float,
    floor: Floor,
    lines: _Lines,
    calls: Calls,
    tries: Tries,
    rules: Rules,
    tally: Doubles,
) -> None:
    """Callers who have hung up are dropped on the way."""
    queues = len(lines.front)
    for rank in range(queues):
        q = rules.skills[team, rank]
        while q >= 0 and lines.front[q] >= 0:
            this, agent = lines.front[q], agent_with_room(floor, team, rules.chats_at_once[q])
            if agent < 0:
                break
            lines.front[q], wait = lines.behind[this], now - lines.arrived[this]
            if wait <= tries.patience[this]:
                lines.answered[this], column = True, lines.columns[this]
                handle = calls.handle[tries.first_try[this]] * rules.time_factors[team, q]
                work = float(int(handle + np.float32(0.5)))
                change_load(floor, team, agent, now, work, rules.chats_at_once[q])
                tally[1 + queues + team, ANSWERED + q, column] += 1
                tally[1 + q, IN_TIME, column] -= wait > rules.answer_within[q]
                tally[1 + q, WAITED, column] += wait / 1000


@kernel
def _begin_period(
    period: int, floor: Floor, agents: Integers, timetable: Timetable, teams_tally: Doubles
) -> None:
    now = float(timetable.period_edges[period])
    for team in range(len(agents)):
        before = agents[team, period - 1] if period else 0
        if period:
            busy = floor.busy_time[team] + floor.busy_agents[team] * now
            count_time_on_duty(teams_tally[team], timetable, period - 1, before, busy)
        floor.busy_time[team] = -floor.busy_agents[team] * now
        change_staffing(floor, team, agents[team, min(period, agents.shape[1] - 1)] - before, now)


@borrowing
def _count_abandons(
    lines: _Lines, calls: Calls, tries: Tries, rules: Rules, closing: int, tally: Doubles
) -> None:
    for this in range(len(lines.columns)):
        if lines.columns[this] >= 0 and not lines.answered[this]:
            q, column = calls.queues[tries.first_try[this]], lines.columns[this]
            arrival, within = lines.arrived[this], rules.left_out_within[q]
            count_abandon(tally[1 + q], column, arrival, tries.patience[this], within, closing)


@borrowing
def _serve_period(
    period: int,
    coming: int,
    floor: Floor,
    lines: _Lines,
    calls: Calls,
    tries: Tries,
    timetable: Timetable,
    rules: Rules,
    tally: Doubles,
) -> int:
    """After each event, the teams that it concerns take what they can. Returns the next call.

    A caller who has to wait books the next try at once, and it lapses if they are answered.
    """
    edges, teams = timetable.period_edges, len(rules.skills)
    now, end = float(edges[period]), edges[period + 1] if period + 1 < len(edges) else NEVER
    first_team, last_team, newest, queue = 0, teams, -1, 0
    while True:
        for team in range(first_team, last_team):
            if newest < 0 or (rules.time_factors[team, queue] and not lines.answered[newest]):
                _answer_waiting(team, now, floor, lines, calls, tries, rules, tally)
        if newest >= 0 and tries.next_try[newest] and not lines.answered[newest]:
            back_at = now + tries.patience[newest] + tries.delay[tries.next_try[newest]]
            if back_at < edges[-1]:
                book(lines.bookings, back_at, newest)
        ends, its_team, agent = next_end(floor)
        soonest = min(ends, float(calls.arrivals[coming]), lines.bookings.times[1])
        if soonest >= end:
            return coming
        now, first_team, last_team, newest = max(now, soonest), 0, teams, -1
        if soonest == ends:
            first_team, last_team = its_team, its_team + 1
            change_load(floor, its_team, agent, now, 0.0, int(np.int64(0)))
        elif soonest == calls.arrivals[coming]:
            newest, coming = coming, coming + 1
        else:
            earlier = take_earliest(lines.bookings)
            newest = -1 if lines.answered[earlier] else tries.next_try[earlier]
        if newest >= 0:
            queue = int(np.int64(calls.queues[tries.first_try[newest]]))
            _join(lines, queue, newest, now, timetable.interval_of_period[period])


@kernel
def serve_chats_and_redials(
    calls: Calls, tries: Tries, agents: Integers, timetable: Timetable, rules: Rules, tally: Doubles
) -> None:
    """As `serve_by_skill`. One more period, after closing, serves those still waiting."""
    queues, count, floor = len(rules.answer_within), len(tries.delay), empty_floor(agents, rules)
    lines = _Lines(
        np.zeros(count),
        np.full(count, -1),
        np.zeros(count, dtype=np.bool_),
        np.full(count, -1),
        np.full(queues, -1),
        np.full(queues, -1),
        no_bookings(count - len(calls.queues)),
    )
    coming = int(np.int64(0))
    tally[:] = 0.0
    for period in range(agents.shape[1] + 1):
        _begin_period(period, floor, agents, timetable, tally[1 + queues :])
        coming = _serve_period(period, coming, floor, lines, calls, tries, timetable, rules, tally)
    _count_abandons(lines, calls, tries, rules, timetable.period_edges[-1], tally)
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
