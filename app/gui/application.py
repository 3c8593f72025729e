"""Starts the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from app import __version__
from app.gui.menus import Menus, stored_theme
from app.gui.recovery import offer_recovery
from app.gui.widgets import messages, theme
from app.gui.window import Window
from app.jobs.precompile import Precompiler
from resources import FOLDER

_PRECOMPILE_AFTER_MILLISECONDS = 1_000
_COLLECT_MILLISECONDS = 300


class _Application(QApplication):
    window: Window | None = None

    def event(self, event: QEvent) -> bool:
        """On a Mac, "open with" arrives as an event rather than an argument."""
        if isinstance(event, QFileOpenEvent) and self.window:
            self.window.files.open(Path(event.file()))
        return super().event(event)


def keep_responsive(application: QApplication) -> QTimer:
    """Python threads share one lock, which the window needs anew after every call into Qt.

    Garbage is collected by the timer that is returned, as it may hold Qt's objects, which no other
    thread may destroy. Only young garbage: compiling leaves millions of objects to look through.
    """
    # Windows waits in whole milliseconds, so there anything less would be a busy wait.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    gc.disable()
    gc.freeze()
    timer = QTimer(application)
    timer.timeout.connect(lambda: gc.collect(1))
    timer.start(_COLLECT_MILLISECONDS)
    return timer


def new_window() -> Window:
    window = Window()
    Menus(window)
    return window


def open_window(study: Path | None = None) -> int:
    """Returns the exit status once the window has closed."""
    application = _Application(sys.argv[:1])
    application.setApplicationName("SimLattice")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("simlattice")
    application.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
    theme.apply(application, stored_theme())
    application.styleHints().colorSchemeChanged.connect(
        lambda: theme.apply(application, stored_theme())
    )
    application.window = window = new_window()

    def settle_in() -> None:
        if study:
            window.files.open(study)
        offer_recovery(window)

    sys.excepthook = lambda _, error, __: messages.show_error(window, error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    precompiler = Precompiler()
    window.show()
    keep_responsive(application)
    QTimer.singleShot(0, settle_in)
    QTimer.singleShot(_PRECOMPILE_AFTER_MILLISECONDS, window, precompiler.start)
    try:
        return application.exec()
    finally:
        precompiler.stop()
