"""How a search ends or waits: the budget, and requests from another thread."""

import math
import threading
import time


class SearchOverError(Exception):
    """The sampler will simulate no more. Solvers let this pass through them."""


class BudgetSpentError(SearchOverError):
    pass


class StoppedError(SearchOverError):
    pass


class Control:
    """Pause, resume and stop, from any thread."""

    def __init__(self) -> None:
        self._going = threading.Event()
        self._going.set()
        self._stopped = False
        self._deadline = math.inf
        self._paused_seconds = 0.0

    def pause(self) -> None:
        if not self._stopped:
            self._going.clear()

    def resume(self) -> None:
        self._going.set()

    def stop(self) -> None:
        self._stopped = True
        self._going.set()

    def stop_after(self, seconds: float) -> None:
        self._deadline = self.clock() + seconds

    def clock(self) -> float:
        """Seconds from an arbitrary start, leaving out finished pauses."""
        return time.perf_counter() - self._paused_seconds

    @property
    def stopped(self) -> bool:
        """Whether someone asked to stop, as opposed to the time running out."""
        return self._stopped

    def checkpoint(self) -> None:
        """Wait while paused, and raise once stopped or out of time."""
        if not self._going.is_set():
            since = time.perf_counter()
            self._going.wait()
            self._paused_seconds += time.perf_counter() - since
        if self._stopped or self.clock() > self._deadline:
            raise StoppedError
