"""What a day is simulated under, and the tally of what happened.

A tally is [group, row, column]. Group 0 is the whole centre; with several queues or teams, each
queue follows, and then each team. There is a column for each interval, and a last one for the day.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel

Integers = NDArray[np.int64]
Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]

OFFERED, IN_TIME, ABANDONED, WAITED, BUSY, ON_DUTY, COUNTED, ANSWERED = range(8)
"""The rows. COUNTED are the calls that the service level is a share of. A team has a row
ANSWERED + q for its calls from queue q."""

_ONE_DAY = 86_400_000


class Timetable(NamedTuple):
    """Staffing is constant within a period, and each period lies within one interval.

    The day is the intervals from `first` up to `last`. Any others are the hours around midnight
    in a centre that never closes. Time on duty is counted in units of `interval_length`.
    """

    period_edges: Integers
    interval_of_period: Integers
    interval_edges: Integers
    interval_length: int
    first: int
    last: int


class Rules(NamedTuple):
    """`skills` is [team, rank]: queues by priority, then −1. `time_factors` is [team, queue].

    The rest is by queue. A caller who hangs up within `left_out_within` is not COUNTED.
    """

    skills: Integers
    time_factors: Singles
    answer_within: Integers
    left_out_within: Doubles
    chats_at_once: Integers
    redial_shares: Doubles
    chat_slowdown: float
    redial_delay: float


@helper
def wait_until_hanging_up(arrival: float, patience: float, closing: int) -> float:
    """Even the most patient caller is gone a day after closing."""
    return min(patience, closing + _ONE_DAY - arrival)


@helper
def count_abandon(
    queue_tally: Doubles, column: int, arrival: float, patience: float, within: float, closing: int
) -> None:
    queue_tally[ABANDONED, column] += 1
    queue_tally[COUNTED, column] -= patience <= within
    queue_tally[WAITED, column] += wait_until_hanging_up(arrival, patience, closing) / 1000


@helper
def count_time_on_duty(
    team_tally: Doubles, timetable: Timetable, period: int, agents: int, busy: float
) -> None:
    paid = agents * (timetable.period_edges[period + 1] - timetable.period_edges[period])
    column = timetable.interval_of_period[period]
    team_tally[BUSY, column] += min(busy, paid) / timetable.interval_length
    team_tally[ON_DUTY, column] += paid / timetable.interval_length


@kernel
def add_up_day(group_tally: Doubles, timetable: Timetable) -> None:
    for row in range(len(group_tally)):
        total = 0.0
        for column in range(timetable.first, timetable.last):
            total += group_tally[row, column]
        group_tally[row, -1] = total


@kernel
def add_up_groups(tally: Doubles, timetable: Timetable, rules: Rules) -> None:
    """Complete a tally of queues and teams, in which the kernels count only the exceptions.

    They leave IN_TIME at minus the calls answered late, and COUNTED at minus those left out.
    """
    teams, queues = rules.time_factors.shape
    for column in range(timetable.first, timetable.last):
        for queue in range(queues):
            answered = on_duty = 0.0
            for team in range(teams):
                answered += tally[1 + queues + team, ANSWERED + queue, column]
                if rules.time_factors[team, queue]:
                    on_duty += tally[1 + queues + team, ON_DUTY, column]
            offered = answered + tally[1 + queue, ABANDONED, column]
            tally[1 + queue, OFFERED, column] = offered
            tally[1 + queue, IN_TIME, column] += answered
            tally[1 + queue, COUNTED, column] *= on_duty > 0  # Or nobody on duty would be perfect.
            tally[1 + queue, COUNTED, column] += offered
    for group in range(1, len(tally)):
        add_up_day(tally[group], timetable)
        for row in range(ANSWERED):
            for column in range(tally.shape[2]):
                tally[0, row, column] += tally[group, row, column]
