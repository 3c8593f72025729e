"""Shares the cases of a job among workers."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import TypeVar

from app.jobs.executors.tasks import DeadlyTaskError
from solvers.control import Control
from solvers.sampling.executor import Executor

Case = TypeVar("Case")
Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.05
_MOST_DEADLY_CASES = 3


def spread(
    do: Callable[[Case], Outcome],
    cases: Sequence[Case],
    outcomes: dict[int, Outcome],
    most_in_a_task: int,
    executor: Executor,
    control: Control,
) -> Iterator[None]:
    """Fill in the `outcomes` that are missing, by place, and yield each time a task finishes.

    A case that ends its workers is passed over, and its error is raised after the rest are done.
    """
    left = [place for place in range(len(cases)) if place not in outcomes]
    tasks = deque(_chunks(left, most_in_a_task, executor.width))
    waiting: dict[Future[list[Outcome]], list[int]] = {}
    deaths: list[DeadlyTaskError] = []
    try:
        while (tasks or waiting) and len(deaths) < _MOST_DEADLY_CASES:
            control.checkpoint()
            # A few spare tasks keep workers busy; more would run on through a pause.
            while tasks and len(waiting) <= executor.width + executor.width // 2:
                places = tasks.popleft()
                waiting[executor.submit(_do_each, do, [cases[i] for i in places])] = places
            for future in wait(waiting, _POLL_SECONDS, FIRST_COMPLETED).done:
                control.checkpoint()  # Stopping may end workers, which is no fault of theirs.
                places = waiting.pop(future)
                if not isinstance(error := future.exception(), DeadlyTaskError):
                    outcomes.update(zip(places, future.result(), strict=True))
                    yield
                elif len(places) > 1:
                    tasks.extend([place] for place in places)
                else:
                    deaths.append(error)
    finally:
        for future, places in waiting.items():
            if not future.cancel() and future.done() and not future.exception():
                outcomes.update(zip(places, future.result(), strict=True))
    if deaths:
        raise deaths[0]


def _chunks(places: list[int], most: int, width: int) -> Iterator[list[int]]:
    """Chunks shrink towards the end, so that all workers finish together."""
    first = 0
    while first < len(places):
        size = max(1, min(most, (len(places) - first) // (4 * width)))
        yield places[first : first + size]
        first += size


def _do_each(do: Callable[[Case], Outcome], cases: list[Case]) -> list[Outcome]:
    return [do(case) for case in cases]
