"""The phases of cgR-SPLINE Plus: an opening, restarts, then races at growing sample sizes."""

from collections.abc import Iterator, Sequence

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods import relaxation
from solvers.methods.cgr_plus.bars import FEW_LIMITS, Bar, Confirmable, Relaxed, each_limits_part
from solvers.methods.cgr_plus.moves import Moves
from solvers.methods.cgr_plus.pool import Pool, PooledProblem
from solvers.methods.cgr_plus.race import MANY_VARIABLES, Race
from solvers.methods.cgr_plus.steering import Steering
from solvers.methods.cgr_spline.restart import reported, retrospective
from solvers.methods.cgr_spline.restart_settings import RestartSettings
from solvers.methods.r_spline.sample_path import Iterations
from solvers.progress import Progress, Restart
from solvers.sampling.reserve import FEWEST, check_sizes, tail_risk
from solvers.sampling.sampler import Sampler
from solvers.solver import Solver

_RESTART_SHARE = 0.2
_WORK_PER_REPLICATION = 4
_MOST_RESTARTS = 100
_GUESSES = 4
_LINE_SEARCH_SHARE = 0.5
_CHANCES_OF_CONFIRMATION = (0.7, 0.995)
_SIZE_GROWTH = 3
_PLANS_PER_FINAL = 3
"""The last races can take about this many plans each to their full sample size."""
_PLANS_PER_STEERED_FINAL = 5
_STEERED_RESTART_SHARE = 0.03
"""Where the model steers, restarts seldom get as far as its first guess."""
_TELLING_SIZE = 100


class CgrSplinePlus(Solver):
    def __init__(self, settings: RestartSettings, sampler: Sampler, confidence: float) -> None:
        self._settings, self._sampler, self._confidence = settings, sampler, confidence
        self._problem = sampler.problem
        self._pool = Pool(sampler)
        self._moves = Moves(self._problem, sampler.rng("moves"))
        self._deltas = (settings.delta,) * len(self._problem.limits)
        self._least = min(max(sampler.remaining // (200 * self._problem.domain.dimension), 2), 16)
        self._starts = list(self._problem.starting_plans())
        if (fixed := self._problem.fixed_start()) and fixed not in self._starts:
            self._starts.append(fixed)
        baselines = self._problem.baselines().values()
        self._baselines = tuple(plan for plan in baselines if plan in self._problem.domain)
        self._steered = self._model_steers()
        self._check_budget = 0
        self._races: list[Race] = []
        self._steerings: list[Steering] = []
        self._understudy: Race | None = None
        self._restart = 0
        self._stage = "First guesses"

    def _model_steers(self) -> bool:
        """Whether it adjusts so much at once that single moves can wait for the final."""
        limits = self._problem.limits
        many = len(limits) > FEW_LIMITS or self._problem.domain.dimension > MANY_VARIABLES
        if not (many and limits and self._starts):
            return False
        return self._problem.adjust(self._starts[0], [0.0] * len(limits)) is not None

    def _steps(self) -> Iterator[Progress]:
        share = _STEERED_RESTART_SHARE if self._steered else _RESTART_SHARE
        for_restarts = share * (self._sampler.remaining + self._sampler.reserve)
        until = self._sampler.spent + for_restarts
        self._check_budget = self._sampler.reserve or self._sampler.remaining // 4
        self._understudy = None
        if not self._races:
            yield from self._open(for_restarts)
        with self._sampler.allowance(until - self._sampler.spent):
            yield from self._restarts(for_restarts)
        yield from self._race_to_the_end()

    def _open(self, allowance: float) -> Iterator[Progress]:
        """Find something feasible: from the model's own guesses, or by walking towards it."""
        rng = self._sampler.rng("opening")
        guesses = self._starts or [self._problem.domain.random_plan(rng) for _ in range(_GUESSES)]
        affordable = max(1, int(allowance) // (2 * self._least))
        self._resize(min(self._least, max(self._sampler.remaining, 1)), guesses[:affordable])
        yield self._progress()
        if self._steered:
            return
        with self._sampler.allowance(allowance):
            race = self._races[0]
            yield from self._watch(race.adjust())
            yield from self._watch(race.challenge(self._moves.anywhere() for _ in range(_GUESSES)))
            for record in () if race.passing else self._watch(race.run()):
                yield record
                if race.passing:
                    return

    def _restarts(self, allowance: float) -> Iterator[Progress]:
        """Pooled observations are free, so restarts end by the work that they do, paid or not."""
        work_left = _WORK_PER_REPLICATION * allowance
        largest = max(self._least, int(allowance) // 300)
        while work_left > 0:
            self._restart += 1
            self._stage = f"Restart {self._restart}"
            budget = min(self._settings.restart_budget(self._restart), work_left)
            iterations = self._iterations(budget)
            start, solution = self._next_start(), None
            rng = self._sampler.rng("restart", self._restart)
            for estimate in retrospective(self._settings)(iterations, start, rng):
                if estimate and (solution is None or estimate.plan != solution.plan):
                    yield self._progress(estimate)
                solution = estimate
            work_left -= max(
                budget - iterations.calls_left, _WORK_PER_REPLICATION * allowance / _MOST_RESTARTS
            )
            solution = self._admit(solution, iterations, largest)
            yield self._progress(solution, Restart(self._restart, start, solution))

    def _iterations(self, budget: float) -> Iterations:
        ceiling = self._races[-1].ceiling
        return Iterations(
            lambda _, size, deltas: PooledProblem(self._pool, size, deltas, ceiling),
            self._deltas,
            self._settings.adaptive_delta,
            budget,
        )

    def _next_start(self) -> Plan:
        own = list(dict.fromkeys([self._races[0].leader.plan, *self._starts]))
        if self._restart <= len(own):
            return own[self._restart - 1]
        return self._problem.domain.random_plan(self._sampler.rng("start", self._restart))

    def _admit(self, found: Estimate | None, used: Iterations, largest: int) -> Estimate | None:
        """Enter a restart's solution in the races, unless its known cost had ruled it out."""
        if found and used.latest:
            found = reported(used.latest, found, self._settings.reporting_bar(self._restart))
        if not found or not self._pool.count(found.plan):
            return None
        if (size := min(found.count, largest)) > self._races[0].size:
            self._resize(size)
        for race in self._races:
            for _ in race.challenge([found.plan]):
                pass
        return found

    def _race_to_the_end(self) -> Iterator[Progress]:
        sampler, size, final = self._sampler, self._races[0].size, False
        dimension = self._problem.domain.dimension
        while not final:
            self._stage = f"Racing on {size:,} replications"
            self._resize(size)
            share = 0.15 if self._problem.limits else 0.4
            yield from self._round(min(share * sampler.remaining, 40 * size * dimension))
            last_size = self._final_size()
            size *= _SIZE_GROWTH
            final = 2 * size > last_size
        self._stage = f"Final on {last_size:,} replications"
        self._resize(last_size)
        yield from self._round(sampler.remaining, final=True)
        self._find_understudy()
        yield self._progress()

    def _final_size(self) -> int:
        plans = _PLANS_PER_STEERED_FINAL if self._steered else _PLANS_PER_FINAL
        return self._races[0].size + self._sampler.remaining // (plans * len(self._races) + 2)

    def _find_understudy(self) -> None:
        """A leader that passes only thanks to the leeway may fail confirmation. Who is next?"""
        hopeful, *safer = self._races
        if safer and hopeful.leader.worst_score > 0 and hopeful.leader.plan != safer[0].leader.plan:
            self._understudy = hopeful.without_leader(safer[0].leader)
            with self._sampler.allowance(self._sampler.remaining):
                for _ in self._understudy.run():
                    pass

    def _round(self, allowance: float, final: bool = False) -> Iterator[Progress]:
        """Every race at the present size: the model's own proposals first, then single moves."""
        sampler, races = self._sampler, self._races
        until = sampler.spent + allowance
        yield from self._steer(final) if self._steered else self._adjust(allowance)
        if not self._problem.limits:
            with sampler.allowance(allowance * _LINE_SEARCH_SHARE):
                yield from self._watch(races[0].descend())
        for place, race in enumerate(reversed(races)):
            if final or not self._steered or self._stuck(race):
                with sampler.allowance((until - sampler.spent) / (len(races) - place)):
                    yield from self._watch(race.run())
            self._share_results()
            yield self._progress()

    def _adjust(self, allowance: float) -> Iterator[Progress]:
        sampler, races = self._sampler, self._races
        for place, race in enumerate(races):
            fair = sampler.remaining / (len(races) - place)
            with sampler.allowance(max(min(fair, 4 * race.size), allowance / len(races))):
                yield from self._watch(race.adjust())

    def _steer(self, final: bool) -> Iterator[Progress]:
        sampler, races, size = self._sampler, self._races, self._final_size()
        self._steerings += [
            Steering(self._pool, r.leader.plan) for r in races[len(self._steerings) :]
        ]
        for place in reversed(range(len(races))):
            race, steering = races[place], self._steerings[place]
            if final:
                steps, parts = steering.settle(race), place + 1
            else:
                steps, parts = steering.approach(race, size, races[-1].ceiling), 2 * len(races)
            with sampler.allowance(sampler.remaining / parts):
                yield from self._watch(steps)

    def _stuck(self, race: Race) -> bool:
        """The model's proposals miss even the lowest bar, and a small sample is no excuse."""
        return race is self._races[0] and not race.passing and race.size >= _TELLING_SIZE

    def _resize(self, size: int, entrants: Sequence[Plan] = ()) -> None:
        """Begin new races, led by the best of the old leaders on `size` replications."""
        plans = [*entrants, *(race.leader.plan for race in self._races)]
        estimates = self._pool.estimates(list(dict.fromkeys(plans)), size)
        self._races = [
            Race(self._pool, bar, self._moves, min(estimates, key=bar.rank), self._least)
            for bar in self._bars()
        ]

    def _share_results(self) -> None:
        leaders = [race.leader for race in self._races]
        for race in self._races:
            race.consider(leaders)

    def _bars(self) -> list[Bar]:
        limits = self._problem.limits
        plans = 1 + len(_CHANCES_OF_CONFIRMATION) + len(self._baselines)
        safest, each = check_sizes(limits, self._check_budget, plans)
        tail = tail_risk(self._confidence, plans)
        likely, safe = _CHANCES_OF_CONFIRMATION
        likely **= each_limits_part(limits)
        bars: list[Bar] = [Relaxed(limits, self._settings.delta)]
        if limits and each == safest:  # Or else only one plan can get enough to be confirmed.
            bars.append(Confirmable(limits, max(each, FEWEST), tail, likely))
        if limits:
            bars.append(Confirmable(limits, max(safest, FEWEST), tail, safe))
        return bars

    def _watch(self, changes: Iterator[None]) -> Iterator[Progress]:
        for _ in changes:
            self._share_results()
            yield self._progress()

    def _progress(
        self, current: Estimate | None = None, restart: Restart | None = None
    ) -> Progress:
        best = self._races[0].leader
        bar = self._settings.reporting_bar(max(self._restart, 1))
        ladder = filter(None, (self._races[0], self._understudy, *self._races[1:]))
        return Progress(
            self._sampler.spent,
            self._stage,
            best,
            current or best,
            relaxation.chances(best, self._deltas, bar) if self._deltas else None,
            restart,
            finalists=tuple(dict.fromkeys(race.leader.plan for race in ladder)),
            fallbacks=self._baselines,
        )
