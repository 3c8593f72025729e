"""Errors, questions and file choosers. Every error reaches the user, and its details the log."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Protocol, runtime_checkable

from PySide6.QtCore import QMimeData, QObject, Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QLineEdit,
    QListView,
    QMainWindow,
    QMessageBox,
    QWidget,
)

from app.files import require_not_read
from app.gui.state import preferences
from app.gui.widgets.basic import Action, Notice
from app.storage.log import log_path
from oracles.errors import InputError, ModelError

_log = logging.getLogger("simlattice")
_MOST_LINES = 18
_POINTER = re.compile(r" +[~^]+")

TABLE_FILES = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"


@runtime_checkable
class ReadsFiles(Protocol):
    """A window. Nothing that is saved from inside it may replace these files."""

    def files_read(self) -> list[Path]: ...


def explained(error: BaseException) -> str:
    """The words for the user. The traceback goes to the log."""
    _log.error("%s", error, exc_info=error)
    if isinstance(error, InputError | ModelError):
        return str(error)
    cause = "There is not enough memory" if isinstance(error, MemoryError) else repr(error)
    return f"Something unexpected went wrong: {cause}.\n\nThe details are in {log_path()}."


def message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "SimLattice", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    # In a font of uneven width, a traceback's ^^^ would point at the wrong word.
    lines = [line for line in text.splitlines() if not _POINTER.fullmatch(line)]
    if len(lines) > _MOST_LINES:
        box.setDetailedText(text)
        lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["…"]
    box.setText("\n".join(lines))
    return box


def show_error(parent: QWidget | None, error: BaseException | str) -> None:
    text = error if isinstance(error, str) else explained(error)
    boxes = parent.findChildren(QMessageBox) if parent else []
    if any(box.isVisible() and box.property("error") == text for box in boxes):
        return  # A fault in painting or in a timer comes again and again.
    box = message_box(parent, text, QMessageBox.Icon.Warning)
    box.setProperty("error", text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if parent:
        box.open()
    else:
        box.exec()


@contextmanager
def reporting(parent: QWidget) -> Iterator[None]:
    """Show bad input met in the block, and carry on after it."""
    try:
        yield
    except InputError as error:
        show_error(parent, error)


def ask(parent: QWidget, question: str, answers: Sequence[str]) -> str | None:
    """The answer that was chosen, or None for Cancel, which is also what Enter does."""
    box = message_box(parent, question, QMessageBox.Icon.Question)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): text for text in answers}
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return next((text for made, text in buttons.items() if made is box.clickedButton()), None)


def choose_file(parent: QWidget, title: str, kinds: str) -> Path | None:
    chooser = QFileDialog(parent, title, str(preferences.last_folder()), kinds)
    chooser.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(chooser)


def choose_target(parent: QWidget, title: str, name: str, kinds: dict[str, str]) -> Path | None:
    """Where to save. `kinds` gives the words for each suffix, the usual one first."""
    filters = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    stem = "".join(c if c.isalnum() or c in "-_" else " " for c in name).strip() or "SimLattice"
    start = preferences.last_folder() / " ".join(stem.split())
    chooser = QFileDialog(parent, title, str(start), ";;".join(filters))
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    if (path := _chosen(chooser)) is None:
        return None
    kind = chooser.selectedNameFilter()
    was_asked_about = path.suffix.lower() in kinds
    if not was_asked_about:
        path = path.with_name(path.name + filters.get(kind, next(iter(kinds))))
    with reporting(parent):
        if path.suffix.lower() != ".toml":
            require_not_read(path, _files_read(parent))
        is_free = was_asked_about or not path.exists()
        if is_free or ask(parent, f"{path.name} already exists.", ["Replace it"]):
            return path
    return None


def tell_saved(widget: QWidget, path: Path) -> None:
    """Says where an export went, and offers to open it, without standing in the way."""
    window = widget.window()
    notice = window.findChild(Notice, "saved") or _add_notice(window)
    answers: list[tuple[str, Action]] = [
        ("Open it", partial(_open, window, path)),
        ("Show its folder", partial(_open, window, path.parent)),
        ("OK", lambda: None),
    ]
    notice.tell(f"Saved {path.name} in {path.parent}.", answers)


def forget_saved(window: QWidget) -> None:
    for notice in window.findChildren(Notice, "saved"):
        notice.hide()


def _add_notice(window: QWidget) -> Notice:
    notice = Notice()
    notice.setObjectName("saved")
    content = window.centralWidget() if isinstance(window, QMainWindow) else window
    layout = content and content.layout()
    assert isinstance(layout, QBoxLayout)
    layout.addWidget(notice)
    return notice


def _open(parent: QWidget, path: Path) -> None:
    if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
        show_error(parent, f"This computer has no program that opens {path}.")


def dropped_file(content: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()), None)


def _files_read(widget: QObject | None) -> list[Path]:
    while widget and not isinstance(widget, ReadsFiles):
        widget = widget.parent()
    return widget.files_read() if isinstance(widget, ReadsFiles) else []


def _chosen(chooser: QFileDialog) -> Path | None:
    # Qt's own chooser can leave a folder selected that was only typed on the way to a file.
    # Enter would then open that folder, and wipe the name.
    box, files = chooser.findChild(QLineEdit), chooser.findChild(QListView, "listView")
    if box and files:
        box.textEdited.connect(files.clearSelection)
    accepted = chooser.exec()
    chooser.deleteLater()
    if not accepted:
        return None
    path = Path(chooser.selectedFiles()[0])
    preferences.keep("folder", str(path.parent))
    return path
