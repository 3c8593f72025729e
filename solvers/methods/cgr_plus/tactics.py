"""How the opening and each round of the races spend their replications."""

from collections.abc import Iterator

from oracles.domain import Plan
from solvers.methods.cgr_plus.race import Race
from solvers.methods.cgr_plus.races import Races

_GUESSES = 4
_LEARNED_PARTS = 100
"""Bad luck on a small sample would lose good plans, so theirs is this part of what is left."""
_LINE_SEARCH_SHARE = 0.5
_LOOK_SHARE, _LOOK_SHRINKAGE = 0.1, 8
_LEAST_LOOK = 16


class Tactics:
    """Searches by single moves. Its generators yield whenever there is news to report."""

    restart_share = 0.2
    plans_per_final = 3
    """The last races can take about this many plans each to their full sample size."""
    focus = 0
    """How many of the safest plans are to get nearly all of the confirmation."""

    def __init__(self, races: Races) -> None:
        self._races, self._sampler = races, races.pool.sampler

    def open(self, allowance: float, learned: list[Plan]) -> Iterator[None]:
        """Begin the races from learned plans, else the model's own guesses, else random ones."""
        if learned:
            self._races.resize(max(self._sampler.remaining // _LEARNED_PARTS, 1), learned)
            yield
            return
        races, rng, domain = self._races, self._sampler.rng("opening"), self._sampler.problem.domain
        guesses = races.starts or [domain.random_plan(rng) for _ in range(_GUESSES)]
        affordable = max(1, int(allowance) // (2 * races.first_size))
        races.resize(min(races.first_size, max(self._sampler.remaining, 1)), guesses[:affordable])
        yield
        with self._sampler.allowance(allowance):
            yield from races.sharing(self._seek_feasible(races.hopeful))

    def round(self, allowance: float, final: bool = False) -> Iterator[None]:
        """Every race at the present size: the model's own proposals first, then single moves."""
        sampler, races = self._sampler, self._races
        until = sampler.spent + allowance
        yield from races.sharing(self._propose(allowance, final))
        if not sampler.problem.limits:
            with sampler.allowance(allowance * _LINE_SEARCH_SHARE):
                yield from races.sharing(races.hopeful.descend())
        for to_come, race in reversed(list(enumerate(races.all, 1))):
            if final or self._tries_single_moves(race):
                with sampler.allowance((until - sampler.spent) / to_come):
                    yield from races.sharing(race.run())
            races.share_leaders()
            yield

    def look_around(self) -> Iterator[None]:
        """A round on a small sample, for a search that is carried on from a large one.

        On the large one, a round can afford little more than to adjust its leaders, so the search
        would stay in the place that its first, poor budget chose.
        """
        races, allowance = self._races, _LOOK_SHARE * self._sampler.remaining
        size, leaders = races.size, [race.leader.plan for race in races.all]
        if size < _LOOK_SHRINKAGE * _LEAST_LOOK or allowance < size:
            return
        races.resize(size // _LOOK_SHRINKAGE)
        yield from self.round(allowance)
        races.resize(size, leaders)

    def final_size(self) -> int:
        plans = self.plans_per_final * len(self._races.all) + 2
        return self._races.size + self._sampler.remaining // plans

    def _seek_feasible(self, race: Race) -> Iterator[None]:
        yield from race.adjust()
        yield from race.challenge(self._races.moves.anywhere() for _ in range(_GUESSES))
        walk = race.run()
        while not race.passing and next(walk, True) is None:
            yield

    def _propose(self, allowance: float, final: bool) -> Iterator[None]:
        sampler, races = self._sampler, self._races.all
        for place, race in enumerate(races):
            fair = sampler.remaining / (len(races) - place)
            with sampler.allowance(max(min(fair, 4 * race.size), allowance / len(races))):
                yield from race.adjust()

    def _tries_single_moves(self, race: Race) -> bool:
        return True
