"""Brief work off the window's thread, such as reading a file."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal

from app.jobs.search.preparation import in_background

T = TypeVar("T")

_MOMENT_SECONDS = 0.01


def awaited(work: Callable[[], T]) -> T:
    """For work that the user waits for. The window goes on painting; clicks and keys wait."""
    future = in_background(work)
    while not wait([future], _MOMENT_SECONDS).done:
        QEventLoop().processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    return future.result()


class Errand(QObject):
    """Only the latest request counts. It polls, so work that outlives it has nothing to call."""

    finished = Signal(object)
    failed = Signal(object)

    def __init__(self, parent: QObject, delay_milliseconds: int = 0) -> None:
        """The delay lets someone finish typing."""
        super().__init__(parent)
        self._delay = delay_milliseconds
        self._wanted: Callable[[], Any] | None = None
        self._running: Future[Any] | None = None
        self._stale = False
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def start(self, work: Callable[[], Any]) -> None:
        self._wanted, self._stale = work, True
        self._timer.start(self._delay or 1)

    def cancel(self) -> None:
        self._wanted, self._stale = None, True
        self._timer.stop()

    def _poll(self) -> None:
        self._timer.setInterval(20)
        if self._running and not self._running.done():
            return
        if self._wanted:
            self._running, self._wanted, self._stale = in_background(self._wanted), None, False
            return
        self._timer.stop()
        done, self._running = self._running, None
        if done and not self._stale:
            if error := done.exception():
                self.failed.emit(error)
            else:
                self.finished.emit(done.result())
