"""What comparisons, sweeps and catalogues share."""

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Any, Generic, NamedTuple, TypeVar

from app.jobs.search import preparation
from app.study.study import Study
from oracles.views import View
from solvers.control import Control, StoppedError
from solvers.sampling.executor import Executor

J = TypeVar("J")
R = TypeVar("R")

_POLL_SECONDS = 0.05


class Work(NamedTuple, Generic[J, R]):
    """A worker turns each of the `jobs` into its outcome with `do`. Both must pickle."""

    do: Callable[[J], R]
    jobs: Sequence[J]
    most_in_a_task: int = 1


class Batch(ABC, Generic[J, R]):
    """Many runs of one study. One thread iterates over `steps`; any thread may read the rest."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._work: Work[J, R] | None = None
        self._outcomes: dict[int, R] = {}
        self._shown: tuple[int, list[View]] = (0, [])

    @property
    def done(self) -> int:
        return len(self._outcomes)

    @property
    def total(self) -> int:
        """How many runs there are; 0 until the data has been read."""
        return len(self._work.jobs) if self._work else 0

    def steps(self, executor: Executor, control: Control) -> Generator[int, None, None]:
        """Yield `done` once the data is read, and then each time a task finishes.

        Raises InputError or ModelError. A stop keeps what is done, and another call carries on.
        Tasks that have begun go on through a pause, and after a stop until the executor is closed.
        """
        with suppress(StoppedError):
            if self._work is None:
                self._work = preparation.interruptibly(self._prepare, control)
            yield self.done
            yield from self._spread(self._work, executor, control)

    def finish(self, executor: Executor) -> None:
        """Run to the end without watching."""
        for _ in self.steps(executor, Control()):
            pass

    def views(self) -> list[View]:
        """Charts and tables of the runs so far; none before the first has finished."""
        if self._shown[0] != self.done:
            finished = self._finished()
            self._shown = len(finished), self._views(finished)
        return list(self._shown[1])

    def summary(self) -> str:
        finished = self._finished()
        if not finished:
            return "Nothing has finished yet."
        so_far = f"{len(finished):,} of {self.total:,} done. " * (len(finished) < self.total)
        return so_far + self._summary(finished)

    def to_json(self) -> list[dict[str, Any]]:
        """An object for each finished run, in an order that does not depend on the workers."""
        return [self._json(outcome) for outcome in self._finished()]

    @abstractmethod
    def _prepare(self) -> Work[J, R]: ...

    @abstractmethod
    def _views(self, finished: list[R]) -> list[View]: ...

    @abstractmethod
    def _summary(self, finished: list[R]) -> str: ...

    @abstractmethod
    def _json(self, outcome: R) -> dict[str, Any]: ...

    def _finished(self) -> list[R]:
        outcomes = self._outcomes.copy()
        return [outcomes[place] for place in sorted(outcomes)]

    def _spread(self, work: Work[J, R], executor: Executor, control: Control) -> Iterator[int]:
        chunks = self._chunks(work, executor.width)
        waiting: dict[Future[list[R]], list[int]] = {}
        try:
            while True:
                control.checkpoint()
                # A few spare tasks keep workers busy; more would run on through a pause.
                room = executor.width + executor.width // 2 + 1 - len(waiting)
                for chunk in itertools.islice(chunks, max(room, 0)):
                    jobs = [work.jobs[place] for place in chunk]
                    waiting[executor.submit(_do_each, work.do, jobs)] = chunk
                if not waiting:
                    return
                for future in wait(waiting, _POLL_SECONDS, FIRST_COMPLETED).done:
                    control.checkpoint()  # Stopping may end workers, which is no fault of theirs.
                    self._outcomes.update(zip(waiting.pop(future), future.result(), strict=True))
                    yield self.done
        finally:
            for future, chunk in waiting.items():
                if not future.cancel() and future.done() and not future.exception():
                    self._outcomes.update(zip(chunk, future.result(), strict=True))

    def _chunks(self, work: Work[J, R], width: int) -> Iterator[list[int]]:
        """Chunks shrink towards the end, so that all workers finish together."""
        left = [place for place in range(len(work.jobs)) if place not in self._outcomes]
        first = 0
        while first < len(left):
            size = max(1, min(work.most_in_a_task, (len(left) - first) // (4 * width)))
            yield left[first : first + size]
            first += size


def _do_each(do: Callable[[J], R], jobs: list[J]) -> list[R]:
    return [do(job) for job in jobs]


def figure(value: float | None, scale: float = 1.0) -> float | None:
    """A number for a table's cell: six digits, and blank when it is not known."""
    if value is None or not math.isfinite(value):
        return None
    return float(f"{scale * value:.6g}") if abs(scale * value) < 1e5 else round(scale * value, 0)
