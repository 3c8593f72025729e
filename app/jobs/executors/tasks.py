"""What a worker does with a task, wherever that worker is."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import Any

from app.jobs.search import preparation
from app.jobs.search.run import Run
from app.results.result import Result
from app.study.study import Study
from app.study.tables import RunSettings
from oracles.errors import ModelError
from oracles.problem import Problem
from oracles.settings.problem import Inputs, ProblemSettings
from solvers.control import StoppedError
from solvers.progress import Progress
from solvers.solver import SolverSettings

_OWNER: ContextVar[str] = ContextVar("owner", default="")
_LOCK = threading.Lock()
_STOPS: dict[object, tuple[str, Callable[[], None]]] = {}
_HALTED: set[str] = set()


class WorkerError(ModelError):
    """A worker process or a cluster was lost. The message is written for the user."""


class DeadlyTaskError(WorkerError):
    """One task ended every worker that tried it. Other tasks may still succeed."""


class _AlreadyBuilt(ProblemSettings):
    """Stands in for the problem's settings, since a worker has none of the files they name."""

    def build(self, inputs: Inputs) -> Problem:
        raise TypeError("a worker is given its problem already built")


def solve(
    problem: Problem,
    solver: SolverSettings,
    settings: RunSettings,
    watch: Callable[[Progress], None] = lambda progress: None,
) -> Result:
    """One whole run, on one core."""
    preparation.load_kernels(problem)
    run = Run(Study(_AlreadyBuilt(), solver, settings), problem=problem, threads=1, explains=False)
    with stoppable(run.abandon):
        for progress in run.steps():
            watch(progress)
    if run.control.stopped or run.result is None:
        raise StoppedError
    return run.result


def packed(task: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    return pickle.dumps((task, arguments), pickle.HIGHEST_PROTOCOL)


def perform(package: bytes, owner: str = "") -> Any:
    """Do a packed task, until `halt(owner)` is called in this process."""
    task, arguments = pickle.loads(package)
    _OWNER.set(owner)
    with ExitStack() as stack:
        for argument in arguments:
            if isinstance(argument, Problem):
                stack.enter_context(stoppable(argument.close))
        return task(*arguments)


@contextmanager
def stoppable(stop: Callable[[], None]) -> Iterator[None]:
    """A cluster's workers outlive us and cannot be killed, so their tasks have to be asked."""
    owner, key = _OWNER.get(), object()
    with _LOCK:
        if owner in _HALTED:
            raise StoppedError
        _STOPS[key] = owner, stop
    try:
        yield
    finally:
        with _LOCK:
            del _STOPS[key]


def halt(owner: str) -> None:
    with _LOCK:
        _HALTED.add(owner)
        stops = [stop for whose, stop in _STOPS.values() if whose == owner]
    for stop in reversed(stops):
        stop()
