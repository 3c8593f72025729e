"""pytest-qt fails a test on an exception in a slot. Here, so do a leak and an unread message."""

import gc
import os
import sys
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import Qt, QThread, QTimer
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication

from app.gui.application import keep_responsive
from app.gui.widgets import theme
from app.storage.log import start_log
from solvers.sampling.executor import Threads
from tests.app.gui.pictures import FONT
from tests.app.gui.user import User, spin

_SECONDS_TO_END = 60


@pytest.fixture(scope="session")
def qapp_args():
    """A laptop's screen. The path is relative, as Qt would split it at a drive's colon."""
    screen = os.path.relpath(Path(__file__).with_name("screen.json"))
    offscreen = os.environ["QT_QPA_PLATFORM"] == "offscreen"
    return ["simlattice", *(["-platform", f"offscreen:configfile={screen}"] * offscreen)]


@pytest.fixture(scope="module")
def application(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    qapp.setCursorFlashTime(0)
    font = QFont(FONT, 9)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    qapp.setFont(font)
    interval, collector = sys.getswitchinterval(), keep_responsive(qapp)
    yield qapp
    collector.stop()
    gc.unfreeze()
    gc.collect()
    gc.enable()
    sys.setswitchinterval(interval)


@pytest.fixture
def new_user(application, qtbot, own_home):
    """Each call starts the app afresh."""
    theme.apply(application, "light")
    start_log()
    threads, users = set(threading.enumerate()), []

    def start(size=(1366, 700), kind=User):
        users.append(kind(size))
        return users[-1]

    yield start
    faults = [fault for user in users for fault in _end(user)]
    for thread in set(threading.enumerate()) - threads:
        if not isinstance(thread, threading._DummyThread):
            thread.join(_SECONDS_TO_END)
            faults += [f"thread left: {thread.name}"] * thread.is_alive()
    faults += [f"window left: {w}" for w in QApplication.topLevelWidgets() if w.isVisible()]
    assert not faults


@pytest.fixture
def user(new_user):
    return new_user()


@pytest.fixture
def in_threads(monkeypatch):
    """Many runs give the same results in threads, which start sooner than processes."""
    monkeypatch.setattr("app.jobs.many_runs.open_executor", lambda cluster: Threads())


def _end(user):
    user.leave()
    spin(50)
    window = user.window
    running = [t for t in window.findChildren(QThread) if t.isRunning()]
    running += [t for t in window.findChildren(QTimer) if t.isActive()]
    faults = [*user.surprises, *(f"still going: {t} of {t.parent()}" for t in running)]
    window.deleteLater()
    spin()
    return faults
