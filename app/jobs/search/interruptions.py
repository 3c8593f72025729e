"""Turns the moment of a stop into a place in the search, which a replay can find again.

The place is a count of the checkpoints that the solver and its requests have passed. Those within
a simulation are left out, as their number depends on timing.
"""

from oracles.domain import Plan
from oracles.errors import ModelError
from oracles.problem import Floats
from oracles.streams import Block
from solvers.control import Control, StoppedError
from solvers.sampling.sampler import Sampler


class CheckpointCounter(Control):
    """Stands in for a sampler's control. A cut is a checkpoint, and what was spent by then."""

    def __init__(self, sampler: Sampler, planned: tuple[int, int] | None) -> None:
        super().__init__()
        self.real = sampler.control
        self.passed = 0
        self.cut: tuple[int, int] | None = None
        self._sampler, self._planned = sampler, planned

    def checkpoint(self) -> None:
        self.passed += 1
        try:
            if self._planned and self.passed >= self._planned[0]:
                self._sampler.spent = self._planned[1]
                raise StoppedError
            self.real.checkpoint()
        except StoppedError:
            self.note_cut()
            raise

    def note_cut(self) -> None:
        self.cut = self.cut or (self.passed, self._sampler.spent)


class InterruptibleSampler(Sampler):
    def _simulate(self, plans: list[Plan], block: Block, spent_at_most: int) -> Floats:
        counter = self.control
        if not isinstance(counter, CheckpointCounter):
            return super()._simulate(plans, block, spent_at_most)
        self.control = counter.real
        try:
            return super()._simulate(plans, block, spent_at_most)
        except (StoppedError, ModelError):
            counter.note_cut()
            raise
        finally:
            self.control = counter
