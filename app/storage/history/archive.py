"""Lists, reopens and deletes past jobs."""

import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields
from datetime import datetime
from pathlib import Path

from app.files import same_file
from app.storage.history.database import HistoryError, transaction
from app.storage.history.entry import Entry, Record
from app.storage.history.journal import Row
from app.storage.history.parts import decoded
from app.storage.history.source import Source
from app.storage.home import home_folder
from app.storage.locks import Lock
from oracles.errors import InputError


class History:
    """Any thread or process may use it. Methods raise InputError if the file cannot be used."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home_folder() / "history.sqlite"

    def entries(self) -> list[Entry]:
        """The latest first."""
        return self._listed("SELECT * FROM runs ORDER BY id DESC")

    def interrupted(self) -> list[Entry]:
        """The jobs to offer to resume: unfinished, not dismissed, and with nobody at work."""
        unfinished = self._listed("SELECT * FROM runs WHERE status = 'running' ORDER BY id DESC")
        return [entry for entry in unfinished if entry.status == "interrupted"]

    def record(self, entry_id: int, with_outputs: bool = False) -> Record:
        """This reads none of the study's files, so it works when they are gone."""
        with transaction(self.path) as database:
            asked = (entry_id if 0 <= entry_id < 2**63 else 0,)
            row = database.execute("SELECT * FROM runs WHERE id = ?", asked).fetchone()
            if row is None:
                raise InputError(
                    f"There is no job {entry_id} in the history. It may have been deleted."
                )
            parts = dict(database.execute("SELECT name, json FROM parts WHERE run = ?", asked))
            query = "SELECT path, plan, start, count, doubles FROM outputs WHERE run = ?"
            outputs = [Row(*row) for row in database.execute(query, asked)] if with_outputs else []
            return Record(self._entry(row), parts, outputs)

    def sources(self) -> dict[int, Source]:
        """What each job ran, by its id. One whose record is damaged is left out."""
        found = {}
        with transaction(self.path) as database:
            for job, text in database.execute("SELECT run, json FROM parts WHERE name = 'source'"):
                with suppress(ValueError, TypeError):
                    found[job] = decoded(text, Source)
        return found

    def of_study(self, path: Path) -> list[Entry]:
        """The jobs that a study file has had, the latest first."""
        with transaction(self.path) as database:
            pairs = database.execute("SELECT run, path FROM study_files").fetchall()
        names = {name for name in {name for _, name in pairs} if same_file(Path(name), path)}
        jobs = {job for job, name in pairs if name in names}
        return [entry for entry in self.entries() if entry.id in jobs] if jobs else []

    def attach(self, entry_ids: Iterable[int], path: Path) -> None:
        """Count these jobs as the study's, now that it has been saved there."""
        query = "INSERT OR IGNORE INTO study_files SELECT id, ? FROM runs WHERE id = ?"
        with transaction(self.path, write=True) as database:
            database.executemany(query, [(storable(path), job) for job in entry_ids])

    def delete(self, entry_ids: Iterable[int]) -> None:
        """Deletes all of them or, if one is still running, none."""
        with transaction(self.path, write=True) as database:
            for entry_id in entry_ids:
                if self._claim(database, entry_id):
                    database.execute("DELETE FROM runs WHERE id = ?", (entry_id,))

    def dismiss(self, entry_id: int) -> None:
        """Stop offering to resume a job. It stays in the list."""
        with transaction(self.path, write=True) as database:
            if self._claim(database, entry_id) == "running":
                database.execute("UPDATE runs SET status = 'interrupted' WHERE id = ?", (entry_id,))
                database.execute("DELETE FROM outputs WHERE run = ?", (entry_id,))

    def lock(self, token: str) -> Lock:
        """Held by whoever is working on a job."""
        return Lock(f"run-{''.join(filter(str.isalnum, token))}", self.path.parent)

    def _claim(self, database: sqlite3.Connection, entry_id: int) -> str | None:
        """The stored status of a job that nobody is working on; None if it has gone."""
        row = database.execute("SELECT * FROM runs WHERE id = ?", (entry_id,)).fetchone()
        if row is None:
            return None
        lock = self.lock(row["token"])
        if lock.is_held():
            raise InputError(f'The run of "{row["title"]}" is still going. Stop it first.')
        lock.remove()
        return str(row["status"])

    def _listed(self, query: str) -> list[Entry]:
        # While we read, no job can record its end. So one that has no lock did not reach it.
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


def storable(path: Path) -> str:
    """SQLite holds only valid text, which a file's name need not be."""
    return str(path).encode(errors="replace").decode()
