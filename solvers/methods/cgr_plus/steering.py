"""Follows the proposals of a model that adjusts many variables at once.

Among dozens of limits, a proposal that gives back slack nearly always breaks one by a hair. So
proposals form a chain that goes on from round to round, whether or not they pass, and it ends with
repairs that only add.
"""

import math
import operator
from collections.abc import Generator, Iterator

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.pool import Pool
from solvers.methods.cgr_plus.race import MANY_VARIABLES, Race
from solvers.methods.cgr_plus.races import Races
from solvers.methods.cgr_plus.tactics import Tactics
from solvers.methods.cgr_plus.thresholds import FEW_LIMITS

_STEPS_A_ROUND = 3
_STEPS_A_REHEARSAL = 8
_REHEARSAL_PARTS = 8
_REPAIR_MARGINS = (1.5, 3.0, 6.0, 12.0)
_TELLING_SIZE = 100


def model_steers(races: Races) -> bool:
    """Whether it adjusts so much at once that single moves can wait for the final."""
    problem, limits = races.pool.problem, len(races.pool.problem.limits)
    many = limits > FEW_LIMITS or (limits and problem.domain.dimension > MANY_VARIABLES)
    return bool(many and races.starts and problem.adjust(races.starts[0], [0.0] * limits))


class Steered(Tactics):
    restart_share = 0.03  # Restarts seldom get as far as the model's first guess.
    plans_per_final = 4
    focus = 2  # A plan that sits on many limits is never confirmed, so a glance at it will do.

    def __init__(self, races: Races) -> None:
        super().__init__(races)
        self._chains: list[Chain] = []

    def look_around(self) -> Iterator[None]:
        return iter(())

    def _seek_feasible(self, race: Race) -> Iterator[None]:
        return iter(())

    def _propose(self, allowance: float, final: bool) -> Iterator[None]:
        races, size, chains = self._races.all, self.final_size(), self._chains
        chains += [Chain(self._races.pool, race.leader.plan) for race in races[len(chains) :]]
        for place, race in reversed(list(enumerate(races))):
            if final:
                steps, parts = chains[place].settle(race), place + 1
            else:
                steps, parts = chains[place].approach(race, size, races[-1].ceiling), 2 * len(races)
            with self._sampler.allowance(self._sampler.remaining / parts):
                yield from steps

    def _tries_single_moves(self, race: Race) -> bool:
        """When proposals miss even the lowest threshold, and a small sample is no excuse."""
        return race is self._races.hopeful and not race.passing and race.size >= _TELLING_SIZE


class Chain:
    """One race's proposals. Its generators yield whenever the race's leader changes."""

    def __init__(self, pool: Pool, start: Plan) -> None:
        self._pool = pool
        self._head = start

    def approach(self, race: Race, final_size: int, ceiling: float) -> Iterator[None]:
        """Aim at the threshold as it will stand in the final: a small sample's is far from that.

        A known cost above `ceiling` rules a plan out.
        """
        latest = yield from self._enter(race, self._start(race, ceiling))
        for _ in range(_STEPS_A_ROUND):
            aim = latest._replace(count=max(latest.count, final_size))
            if not (plan := self._propose(latest, race.threshold.shortfall(aim), ceiling)):
                return
            latest = yield from self._enter(race, plan)

    def settle(self, race: Race) -> Iterator[None]:
        """Give the full sample only to the plan that a rehearsal ends with, until that stays."""
        plan, entered, has_failed = self._start(race, race.ceiling), set(), False
        while (plan := self._rehearse(race, plan, has_failed)) not in entered:
            entered.add(plan)
            estimate = yield from self._enter(race, plan)
            has_failed = bool(race.threshold.rank(estimate).violation)

    def _rehearse(self, race: Race, start: Plan, only_repairs: bool) -> Plan:
        """Repair a plan until it is predicted to pass, then give back what slack is left."""
        size, few = race.size, race.size // _REHEARSAL_PARTS
        few = few if few >= _TELLING_SIZE else 0
        tried = {start: (latest := self._predict(start, size, few))}
        margins = iter(_REPAIR_MARGINS)
        while len(tried) < _STEPS_A_REHEARSAL and self._pool.sampler.remaining >= size + few:
            shortfall = race.threshold.shortfall(latest)
            if max(shortfall) <= 0 and only_repairs:
                break
            if max(shortfall) <= 0:
                margins = iter(_REPAIR_MARGINS)
            elif margin := next(margins, None):
                shortfall = [margin * max(gap, 0.0) for gap in shortfall]
            else:
                break
            if not (plan := self._propose(latest, shortfall, race.ceiling)) or plan in tried:
                break
            tried[plan] = latest = self._predict(plan, size, few)
        return min(tried.values(), key=race.threshold.rank).plan

    def _predict(self, plan: Plan, size: int, few: int) -> Estimate:
        """What `size` replications would show, from a `few`, paired with a plan that has had them.

        Plans that differ a little err alike, so their difference is soon known.
        """
        pool = self._pool
        if pool.count(plan) >= size or not few:
            return pool.estimates([plan], size)[0]
        full = (known for known in pool.known if pool.count(known) >= size)
        nearest = min(full, key=lambda known: math.dist(known, plan))
        base, (gaps, _) = pool.estimates([nearest], size)[0], pool.differences([plan], nearest, few)
        cost, *excess = map(operator.add, (base.cost, *base.excess), gaps[0].tolist())
        return base._replace(plan=plan, cost=cost, excess=tuple(excess))

    def _start(self, race: Race, ceiling: float) -> Plan:
        return self._head if self._pool.known_cost(self._head) <= ceiling else race.leader.plan

    def _propose(self, latest: Estimate, shortfall: list[float], ceiling: float) -> Plan | None:
        plan = self._pool.problem.adjust(latest.plan, shortfall)
        if plan is None or plan == latest.plan or plan not in self._pool.problem.domain:
            return None
        return plan if self._pool.known_cost(plan) <= ceiling else None

    def _enter(self, race: Race, plan: Plan) -> Generator[None, None, Estimate]:
        estimate = self._pool.estimates([plan], race.size)[0]
        self._head = plan
        if race.consider([estimate]):
            yield
        return estimate
