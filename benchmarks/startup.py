"""Times the window's first paint, against a bare PySide6 and pyqtgraph window. Linux only.

python -m benchmarks.startup [--bundle dist/simlattice/simlattice] [--rounds 7]

Each program starts on an empty Xvfb screen, and has painted once the screen's pixels change.
"""

import argparse
import mmap
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

_TARGET = 3.0
_ROOT = Path(__file__).absolute().parents[1]
_BARE = """
from PySide6.QtWidgets import QApplication
import pyqtgraph
application = QApplication([])
plot = pyqtgraph.PlotWidget(background="w")
plot.resize(1366, 740)
plot.show()
application.exec()
"""


@contextmanager
def screen(folder: Path) -> Iterator[tuple[str, Callable[[], bool]]]:
    """A display's name, and a test of whether anything is drawn on it."""
    options = ["-screen", "0", "1400x800x24", "-nolisten", "tcp", "-noreset", "-nocursor", "-br"]
    command = ["Xvfb", "-displayfd", "1", "-fbdir", str(folder), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            display = f":{server.stdout.readline().strip()}"
            with (folder / "Xvfb_screen0").open("rb") as file:
                pixels = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            middle_row = slice(len(pixels) // 2, len(pixels) // 2 + 4 * 1400)
            empty = pixels[middle_row]
            yield display, lambda: pixels[middle_row] != empty
        finally:
            server.terminate()


def seconds_to_paint(command: list[str], env: dict[str, str], drawn: Callable[[], bool]) -> float:
    while drawn():
        time.sleep(0.01)
    began = time.perf_counter()
    with subprocess.Popen(command, cwd=_ROOT, env=env, process_group=0) as process:
        try:
            while not drawn():
                if process.poll() is not None or time.perf_counter() - began > 60:
                    raise SystemExit(f"{command[0]} showed no window.")
                time.sleep(0.005)
            return time.perf_counter() - began
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bundle", type=Path, help="the packaged program")
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    programs = {
        "bare window": [sys.executable, "-c", _BARE],
        "from source": [sys.executable, "-m", "app.cli"],
    }
    if arguments.bundle:
        programs["bundle"] = [str(arguments.bundle.absolute())]
    times: dict[str, list[float]] = {name: [] for name in programs}
    with tempfile.TemporaryDirectory() as home, screen(Path(home)) as (display, drawn):
        folders = {"SIMLATTICE_HOME": home, "SIMLATTICE_CACHE": home}
        env = {**os.environ, **folders, "DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}
        env.pop("PYTHONDONTWRITEBYTECODE", None)
        for _ in range(arguments.rounds + 1):
            for name, command in programs.items():
                times[name].append(seconds_to_paint(command, env, drawn))
    # The first round only warms the disk's cache.
    medians = {name: statistics.median(each[1:]) for name, each in times.items()}
    print(f"Median of {arguments.rounds} starts. The target is at most {_TARGET:g} times.")
    for name, seconds in medians.items():
        print(f"{name:12} {seconds:5.2f} s {seconds / medians['bare window']:5.1f} times")
    return int(max(medians.values()) > _TARGET * medians["bare window"])


if __name__ == "__main__":
    sys.exit(main())
