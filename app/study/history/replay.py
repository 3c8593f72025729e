"""A run that can be made to happen again, exactly.

A solver is deterministic given its observations, and each observation has an address. So the only
things to note are those that came from a clock or from the user: the pace, each leg's budget, and
the request at which a leg was cut short.
"""

from collections.abc import Generator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from app.study.pacing import Pace
from app.study.result import Ending
from app.study.run import Run
from app.study.study import Study
from oracles.errors import ModelError
from oracles.problem import Problem
from solvers.control import StoppedError
from solvers.progress import Progress

if TYPE_CHECKING:
    from app.study.history.cuts import CuttableSampler
    from solvers.sampler import Sampler


@dataclass(frozen=True)
class Leg:
    """The first search, or one extension, with what had been spent before it began.

    `cut` is the request that ended it early, counted from its first, and the spending by then.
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

    _sampler: "CuttableSampler | None"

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
        from app.study.history.cuts import CuttableSampler

        return CuttableSampler(problem, self.study.run.seed, 0, journal=self._journal)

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
            ending = yield from self._noting_cut(sampler, width)
            if self.control.stopped or not self._ahead:
                return ending

    def _take_up(self, sampler: "Sampler", leg: Leg, is_past: bool) -> None:
        self._leg, self._seconds, sampler.spent = leg.number, leg.seconds, leg.spent
        self.budget = sampler.budget = leg.budget
        sampler.reserve = 0
        self._cut = leg.cut if is_past or leg.timed_out else None
        self._is_past = is_past or leg.timed_out
        self._legs.append(replace(leg, cut=self._cut))

    def _noting_cut(self, sampler: "Sampler", width: int) -> Generator[Progress, None, Ending]:
        assert self._sampler
        self._sampler.count_afresh(None)
        leg = self._legs[-1]
        try:
            return (yield from super()._search(sampler, width))
        finally:
            if (cut := self._sampler.cut) and self._legs and self._legs[-1] is leg:
                timed_out = not (self.control.stopped or self._sampler.failed)
                self._legs[-1] = replace(leg, cut=cut, timed_out=timed_out)
            self._sampler.count_afresh(None)

    def _start_clock(self, seconds: float) -> None:
        if not self._is_past:
            super()._start_clock(seconds)

    def _keep_to_time(self, sampler: "Sampler", width: int) -> None:
        assert self._sampler
        try:
            super()._keep_to_time(sampler, width)
        except (StoppedError, ModelError):
            self._legs.pop()  # The search never began, so there is nothing to replay.
            raise
        self._sampler.count_afresh(self._cut)
