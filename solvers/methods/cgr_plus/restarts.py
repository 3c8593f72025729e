"""cgR-SPLINE's restarts, run on the pool. Their solutions enter the races."""

from collections.abc import Iterator

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.pool import PooledProblem
from solvers.methods.cgr_plus.races import Races
from solvers.methods.cgr_spline.restart import parameters, reported, retrospective
from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.methods.r_spline.sample_path import Iterations
from solvers.progress import Restart

_WORK_PER_REPLICATION = 4
_MOST_RESTARTS = 100


class Restarts:
    def __init__(self, settings: RestartSettings, races: Races) -> None:
        self._settings, self._races, self._sampler = settings, races, races.pool.sampler
        self.number = 0

    def run(self, allowance: float) -> Iterator[tuple[Estimate | None, Restart | None]]:
        """Pooled observations are free, so restarts end by the work that they do, paid or not."""
        work = work_left = _WORK_PER_REPLICATION * allowance
        largest = max(self._races.first_size, int(allowance) // 300)
        while work_left > 0:
            self.number += 1
            budget = min(self._settings.restart_budget(self.number), work_left)
            iterations, start, solution = self._iterations(budget), self._start(), None
            rng = self._sampler.rng("restart", self.number)
            for estimate in retrospective(self._settings)(iterations, start, rng):
                if estimate and (solution is None or estimate.plan != solution.plan):
                    yield estimate, None
                solution = estimate
            work_left -= max(budget - iterations.calls_left, work / _MOST_RESTARTS)
            solution = self._admit(solution, iterations, largest)
            used = parameters(self._settings, self.number, iterations)
            yield solution, Restart(self.number, start, solution, used)

    def _iterations(self, budget: float) -> Iterations:
        pool, ceiling = self._races.pool, self._races.all[-1].ceiling
        return Iterations(
            lambda _, size, deltas: PooledProblem(pool, size, deltas, ceiling),
            (self._settings.delta,) * len(pool.problem.limits),
            self._settings.adaptive_delta,
            budget,
        )

    def _start(self) -> Plan:
        own = list(dict.fromkeys([self._races.hopeful.leader.plan, *self._races.starts]))
        if self.number <= len(own):
            return own[self.number - 1]
        return self._sampler.problem.domain.random_plan(self._sampler.rng("start", self.number))

    def _admit(self, found: Estimate | None, used: Iterations, largest: int) -> Estimate | None:
        """Enter a restart's solution in the races, unless its known cost had ruled it out."""
        if found and used.latest:
            found = reported(used.latest, found, self._settings.reporting_threshold(self.number))
        if not found or not self._races.pool.count(found.plan):
            return None
        if (size := min(found.count, largest)) > self._races.size:
            self._races.resize(size)
        for race in self._races.all:
            list(race.challenge([found.plan]))
        return found
