"""Follows the proposals of a model that adjusts many variables at once.

Among dozens of limits, a proposal that gives back slack nearly always breaks one by a hair. So
proposals form a chain that goes on from round to round, whether or not they pass, and it ends with
repairs that only add.
"""

from collections.abc import Generator, Iterator

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.pool import Pool
from solvers.methods.cgr_plus.race import Race

_STEPS_A_ROUND = 3
_REPAIR_MARGINS = (1.5, 3.0, 6.0, 12.0)


class Steering:
    """One race's chain. Its generators yield whenever the race's leader changes."""

    def __init__(self, pool: Pool, start: Plan) -> None:
        self._pool = pool
        self._head = start

    def approach(self, race: Race, final_size: int, ceiling: float) -> Iterator[None]:
        """Aim at the bar as it will stand in the final: a small sample's is far from that.

        A known cost above `ceiling` rules a plan out.
        """
        latest = yield from self._enter(race, self._start(race, ceiling))
        for _ in range(_STEPS_A_ROUND):
            aim = latest._replace(count=max(latest.count, final_size))
            if not (plan := self._propose(latest, race.bar.shortfall(aim), ceiling)):
                return
            latest = yield from self._enter(race, plan)

    def settle(self, race: Race) -> Iterator[None]:
        """Repair the chain's last plan until it passes, then give back what slack is left."""
        latest = yield from self._enter(race, self._start(race, race.ceiling))
        margins, tried = iter(_REPAIR_MARGINS), {latest.plan}
        while True:
            shortfall = race.bar.shortfall(latest)
            if max(shortfall) <= 0:
                margins = iter(_REPAIR_MARGINS)
            elif margin := next(margins, None):
                shortfall = [margin * max(gap, 0.0) for gap in shortfall]
            else:
                return
            if not (plan := self._propose(latest, shortfall, race.ceiling)) or plan in tried:
                return
            tried.add(plan)
            latest = yield from self._enter(race, plan)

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
