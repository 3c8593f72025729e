"""The one way from a solver to the simulation."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats, Problem
from oracles.streams import Block, SamplePath, generator, stream_key
from solvers.control import BudgetSpentError, Control
from solvers.estimate import Estimate
from solvers.sampling.dispatch import Dispatcher
from solvers.sampling.executor import Executor
from solvers.sampling.store import Journal, Record, Store
from solvers.sampling.stratification import INDEPENDENT, Order, neighbour_order
from solvers.sampling.summaries import Summariser

_MOST_BYTES = 400 * 2**20


class Sampler:
    """Simulates plans on sample paths, remembers the outputs, and keeps to the budget.

    A path is a tuple that begins with its purpose, such as ("search", restart, iteration). Plans
    on one path share their random numbers. One replication of one plan costs one unit, once.
    A request that the budget cannot cover spends nothing and raises BudgetSpentError.
    """

    def __init__(
        self,
        problem: Problem,
        seed: int,
        budget: int,
        *,
        control: Control | None = None,
        executor: Executor | None = None,
        journal: Journal | None = None,
        most_bytes: int = _MOST_BYTES,
    ) -> None:
        self.problem = problem
        self.seed = seed
        self.budget = budget
        self.reserve = 0
        """The part of the budget that is held back for confirming the answer."""
        self.spent = 0
        self.control = control or Control()
        self._journal = journal
        self._store = Store(most_bytes, journal)
        self._dispatcher = Dispatcher(problem, executor)
        self._summariser = Summariser(problem)

    @property
    def remaining(self) -> int:
        return self.budget - self.reserve - self.spent

    @contextmanager
    def allowance(self, replications: float) -> Iterator[None]:
        """Leave the block quietly when a request would take it past this many replications."""
        reserve = self.reserve
        self.reserve += max(0, self.remaining - int(replications))
        try:
            with suppress(BudgetSpentError):
                yield
        finally:
            self.reserve = reserve

    def use(self, executor: Executor | None) -> None:
        """Simulate elsewhere from now on. Results stay the same."""
        self._dispatcher = Dispatcher(self.problem, executor)

    def rng(self, *name: str | int) -> np.random.Generator:
        """Random numbers for a solver's own choices."""
        return generator(self.seed, "choices", name)

    def observe(self, plans: Sequence[Plan], path: SamplePath, count: int) -> list[Floats]:
        """Each plan's [output, replication] over the path's first `count`. Do not write to them."""
        return [record.outputs[:, :count] for record in self._records(plans, path, count)]

    def estimate(
        self, plans: Sequence[Plan], path: SamplePath, count: int, stratified: bool = False
    ) -> list[Estimate]:
        """With `stratified`, the spreads allow for days that take turns, as confirmation does."""
        order = self.order(path, count) if stratified else INDEPENDENT
        records = self._records(plans, path, count)
        summarise = self._summariser.estimate
        return [summarise(p, r.outputs, count, order) for p, r in zip(plans, records, strict=True)]

    def order(self, path: SamplePath, count: int) -> Order:
        """How the path's first `count` replications are stratified, if they are."""
        key = _key(self.seed, path)
        return neighbour_order(key, count) if self.problem.stratified else INDEPENDENT

    def differences(
        self, plans: Sequence[Plan], reference: Plan, path: SamplePath, count: int
    ) -> tuple[Floats, Floats]:
        """Paired differences from `reference`, and the standard deviation of one such difference.

        Both have a row a plan, and columns for the cost and then each excess.
        """
        base, *records = self._records([reference, *plans], path, count)
        pairs = [self._summariser.difference(r.outputs, base.outputs, count) for r in records]
        means, spreads = np.array([p[0] for p in pairs]), np.array([p[1] for p in pairs])
        if self.problem.objective.output is None:
            known = np.array([self.problem.known_objective(p) for p in (reference, *plans)])
            means[:, 0] = self.problem.objective.sign * (known[1:] - known[0])
        return means, spreads

    def release(self, path: SamplePath) -> None:
        """Say that a path will not be used again."""
        self._store.release(_key(self.seed, path))

    def _records(self, plans: Sequence[Plan], path: SamplePath, count: int) -> list[Record]:
        self.control.checkpoint()
        self._store.trim()
        key = _key(self.seed, path)
        records = {plan: self._store.record(key, plan) for plan in plans}
        price = 0
        by_start: dict[int, list[Plan]] = defaultdict(list)
        for plan, record in records.items():
            price += max(0, count - record.paid)
            if record.filled < count:
                by_start[record.filled].append(plan)
        if price > max(self.remaining, 0):
            raise BudgetSpentError
        total = self.spent + price
        for start, group in by_start.items():
            outputs = self._simulate(group, Block(key, start, count - start), total)
            for plan, rows in zip(group, outputs, strict=True):
                self._store.append(records[plan], rows)
        self.spent = total
        for record in records.values():
            record.paid = max(record.paid, count)
        return [records[plan] for plan in plans]

    def _simulate(self, plans: list[Plan], block: Block, spent_at_most: int) -> Floats:
        """`spent` creeps up piece by piece, for whoever watches from another thread."""
        outputs = np.empty((len(plans), self.problem.output_count, block.count))
        for piece in self._dispatcher.run(np.array(plans, dtype=np.int64), block, self.control):
            rows = slice(piece.first_plan, piece.first_plan + len(piece.outputs))
            first = piece.block.start - block.start
            outputs[rows, :, first : first + piece.block.count] = piece.outputs
            self.spent = min(spent_at_most, self.spent + len(piece.outputs) * piece.block.count)
            if self._journal:
                self._journal.keep(plans[rows], piece.block, piece.outputs, piece.seconds)
        return outputs


@lru_cache(maxsize=4096)
def _key(seed: int, path: SamplePath) -> int:
    return stream_key(seed, str(path[0]), path[1:])
