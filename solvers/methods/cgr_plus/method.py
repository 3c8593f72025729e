"""The phases of cgR-SPLINE Plus: an opening, restarts, races at growing sample sizes, a final."""

from collections.abc import Iterator
from dataclasses import replace

from oracles.plurals import counted
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.cgr_plus.races import Races
from solvers.methods.cgr_plus.restarts import Restarts
from solvers.methods.cgr_plus.settings import CgrSplinePlusSettings
from solvers.methods.cgr_plus.steering import Steered, model_steers
from solvers.methods.cgr_plus.surrogate.opening import GuidedOpening
from solvers.methods.cgr_plus.tactics import Tactics
from solvers.progress import Progress, Standing
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver

_SIZE_GROWTH = 3


class CgrSplinePlus(Solver):
    def __init__(
        self, settings: CgrSplinePlusSettings, sampler: Sampler, confidence: float
    ) -> None:
        self._settings, self._sampler = settings, sampler
        self._races = Races(sampler, settings.delta, confidence)
        self._restarts = Restarts(settings, self._races)
        self._tactics = (Steered if model_steers(self._races) else Tactics)(self._races)
        self._opening = GuidedOpening(self._races)

    def _steps(self) -> Iterator[Progress]:
        sampler, races, opening = self._sampler, self._races, self._opening
        if not races.all and opening.suits(self._settings.surrogate):
            alone = not opening.leaves_enough_to_race()
            yield from self._learn(alone)
            if alone:
                return
        allowance = self._tactics.restart_share * (sampler.remaining + sampler.reserve)
        until = sampler.spent + allowance
        check = opening.check(sampler.reserve or sampler.remaining // 4)
        races.expect_confirmation(check._replace(focus=check.focus or self._tactics.focus))
        if not (carries_on := bool(races.all)):
            yield from self._report("First guesses", self._tactics.open(allowance, opening.leaders))
        with sampler.allowance(until - sampler.spent):
            yield from self._restart(allowance)
        if carries_on:
            yield from self._look_around()
        yield from self._heats()
        yield from self._final()

    def _learn(self, alone: bool) -> Iterator[Progress]:
        for _ in self._opening.run(alone):
            leaders = list(map(self._opening.estimate, self._opening.leaders))
            yield self._record("Learning from the plans tried so far", leaders, len(leaders))

    def _restart(self, allowance: float) -> Iterator[Progress]:
        for current, finished in self._restarts.run(allowance):
            record = self._progress(f"Searching from start {self._restarts.number}")
            yield replace(record, current=current or record.incumbent, restart=finished)

    def _look_around(self) -> Iterator[Progress]:
        """The leaders on the full sample remain the answer meanwhile."""
        standing = self._progress("Trying plans further afield")
        for _ in self._tactics.look_around():
            yield replace(standing, spent=self._sampler.spent)

    def _heats(self) -> Iterator[Progress]:
        """Race at a sample size that triples, until it nears the final's."""
        problem, size = self._sampler.problem, self._races.size
        share = 0.15 if problem.limits else 0.4
        while True:
            self._races.resize(size)
            allowance = min(share * self._sampler.remaining, 40 * size * problem.domain.dimension)
            stage = f"Comparing plans on {self._counted(size)}"
            yield from self._report(stage, self._tactics.round(allowance))
            size *= _SIZE_GROWTH
            if 2 * size > self._tactics.final_size():
                return

    def _final(self) -> Iterator[Progress]:
        self._races.resize(size := self._tactics.final_size(), self._opening.leaders)
        self._races.hopeful.decides = True
        stage = f"Comparing the last few on {self._counted(size)}"
        yield from self._report(stage, self._tactics.round(self._sampler.remaining, final=True))
        self._races.find_runner_up()
        yield self._progress(stage)

    def _counted(self, replications: int) -> str:
        return counted(replications, self._sampler.problem.vocabulary.replication)

    def _report(self, stage: str, changes: Iterator[None]) -> Iterator[Progress]:
        return (self._progress(stage) for _ in changes)

    def _progress(self, stage: str) -> Progress:
        leaders = self._races.finalists()
        record = self._record(stage, leaders, len(self._races.all))
        return replace(record, standing=Standing(tuple(leaders), self._settings.delta))

    def _record(self, stage: str, leaders: list[Estimate], thresholds: int) -> Progress:
        """The last of `leaders` are those of the thresholds that ask for room."""
        best, favourite = leaders[0], leaders[1 - thresholds] if thresholds > 1 else None
        deltas = (self._settings.delta,) * len(best.excess)
        return Progress(
            self._sampler.spent,
            stage,
            best,
            best,
            relaxation.chances(best, deltas) if deltas else None,
            finalists=tuple(dict.fromkeys(leader.plan for leader in leaders)),
            fallbacks=self._races.baselines,
            focus=self._races.focus,
            favourite=favourite,
        )
