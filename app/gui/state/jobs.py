"""The long jobs of the window: one search, or a batch of them."""

from contextlib import ExitStack, closing, suppress
from typing import Any

from app.gui.state import preferences
from app.jobs.executors import open_executor
from app.jobs.job import Batch
from app.jobs.search import preparation
from app.jobs.search.recorded_run import RecordedRun
from solvers.control import Control, StoppedError
from solvers.sampling.executor import Executor


def _connected(cluster: str, control: Control) -> Executor:
    return preparation.interruptibly(lambda: open_executor(cluster), control)


class SearchJob:
    unit = "replications"

    def __init__(self, run: RecordedRun) -> None:
        self.run = run
        self._cluster = preferences.recall("cluster")

    @property
    def control(self) -> Control:
        return self.run.control

    @property
    def counts(self) -> tuple[int, int]:
        return self.run.spent, self.run.budget

    @property
    def doing(self) -> str:
        points = self.run.trace.points[-1:] if self.run.trace else []
        return points[0].stage if points and self.run.phase == "Searching" else self.run.phase

    def work(self) -> None:
        run = self.run
        with suppress(StoppedError), ExitStack() as stack:
            problem = run.prepare()
            assert run.trace is not None
            if run.trace.outline.optimum is None:
                run.trace.outline = preparation.interruptibly(
                    lambda: preparation.outline(problem, with_optimum=True), run.control
                )
            run.executor = None
            if self._cluster and not problem.in_process:  # A kernel is faster than the network.
                run.executor = stack.enter_context(closing(_connected(self._cluster, run.control)))
            for _ in run.steps():
                pass

    def stop(self) -> None:
        self.run.stop()


class BatchJob:
    def __init__(self, batch: Batch[Any, Any], doing: str, unit: str) -> None:
        self.batch, self.doing, self.unit = batch, doing, unit
        self.control = Control()
        self._cluster = preferences.recall("cluster")

    @property
    def counts(self) -> tuple[int, int]:
        return self.batch.done, self.batch.total

    def work(self) -> None:
        with suppress(StoppedError):
            executor = _connected(self._cluster, self.control) if self._cluster else open_executor()
            with closing(executor):
                for _ in self.batch.steps(executor, self.control):
                    pass

    def stop(self) -> None:
        self.control.stop()
