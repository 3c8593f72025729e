"""Locks that the operating system frees when their process dies, however it dies.

Each is an empty SQLite file in an exclusive transaction. That works alike on every system and
between the windows of one process, and a model's worker processes do not inherit it.
"""

import hashlib
import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from app.storage.home import home_folder

_PATIENCE = 0.1
"""Seconds to wait, as someone who only looks at a lock has it for a moment too."""


class Lock:
    def __init__(self, name: str, home: Path | None = None) -> None:
        self._path = (home or home_folder()).absolute() / "locks" / name
        self._holder: sqlite3.Connection | None = None

    def acquire(self) -> bool:
        """False when someone else has it. Where no lock can be made, nobody else has one."""
        if self._holder:
            return True
        holder = None
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            holder = sqlite3.connect(self._path, _PATIENCE, check_same_thread=False)
            holder.execute("PRAGMA journal_mode = OFF")
            holder.execute("BEGIN EXCLUSIVE")
        except (OSError, sqlite3.Error) as error:
            if holder:
                holder.close()
            return not is_busy(error)
        self._holder = holder
        return True

    def is_held(self) -> bool:
        try:
            with closing(sqlite3.connect(_read_only_uri(self._path), 0, uri=True)) as look:
                look.execute("PRAGMA user_version")
        except sqlite3.Error as error:
            return is_busy(error)
        return False

    def release(self) -> None:
        if self._holder:
            self._holder.close()
            self._holder = None

    def remove(self) -> None:
        """Release a lock that has nothing left to guard."""
        self.release()
        with suppress(OSError):
            self._path.unlink()


class StudyLock:
    """Tells a window that another has the same study open. The first to open it holds it."""

    def __init__(self, path: str | Path) -> None:
        place = os.fsencode(os.path.normcase(os.path.realpath(path)))
        self._lock: Lock | None = Lock(f"study-{hashlib.sha256(place).hexdigest()[:32]}")
        self._lock.acquire()

    @property
    def held_elsewhere(self) -> bool:
        """Once the other window has gone, this one takes over."""
        return self._lock is not None and not self._lock.acquire()

    def close(self) -> None:
        if self._lock:
            self._lock.release()
            self._lock = None


def _read_only_uri(path: Path) -> str:
    """SQLite refuses file://server/share, and takes a network path as file:////server/share."""
    uri = path.as_uri()
    if not uri.startswith("file:///"):
        uri = uri.replace("file://", "file:////", 1)
    return f"{uri}?mode=ro"


def is_busy(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
