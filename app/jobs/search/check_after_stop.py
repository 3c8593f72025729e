"""Gives the check of a plan a moment more after Stop, so that its verdict means something."""

import threading

from solvers.control import Control, StoppedError

SECONDS_AFTER_STOP = 1.5


class CheckAfterStop(Control):
    """Follows a run's control, but outlasts a stop unless the run is `abandoned`."""

    def __init__(self, run: Control, abandoned: threading.Event) -> None:
        super().__init__()
        self._run, self._abandoned = run, abandoned
        self._is_counting_down = False

    def stop_after(self, seconds: float) -> None:
        self._run.stop_after(seconds)

    def checkpoint(self) -> None:
        try:
            self._run.checkpoint()
        except StoppedError:
            if self._abandoned.is_set() or not self._run.stopped:
                raise
            if not self._is_counting_down:
                self._is_counting_down = True
                super().stop_after(SECONDS_AFTER_STOP)
            super().checkpoint()
