"""Keeps workers between calls. A cluster unpickles the problem anew for every piece of work, so
idle workers belong to the process; only busy ones belong to a problem."""

import atexit
import contextlib
import os
import threading
import time
import uuid
from collections.abc import Iterator
from typing import NamedTuple

from oracles.models.custom.workers.program import Program
from oracles.models.custom.workers.worker import HaltedError, Worker

IDLE_SECONDS = 20.0


class _IdleWorker(NamedTuple):
    key: object
    worker: Worker
    since: float


class _IdleWorkers:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        """Also for a forked process, which must leave its parent's workers alone."""
        self._changed = threading.Condition()
        self._idle: list[_IdleWorker] = []
        self._reaping = False

    def take(self, key: object) -> Worker | None:
        with self._changed:
            for place in reversed(range(len(self._idle))):
                if self._idle[place].key == key and self._idle[place].worker.alive:
                    return self._idle.pop(place).worker
        return None

    def put(self, key: object, worker: Worker) -> None:
        with self._changed:
            self._idle.append(_IdleWorker(key, worker, time.monotonic()))
            if not self._reaping:
                self._reaping = True
                threading.Thread(target=self._reap, name="model-idle", daemon=True).start()

    def end(self, key: object = None, since_before: float = float("inf")) -> None:
        with self._changed:
            due = [r for r in self._idle if key in (None, r.key) and r.since < since_before]
            self._idle = [r for r in self._idle if r not in due]
            self._changed.notify()
        for idle in due:
            idle.worker.end()

    def _reap(self) -> None:
        while True:
            with self._changed:
                if not self._idle:
                    self._reaping = False
                    return
                self._changed.wait(IDLE_SECONDS / 4)
            self.end(since_before=time.monotonic() - IDLE_SECONDS)


_BUSY: dict[Worker, "WorkerPool"] = {}
_IDLE = _IdleWorkers()
atexit.register(_IDLE.end)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_IDLE.forget)
    os.register_at_fork(after_in_child=_BUSY.clear)


class WorkerPool:
    """The workers that one problem is using. A pickled copy starts with none."""

    def __init__(self, program: Program, origin: str | None = None) -> None:
        self.program = program
        self.origin = origin or uuid.uuid4().hex
        """Shared by all copies of one problem."""
        self.halt = threading.Event()
        """Set by the next `close`. Callers take it before they begin."""
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type["WorkerPool"], tuple[Program, str]]:
        return WorkerPool, (self.program, self.origin)

    @contextlib.contextmanager
    def borrowed(self, halt: threading.Event) -> Iterator[Worker]:
        if halt.is_set():
            raise HaltedError
        worker, sound = _IDLE.take(self.program.key) or Worker(self.program), False
        try:
            with self._lock:
                _BUSY[worker] = self
            yield worker
            sound = True
        finally:
            with self._lock:
                _BUSY.pop(worker, None)
                if keep := sound and not halt.is_set():
                    _IDLE.put(self.program.key, worker)
            if not keep:
                worker.end()

    def close(self) -> None:
        """Another run of the same model keeps its busy workers, and replaces the idle ones."""
        with self._lock:
            self.halt.set()
            self.halt = threading.Event()
            busy = [worker for worker, pool in _BUSY.copy().items() if pool is self]
        for worker in busy:
            worker.end()
        _IDLE.end(self.program.key)

    def close_copies(self) -> None:
        for pool in {self, *_BUSY.copy().values()}:
            if pool.origin == self.origin:
                pool.close()
