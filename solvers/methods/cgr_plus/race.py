"""The race for the cheapest plan that passes one threshold, at one sample size.

The leader has had `size` replications. A contender gets a few, and twice as many each time that
it is still among the most promising, until it is out or has had as many and can take the lead.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator

from oracles.domain import Plan
from solvers.estimate import Estimate
from solvers.methods.cgr_plus.comparison import Comparison, compare
from solvers.methods.cgr_plus.moves import Moves
from solvers.methods.cgr_plus.pool import Pool, PooledProblem
from solvers.methods.cgr_plus.thresholds import Threshold
from solvers.methods.r_spline.spline import search_lines

_OUT = 0.005
"""A contender drops out when its chance of overtaking the leader falls below this."""
_OUT_FOR_GOOD = 0.0002
"""The same in a race that decides `best`, as no later one can make up for bad luck."""
_MOST_ADJUSTMENTS = 4
MANY_VARIABLES = 12
_FIELD = 32
_FRUITLESS_ROUNDS = 2
_PLAUSIBLE_SCORE = 3.5


class Race:
    """Its generators yield whenever the leader changes."""

    def __init__(
        self, pool: Pool, threshold: Threshold, moves: Moves, leader: Estimate, first_size: int
    ) -> None:
        self.threshold = threshold
        self.leader = leader
        self.decides = False
        self._rank = threshold.rank(leader)
        self._pool, self._moves, self._first_size = pool, moves, first_size
        self._trail: list[Plan] = []
        self._settled: set[Plan] = set()
        self._out: set[Plan] = set()
        self._contenders: list[Plan] = []
        self._near_miss: Comparison | None = None

    @property
    def size(self) -> int:
        return self.leader.count

    @property
    def passing(self) -> bool:
        return not self._rank.violation

    @property
    def ceiling(self) -> float:
        """No plan that costs more can take the lead."""
        return self.leader.cost if self.passing else math.inf

    def without_leader(self, threshold: Threshold, substitute: Estimate) -> "Race":
        """The race for second place."""
        race = Race(self._pool, threshold, self._moves, substitute, self._first_size)
        race._settled.add(self.leader.plan)
        race.decides = self.decides
        return race

    def consider(self, estimates: Iterable[Estimate]) -> bool:
        """Let the best of these, each on `size` replications, take the lead if it is better."""
        estimates = list(estimates)
        self._settled.update(estimate.plan for estimate in estimates)
        best = min(estimates, key=self.threshold.rank)
        if not (rank := self.threshold.rank(best)) < self._rank:
            return False
        self._trail.append(self.leader.plan)
        self.leader, self._rank, self._near_miss = best, rank, None
        self._out.clear()
        return True

    def adjust(self) -> Iterator[None]:
        """Follow the model's own proposals for making up the shortfall or giving back slack."""
        problem, latest, tried = self._pool.problem, self.leader, {self.leader.plan}
        for _ in range(_MOST_ADJUSTMENTS if problem.limits else 0):
            plan = problem.adjust(latest.plan, self.threshold.shortfall(latest))
            if plan is None or plan in tried or not self._may_win(plan):
                return
            tried.add(plan)
            latest = self._pool.estimates([plan], self.size)[0]
            if self.consider([latest]):
                yield

    def descend(self) -> Iterator[None]:
        """With many variables and no limits, SPLINE's gradients get further than single moves."""
        if len(self.leader.plan) > MANY_VARIABLES:
            problem = PooledProblem(self._pool, self.size, (), math.inf)
            before = None
            while before != self.leader.plan:
                before = self.leader.plan
                plan = search_lines(
                    problem, before, problem.calls + 2 * len(before) * self.size, self._moves.rng
                )
                if self.consider([problem.estimate(plan)]):
                    yield

    def run(self) -> Iterator[None]:
        """Race the pool's contenders and the leader's neighbours, until that stops paying."""
        field, fruitless = self._from_pool(), 0
        while fruitless < _FRUITLESS_ROUNDS:
            near, far = self._neighbours()
            overtaken = yield from self.challenge([*field, *near, *far])
            if not (overtaken or self.passing):
                overtaken = yield from self.challenge(self._moves.corners(self.leader.plan))
            field = self._contenders
            fruitless = 0 if overtaken or near else fruitless + 1

    def challenge(self, plans: Iterable[Plan]) -> Generator[None, None, bool]:
        """Sample these as their chances deserve, until one takes the lead or all are out."""
        pool, size = self._pool, self.size
        first = min(size, max(self._first_size, size // 128))
        due = {plan: min(size, max(first, pool.count(plan))) for plan in plans if self._open(plan)}
        alive: dict[Plan, Comparison] = {}
        while due:
            finished = [plan for plan, count in due.items() if count == size]
            self._judge({p: count for p, count in due.items() if count < size}, alive)
            field = sorted(alive.values(), key=lambda rival: -rival.worth)
            self._contenders = [rival.plan for rival in field[:_FIELD]]
            if finished and self._finish(pool.estimates(finished, size), field):
                yield
                return True
            due, price = {}, 0
            for rival in field:
                had = pool.count(rival.plan)
                due[rival.plan] = size if 3 * had > size else 2 * had
                price += due[rival.plan] - had
                del alive[rival.plan]
                if 2 * price >= size:
                    break
        return False

    def _finish(self, finished: list[Estimate], field: list[Comparison]) -> bool:
        """Before the leader changes, note which small moves from it looked good."""
        old, rank = self.leader, self._rank
        ranked = sorted((self.threshold.rank(e), e.plan) for e in finished)
        good = [plan for own, plan in ranked if own < rank]
        good += [rival.plan for rival in field if rival.chance > 0.5]
        self._contenders += self._moves.blended(old.plan, good)
        if self.consider(finished):
            return True
        for own, plan in ranked:
            self._note_miss(Comparison(plan, 0, 0, own.cost - old.cost, own.violation))
        return False

    def _judge(self, counts: dict[Plan, int], alive: dict[Plan, Comparison]) -> None:
        by_count = defaultdict(list)
        for plan, count in counts.items():
            by_count[count].append(plan)
        for count, plans in by_count.items():
            for rival in compare(self._pool, self.threshold, self.leader, plans, count):
                if rival.chance >= (_OUT_FOR_GOOD if self.decides else _OUT):
                    alive[rival.plan] = rival
                else:
                    self._out.add(rival.plan)
                    self._note_miss(rival)

    def _note_miss(self, rival: Comparison) -> None:
        """The cheaper plan that comes nearest to passing may have a neighbour that passes."""
        nearest = self._near_miss.violation if self._near_miss else math.inf
        if rival.extra_cost < 0 and rival.violation < nearest:
            self._near_miss = rival

    def _neighbours(self) -> tuple[list[Plan], list[Plan]]:
        """Untried plans close by, and a few further off."""
        plan, moves = self.leader.plan, self._moves
        most = max(_FIELD, 2 * len(plan))
        most = min(most, max(4, self._pool.sampler.remaining // (4 * self._first_size)))
        near = self._untried(moves.near(plan), most)
        if self._near_miss and len(near) < most:
            near += self._untried(moves.near(self._near_miss.plan), most - len(near))
        far = [*moves.onward(plan, self._trail), moves.anywhere(), *moves.far(plan, _FIELD)]
        return near, self._untried(far, most // 2)

    def _untried(self, plans: Iterable[Plan], most: int) -> list[Plan]:
        return list(itertools.islice(filter(self._open, plans), most))

    def _from_pool(self) -> list[Plan]:
        """The best-sampled plans that may be feasible and may be better than the leader."""
        leader, passing = self.leader, self.passing

        def contends(e: Estimate) -> bool:
            reach = _PLAUSIBLE_SCORE * (e.cost_sd + leader.cost_sd) / math.sqrt(e.count)
            cheap_enough = e.cost - reach <= leader.cost or not passing
            return cheap_enough and e.worst_score < _PLAUSIBLE_SCORE

        known = sorted(filter(contends, self._pool.known.values()), key=lambda e: -e.count)
        return self._untried((estimate.plan for estimate in known), 2 * _FIELD)

    def _open(self, plan: Plan) -> bool:
        done = plan == self.leader.plan or plan in self._settled or plan in self._out
        return not done and self._may_win(plan)

    def _may_win(self, plan: Plan) -> bool:
        if plan not in self._pool.problem.domain:
            return False
        return self._pool.known_cost(plan) <= self.ceiling
