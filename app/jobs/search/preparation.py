"""From a study to a problem that is ready to simulate."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

import numpy as np

from app.data import FileInputs
from app.results.result import Outline
from app.study.study import Study
from oracles.errors import InputError
from oracles.problem import Problem
from oracles.streams import Block
from solvers.control import Control
from solvers.solver import SolverSettings

T = TypeVar("T")


def build_problem(study: Study) -> Problem:
    """Read the study's data. This runs none of the user's code."""
    return study.problem.build(FileInputs(study.folder))


def require_available(solver: SolverSettings, problem: Problem) -> None:
    if reason := solver.unavailable(problem):
        raise InputError(f'The solver "{solver.name}" cannot solve this problem. {reason}')


def load_kernels(problem: Problem) -> None:
    """Compile or load what a run needs, so that neither counts as solving time."""
    from solvers.sampling.summaries import Summariser

    plan = (0,) * problem.domain.dimension
    if problem.in_process:
        starts = problem.starting_plans()
        plan = starts[0] if starts else problem.domain.random_plan(np.random.default_rng(0))
        problem.simulate(np.array([plan], dtype=np.int64), Block(0, 0, 1))
    Summariser(problem).estimate(plan, np.ones((problem.output_count, 1)), 1)


def outline(problem: Problem, with_optimum: bool = False) -> Outline:
    exact = problem.exact() if with_optimum else None
    optimum = exact.optimum() if exact else None
    values = exact.values(optimum) if exact and optimum else None
    return Outline(problem.domain.variables, problem.objective, problem.limits, optimum, values)


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start work on a thread of its own."""
    future: Future[T] = Future()

    def settle() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=settle, name="prepare").start()
    return future


def interruptibly(work: Callable[[], T], control: Control) -> T:
    """Reading and compiling cannot be stopped part way, but we can stop waiting for them."""
    future = in_background(work)
    while not wait([future], timeout=0.05).done:
        control.checkpoint()
    return future.result()
