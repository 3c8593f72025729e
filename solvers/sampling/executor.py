"""Somewhere to run work: threads here, or processes and clusters in `app.study.batch`."""

import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Executor(Protocol):
    @property
    def width(self) -> int:
        """How many tasks run at once."""

    def submit(self, task: Callable[..., T], /, *arguments: Any) -> Future[T]: ...

    def close(self) -> None:
        """Drop what has not begun, and return promptly."""


def core_count() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Threads:
    """Enough for kernels, which release the GIL, and for models that wait on other processes."""

    def __init__(self, width: int | None = None) -> None:
        self.width = width or core_count()
        self._pool = ThreadPoolExecutor(self.width, thread_name_prefix="simulate")

    def submit(self, task: Callable[..., T], /, *arguments: Any) -> Future[T]:
        return self._pool.submit(task, *arguments)

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)
