"""Starts the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from app import __version__
from app.gui import messages, theme
from app.gui.menus import stored_theme
from app.gui.recovery import offer_recovery
from app.gui.window import Window
from app.study.precompile import Precompiler
from resources import FOLDER


class _Application(QApplication):
    window: Window | None = None

    def event(self, event: QEvent) -> bool:
        """On a Mac, "open with" arrives as an event rather than an argument."""
        if isinstance(event, QFileOpenEvent) and self.window:
            self.window.keeper.open(Path(event.file()))
        return super().event(event)


def keep_responsive() -> None:
    """Python threads share one lock, which the window needs anew after every call into Qt."""
    sys.setswitchinterval(0.0002)
    # Compiling makes millions of objects, and a full collection of them stalls every thread.
    gc.freeze()
    gc.set_threshold(20_000, 20, 1_000)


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
    application.window = window = Window()

    def settle_in() -> None:
        if study:
            window.keeper.open(study)
        offer_recovery(window)
        precompiler.start()

    sys.excepthook = lambda _, error, __: messages.show_error(window, error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    precompiler = Precompiler()
    window.show()
    keep_responsive()
    QTimer.singleShot(0, settle_in)
    try:
        return application.exec()
    finally:
        precompiler.stop()
