"""This machine's cores, as spawned processes that can be ended at any moment."""

import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from typing import Any, NamedTuple, TypeVar

from app.jobs.executors.tasks import DeadlyTaskError, WorkerError, packed, perform

T = TypeVar("T")

_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_TRIES = 3
_STARTING = threading.Lock()


class _Task(NamedTuple):
    future: Future[Any]
    package: bytes


class _Worker(NamedTuple):
    process: BaseProcess
    pipe: Any


class Processes:
    """A thread here feeds each process, which starts when there is first work for it."""

    def __init__(self, width: int) -> None:
        self.width = width
        self._tasks: SimpleQueue[_Task | None] = SimpleQueue()
        self._lock = threading.Lock()
        self._feeders: list[threading.Thread] = []
        self._processes: set[BaseProcess] = set()
        self._closed = False

    def submit(self, task: Callable[..., T], /, *arguments: Any) -> Future[T]:
        queued = _Task(Future(), packed(task, arguments))
        with self._lock:
            if self._closed:
                raise WorkerError("The workers have been closed.")
            self._tasks.put(queued)
            if len(self._feeders) < self.width:
                self._feeders.append(threading.Thread(target=self._feed, name="feed", daemon=True))
                self._feeders[-1].start()
        return queued.future

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        for _ in self._feeders:
            self._tasks.put(None)
        for feeder in self._feeders:
            feeder.join(2)

    def _feed(self) -> None:
        worker = None
        while queued := self._tasks.get():
            if self._closed:
                queued.future.cancel()
            if not queued.future.set_running_or_notify_cancel():
                continue
            worker = self._perform(queued, worker)
        if worker:
            self._end(worker)

    def _perform(self, queued: _Task, worker: _Worker | None) -> _Worker | None:
        """A task whose worker dies is given to a new one. Returns the worker that is left."""
        for _ in range(_TRIES):
            try:
                worker = worker or self._start()
                worker.pipe.send_bytes(queued.package)
                reply = worker.pipe.recv_bytes()
            except (EOFError, OSError) as error:
                loss, worker = self._loss(worker, error), None
                if self._closed:
                    break
            else:
                _settle(queued.future, reply)
                return worker
        queued.future.set_exception(loss)
        return None

    def _start(self) -> _Worker:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), name="simlattice", daemon=True)
        with theirs, _one_thread_each():
            process.start()
        with self._lock:
            self._processes.add(process)
            if self._closed:
                process.kill()
        return _Worker(process, ours)

    def _end(self, worker: _Worker) -> int | None:
        with self._lock:
            self._processes.discard(worker.process)
        worker.pipe.close()
        worker.process.join(1)
        worker.process.kill()
        worker.process.join()
        return worker.process.exitcode

    def _loss(self, worker: _Worker | None, error: Exception) -> WorkerError:
        if worker is None:
            return WorkerError(f"A worker process could not be started: {error}.")
        code = self._end(worker)
        if self._closed:
            return WorkerError("The workers were closed before this run finished.")
        return DeadlyTaskError(
            f"A worker process ended unexpectedly (exit code {code}), {_TRIES} times on the same "
            "run. It may have run out of memory: try a smaller budget."
        )


def _settle(future: Future[Any], reply: bytes) -> None:
    try:
        succeeded, outcome = pickle.loads(reply)
    except Exception as error:
        succeeded, outcome = False, error
    if succeeded:
        future.set_result(outcome)
    else:
        future.set_exception(outcome)


@contextmanager
def _one_thread_each() -> Iterator[None]:
    """BLAS reads these as it loads, which in a new process is before any code of ours runs."""
    with _STARTING:
        before = {name: os.environ[name] for name in _THREAD_LIMITS if name in os.environ}
        os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
        try:
            yield
        finally:
            for name in set(_THREAD_LIMITS) - set(before):
                del os.environ[name]
            os.environ.update(before)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent to act on.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes()))


def _reply(package: bytes) -> bytes:
    try:
        return pickle.dumps((True, perform(package)), pickle.HIGHEST_PROTOCOL)
    except Exception as error:
        error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        try:
            return pickle.dumps((False, error))
        except Exception:
            return pickle.dumps((False, RuntimeError(error.__notes__[-1])))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
