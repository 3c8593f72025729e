"""Algorithm 1 of cgR-SPLINE: restarts of a local search, and the incumbent among their answers."""

from collections.abc import Generator, Iterator

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.cgr_spline.restart import parameters, reported
from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.methods.r_spline.sample_path import Iterations, LocalSearch
from solvers.progress import Progress, Restart
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver

_SAFE_SCORE = -2.5
"""A local solution this many standard errors inside its limits is worth keeping as a fallback."""


class CgrSpline(Solver):
    def __init__(self, settings: RestartSettings, sampler: Sampler, local: LocalSearch) -> None:
        self._settings = settings
        self._sampler = sampler
        self._local = local
        self._limits = sampler.problem.limits
        self._restart = 1
        self._incumbent: Estimate | None = None
        self._incumbent_size = 0
        self._deltas = (settings.delta,) * len(self._limits)
        self._fallback: Estimate | None = None

    def _steps(self) -> Iterator[Progress]:
        while True:
            rng = self._sampler.rng("restart", self._restart)
            start = self._sampler.problem.domain.random_plan(rng)
            iterations = Iterations.independent(
                self._sampler,
                self._restart,
                (self._settings.delta,) * len(self._limits),
                adaptive=self._settings.adaptive_delta,
                budget=self._settings.restart_budget(self._restart),
            )
            solution = yield from self._watch(self._local(iterations, start, rng))
            assert iterations.latest is not None
            if solution:
                alpha = self._settings.reporting_threshold(self._restart)
                solution = reported(iterations.latest, solution, alpha)
                self._challenge(solution, iterations.deltas)
            else:
                self._keep_nearest(iterations.latest.estimate(start))
            iterations.close()
            used = parameters(self._settings, self._restart, iterations)
            record = self._progress(solution, Restart(self._restart, start, solution, used))
            self._restart += 1
            yield record

    def _watch(
        self, moves: Iterator[Estimate | None]
    ) -> Generator[Progress, None, Estimate | None]:
        """Report each new plan of a local search, and return its last estimate."""
        latest: Estimate | None = None
        for estimate in moves:
            if estimate and (latest is None or estimate.plan != latest.plan):
                yield self._progress(estimate)
            latest = estimate
        return latest

    def _challenge(self, solution: Estimate, deltas: relaxation.Deltas) -> None:
        """Steps 12 and 13: compare Y_r with Z_(r−1) on t_r fresh replications."""
        size = max(self._incumbent_size, solution.count)
        path = ("compare", self._restart)
        plans: list[Plan] = [e.plan for e in (self._incumbent, solution) if e]
        rivals = self._sampler.estimate(plans, path, size)
        self._sampler.release(path)
        if feasible := [rival for rival in rivals if relaxation.passes(rival, deltas)]:
            self._incumbent = min(feasible, key=lambda rival: rival.cost)
        else:
            self._incumbent = min(rivals, key=self._violation)
        self._incumbent_size, self._deltas = size, deltas
        for rival in rivals:
            safe = self._limits and rival.worst_score < _SAFE_SCORE
            if safe and (self._fallback is None or self._replaces_fallback(rival, self._fallback)):
                self._fallback = rival
            elif self._fallback and self._fallback.plan == rival.plan and rival.worst_score > 0:
                self._fallback = None

    @staticmethod
    def _replaces_fallback(rival: Estimate, fallback: Estimate) -> bool:
        """An early fallback rests on few replications, so a far larger sample replaces it."""
        return rival.cost <= fallback.cost or rival.count > 4 * fallback.count

    def _keep_nearest(self, start: Estimate) -> None:
        """Until a restart finds something feasible, the incumbent is the nearest miss."""
        if not self._incumbent_size:
            self._incumbent = min(filter(None, (self._incumbent, start)), key=self._violation)

    def _violation(self, estimate: Estimate) -> float:
        return relaxation.violation(estimate.excess, self._limits)

    def _progress(self, current: Estimate | None, restart: Restart | None = None) -> Progress:
        incumbent = self._incumbent if self._incumbent_size else current or self._incumbent
        assert incumbent is not None
        alpha = self._settings.reporting_threshold(self._restart)
        return Progress(
            self._sampler.spent,
            f"Restart {self._restart}",
            incumbent,
            current,
            relaxation.chances(incumbent, self._deltas, alpha) if self._limits else None,
            restart,
            fallbacks=(self._fallback.plan,) if self._fallback else (),
            favourite=self._fallback,
        )
