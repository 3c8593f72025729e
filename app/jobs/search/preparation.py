"""From a study to a problem that is ready to simulate."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

from app.data import FileInputs
from app.results.result import Outline
from app.study.study import Study
from oracles.errors import InputError
from oracles.problem import Problem
from oracles.streams import Block
from solvers.control import Control
from solvers.solver import SolverSettings

S = TypeVar("S")
T = TypeVar("T")

_THREAD = "background"


class NotedInputs:
    """Reads each table once, and notes the line that says what was read."""

    def __init__(self, folder: Path) -> None:
        self._files = FileInputs(folder)
        self._read: dict[object, Any] = {}
        self.failed = False
        """Whether the last table that was asked for could not be read."""

    @property
    def readings(self) -> tuple[str, ...]:
        lines = (getattr(history, "summary", "") for history in self._read.values())
        return tuple(dict.fromkeys(filter(None, lines)))

    def path(self, file: str) -> Path:
        return self._files.path(file)

    def read(self, reader: Callable[[S, Path], T], source: S) -> T:
        if (reader, source) not in self._read:
            self.failed = True
            self._read[reader, source] = self._files.read(reader, source)
        self.failed = False
        return cast(T, self._read[reader, source])


def build_problem(study: Study) -> Problem:
    """Read the study's data. This runs none of the user's code."""
    inputs = NotedInputs(study.folder)
    problem = study.problem.build(inputs)
    problem.readings = inputs.readings
    return problem


def require_available(solver: SolverSettings, problem: Problem) -> None:
    if reason := solver.unavailable(problem):
        raise InputError(f'The solver "{solver.name}" cannot solve this problem. {reason}')


def load_kernels(problem: Problem, for_a_run: bool = True) -> None:
    """Compile or load what a run needs, so that neither counts as solving time.

    Short of a run, a baseline will do, as starting plans may take seconds to work out.
    """
    from solvers.sampling.summaries import Summariser

    plan = (0,) * problem.domain.dimension
    if problem.in_process:
        baselines = [] if for_a_run else list(problem.baselines().values())
        starts = baselines or problem.starting_plans()
        plan = starts[0] if starts else problem.domain.random_plan(np.random.default_rng(0))
        problem.simulate(np.array([plan], dtype=np.int64), Block(0, 0, 1))
    Summariser(problem).estimate(plan, np.ones((problem.output_count, 1)), 1)


def outline(problem: Problem, with_optimum: bool = False) -> Outline:
    exact = problem.exact() if with_optimum else None
    optimum = exact.optimum() if exact else None
    values = exact.values(optimum) if exact and optimum else None
    names = problem.domain.variables, problem.objective, problem.limits
    return Outline(*names, optimum, values, problem.vocabulary)


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start work on a thread of its own."""
    future: Future[T] = Future()

    def settle() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=settle, name=_THREAD).start()
    return future


def is_busy() -> bool:
    """Whether any such work is still going."""
    return any(thread.name == _THREAD for thread in threading.enumerate())


def interruptibly(work: Callable[[], T], control: Control) -> T:
    """Reading and compiling cannot be stopped part way, but we can stop waiting for them."""
    future = in_background(work)
    while not wait([future], timeout=0.05).done:
        control.checkpoint()
    return future.result()
