"""Runs one long job at a time in a worker thread, and lets the window watch and steer it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from app.gui.state import preferences
from app.jobs.job import Job

_TICK_MILLISECONDS = 250


class _Worker(QThread):
    def __init__(self, job: Job, parent: QObject) -> None:
        super().__init__(parent)
        self.job = job
        self._cluster = preferences.recall("cluster") if job.gains_from_a_cluster else ""
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.job.work(self._cluster or None)
        except Exception as error:
            self.error = error


class Runner(QObject):
    changed = Signal()
    """It has started, paused, resumed, been asked to stop, or finished."""
    ticked = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.job: Job | None = None
        self.paused = False
        self._worker: _Worker | None = None
        self._watch: Callable[[bool], None] = lambda _: None
        self._ticker = QTimer(self, interval=_TICK_MILLISECONDS)
        self._ticker.timeout.connect(self._tick)

    def start(self, job: Job, watch: Callable[[bool], None]) -> None:
        """`watch` is called in the window's thread as the job goes, and with True at its end."""
        assert self.job is None
        self.job, self._watch, self.paused = job, watch, False
        self._worker = _Worker(job, self)
        self._worker.finished.connect(self._finish)
        self._worker.start()
        self._ticker.start()
        self.changed.emit()

    def toggle_pause(self) -> None:
        if self.job and not self.job.control.stopped:
            self.paused = not self.paused
            (self.job.control.pause if self.paused else self.job.control.resume)()
            self.changed.emit()

    def stop(self) -> None:
        if self.job:
            self.paused = False
            self.job.stop()
            self.changed.emit()

    def stop_and_wait(self) -> None:
        self.stop()
        if self._worker:
            self._worker.wait()
            self._finish()

    def _tick(self) -> None:
        self._watch(False)
        self.ticked.emit()

    def _finish(self) -> None:
        worker = self._worker
        if worker is None or (self.sender() and self.sender() is not worker):
            return
        worker.wait()
        worker.deleteLater()
        self._ticker.stop()
        self.job = self._worker = None
        try:
            self._watch(True)
        finally:
            self.changed.emit()
        if worker.error:
            self.failed.emit(worker.error)
        if worker.job.warnings:
            self.failed.emit("\n\n".join(worker.job.warnings))
            worker.job.warnings.clear()
