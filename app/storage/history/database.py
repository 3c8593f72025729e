"""The history file: its tables, its format versions, and what to say when it cannot be used."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from oracles.errors import InputError

_APPLICATION = int.from_bytes(b"SLat")
_PATIENCE = 3.0

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        f"PRAGMA application_id = {_APPLICATION}",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY AUTOINCREMENT, token TEXT NOT NULL UNIQUE,
            started TEXT NOT NULL, version TEXT NOT NULL, title TEXT NOT NULL,
            problem TEXT NOT NULL, solver TEXT NOT NULL, seed INTEGER NOT NULL,
            status TEXT NOT NULL, spent INTEGER NOT NULL, budget INTEGER NOT NULL,
            outcome TEXT NOT NULL, verdict TEXT)""",
        """CREATE TABLE parts (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (run, name))""",
        """CREATE TABLE outputs (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            path TEXT NOT NULL, plan TEXT NOT NULL, start INTEGER NOT NULL,
            count INTEGER NOT NULL, doubles BLOB NOT NULL)""",
        "CREATE INDEX outputs_by_run ON outputs (run)",
    ),
    (
        "ALTER TABLE runs ADD COLUMN kind TEXT NOT NULL DEFAULT 'run'",
        """CREATE TABLE study_files (
            run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
            path TEXT NOT NULL, PRIMARY KEY (run, path))""",
        """INSERT OR IGNORE INTO study_files
            SELECT run, CASE WHEN json_valid(json) THEN json_extract(json, '$.path') END
            FROM parts WHERE name = 'source'""",
    ),
)
"""The statements at place n take a file from format n to n + 1. Add to them; never edit one."""

_DAMAGED = "the file is damaged. Move it elsewhere to begin a new history"
_CAUSES = {
    sqlite3.SQLITE_BUSY: "another program has it locked",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk is full or faulty",
    sqlite3.SQLITE_READONLY: "the file or its folder is read-only",
    sqlite3.SQLITE_CANTOPEN: "the file cannot be opened. Its folder may be read-only",
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


class HistoryError(InputError):
    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path, self.cause = path, cause

    def __str__(self) -> str:
        return f"The history in {self.path} cannot be used: {self.cause}."


@contextmanager
def transaction(path: Path, *, write: bool = False) -> Iterator[sqlite3.Connection]:
    """All or nothing, and on the disk once it ends. Each has its own connection, so any thread
    may have one. Reading a history that does not exist yet makes no file."""
    try:
        with closing(_connected(path, write)) as database:
            database.execute("BEGIN IMMEDIATE" if write or _is_old(database) else "BEGIN")
            _bring_up_to_date(database, path)
            yield database
            database.execute("COMMIT")
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        raise HistoryError(path, _CAUSES.get(code, f"{error}; it may be damaged")) from error
    except OSError as error:
        raise HistoryError(path, f"its folder cannot be used ({error.strerror})") from error


def _connected(path: Path, write: bool) -> sqlite3.Connection:
    if write:
        path.parent.mkdir(parents=True, exist_ok=True)
    is_new = not path.exists() or (path.is_file() and not path.stat().st_size)
    place = ":memory:" if is_new and not write else path
    database = sqlite3.connect(place, _PATIENCE, isolation_level=None)
    if not (is_new or write or os.access(path, os.W_OK)):
        database = _copy_if_old(database)
    database.row_factory = sqlite3.Row
    database.execute("PRAGMA foreign_keys = ON")
    if is_new:
        database.execute("PRAGMA auto_vacuum = FULL")  # Deleting then gives the space back.
    return database


def _copy_if_old(database: sqlite3.Connection) -> sqlite3.Connection:
    """A read-only file of an earlier format is brought up to date in memory."""
    if not _is_old(database):
        return database
    with closing(database):
        copy = sqlite3.connect(":memory:", isolation_level=None)
        database.backup(copy)
    return copy


def _is_old(database: sqlite3.Connection) -> bool:
    return bool(database.execute("PRAGMA user_version").fetchone()[0] < len(MIGRATIONS))


def _bring_up_to_date(database: sqlite3.Connection, path: Path) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    has_tables = database.execute("SELECT 1 FROM sqlite_master").fetchone()
    if application != _APPLICATION and (has_tables or version):
        raise HistoryError(path, "the file belongs to another program. Move it elsewhere")
    if version > len(MIGRATIONS):
        raise HistoryError(
            path,
            f"it has format {version}, from a newer SimLattice, and this one reads up to format "
            f"{len(MIGRATIONS)}. Update SimLattice",
        )
    for number, statements in enumerate(MIGRATIONS[version:], version + 1):
        for statement in (*statements, f"PRAGMA user_version = {number}"):
            database.execute(statement)
