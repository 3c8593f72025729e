"""Turns the moment of a stop into a place in the search, which a replay can find again."""

from collections.abc import Sequence

from oracles.domain import Plan
from oracles.errors import ModelError
from oracles.streams import SamplePath
from solvers.control import StoppedError
from solvers.sampler import Sampler
from solvers.store import Record


class CuttableSampler(Sampler):
    """`cut` is the first request that was broken off, and what had been spent by then."""

    cut: tuple[int, int] | None = None
    failed = False
    _requests = 0
    _planned: tuple[int, int] | None = None

    def count_afresh(self, planned_cut: tuple[int, int] | None) -> None:
        self.cut, self.failed, self._requests, self._planned = None, False, 0, planned_cut

    def _records(self, plans: Sequence[Plan], path: SamplePath, count: int) -> list[Record]:
        self._requests += 1
        try:
            if self._planned and self._requests >= self._planned[0]:
                self.spent = self._planned[1]
                raise StoppedError
            return super()._records(plans, path, count)
        except (StoppedError, ModelError) as error:
            self.cut = self.cut or (self._requests, self.spent)
            self.failed = isinstance(error, ModelError)
            raise
