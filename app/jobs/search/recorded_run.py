"""A run that writes itself into the history as it goes, and can be resumed from there."""

from collections.abc import Iterator

from app import __version__
from app.jobs.search import preparation
from app.jobs.search.replay import Course, ReplayableRun
from app.results import wording
from app.results.result import Result
from app.results.trace import Trace
from app.storage.history.archive import History, run_row
from app.storage.history.database import transaction
from app.storage.history.fingerprints import fingerprints, require_unchanged
from app.storage.history.journal import Row, SlowOutputs
from app.storage.history.parts import Source, damaged, required_part
from app.storage.history.recorder import Recorder, State
from app.study.study import Study
from oracles.errors import InputError
from oracles.problem import Problem
from solvers.progress import Progress
from solvers.sampling.executor import Executor

_STATUS = {"budget": "finished", "time": "finished", "stopped": "stopped", "failed": "failed"}
_CATCHING_UP = "Catching up with the interrupted run"


class RecordedRun(ReplayableRun):
    """`trace` is there once the problem is ready. `warnings` are to be shown when a leg ends."""

    def __init__(
        self,
        study: Study,
        executor: Executor | None = None,
        *,
        problem: Problem | None = None,
        threads: int | None = None,
        course: Course | None = None,
        outputs: SlowOutputs | None = None,
    ) -> None:
        self._outputs = outputs or SlowOutputs()
        super().__init__(
            study,
            course,
            problem=problem,
            executor=executor,
            threads=threads,
            journal=self._outputs,
        )
        self.trace: Trace | None = None
        self.warnings: list[str] = []
        self._source: Source | None = None
        self._recorder = self._new_recorder()
        self._reached = 0
        """How far the interrupted run had got. Its entry stands until this one is as far."""

    @classmethod
    def resume(cls, entry_id: int, executor: Executor | None = None) -> "RecordedRun":
        """Take up an interrupted run. Raises InputError if its data or its model has changed."""
        with transaction(History().path) as database:
            row = run_row(database, entry_id)
            if row["status"] not in ("running", "interrupted"):
                raise InputError(f'The run of "{row["title"]}" has ended, so it cannot be resumed.')
            source = required_part(database, entry_id, "source", Source)
            course = required_part(database, entry_id, "course", Course)
            query = "SELECT path, plan, start, count, doubles FROM outputs WHERE run = ?"
            rows = [Row(*values) for values in database.execute(query, (entry_id,))]
        study = source.study()
        require_unchanged(study, source.fingerprints)
        if study.run.max_seconds and not course.pace:
            rows = []  # They are from timing the model, which has to be done again.
        try:
            run = cls(study, executor, course=course, outputs=SlowOutputs(rows))
        except (ValueError, TypeError):
            raise damaged(entry_id) from None
        if not run._recorder.take_over(entry_id, row["token"]):
            raise InputError(f'Another window is working on the run of "{row["title"]}".')
        run._source, run._reached = source, row["spent"]
        if row["version"] != __version__:
            run.warnings.append(
                f"This run began in SimLattice {row['version']}, so its result may differ from "
                "what that version would have found."
            )
        return run

    @property
    def entry_id(self) -> int | None:
        """Its place in the history, once it has been written there."""
        return self._recorder.entry_id

    def prepare(self) -> Problem:
        if self._source is None:
            self._source = preparation.interruptibly(self._fingerprinted, self.control)
        problem = super().prepare()
        self.trace = self.trace or Trace(preparation.outline(problem))
        return problem

    def steps(self) -> Iterator[Progress]:
        try:
            yield from super().steps()
        finally:
            self._recorder.finish(None)

    def _fingerprinted(self) -> Source:
        return Source.of(self.study, fingerprints(self.study))

    def _new_recorder(self) -> Recorder:
        return Recorder(History(), self.study, self._outputs, self.warnings)

    def _solve(self, problem: Problem, executor: Executor | None) -> Iterator[Progress]:
        assert self.trace
        self._open_leg()
        self._recorder.start(self._state)
        try:
            for record in super()._solve(problem, executor):
                self.trace.add(record)
                if self._reached:
                    self._reached = self._reached if self._is_behind() else 0
                    self.phase = _CATCHING_UP if self._reached else "Searching"
                yield record
        except Exception as error:
            self._end({"status": "failed", "outcome": _first_line(str(error))}, None)
            raise
        except BaseException:  # Ctrl+C, or whoever was watching has gone: it can be resumed.
            self._recorder.finish(self._state())
            raise
        assert self.result
        self._end(_conclusion(self.result), self.result)

    def _is_behind(self) -> bool:
        """After a stop, `spent` says nothing: checking the plan adds to it."""
        gave_up = self._reached > 0 and self.control.stopped
        return self.spent < self._reached or gave_up or bool(self._ahead)

    def _state(self) -> State:
        return State() if self._is_behind() else self._whole_state(status="running")

    def _whole_state(self, **columns: object) -> State:
        assert self.trace
        last = self._last
        outcome = f"Best so far: {wording.plan_text(last.incumbent.plan)}" if last else ""
        progress = {"spent": self.spent, "budget": self.budget, "outcome": outcome, "verdict": None}
        parts = {"source": self._source, "course": self.course(), "trace": self.trace.snapshot()}
        return State(progress | columns, dict(parts))

    def _end(self, columns: dict[str, object], result: Result | None) -> None:
        if columns["status"] != "finished" and self._is_behind():
            self._recorder.finish(State())  # The entry was further on, so it stays on offer.
            self._recorder = self._new_recorder()
        self._reached, self._ahead = 0, []
        state = self._whole_state(**columns)
        self._recorder.finish(
            State(state.columns, state.parts | ({"result": result} if result else {}))
        )


def _conclusion(result: Result) -> dict[str, object]:
    summary, answer = wording.summarise(result), result.answer
    outcome = _first_line(result.error) or summary.headline
    if answer and not result.error:
        objective = result.outline.objective
        value = " ".join(filter(None, (wording.middle(answer.objective), objective.unit)))
        outcome = f"{outcome} {objective.name}: {value}."
    return {"status": _STATUS[result.ending], "outcome": outcome, "verdict": summary.verdict}


def _first_line(text: str) -> str:
    return text.partition("\n")[0]
