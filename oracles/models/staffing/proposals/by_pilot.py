"""The plans proposed for several queues or teams.

The first plan starts from each queue staffed alone, and exchanges agents between teams as pilot
simulations suggest. Adjustments take their slopes from the last pilot and their level from the
search. Pilots have random numbers of their own, and no verdict rests on them.
"""

from functools import cached_property

import numpy as np

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.alone import QueueAlone, handed_out
from oracles.models.staffing.proposals.person_by_person import PersonByPerson
from oracles.models.staffing.proposals.response import Pilot, Response, score
from oracles.models.staffing.proposals.shift_mix import shifts_for
from oracles.models.staffing.proposals.single_days import AverageTargets
from oracles.models.staffing.proposals.team_mix import TeamMix
from oracles.problem import Floats
from oracles.streams import Block, stream_key

_PILOT_CALLS = 60_000_000
_PILOT_DAYS = 20_000
_USUAL_TEAMS = 8
"""With more teams than this, the pilots grow in proportion."""
_ROUNDS = (1, 1, 1, 1, 2, 2, 3, 4)
"""The share of the pilots' days that each round has."""
_LAST_PILOT = 8
_FEWEST_DAYS = 16
_ROOM = 0.06
"""In scores: the first plan leaves this much for confirmation."""
_AMPLE_ROOM = 0.5
_GIVEN_BACK = 0.9
_MOST_GIVEN_BACK = 1.5
_TIED_ROUNDS = 3
_SWAPS = 40


class SkillProposals:
    def __init__(self, centre: Centre) -> None:
        self._centre, self._workforce = centre, centre.workforce
        self._averages = AverageTargets(centre.settings, centre.queues, centre.targets)
        self._targets = targets = self._averages.targets
        self._pilot, self._mix = Pilot(centre, targets), TeamMix(centre.workforce)
        self._allowances = np.array([target.allowance for target in targets])
        self._shares = self._pilot.shares[self._pilot.series_of_target]
        self._tied = bool(self._workforce.shifts) or any(t.interval is None for t in targets)

    @cached_property
    def _alone(self) -> dict[int, QueueAlone]:
        busy = np.flatnonzero(self._centre.mean_calls.any(axis=1)).tolist()
        return {number: QueueAlone(self._centre, number) for number in busy}

    @cached_property
    def costs_alone(self) -> list[float]:
        queues = range(len(self._centre.queues))
        return [self._alone[q].cost() if q in self._alone else 0.0 for q in queues]

    @cached_property
    def erlang_c_plan(self) -> Integers:
        plans = [(queue, queue.proposals.erlang_c_plan) for queue in self._alone.values()]
        return handed_out(self._centre, plans)

    def starting_plans(self) -> list[Integers]:
        """The second has room enough to pass on a small sample."""
        return [self._plan_with(room) for room in (_ROOM, _AMPLE_ROOM)]

    def _plan_with(self, room: float) -> Integers:
        plan, response = self._piloted
        goals = score(self._allowances, self._shares) - room
        if self._tied:
            return self._person_by_person(response).improved(plan, goals, most_swaps=0)
        return self._remixed(self._agents(plan), self._by_interval(goals, response))

    def adjust(self, plan: Integers, shortfall: Floats) -> Integers:
        observed = self._allowances + self._averages.shortfall(shortfall)
        room = score(self._allowances, self._shares) - score(observed, self._shares)
        room = np.where(room > 0, np.minimum(_GIVEN_BACK * room, _MOST_GIVEN_BACK), room)
        response = self._piloted[1]
        if self._tied:
            search = self._person_by_person(response)
            return search.improved(plan, search.scores(plan) + room, most_swaps=0)
        agents = self._agents(plan)
        goals = response.at(agents[:, None])[:, 0] + self._by_interval(room, response)
        return self._remixed(agents, goals, anew=bool((room > 0).any()))

    def _remixed(self, agents: Floats, goals: Floats, anew: bool = False) -> Integers:
        response, sizes = self._piloted[1], self._step_sizes(agents)
        steps = [np.maximum(sizes >> halved, 1) for halved in (0, 0, 1, 2, 3, 10, 10)]
        return self._plan_for(self._mix.improved(response, agents, goals, steps, anew))

    @cached_property
    def _piloted(self) -> tuple[Integers, Response]:
        """The plan that the pilots end on, and the response around it."""
        workforce, intervals = self._workforce, self._workforce.layout.interval_of_period
        apart = [(queue, queue.proposals.first_plan()) for queue in self._alone.values()]
        agents = np.rint(self._agents(handed_out(self._centre, apart)))
        goals = score(self._allowances, self._shares) - _ROOM
        for number, share in enumerate(_ROUNDS):
            sizes = np.maximum(self._step_sizes(agents) >> number // 3, 1)
            on_duty = agents.T.astype(np.int64)[:, intervals]
            response = self._measure(on_duty, sizes, number, share, both=False)
            by_interval = self._by_interval(goals, response)
            agents = self._mix.improved(response, agents, by_interval, [sizes, (sizes + 1) // 2])
        on_duty = agents.T.astype(np.int64)[:, intervals]
        plan = workforce.lows if workforce.shifts else self._plan_for(agents)
        for number in range(_TIED_ROUNDS if self._tied else 0):
            response = self._measure(on_duty, sizes, -2 - number, 3, both=True)
            search = self._person_by_person(response)
            plans = [plan] if number or not workforce.shifts else []
            if workforce.shifts:
                plans.append(shifts_for(workforce, response, self._by_interval(goals, response)))
            plans = [search.improved(each, goals, _SWAPS) for each in plans]
            plan = min(plans, key=lambda each: float(each @ workforce.costs))
            on_duty = workforce.on_duty(plan)
        return plan, self._measure(workforce.on_duty(plan), sizes, -1, _LAST_PILOT, both=True)

    def _measure(
        self, on_duty: Integers, sizes: Integers, number: int, share: int, both: bool
    ) -> Response:
        in_all = min(_PILOT_CALLS / self._centre.mean_calls.sum(), _PILOT_DAYS)
        in_all *= max(len(on_duty) / _USUAL_TEAMS, 1)
        plans = 1 + len(on_duty) * (1 + both)
        days = max(int(in_all * share / (sum(_ROUNDS) + _LAST_PILOT) / plans), _FEWEST_DAYS)
        block = Block(stream_key(0, "pilot", (number,)), 0, days)
        return self._pilot.measure(on_duty, sizes, block, both)

    def _person_by_person(self, response: Response) -> PersonByPerson:
        return PersonByPerson(self._workforce, self._pilot, response, self._targets)

    def _agents(self, plan: Integers) -> Floats:
        return self._workforce.layout.by_interval(self._workforce.on_duty(plan)).T

    def _step_sizes(self, agents: Floats) -> Integers:
        """Service changes over the square root of the agents."""
        return np.asarray(np.maximum(np.sqrt(agents.sum(axis=1)) / 4, 1), dtype=np.int64)

    def _by_interval(self, by_target: Floats, response: Response) -> Floats:
        """As [interval, series]: the least of the targets that apply, or else infinity."""
        least = np.full(response.scores.shape, np.inf)
        for target, series, own in zip(
            self._targets, self._pilot.series_of_target, by_target, strict=True
        ):
            when = slice(None) if target.interval is None else target.interval
            least[when, series] = np.minimum(least[when, series], own)
        return np.where(response.weights > 0, least, np.inf)

    def _plan_for(self, agents: Floats) -> Integers:
        required = agents.T.astype(np.int64)[:, self._workforce.layout.interval_of_period]
        teams = zip(self._workforce.rosters, required, strict=True)
        return self._workforce.nearest(np.concatenate([roster.cover(own) for roster, own in teams]))
