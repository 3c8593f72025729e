"""A run that can be made to happen again, exactly.

A solver is deterministic given its observations, and each observation has an address. So the only
things to note are those that came from a clock or from the user: the pace, each leg's budget, and
the place at which a leg was cut short.
"""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from app.jobs.search.run import Run
from app.jobs.search.time_limit import Pace
from app.results.result import Ending
from app.study.study import Study
from oracles.errors import ModelError
from oracles.problem import Problem
from solvers.control import StoppedError
from solvers.progress import Progress

if TYPE_CHECKING:
    from solvers.sampling.sampler import Sampler


@dataclass(frozen=True)
class Leg:
    """The first search, or one extension, with what had been spent before it began.

    `cut` is the checkpoint that ended it early, and the spending by then.
    """

    number: int
    budget: int
    spent: int
    seconds: float
    cut: tuple[int, int] | None = None
    timed_out: bool = False


@dataclass
class Course:
    legs: list[Leg] = field(default_factory=list)
    pace: Pace | None = None


class ReplayableRun(Run):
    """Given the `course` of an earlier run, the first `steps()` goes through all its legs."""

    def __init__(self, study: Study, course: Course | None = None, **options: Any) -> None:
        super().__init__(study, pace=course.pace if course else None, **options)
        self._legs: list[Leg] = []
        self._ahead = list(course.legs) if course else []
        self._cut: tuple[int, int] | None = None
        self._is_past = False
        if self._ahead:
            self.budget = self._ahead[-1].budget

    def course(self) -> Course:
        return Course(self._legs[:], self.pace)

    def _new_sampler(self, problem: Problem) -> "Sampler":
        from app.jobs.search.interruptions import InterruptibleSampler

        return InterruptibleSampler(problem, self.study.run.seed, 0, journal=self._journal)

    def _open_leg(self) -> None:
        """Call before each `_solve`."""
        self._cut, self._is_past = None, False
        if not self._ahead:
            self._legs.append(Leg(self._leg, self.budget, self.spent, self._seconds))

    def _search(self, sampler: "Sampler", width: int) -> Generator[Progress, None, Ending]:
        """Confirming a past leg left nothing behind but its spending, so that is not repeated."""
        while True:
            if self._ahead:
                self._take_up(sampler, self._ahead[0], is_past=len(self._ahead) > 1)
                del self._ahead[0]
            ending = yield from super()._search(sampler, width)
            if self.control.stopped or not self._ahead:
                return ending

    def _take_up(self, sampler: "Sampler", leg: Leg, is_past: bool) -> None:
        self._leg, self._seconds, sampler.spent = leg.number, leg.seconds, leg.spent
        self.budget = sampler.budget = leg.budget
        sampler.reserve = 0
        self._cut = leg.cut if is_past or leg.timed_out else None
        self._is_past = is_past
        self._legs.append(leg)

    def _solver_steps(self, sampler: "Sampler") -> Iterator[Progress]:
        from app.jobs.search.interruptions import CheckpointCounter

        counter = sampler.control = CheckpointCounter(sampler, self._cut)
        failed = False
        try:
            yield from super()._solver_steps(sampler)
            if counter.cut:
                raise StoppedError
        except ModelError:
            failed = True
            counter.cut = counter.cut or (counter.passed + 1, sampler.spent)
            raise
        finally:
            sampler.control = counter.real
            timed_out = bool(counter.cut) and not (failed or self.control.stopped or self._is_past)
            self._legs[-1] = replace(self._legs[-1], cut=counter.cut, timed_out=timed_out)

    def _start_clock(self, seconds: float) -> None:
        if not (self._is_past or self._cut):
            super()._start_clock(seconds)

    def _keep_to_time(self, sampler: "Sampler", width: int) -> None:
        try:
            super()._keep_to_time(sampler, width)
        except (StoppedError, ModelError):
            self._legs.pop()  # The search never began, so there is nothing to replay.
            raise
