"""One editor for each plain kind of setting."""

import os
import re
import shlex
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

from pydantic.fields import FieldInfo
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QPlainTextEdit, QWidget

from app.gui.forms.kinds import Kind, kind_of
from app.gui.forms.numbers import Unreadable, read_number, read_numbers, write_number
from app.gui.widgets import messages
from app.gui.widgets.basic import Choice, button, label, row, say
from oracles.settings import presentation
from solvers.registry import SOLVERS


class Editor(QWidget):
    """Emits `edited` with a value as a study file would hold it, or None for no value."""

    edited = Signal(object)
    wide = False
    """Whether it needs a line of its own."""

    def show_value(self, value: Any) -> None:
        raise NotImplementedError

    def read_cell(self, text: str) -> Any:
        """The value that a spreadsheet's cell means. What makes no sense stays, to be refused."""
        return text

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Leave the menus their keys. A text box would take Undo and, on Linux, Ctrl+D and E."""
        if not (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
        ):
            return False
        keys = QKeySequence(event.keyCombination())
        return any(keys in action.shortcuts() for action in self.window().findChildren(QAction))

    def _hold(self, main: QWidget, name: str, *beside: QWidget) -> None:
        main.setAccessibleName(name)
        main.installEventFilter(self)
        self.setFocusProxy(main)
        self.setLayout(row(main, *beside, spacing=4))


class LineEditor(Editor):
    def __init__(
        self, name: str, read: Callable[[str], Any], write: Callable[[Any], str], blank: str = ""
    ) -> None:
        super().__init__()
        self._read, self._write = read, write
        self.line = QLineEdit(placeholderText=blank)
        self.line.textEdited.connect(lambda _: self.edited.emit(self._value()))
        self._hold(self.line, name)

    def show_value(self, value: Any) -> None:
        """Text that already means the value stays as it was typed."""
        if value != self._value() or not self.line.text():
            plain = value is None or isinstance(value, str)
            self.line.setText(value or "" if plain else self._write(value))
            self.line.setCursorPosition(0)

    def read_cell(self, text: str) -> Any:
        return self._read(text)

    def _value(self) -> Any:
        text = self.line.text().strip()
        return self._read(text) if text else None


class FileEditor(LineEditor):
    wide = True

    def __init__(self, name: str, blank: str) -> None:
        super().__init__(name, str, str, blank)
        if layout := self.layout():
            layout.addWidget(button("Browse…", self._browse))

    def _browse(self) -> None:
        if path := messages.choose_file(self, self.line.accessibleName(), "All files (*)"):
            self.line.setText(str(path))
            self.edited.emit(str(path))


class RangeEditor(Editor):
    def __init__(self, name: str, whole: bool) -> None:
        super().__init__()
        self._pair: list[Any] = [None, None]
        self.ends = [
            LineEditor(f"{name}, {end}", lambda t: read_number(t, whole), write_number, "auto")
            for end in ("lowest", "highest")
        ]
        self.ends[0].edited.connect(lambda value: self._change(0, value))
        self.ends[1].edited.connect(lambda value: self._change(1, value))
        self.setFocusProxy(self.ends[0])
        self.setLayout(row(self.ends[0], label("to", "muted"), self.ends[1], spacing=4))

    def show_value(self, value: Any) -> None:
        self._pair = list(value or (None, None))
        for editor, end in zip(self.ends, self._pair, strict=False):
            editor.show_value(end)

    def read_cell(self, text: str) -> Any:
        ends = re.split(r"\s*(?:to|;|–|(?<=\d)\s*-)\s*", text, maxsplit=1)
        return [editor.read_cell(end) for editor, end in zip(self.ends, [*ends, ""], strict=False)]

    def _change(self, end: int, value: Any) -> None:
        self._pair[end] = value
        missing = Unreadable.because("", "Give both ends, or neither.")
        ends = [missing if end in (None, "") else end for end in self._pair]
        self.edited.emit(None if all(end is missing for end in ends) else ends)


class ChoiceEditor(Editor):
    def __init__(
        self, name: str, choices: Sequence[tuple[str, Any]], wide: bool | None = None
    ) -> None:
        """Each choice is its words and its value."""
        super().__init__()
        self.choice = Choice(name)
        self.choice.activated.connect(lambda i: self.edited.emit(self._values[i]))
        self._hold(self.choice, name)
        longest = max((len(words) for words, _ in choices), default=0)
        self.wide = longest > 14 if wide is None else wide
        self.offer(choices)

    def offer(self, choices: Sequence[tuple[str, Any]]) -> None:
        self._values = [value for _, value in choices]
        self.choice.clear()
        self.choice.addItems([words for words, _ in choices])
        longest = max((len(words) for words, _ in choices), default=0)
        self.choice.view().setMinimumWidth(min(8 * longest + 30, 480))

    def show_value(self, value: Any) -> None:
        self.choice.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def read_cell(self, text: str) -> Any:
        place = self.choice.findText(text, Qt.MatchFlag.MatchFixedString)
        return self._values[place] if place >= 0 else text.lower()


class SwitchEditor(Editor):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.box = QCheckBox()
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self._hold(self.box, name)

    def show_value(self, value: Any) -> None:
        self.box.setChecked(bool(value))

    def read_cell(self, text: str) -> Any:
        answers = dict.fromkeys(("yes", "y", "true", "x", "1"), True)
        answers |= dict.fromkeys(("no", "n", "false", "0"), False)
        return answers.get(text.lower(), Unreadable.because(text, "This needs yes or no."))


class TicksEditor(Editor):
    """Any number of a few choices."""

    wide = True

    def __init__(self, name: str, choices: Sequence[tuple[str, Any]], per_line: int) -> None:
        super().__init__()
        self.boxes = {value: QCheckBox(words) for words, value in choices}
        self._barred: set[str] = set()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for i, box in enumerate(self.boxes.values()):
            box.clicked.connect(self._emit)
            grid.addWidget(box, *divmod(i, per_line))
        self._why = label(kind="hint")
        self._why.hide()
        grid.addWidget(self._why, grid.rowCount(), 0, 1, -1)
        self.setAccessibleName(name)

    def show_value(self, value: Any) -> None:
        for own, box in self.boxes.items():
            box.setChecked(own in (value or ()))
            box.setEnabled(box.isChecked() or own not in self._barred)

    def read_cell(self, text: str) -> Any:
        values = {box.text().lower(): value for value, box in self.boxes.items()}
        return [values.get(word, word) for word in re.split(r"\s*[,;]\s*|\s+", text.lower())]

    def bar(self, reasons: Mapping[str, str | None]) -> None:
        """Grey out the choices that have a reason against them, unless they are ticked."""
        self._barred = {value for value, reason in reasons.items() if reason}
        names: dict[str, list[str]] = {}
        for value, reason in reasons.items():
            if reason:
                names.setdefault(reason, []).append(self.boxes[value].text())
        lines = (f"{', '.join(some)}: {reason}" for reason, some in names.items())
        say(self._why, "\n".join(lines))

    def _emit(self) -> None:
        self.edited.emit([value for value, box in self.boxes.items() if box.isChecked()] or None)


class LinesEditor(Editor):
    wide = True

    def __init__(self, name: str) -> None:
        super().__init__()
        self.text = QPlainTextEdit(tabChangesFocus=True)
        self.text.setFixedHeight(72)
        self.text.textChanged.connect(self._emit)
        self._hold(self.text, name)

    def show_value(self, value: Any) -> None:
        if value and not isinstance(value, str):
            value = "\n".join(", ".join(map(str, line)) for line in value)
        if (value or "").strip() != self.text.toPlainText().strip():
            self.text.blockSignals(True)
            self.text.setPlainText(value or "")
            self.text.blockSignals(False)

    def _emit(self) -> None:
        text = self.text.toPlainText()
        self.edited.emit(text if text.strip() else None)


def choice_words(value: object) -> str:
    text = str(value)
    if text in SOLVERS:
        return SOLVERS[text].title
    if text in ("avs", "fvs", "ffs", "dmy", "mdy", "ymd") or not text.islower():
        return text.upper() if text.islower() else text
    return text.replace("-", " ").replace("_", " ").capitalize()


def plain_editor(field: FieldInfo) -> Editor:
    kind, look, name = kind_of(field.annotation), presentation(field), field.title or ""
    if look.editor == "lines":
        return LinesEditor(name)
    if look.editor == "duration":
        return _duration_editor(name, bool(kind.depth), field.default)
    if look.editor == "names":
        return LineEditor(name, _read_names, ", ".join)
    if kind.base is Literal:
        choices = [(choice_words(value), value) for value in kind.choices]
        if kind.depth:
            return TicksEditor(name, choices, 4)
        return ChoiceEditor(name, [("Automatic", None)] * kind.optional + choices)
    if kind.base is bool and kind.optional:
        return ChoiceEditor(name, [("Automatic", None), ("Yes", True), ("No", False)])
    if kind.base is bool:
        return SwitchEditor(name)
    if kind.base in (int, float):
        return _number_editor(name, kind, look.editor == "percent", field.default)
    if kind.depth:
        editor = LineEditor(name, _read_words, shlex.join)
        editor.wide = True
        return editor
    if look.editor == "file":
        return FileEditor(name, "")
    return LineEditor(name, str, str, "hh:mm" if look.editor == "time" else "")


def _duration_editor(name: str, several: bool, default: object) -> Editor:
    """Text with a unit, such as 10 days, is left for the setting itself to read."""

    def read(text: str) -> Any:
        if any(map(str.isalpha, text)):
            return re.split(r"\s*[,;]\s*", text) if several else text
        whole = read_numbers(text, True) if several else read_number(text, False)
        if several:
            return read_numbers(text, False) if isinstance(whole, Unreadable) else whole
        return int(whole) if isinstance(whole, float) and whole.is_integer() else whole

    if several:
        return LineEditor(name, read, lambda times: ", ".join(map(write_number, times)))
    editor = LineEditor(name, read, write_number, write_number(default))
    editor.line.setAlignment(Qt.AlignmentFlag.AlignRight)
    return editor


def _number_editor(name: str, kind: Kind, percent: bool, default: object) -> Editor:
    whole = kind.base is int
    if kind.length == 2:
        return RangeEditor(name, whole)
    if kind.depth:
        return LineEditor(name, lambda text: read_numbers(text, whole), _write_numbers)
    blank = write_number(default, percent) if isinstance(default, int | float) else ""
    editor = LineEditor(
        name,
        lambda text: read_number(text, whole, percent),
        lambda v: write_number(v, percent),
        blank,
    )
    editor.line.setAlignment(Qt.AlignmentFlag.AlignRight)
    return editor


def _write_numbers(values: Sequence[float]) -> str:
    return ", ".join(write_number(value).replace(" ", "") for value in values)


def _read_names(text: str) -> list[str] | None:
    return [name for part in text.replace(";", ",").split(",") if (name := part.strip())] or None


def _read_words(text: str) -> list[str] | Unreadable:
    """Words with spaces go in quotes. No shell ever sees them."""
    lexer = shlex.shlex(text, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if os.name == "nt" else lexer.escape
    try:
        return list(lexer)
    except ValueError:
        return Unreadable.because(text, "A quotation mark is not closed.")
