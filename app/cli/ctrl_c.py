"""Ctrl+C stops the work in good order, and never waits long for it."""

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from typing import TypeVar

from app.jobs.search import preparation

T = TypeVar("T")

_SECONDS_TO_STOP = (4.0, 0.5)
"""How long the work has to end after the first press, and after another."""
_POLL_SECONDS = 0.05


class InterruptedCommandError(Exception):
    """The user pressed Ctrl+C. The message says what was kept."""


def awaited(work: Callable[[], T], stop: Callable[[], None] | None = None) -> T:
    """Each press calls `stop`. Without one, or if the work does not end, it is left behind.

    The work has a thread of its own, as Python hears no signal while it is compiling.
    """
    with _presses() as presses:
        future, heard, deadline = preparation.in_background(work), 0, math.inf
        while not wait([future], _POLL_SECONDS).done:
            if heard < len(presses) and stop:
                stop()
                deadline, heard = time.monotonic() + _SECONDS_TO_STOP[min(heard, 1)], heard + 1
            elif (presses and not stop) or time.monotonic() > deadline:
                raise InterruptedCommandError("Stopped. There was nothing to keep yet.")
    return future.result()


def leave_work_behind(status: int) -> None:
    """Python would wait for a thread that is still compiling or reading."""
    if preparation.is_busy():
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(status)


@contextmanager
def _presses() -> Iterator[list[int]]:
    presses: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield presses
        return
    before = signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        yield presses
    finally:
        signal.signal(signal.SIGINT, before)
