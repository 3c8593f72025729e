"""The menu bar and its shortcuts."""

from functools import partial

from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QApplication, QInputDialog, QMenu, QMessageBox

from app import __version__
from app.gui.state import preferences
from app.gui.widgets import messages, theme
from app.gui.widgets.basic import Action, unmarked
from app.gui.window import Window
from app.storage.log import log_path

_KEYS = QKeySequence.StandardKey
_THEMES: dict[theme.Mode, str] = {"system": "As the system", "light": "Light", "dark": "Dark"}


def stored_theme() -> theme.Mode:
    return next((mode for mode in _THEMES if mode == preferences.recall("theme")), "system")


class Menus(QObject):
    """It belongs to its window. `actions` holds each entry under its plain name."""

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self.actions: dict[str, QAction] = {}
        for title, fill in (
            ("&File", self._file),
            ("&Edit", self._edit),
            ("&Run", self._run),
            ("&View", self._view),
            ("&Help", self._help),
        ):
            fill(window.menuBar().addMenu(title))
        window.document.changed.connect(self._enable)
        window.runner.changed.connect(self._enable)
        self._enable()

    def _add(
        self, menu: QMenu, text: str, action: Action, *keys: str | QKeySequence.StandardKey
    ) -> QAction:
        entry = menu.addAction(text)
        bound = [
            QKeySequence.keyBindings(k) if isinstance(k, _KEYS) else [QKeySequence(k)] for k in keys
        ]
        entry.setShortcuts(list({key.toString(): key for some in bound for key in some}.values()))
        entry.triggered.connect(lambda: action())
        self.actions[text.replace("&", "").rstrip("…")] = entry
        return entry

    def _file(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&New", partial(window.files.new, "inventory"), _KEYS.New)
        self._add(menu, "&Open…", window.files.open, _KEYS.Open)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        self._add(menu, "Bring in &data…", window.bring_data, "Ctrl+D")
        menu.addSeparator()
        self._add(menu, "&Save", window.files.save, _KEYS.Save)
        self._add(menu, "Save &as…", window.files.save_as, "Ctrl+Shift+S")
        export = "&Export the plan or a report…"
        self._add(menu, export, lambda: window.workspace.export(), "Ctrl+Shift+E")
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _edit(self, menu: QMenu) -> None:
        self._add(menu, "&Undo", self._window.document.undo, _KEYS.Undo)
        self._add(menu, "&Redo", self._window.document.redo, _KEYS.Redo, "Ctrl+Shift+Z")
        self._add(menu, "Re&name the study…", self._rename)

    def _run(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&Run", window.run, "Ctrl+R", "F5")
        self._add(menu, "&Pause or resume", window.runner.toggle_pause, "Ctrl+P")
        self._add(menu, "&Stop", window.runner.stop, "Ctrl+.")
        menu.addSeparator()
        self._add(menu, "&Evaluate my plan…", lambda: window.workspace.evaluate(), "Ctrl+E")
        self._add(menu, "Use a &cluster…", self._choose_cluster)

    def _view(self, menu: QMenu) -> None:
        window, looks = self._window, QActionGroup(menu)
        self._add(menu, "&Start screen", window.show_gallery, "Ctrl+1")
        self._add(menu, "S&tudy", window.show_study, "Ctrl+2")
        self._add(menu, "&History", window.show_history, "Ctrl+3")
        colours = menu.addMenu("&Colours")
        for mode, words in _THEMES.items():
            entry = looks.addAction(self._add(colours, words, partial(_choose_theme, mode)))
            entry.setCheckable(True)
            entry.setChecked(mode == stored_theme())

    def _help(self, menu: QMenu) -> None:
        self._window.addAction(self._add(menu, "&Help and glossary", self._window.show_help, "F1"))
        self._add(
            menu, "Show the &log", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(log_path()))
        )
        self._add(menu, "&Third-party notices", self._show_notices)
        self._add(menu, "&About", self._about)

    def _enable(self) -> None:
        document, busy = self._window.document, self._window.runner.job is not None
        needing_a_study = (
            "Save",
            "Save as",
            "Export the plan or a report",
            "Rename the study",
            "Study",
            "Evaluate my plan",
        )
        states = dict.fromkeys(needing_a_study, bool(document.content)) | {
            "Undo": document.can_undo,
            "Redo": document.can_redo,
            "Run": bool(document.content) and not busy,
            "Pause or resume": busy,
            "Stop": busy,
        }
        for name, enabled in states.items():
            self.actions[name].setEnabled(enabled)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in preferences.recent_studies():
            self.recent.addAction(unmarked(str(path)), partial(self._window.files.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _rename(self) -> None:
        document = self._window.document
        title, given = QInputDialog.getText(
            self._window, "Rename", "The study's title:", text=document.name
        )
        if given:
            document.change(title=title.strip() or None)

    def _choose_cluster(self) -> None:
        question = (
            "The address of a Dask scheduler that you trust, such as tcp://host:8786.\n"
            "Leave it empty to use this computer's cores."
        )
        address, given = QInputDialog.getText(
            self._window, "Cluster", question, text=preferences.recall("cluster")
        )
        if given:
            preferences.keep("cluster", address.strip())

    def _show_notices(self) -> None:
        from app.gui.help import NoticesDialog

        NoticesDialog(self._window).open()

    def _about(self) -> None:
        text = (
            f"SimLattice {__version__}\n\nIts methods are cgR-SPLINE (Nagaraj and Pasupathy), "
            "R-SPLINE (Wang, Pasupathy and Schmeiser), ADALINE (Ragavan, Hunter, Pasupathy and "
            "Taaffe), optimal allocation (Hunter and Pasupathy) and variable-sample search "
            "(Homem-de-Mello)."
        )
        messages.message_box(self._window, text, QMessageBox.Icon.NoIcon).open()


def _choose_theme(mode: theme.Mode) -> None:
    preferences.keep("theme", mode)
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    theme.apply(application, mode)
