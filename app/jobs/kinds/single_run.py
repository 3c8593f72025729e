"""One search and its check."""

from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, Self

from app.files import Printer
from app.jobs.executors import open_executor
from app.jobs.job import Job
from app.jobs.search import preparation
from app.jobs.search.recorded_run import KIND, STATUS, RecordedRun
from app.results import wording
from app.results.result import Result
from app.results.trace import Trace
from app.storage.history import Record, Status
from app.storage.history.source import Source
from app.study.study import Study
from oracles.errors import ModelError
from oracles.models.custom import CustomSettings
from oracles.problem import Problem
from oracles.views import View
from solvers.control import Control, StoppedError


class SingleRun(Job):
    """With `marks_optimum`, the plots show the exact optimum where the model knows it."""

    kind, title, unit = KIND, "Plan", "replications"

    def __init__(self, study: Study, problem: Problem | None = None) -> None:
        super().__init__(study)
        self.run = RecordedRun(study, problem=problem)
        self.warnings = self.run.warnings
        self.marks_optimum = False
        self._past: Record | None = None
        self._is_working = False

    @classmethod
    def restored(cls, record: Record) -> Self:
        job = cls(record.source.study())
        job._past, run = record, job.run
        run.trace, run.result = record.required("trace", Trace), record.part("result", Result)
        run.recorder.entry_id, run.recorder.source = record.entry.id, record.source
        return job

    @property
    def result(self) -> Result | None:
        return self.run.result

    @property
    def trace(self) -> Trace | None:
        return self.run.trace

    @property
    def control(self) -> Control:
        return self.run.control

    @property
    def doing(self) -> str:
        points = self.trace.points[-1:] if self.trace else []
        return points[0].stage if points and self.run.phase == "Searching" else self.run.phase

    @property
    def done(self) -> int:
        return self._past.entry.spent if self._past else self.run.spent

    @property
    def total(self) -> int:
        return self._past.entry.budget if self._past else self.run.budget

    @property
    def status(self) -> Status | None:
        if self._past:
            return self._past.entry.status
        if self.result and not self._is_working:
            return STATUS[self.result.ending]
        return None if self.trace is None else "running" if self._is_working else "interrupted"

    @property
    def entry_id(self) -> int | None:
        return self.run.entry_id

    @property
    def source(self) -> Source | None:
        return self.run.recorder.source

    @property
    def may_end_sooner(self) -> bool:
        return self.run.may_settle

    @property
    def gains_from_a_cluster(self) -> bool:
        """A kernel is faster than the network."""
        return isinstance(self.study.problem, CustomSettings)

    @property
    def can_resume(self) -> bool:
        return super().can_resume and self.entry_id is not None

    @property
    def can_extend(self) -> bool:
        """Whether the search is still in memory, and can be given more budget."""
        return bool(self.result and self.result.answer and not (self.result.error or self._past))

    def take_over(self) -> None:
        assert self.entry_id is not None
        self.run, self._past = RecordedRun.resume(self.entry_id), None
        self.warnings = self.run.warnings

    def work(self, cluster: str | None = None) -> None:
        run, self._is_working = self.run, True
        with suppress(StoppedError), ExitStack() as stack:
            stack.callback(setattr, self, "_is_working", False)
            stack.callback(run.recorder.finish, None)
            run.executor = None
            if cluster is not None:
                connected = preparation.interruptibly(lambda: open_executor(cluster), run.control)
                run.executor = stack.enter_context(closing(connected))
            self._get_ready()
            if (result := run.finish()).error:
                raise ModelError(result.error)

    def stop(self) -> None:
        self.run.stop()

    def views(self) -> list[View]:
        return wording.result_views(self.result) if self.result else []

    def to_json(self) -> list[dict[str, Any]]:
        mark = {"partial": True} if self.status == "stopped" else {}
        return [self.result.to_json() | mark] if self.result else []

    def _get_ready(self) -> None:
        problem, trace = self.run.prepare(), self.trace
        self.unit = f"{problem.vocabulary.replication}s"
        if self.marks_optimum and trace and trace.outline.optimum is None:
            trace.outline = preparation.interruptibly(
                lambda: preparation.outline(problem, with_optimum=True), self.control
            )
        self.find_backtest()

    def _own_summary(self) -> wording.Summary:
        if self.result is None:
            return wording.Summary(None, "This run did not finish.")
        return wording.summarise(self.result)

    def _write(self, path: Path, printer: Printer | None) -> None:
        from app.results.exports import export_result

        export_result(path, self.study, self.result, self.trace, self.summary(), printer)
