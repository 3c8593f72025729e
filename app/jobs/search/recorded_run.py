"""A run that writes itself into the history as it goes, and can be resumed from there."""

from collections.abc import Iterator
from dataclasses import replace

from app.jobs.search import preparation
from app.jobs.search.replay import Course, ReplayableRun
from app.results import wording
from app.results.result import Ending, Result
from app.results.trace import Trace
from app.storage.history import History, Status
from app.storage.history.journal import SlowOutputs
from app.storage.history.parts import damaged
from app.storage.history.recorder import Recorder, State
from app.storage.history.source import Source
from app.study.study import Study
from oracles.problem import Problem
from solvers.progress import Progress
from solvers.sampling.executor import Executor

KIND = "run"
STATUS: dict[Ending, Status] = {
    "budget": "finished",
    "settled": "finished",
    "time": "finished",
    "stopped": "stopped",
    "failed": "failed",
}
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
        self.recorder = Recorder(KIND, study, self.warnings, self._outputs)
        self._reached = 0
        """How far the interrupted run had got. Its entry stands until this one is as far."""

    @classmethod
    def resume(cls, entry_id: int) -> "RecordedRun":
        """Take up a run that did not finish. Raises InputError if its data or model has changed."""
        record = History().record(entry_id, with_outputs=True)
        source, course = record.source, record.required("course", Course)
        study = _as_it_began(source)
        # Without a pace, the outputs are from timing the model, which has to be done again.
        rows = () if study.run.max_seconds and not course.pace else record.outputs
        try:
            run = cls(study, course=course, outputs=SlowOutputs(rows))
        except (ValueError, TypeError):
            raise damaged(entry_id) from None
        run.recorder.take_over(record.entry, source)
        cut = course.legs[-1].cut if course.legs else None
        run._reached = cut[1] if cut else record.entry.spent
        return run

    @property
    def entry_id(self) -> int | None:
        """Its place in the history, once it has been written there."""
        return self.recorder.entry_id

    def prepare(self) -> Problem:
        preparation.interruptibly(self.recorder.note_source, self.control)
        problem = super().prepare()
        self.trace = self.trace or Trace(preparation.outline(problem))
        return problem

    def steps(self) -> Iterator[Progress]:
        try:
            yield from super().steps()
        finally:
            self.recorder.finish(None)

    def _solve(self, problem: Problem, executor: Executor | None) -> Iterator[Progress]:
        assert self.trace
        self._open_leg()
        self.recorder.start(self._state)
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
            self.recorder.finish(self._state())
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
        best = self.trace.outline.values(last.incumbent.plan) if last else ()
        outcome = f"Best so far: {wording.plan_text(best)}" if best else ""
        progress = {"spent": self.spent, "budget": self.budget, "outcome": outcome, "verdict": None}
        parts = {"course": self.course(), "trace": self.trace.snapshot()}
        return State(progress | columns, dict(parts))

    def _end(self, columns: dict[str, object], result: Result | None) -> None:
        if columns["status"] != "finished" and self._is_behind():
            self.recorder.finish(State())  # The entry was further on, so it stays on offer.
            source = self.recorder.source
            self.recorder = Recorder(KIND, self.study, self.warnings, self._outputs)
            self.recorder.source = source
        self._reached, self._ahead = 0, []
        state = self._whole_state(**columns)
        self.recorder.finish(
            State(state.columns, state.parts | ({"result": result} if result else {}))
        )


def _as_it_began(source: Source) -> Study:
    """A run from before the guided opening goes on without it, and so can use its outputs."""
    study = source.study()
    if "surrogate" in type(study.solver).model_fields.keys() - source.settings["solver"].keys():
        return replace(study, solver=study.solver.model_copy(update={"surrogate": "never"}))
    return study


def _conclusion(result: Result) -> dict[str, object]:
    summary, answer = wording.summarise(result), result.answer
    outcome = _first_line(result.error) or summary.headline
    if answer and not result.error:
        objective = result.outline.objective
        value = " ".join(filter(None, (wording.middle(answer.objective), objective.unit)))
        outcome = f"{outcome} {objective.name}: {value}."
    return {"status": STATUS[result.ending], "outcome": outcome, "verdict": summary.verdict}


def _first_line(text: str) -> str:
    return text.partition("\n")[0]
