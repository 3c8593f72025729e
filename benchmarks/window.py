"""Times the window: its start, its longest pause during work, and how soon Stop answers.

python -m benchmarks.window [--cases flowline …] [--rows 1000000]

Each case has a process and a home folder of its own. It uses the screen if there is one.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

SEARCHES = {
    "inventory": ("inventory", "cgr-spline", 2_000_000),
    "flowline": ("flowline", "cgr-spline", 200_000),
    "staffing": ("call-centre", "cgr-spline-plus", 60_000),
    "first-run": ("flowline", "cgr-spline", 200_000),
}
CASES = (*SEARCHES, "call-log", "own-plan", "start")

_ON_FIRST_PAINT = """
import os
from PySide6.QtCore import QEvent, QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QApplication, QMainWindow

class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False

def watch(*_):
    watcher = Watcher()
    QApplication.instance().installEventFilter(watcher)
    QEventLoop().exec()

QApplication.exec = watch
"""
_OURS = "from app.cli import main; main([])"
_BARE = """
import pyqtgraph as pg
application, window = pg.mkQApp(), QMainWindow()
window.setCentralWidget(pg.PlotWidget())
window.show()
application.exec()
"""


class Watch:
    """Runs the event loop with a timer in it, and notes the longest gap between its ticks."""

    def __init__(self) -> None:
        self.pause = self.own_work = 0.0

    def until(self, done: Callable[[], object], first: Callable[[], object] = int) -> float:
        """Returns the seconds from calling `first` until `done` holds."""
        from PySide6.QtCore import QEventLoop, Qt, QTimer

        loop, timer = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        began = time.perf_counter()
        last = [began, time.thread_time()]

        def tick() -> None:
            now = [time.perf_counter(), time.thread_time()]
            self.pause = max(self.pause, now[0] - last[0])
            self.own_work = max(self.own_work, now[1] - last[1])
            last[:] = now
            if done():
                loop.quit()

        timer.timeout.connect(tick)
        first()
        timer.start()
        loop.exec()
        timer.stop()
        return time.perf_counter() - began

    def wait(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)


def search(window: Any, case: str, watch: Watch) -> str:
    from resources import FOLDER

    example, solver, budget = SEARCHES[case]
    window.files.open(FOLDER / "examples" / f"{example}.toml")
    window.document.choose_solver(solver)
    window.document.edit("run", "budget", budget)
    Watch().wait(0.2)
    outcome = window.workspace.outcome
    watch.until(lambda: window.runner.job is None and outcome.search.settled, window.run)
    if outcome.result is None:
        raise RuntimeError("The run gave no result.")
    window.document.edit("run", "budget", 1_000 * budget)
    watch.until(lambda: outcome.trace, window.run)
    watch.wait(3)
    return f"{1000 * watch.until(lambda: outcome.result, window.runner.stop):.0f}"


def call_log(window: Any, path: Path, watch: Watch) -> str:
    window.files.new("staffing")
    Watch().wait(0.2)
    dialog = window.workspace.setup.source_editor.open_dialog({"file": str(path)})
    watch.until(lambda: not dialog.errand.busy and dialog.charts.settled)
    if not dialog.source:
        raise RuntimeError("The log was not read.")
    return ""


def own_plan(window: Any, watch: Watch) -> str:
    """Evaluate my plan, on the bank's calls with the default budget."""
    from PySide6.QtWidgets import QApplication

    from benchmarks.cases import BANK, study

    window.files.adopt(study(BANK, 10_000))
    outcome = window.workspace.outcome
    watch.until(lambda: outcome.result and window.runner.job is None, window.run)
    window.document.edit("run", "budget", None)
    Watch().wait(1)
    dialog = QApplication.activeModalWidget
    first = watch.until(lambda: dialog().table.isVisible(), window.workspace.evaluate)
    final = first + watch.until(lambda: not dialog().errand.busy)
    return f"Evaluate my plan: first figures after {first:.2f} s, final ones after {final:.1f} s."


def measure(case: str, folder: Path) -> None:
    from PySide6.QtWidgets import QApplication

    from app.gui.application import keep_responsive, new_window
    from app.gui.widgets import theme

    application, watch = QApplication([]), Watch()
    theme.apply(application, "light")
    window = new_window()
    window.resize(1366, 700)
    window.show()
    keep_responsive(application)
    if case == "own-plan":
        print(f"\n{own_plan(window, watch)}")
        return
    if case in SEARCHES:
        stop = search(window, case, watch)
    else:
        stop = call_log(window, folder / "calls.csv", watch)
    print(f"| {case} | {1000 * watch.pause:.0f} | {1000 * watch.own_work:.0f} | {stop} |")


def start_up(environment: dict[str, str]) -> str:
    def seconds(code: str) -> float:
        began = time.perf_counter()
        command = [sys.executable, "-c", _ON_FIRST_PAINT + code]
        subprocess.run(command, env=environment, check=True, timeout=60)
        return time.perf_counter() - began

    pairs = [(seconds(_OURS), seconds(_BARE)) for _ in range(5)]
    ours, bare = map(statistics.median, zip(*pairs, strict=True))
    return f"First paint after {ours:.2f} s: {ours / bare:.1f} times a bare window's {bare:.2f} s."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.inside:
        measure(options.cases[0], options.inside)
        return
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print("| Case | Longest pause, ms | Most work in one pause, CPU ms | Stop to result, ms |")
    print("| --- " * 4 + "|", flush=True)
    for case in options.cases:
        with tempfile.TemporaryDirectory() as folder:
            environment = os.environ | {"SIMLATTICE_HOME": folder}
            if case == "start":
                print(f"\n{start_up(environment)}")
                continue
            if case == "first-run":
                environment["SIMLATTICE_CACHE"] = folder
            if case == "call-log":
                from benchmarks.reading import write_log

                write_log(Path(folder, "calls.csv"), options.rows)
            command = ["-m", "benchmarks.window", "--cases", case, "--inside", folder]
            subprocess.run([sys.executable, *command], env=environment, check=True)


if __name__ == "__main__":
    main()
