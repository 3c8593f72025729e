"""A Dask cluster. Its workers need SimLattice, and none of the user's files."""

import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, InvalidStateError
from contextlib import suppress
from typing import Any, TypeVar

import app
from app.jobs.executors.tasks import DeadlyTaskError, WorkerError, halt, packed, perform
from oracles.errors import InputError

T = TypeVar("T")

CONNECT_SECONDS = 4.0
FIRST_WORKER_SECONDS = 3.0
WITHOUT_WORKERS_SECONDS = 60.0
_ANSWER_SECONDS = 30.0
_CLOSE_SECONDS = 1.0


class Cluster:
    """Dask gives a lost worker's tasks to another, where they come to the same result."""

    def __init__(self, address: str) -> None:
        self._address = address.strip()
        self._owner = uuid.uuid4().hex
        self._client = _connect(self._address)
        try:
            self.width = self._checked_width()
        except BaseException:
            self._client.close()
            raise
        self._waiting: dict[Future[Any], Any] = {}
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="cluster", daemon=True)
        self._watcher.start()

    def submit(self, task: Callable[..., T], /, *arguments: Any) -> Future[T]:
        # Packed, so that Dask neither searches the arguments nor shares them between threads.
        package = packed(task, arguments)
        if self._closing.is_set() or self._client.status != "running":
            raise self._lost()
        remote = self._client.submit(perform, package, self._owner, pure=False)
        future: Future[T] = Future()
        self._waiting[future] = remote
        future.add_done_callback(self._forget)
        remote.add_done_callback(lambda done: self._settle(future, done))
        return future

    def close(self) -> None:
        self._closing.set()
        self._fail_all(WorkerError("The cluster was closed before this run finished."))
        self._watcher.join(_CLOSE_SECONDS)

    def _checked_width(self) -> int:
        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        while not (width := self._thread_count()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"The cluster at {self._address} has no workers. "
                    f"Start some with: dask worker {self._address} --nworkers=-1 --nthreads 1"
                )
            time.sleep(0.1)
        versions = self._client.run(_version, on_error="return", callback_timeout=_ANSWER_SECONDS)
        for worker, version in versions.items():
            if version != app.__version__ and not isinstance(version, OSError):
                found = f"has {version}" if isinstance(version, str) else f"says: {version}"
                raise InputError(
                    f"Every worker needs SimLattice {app.__version__}, but {worker} {found}."
                )
        return width

    def _thread_count(self) -> int:
        try:
            return int(sum(self._client.nthreads(callback_timeout=CONNECT_SECONDS).values()))
        except Exception:  # Dask has many ways to say that the scheduler is gone.
            return 0

    def _watch(self) -> None:
        """Dask would wait for ever for a worker to come back."""
        last_seen = time.monotonic()
        while not self._closing.wait(min(2.0, WITHOUT_WORKERS_SECONDS / 4)):
            if width := self._thread_count():
                self.width, last_seen = width, time.monotonic()
            elif time.monotonic() - last_seen > WITHOUT_WORKERS_SECONDS:
                self._fail_all(self._lost())
        with suppress(Exception):
            self._client.run(halt, self._owner, on_error="ignore", callback_timeout=CONNECT_SECONDS)
        with suppress(Exception):
            self._client.close()

    def _settle(self, future: Future[Any], remote: Any) -> None:
        if not future.done():
            with suppress(InvalidStateError):
                try:
                    outcome = remote.result()
                except (Exception, CancelledError) as error:
                    future.set_exception(self._explained(error))
                else:
                    future.set_result(outcome)

    def _explained(self, error: BaseException) -> BaseException:
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return DeadlyTaskError(
                "One run ended several of the cluster's workers in turn. They may have too little "
                "memory: see their logs."
            )
        lost = isinstance(error, CancelledError) or self._client.status != "running"
        return self._lost() if lost else error

    def _forget(self, future: Future[Any]) -> None:
        remote = self._waiting.pop(future)
        if future.cancelled():
            future.set_running_or_notify_cancel()
        remote.release()

    def _fail_all(self, error: WorkerError) -> None:
        for future in self._waiting.copy():
            with suppress(InvalidStateError):
                future.set_exception(error)

    def _lost(self) -> WorkerError:
        return WorkerError(f"The cluster at {self._address} has gone, or has no workers left.")


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "Running on a cluster needs Dask, which the packaged app lacks. In the folder of "
            'SimLattice\'s source: pip install ".[cluster]"'
        ) from None
    scheme, _, place = address.rpartition("://")
    host, _, port = place.rpartition(":")
    if scheme not in ("", "tcp", "tls") or not (host and port.isdecimal() and int(port) < 2**16):
        raise InputError(
            f'"{address}" is not the address of a scheduler. Write it as tcp://host:8786, '
            "or tls://host:8786."
        )
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        cause = str(error.__cause__ or error).rpartition(">: ")[2].rstrip(".") or "no answer"
        raise InputError(f"No Dask scheduler could be reached at {address} ({cause}).") from None


def _version() -> str:
    return app.__version__
