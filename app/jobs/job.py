"""What every job has: progress, stop, history, resume, export and clusters."""

from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from app.files import Printer
from app.results.wording import Summary
from app.storage.history import RESUMABLE, Entry, History, Record, Status
from app.storage.history.source import SETTINGS_CHANGED, Source, files_read
from app.study.study import Study
from oracles.errors import InputError
from oracles.views import View
from solvers.control import Control

Purpose = Literal["plan", "backtest", "sweep", "compare"]
EXPERIMENTS: tuple[Purpose, ...] = ("backtest", "sweep", "compare")
"""Each has a table of its own in the study, which no other job reads."""

_BACKTESTS_TO_LOOK_THROUGH = 20


class Job(ABC):
    """One thread calls `work`. Any thread may steer it, and read the rest at any moment."""

    kind: ClassVar[str]
    """Its name in the history, which never changes."""
    title: ClassVar[str]
    purpose: ClassVar[Purpose] = "plan"
    unit: str
    """What `done` and `total` count, in the plural."""
    follows_horizon: ClassVar[bool] = False

    def __init__(self, study: Study) -> None:
        self.study = study
        self.warnings: list[str] = []
        """To be shown when `work` ends."""
        self.backtest_line = ""

    @classmethod
    def serves(cls, study: Study) -> bool:
        """Whether the study calls for this kind. It must be quick, and read no data."""
        return True

    @classmethod
    def serves_data(cls, study: Study) -> bool:
        """Whether the study's data calls for this kind although its settings do not."""
        return False

    @classmethod
    @abstractmethod
    def restored(cls, record: Record) -> Self:
        """The job as the history has it, for showing. This reads none of the study's files."""

    @abstractmethod
    def take_over(self) -> None:
        """Let `work` carry on a job that did not finish, or raise InputError."""

    @abstractmethod
    def work(self, cluster: str | None = None) -> None:
        """Run until the end or a stop. Raises InputError or ModelError, and keeps what is done."""

    @abstractmethod
    def stop(self) -> None: ...

    @property
    @abstractmethod
    def control(self) -> Control: ...

    @property
    @abstractmethod
    def doing(self) -> str: ...

    @property
    @abstractmethod
    def done(self) -> int: ...

    @property
    @abstractmethod
    def total(self) -> int: ...

    @property
    @abstractmethod
    def status(self) -> Status | None:
        """None until its data has been read and accepted. Before that, nothing is recorded."""

    @property
    @abstractmethod
    def entry_id(self) -> int | None:
        """Its place in the history, once it has been written there."""

    @property
    @abstractmethod
    def source(self) -> Source | None: ...

    @abstractmethod
    def views(self) -> list[View]: ...

    @abstractmethod
    def to_json(self) -> list[dict[str, Any]]:
        """An object for each finished run, in an order that does not depend on the workers."""

    @abstractmethod
    def _own_summary(self) -> Summary: ...

    @abstractmethod
    def _write(self, path: Path, printer: Printer | None) -> None: ...

    @property
    def may_end_sooner(self) -> bool:
        """Whether `total` is only the most that it will do."""
        return False

    @property
    def gains_from_a_cluster(self) -> bool:
        return True

    @property
    def can_resume(self) -> bool:
        return self.status in RESUMABLE

    def summary(self) -> Summary:
        own = self._own_summary()
        cautions, grounds = own.cautions, own.grounds
        if "horizon" in self.study.tables and not self.follows_horizon:
            cautions += ("This is for the history as a whole, not for the horizon's dates.",)
        if self.backtest_line:
            grounds = (self.backtest_line, *grounds)
        return replace(own, cautions=cautions, grounds=grounds)

    def export(self, path: Path, printer: Printer | None = None) -> None:
        """Write a report or tables, as the suffix asks. A PDF needs `printer`.

        Raises InputError.
        """
        from app.results.exports import require_exportable

        require_exportable(path, files_read(self.study))
        self._write(path, printer)

    def change(self, now: Study | None) -> str:
        """In words, how a study differs from what this job ran; empty if it does not."""
        if now is None or self.source is None:
            return SETTINGS_CHANGED
        return self.source.change(now, [name for name in EXPERIMENTS if name != self.purpose])

    def find_backtest(self) -> None:
        """Take `backtest_line` from the latest whole backtest of the same settings and data."""
        if self.purpose != "plan":
            return
        with suppress(InputError):  # Recording the job says what is wrong with the history.
            history = History()
            entries = [entry for entry in history.entries() if self._may_bear_on(entry)]
            for entry in entries[:_BACKTESTS_TO_LOOK_THROUGH]:
                if not history.record(entry.id).source.change(self.study, (*EXPERIMENTS, "run")):
                    self.backtest_line = entry.outcome
                    return

    def _may_bear_on(self, entry: Entry) -> bool:
        is_whole_backtest = entry.kind.endswith("backtest") and entry.status == "finished"
        return is_whole_backtest and entry.problem == self.study.problem.name
