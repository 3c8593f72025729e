"""Lists, reopens and deletes past runs."""

import sqlite3
from collections.abc import Iterable
from dataclasses import fields
from datetime import datetime
from pathlib import Path

from app.results.result import Result
from app.results.trace import Trace
from app.storage.history.database import HistoryError, transaction
from app.storage.history.entry import Entry
from app.storage.history.parts import Source, read_part, required_part
from app.storage.home import home_folder
from app.storage.locks import Lock
from app.study.study import Study
from oracles.errors import InputError


class History:
    """Any thread or process may use it. Methods raise InputError if the file cannot be used."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home_folder() / "history.sqlite"

    def entries(self) -> list[Entry]:
        """The latest first."""
        return self._listed("SELECT * FROM runs ORDER BY id DESC")

    def interrupted(self) -> list[Entry]:
        """The runs to offer to resume: unfinished, not dismissed, and with nobody at work."""
        unfinished = self._listed("SELECT * FROM runs WHERE status = 'running' ORDER BY id DESC")
        return [entry for entry in unfinished if entry.status == "interrupted"]

    def load(self, entry_id: int) -> tuple[Study, Trace, Result | None]:
        """This reads none of the study's files, so it works when they are gone."""
        with transaction(self.path) as database:
            run_row(database, entry_id)
            source = required_part(database, entry_id, "source", Source)
            trace = required_part(database, entry_id, "trace", Trace)
            result = read_part(database, entry_id, "result", Result)
        return source.study(), trace, result

    def delete(self, entry_ids: Iterable[int]) -> None:
        """Deletes all of them or, if one is still running, none."""
        with transaction(self.path, write=True) as database:
            for entry_id in entry_ids:
                if self._claim(database, entry_id):
                    database.execute("DELETE FROM runs WHERE id = ?", (entry_id,))

    def dismiss(self, entry_id: int) -> None:
        """Stop offering to resume a run. It stays in the list."""
        with transaction(self.path, write=True) as database:
            if self._claim(database, entry_id) == "running":
                database.execute("UPDATE runs SET status = 'interrupted' WHERE id = ?", (entry_id,))
                database.execute("DELETE FROM outputs WHERE run = ?", (entry_id,))

    def lock(self, token: str) -> Lock:
        """Held by whoever is working on a run."""
        return Lock(f"run-{''.join(filter(str.isalnum, token))}", self.path.parent)

    def _claim(self, database: sqlite3.Connection, entry_id: int) -> str | None:
        """The stored status of a run that nobody is working on; None if it has gone."""
        row = database.execute("SELECT * FROM runs WHERE id = ?", (entry_id,)).fetchone()
        if row is None:
            return None
        lock = self.lock(row["token"])
        if lock.is_held():
            raise InputError(f'The run of "{row["title"]}" is still going. Stop it first.')
        lock.remove()
        return str(row["status"])

    def _listed(self, query: str) -> list[Entry]:
        # While we read, no run can record its end. So one that has no lock did not reach it.
        with transaction(self.path) as database:
            return [self._entry(row) for row in database.execute(query).fetchall()]

    def _entry(self, row: sqlite3.Row) -> Entry:
        try:
            values = {field.name: row[field.name] for field in fields(Entry)}
            values["started"] = datetime.fromisoformat(row["started"]).astimezone()
        except (ValueError, TypeError, IndexError):
            raise HistoryError(self.path, "its list of runs is damaged") from None
        if row["status"] == "running" and not self.lock(row["token"]).is_held():
            values["status"] = "interrupted"
        return Entry(**values)


def run_row(database: sqlite3.Connection, entry_id: int) -> sqlite3.Row:
    query = "SELECT * FROM runs WHERE id = ?"
    row: sqlite3.Row | None = database.execute(query, (entry_id,)).fetchone()
    if row is None:
        raise InputError(f"There is no run {entry_id} in the history. It may have been deleted.")
    return row
