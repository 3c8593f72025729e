"""The app as it is really started, in an X window, by mouse and keyboard."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from app.storage.history import History
from app.study import load_study
from tests.app.study.studies import ROOT, shop

pytestmark = pytest.mark.skipif(
    not (shutil.which("Xvfb") and shutil.which("xdotool")), reason="it needs Xvfb and xdotool"
)


@contextmanager
def started(command, **options):
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (met := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return met


def test_edit_save_run_and_quit(tmp_path):
    path = shop(tmp_path).origin.path
    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with started(screen, stdout=subprocess.PIPE) as server:
        number = int(server.stdout.readline())
        display = os.environ | {"DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb"}

        def xdotool(*words):
            command = ["xdotool", *map(str, words)]
            done = subprocess.run(command, env=display, capture_output=True, text=True, timeout=60)
            return done.stdout.strip()

        def titled(pattern):
            assert app.poll() is None, "the app has ended"
            return xdotool("search", "--onlyvisible", "--name", pattern)

        with started([sys.executable, "-m", "app.cli", path], cwd=ROOT, env=display) as app:
            eventually(lambda: titled("^Shop .*SimLattice"))
            window = titled("^Shop")
            xdotool("windowfocus", "--sync", window)
            xdotool("mousemove", "--window", window, 200, 122, "click", 1, "sleep", 0.3)
            xdotool("key", "Escape", "sleep", 0.3, "key", *["Tab"] * 3)
            xdotool("type", "90,5")
            eventually(lambda: titled(r"^Shop\*"))
            xdotool("key", "ctrl+s")
            eventually(lambda: load_study(path).problem.min_fill_rate == 0.905)
            xdotool("key", "ctrl+e")  # Here a text box would take it for "end of line".
            xdotool("windowfocus", "--sync", eventually(lambda: titled("^Evaluate my plan")))
            xdotool("key", "Escape")
            eventually(lambda: not titled("^Evaluate my plan"))
            xdotool("windowfocus", "--sync", window)
            xdotool("mousemove", "--window", window, 1322, 44, "click", 1)
            eventually(lambda: [entry.status for entry in History().entries()] == ["finished"])
            xdotool("key", "ctrl+q")
            assert app.wait(120) == 0
