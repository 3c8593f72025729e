"""Run, Pause and Stop, with how far the job has come and how long it has left."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from app.gui.state.runner import Runner
from app.gui.widgets.basic import Action, button, column, label, panel, row
from app.jobs.job import Job
from app.jobs.search.run import CHECKING

_STEPS = 1000


def time_left(seconds: float) -> str:
    if seconds < 90:
        return f"about {max(round(seconds), 1)} s left"
    if seconds < 90 * 60:
        return f"about {seconds / 60:.0f} min left"
    return f"about {seconds / 3600:.1f} h left"


def _stopping(job: Job) -> str:
    return f"{CHECKING}. Stop again to skip it" if job.doing == CHECKING else "Stopping"


class RunBar(QWidget):
    def __init__(self, runner: Runner, run: Action) -> None:
        super().__init__()
        self._runner = runner
        self._first_seen: tuple[float, int] | None = None
        self.run = button("Run", run, "primary", "Ctrl+R")
        self.pause = button("Pause", runner.toggle_pause, tip="Ctrl+P")
        self.stop = button("Stop", runner.stop, tip="Keeps the best plan so far. Ctrl+.")
        self.pause.setMinimumWidth(78)
        self.bar = QProgressBar(textVisible=False, maximum=_STEPS)
        self.bar.setAccessibleName("Progress")
        self.status = label(kind="hint", wrap=False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._progress = panel(column(None, self.status, self.bar, None, spacing=3))
        self._progress.setMinimumWidth(200)
        layout = row(None, self._progress, self.pause, self.stop, self.run)
        layout.setStretch(0, 0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        runner.changed.connect(self._refresh)
        runner.ticked.connect(self._refresh)
        self._refresh()

    def _enable(self, busy: bool, steerable: bool) -> None:
        """A button that is turned off hands the keyboard to the one that is likely to be next."""
        states = {self.run: not busy, self.pause: steerable, self.stop: busy}
        lost = any(self.window().focusWidget() is b and not on for b, on in states.items())
        for each, enabled in states.items():
            each.setEnabled(enabled)
        if lost:
            next(each for each, enabled in states.items() if enabled).setFocus()

    def _refresh(self) -> None:
        job, paused = self._runner.job, self._runner.paused
        steerable = job is not None and not job.control.stopped
        self._enable(job is not None, steerable)
        self.pause.setText("Resume" if paused else "Pause")
        self._progress.setVisible(job is not None)
        if job is None:
            self._first_seen = None
            return
        done, total = job.done, job.total
        self.bar.setValue(_STEPS * done // max(total, 1))
        parts = ["Paused" if paused else job.doing if steerable else _stopping(job)]
        if done and steerable:
            parts.append(f"{done:,} of {'at most ' * job.may_end_sooner}{total:,} {job.unit}")
        if done and steerable and not (paused or job.may_end_sooner):
            since, then = self._first_seen = self._first_seen or (job.control.clock(), done)
            if done > then:
                parts.append(
                    time_left((job.control.clock() - since) * (total - done) / (done - then))
                )
        self.status.setText(" · ".join(parts))
