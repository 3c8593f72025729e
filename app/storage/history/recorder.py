"""Writes one job to the history from a thread of its own, so that the job never waits for disk."""

import sqlite3
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from app import __version__
from app.storage.history.archive import History, storable
from app.storage.history.database import HistoryError, transaction
from app.storage.history.entry import Entry
from app.storage.history.journal import SlowOutputs
from app.storage.history.parts import encoded
from app.storage.history.source import Source
from app.study.study import Study, display_name
from oracles.errors import InputError

_SECONDS_BETWEEN_WRITES = 1.0
_TRACE_SHARE_OF_TIME = 0.002


@dataclass(frozen=True)
class State:
    """Columns of the job's row, and parts by name."""

    columns: dict[str, object] = field(default_factory=dict)
    parts: dict[str, object] = field(default_factory=dict)


class Recorder:
    """A write that fails is tried again with the next. Meanwhile, `warnings` has the cause."""

    def __init__(
        self, kind: str, study: Study, warnings: list[str], journal: SlowOutputs | None = None
    ) -> None:
        self.entry_id: int | None = None
        self.source: Source | None = None
        self._kind, self._study, self._journal = kind, study, journal or SlowOutputs()
        self._history, self._warnings, self._warning = History(), warnings, ""
        self._token, self._started = uuid.uuid4().hex, datetime.now(UTC)
        self._lock = self._history.lock(self._token)
        self._rows_written, self._trace_due = 0, 0.0
        self._written: dict[str, object] = {}
        self._done = threading.Event()
        self._thread: threading.Thread | None = None

    def note_source(self) -> None:
        """Call before the data is read. It reads every file of the study once."""
        self.source = self.source or Source.of(self._study)

    def take_over(self, entry: Entry, source: Source) -> None:
        """Carry on with an entry. Raises InputError if it is in use or its files have changed."""
        source.require_unchanged()
        self.entry_id, self.source, self._token = entry.id, source, entry.token
        self._rows_written, self._lock = len(self._journal.rows), self._history.lock(entry.token)
        if not self._lock.acquire():
            raise InputError(f'Another window is working on the run of "{entry.title}".')
        if entry.version != __version__:
            self._warnings.append(
                f"This run began in SimLattice {entry.version}, so its result may differ from "
                "what that version would have found."
            )

    def start(self, state: Callable[[], State]) -> None:
        def keep_writing() -> None:
            self._write(state())
            while not self._done.wait(_SECONDS_BETWEEN_WRITES):
                self._write(state())

        self._lock.acquire()
        self._done.clear()
        self._written.clear()
        self._thread = threading.Thread(target=keep_writing, name="record", daemon=True)
        self._thread.start()

    def finish(self, state: State | None) -> None:
        self._done.set()
        if self._thread:
            self._thread.join()
        if state:
            self._trace_due = 0.0
            self._write(state)
        self._lock.remove()

    def _write(self, state: State) -> None:
        try:
            self._commit(state)
        except HistoryError as error:
            self._warn(f"This run could not be recorded in {error.path}: {error.cause}.")
        except Exception as error:  # Whatever goes wrong here must not cost the user their run.
            self._warn(f"This run could not be recorded in {self._history.path}: {error}.")
        else:
            self._warn("")

    def _warn(self, cause: str) -> None:
        warning = cause and f"{cause} The run itself is not affected; export it to keep it."
        if warning != self._warning:
            self._warnings[:] = [w for w in (*self._warnings, warning) if w and w != self._warning]
            self._warning = warning

    def _commit(self, state: State) -> None:
        is_over = state.columns.get("status") == "finished"
        every_part = state.parts and {"source": self.source, **state.parts}
        rows = [] if is_over else self._journal.rows[self._rows_written :]
        parts = self._due(every_part)
        if not (rows or parts) and state.columns.items() <= self._written.items():
            return
        texts = self._encoded(parts)
        with transaction(self._history.path, write=True) as database:
            run, is_new = self._entry(database)
            if is_new:  # At first, or after the file was moved away.
                texts |= self._encoded({k: v for k, v in every_part.items() if k not in texts})
                rows = self._journal.rows[: self._rows_written] + rows
            for column, value in state.columns.items():
                database.execute(f"UPDATE runs SET {column} = ? WHERE id = ?", (value, run))
            for name, text in texts.items():
                database.execute("REPLACE INTO parts VALUES (?, ?, ?)", (run, name, text))
            database.executemany(f"INSERT INTO outputs VALUES ({run}, ?, ?, ?, ?, ?)", rows)
            if is_over:
                database.execute("DELETE FROM outputs WHERE run = ?", (run,))
        self.entry_id = run
        self._rows_written = 0 if is_over else len(rows) + (0 if is_new else self._rows_written)
        self._written |= state.columns | parts

    def _due(self, parts: dict[str, object]) -> dict[str, object]:
        """What has changed. The trace is large and a replay rebuilds it, so it can wait."""
        return {
            name: part
            for name, part in parts.items()
            if (name != "trace" or time.monotonic() >= self._trace_due)
            and (written := self._written.get(name, self)) is not part
            and written != part
        }

    def _encoded(self, parts: dict[str, object]) -> dict[str, str]:
        began = time.thread_time()
        texts = {name: encoded(part) for name, part in parts.items()}
        if "trace" in parts:
            self._trace_due = time.monotonic() + (time.thread_time() - began) / _TRACE_SHARE_OF_TIME
        return texts

    def _entry(self, database: sqlite3.Connection) -> tuple[int, bool]:
        if row := database.execute(
            "SELECT id FROM runs WHERE token = ?", (self._token,)
        ).fetchone():
            return row[0], False
        study, started = self._study, self._started.isoformat()
        names = display_name(study), study.problem.name, study.solver.name
        added = database.execute(
            "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, 'running', 0, 0, '', NULL, ?)",
            (self._token, started, __version__, *names, study.run.seed, self._kind),
        )
        assert added.lastrowid
        if study.origin:
            link = added.lastrowid, storable(study.origin.path)
            database.execute("INSERT INTO study_files VALUES (?, ?)", link)
        return added.lastrowid, True
