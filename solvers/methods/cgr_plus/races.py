"""The races that run side by side, one for each threshold, on one pool of observations."""

from collections.abc import Iterator, Sequence

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.moves import Moves
from solvers.methods.cgr_plus.pool import Pool
from solvers.methods.cgr_plus.race import Race
from solvers.methods.cgr_plus.thresholds import Check, Relaxed, Threshold, thresholds
from solvers.sampling.sampler import Sampler


class Races:
    """`all` runs from the hopeful race to the safest. It is empty until the first `resize`."""

    def __init__(self, sampler: Sampler, delta: float, confidence: float) -> None:
        problem, self._delta, self._confidence = sampler.problem, delta, confidence
        self.pool, self.moves = Pool(sampler), Moves(problem, sampler.rng("moves"))
        self.first_size = min(max(sampler.remaining // (200 * problem.domain.dimension), 2), 16)
        self.starts = list(problem.starting_plans())
        if (fixed := problem.fixed_start()) and fixed not in self.starts:
            self.starts.append(fixed)
        self.baselines = tuple(p for p in problem.baselines().values() if p in problem.domain)
        self.all: list[Race] = []
        self.thresholds: list[Threshold] = []
        self.focus = 0
        self._runner_up: Race | None = None

    @property
    def hopeful(self) -> Race:
        return self.all[0]

    @property
    def size(self) -> int:
        return self.hopeful.size

    def expect_confirmation(self, check: Check) -> None:
        self._runner_up, self.focus = None, check.focus
        self.thresholds = thresholds(check, self._delta, self._confidence, len(self.baselines))

    def resize(self, size: int, entrants: Sequence[Plan] = ()) -> None:
        """Begin anew, led by the best of the entrants and old leaders on `size` replications."""
        plans = [*entrants, *(race.leader.plan for race in self.all)]
        estimates = self.pool.estimates(list(dict.fromkeys(plans)), size)
        self.all = [
            Race(self.pool, each, self.moves, min(estimates, key=each.rank), self.first_size)
            for each in self.thresholds
        ]

    def share_leaders(self) -> None:
        leaders = [race.leader for race in self.all]
        for race in self.all:
            race.consider(leaders)

    def sharing(self, changes: Iterator[None]) -> Iterator[None]:
        """Offer each new leader of one race to the others."""
        for _ in changes:
            self.share_leaders()
            yield

    def find_runner_up(self) -> None:
        """A leader that passes only thanks to the leeway may fail confirmation. Who is next?

        If it does, the pool was lucky for every plan, so the next one gets less leeway.
        """
        hopeful, *safer = self.all
        score = hopeful.leader.worst_score
        if safer and score > 0 and hopeful.leader.plan != safer[0].leader.plan:
            stricter = Relaxed(hopeful.threshold.limits, self._delta, score / 2)
            self._runner_up = hopeful.without_leader(stricter, safer[0].leader)
            with self.pool.sampler.allowance(self.pool.sampler.remaining):
                list(self._runner_up.run())

    def finalists(self) -> list[Estimate]:
        races = filter(None, (self.hopeful, self._runner_up, *self.all[1:]))
        return [race.leader for race in races]
