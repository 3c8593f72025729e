"""A job that is a list of runs and a way to sum them up."""

from abc import abstractmethod
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from types import GenericAlias
from typing import Any, ClassVar, Generic, Self, TypeVar, cast, get_args

from app.files import Printer
from app.jobs.executors import open_executor
from app.jobs.job import Job
from app.jobs.search import preparation
from app.jobs.spreading import spread
from app.results.wording import Summary
from app.storage.history import History, Record, Status
from app.storage.history.recorder import Recorder, State
from app.storage.history.source import Source
from app.study.study import Study
from oracles.errors import InputError
from oracles.views import View
from solvers.control import Control, StoppedError
from solvers.sampling.executor import Executor

Overview = TypeVar("Overview")
Case = TypeVar("Case")
Outcome = TypeVar("Outcome")

_OUTCOME = "outcome "


@dataclass(frozen=True)
class Work(Generic[Overview, Case, Outcome]):
    """A worker turns each of the `cases` into its outcome with `do`. Both must pickle.

    `overview` is what the summary and the views need besides the outcomes. `readings` say, in a
    line for each table, what was read.
    """

    overview: Overview
    do: Callable[[Case], Outcome]
    cases: Sequence[Case]
    most_in_a_task: int = 1
    readings: tuple[str, ...] = ()


class ManyRuns(Job, Generic[Overview, Case, Outcome]):
    """The overview and each outcome are stored as JSON, so they are dataclasses of plain values."""

    verb: ClassVar[str] = "Planning"
    shows_overview_alone: ClassVar[bool] = False
    """Whether it has views before any run has finished, such as a forecast."""
    _stored_types: ClassVar[tuple[Any, ...]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if given := get_args(cast(Any, cls).__orig_bases__[0]):
            cls._stored_types = given[0], given[-1]

    def __init__(self, study: Study) -> None:
        super().__init__(study)
        self.overview: Overview | None = None
        self._readings: tuple[str, ...] = ()
        self._work: Work[Overview, Case, Outcome] | None = None
        self._outcomes: dict[int, Outcome] = {}
        self._total = 0
        self._status: Status | None = None
        self._control = Control()
        self._recorder = Recorder(self.kind, study, self.warnings)
        self._shown: tuple[int, list[View]] = (-1, [])

    @classmethod
    def restored(cls, record: Record) -> Self:
        job, (overview, outcome) = cls(record.source.study()), cls._stored_types
        job.overview = record.required("overview", overview)
        job._readings = record.required("readings", GenericAlias(tuple, (str, ...)))  # type: ignore[arg-type]
        job._outcomes = {
            int(name.removeprefix(_OUTCOME)): record.required(name, outcome)
            for name in record.parts
            if name.startswith(_OUTCOME)
        }
        job._total, job._status = record.entry.budget, record.entry.status
        job._recorder.entry_id, job._recorder.source = record.entry.id, record.source
        return job

    @property
    def control(self) -> Control:
        return self._control

    @property
    def doing(self) -> str:
        return self.verb if self._work else "Reading the data"

    @property
    def done(self) -> int:
        return len(self._outcomes)

    @property
    def total(self) -> int:
        return self._total

    @property
    def status(self) -> Status | None:
        return self._status

    @property
    def entry_id(self) -> int | None:
        return self._recorder.entry_id

    @property
    def source(self) -> Source | None:
        return self._recorder.source

    def take_over(self) -> None:
        self._control = Control()
        if self._work is None and self.entry_id and self.source:
            self._recorder.take_over(History().record(self.entry_id).entry, self.source)

    def work(self, cluster: str | None = None) -> None:
        with suppress(StoppedError):
            executor = preparation.interruptibly(lambda: open_executor(cluster), self.control)
            with closing(executor):
                self.finish(executor)

    def stop(self) -> None:
        self._control.stop()

    def finish(self, executor: Executor) -> None:
        for _ in self.steps(executor):
            pass

    def steps(self, executor: Executor) -> Generator[int, None, None]:
        """Yield `done` once the data is read, and then each time a task finishes.

        Tasks that have begun go on through a pause, and after a stop until the executor is closed.
        """
        try:
            work = self._work or preparation.interruptibly(self._checked_work, self.control)
        except BaseException as error:
            self._recorder.finish(None)
            if isinstance(error, StoppedError):
                return
            raise
        self._work, self.overview, self._readings = work, work.overview, work.readings
        self._total, self._status, fault = len(work.cases), "running", ""
        self._recorder.start(self._state)
        try:
            yield self.done
            most = work.most_in_a_task
            for _ in spread(work.do, work.cases, self._outcomes, most, executor, self.control):
                yield self.done
            self._status = "finished"
        except StoppedError:
            self._status = "finished" if self.done == self.total else "stopped"
        except Exception as error:
            self._status, fault = "failed", str(error).partition("\n")[0]
            raise
        finally:
            self._recorder.finish(self._last_state(fault))

    def finished(self) -> list[Outcome]:
        """The outcomes so far, in the order of their cases."""
        outcomes = self._outcomes.copy()
        return [outcomes[place] for place in sorted(outcomes)]

    def views(self) -> list[View]:
        """Charts and tables of the runs so far."""
        is_due = self._shown[0] != self.done and (self.done or self.shows_overview_alone)
        if is_due and self.overview is not None:
            finished = self.finished()
            self._shown = len(finished), self._views(self.overview, finished)
        return list(self._shown[1])

    def to_json(self) -> list[dict[str, Any]]:
        finished = self.finished()
        is_whole = self.overview is not None and len(finished) == self.total
        last = self._closing_json(cast(Overview, self.overview), finished) if is_whole else []
        return [*map(self._json, finished), *last]

    @abstractmethod
    def _prepare(self) -> Work[Overview, Case, Outcome]:
        """Read the data. The same study and files must always give the same cases."""

    @abstractmethod
    def _summary(self, overview: Overview, finished: list[Outcome]) -> Summary: ...

    @abstractmethod
    def _views(self, overview: Overview, finished: list[Outcome]) -> list[View]: ...

    @abstractmethod
    def _json(self, outcome: Outcome) -> dict[str, Any]: ...

    def _closing_json(self, overview: Overview, finished: list[Outcome]) -> list[dict[str, Any]]:
        """Lines that sum up the whole job, once every run has finished."""
        return []

    def _own_summary(self) -> Summary:
        finished = self.finished()
        if not finished or self.overview is None:
            return Summary(None, "Nothing has finished yet.", grounds=self._readings)
        own = self._summary(self.overview, finished)
        own = replace(own, grounds=(*own.grounds, *self._readings))
        if len(finished) == self.total:
            return own
        partial = f"Partial result: {len(finished):,} of {self.total:,} {self.unit} are done."
        return replace(own, verdict=None, cautions=(partial, *own.cautions))

    def _write(self, path: Path, printer: Printer | None) -> None:
        from app.results.exports import export_summed_up

        is_partial = self.done < self.total
        export_summed_up(
            path, self.study, self.title, self.summary(), self.views(), is_partial, printer
        )

    def _checked_work(self) -> Work[Overview, Case, Outcome]:
        self._recorder.note_source()
        work = self._prepare()
        if self._outcomes and len(work.cases) != self._total:
            raise InputError(
                f"The job cannot be resumed: it had {self._total:,} {self.unit}, and this version "
                f"of SimLattice finds {len(work.cases):,}. Start a new run."
            )
        self.find_backtest()
        return work

    def _state(self) -> State:
        outcomes = {f"{_OUTCOME}{place}": each for place, each in self._outcomes.copy().items()}
        so_far = f"{len(outcomes):,} of {self.total:,} {self.unit} are done."
        columns = {"spent": len(outcomes), "budget": self.total, "outcome": so_far, "verdict": None}
        parts = {"overview": self.overview, "readings": self._readings}
        return State({**columns, "status": "running"}, {**parts, **outcomes})

    def _last_state(self, fault: str) -> State:
        state = self._state()
        state.columns["status"] = self._status
        if self._status == "running":  # Whoever was watching has gone, and it can be resumed.
            self._status = "interrupted"
        elif self._status == "finished":
            with suppress(Exception):  # A fault in the words must not cost the runs.
                summary = self._own_summary()
                state.columns.update(outcome=summary.headline, verdict=summary.verdict)
        elif fault:
            state.columns["outcome"] = fault
        return state
