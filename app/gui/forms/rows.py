"""A setting that is a list of small tables, such as shifts: a summary here, a grid in a dialog."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from app.gui.forms.complaints import complaint
from app.gui.forms.editors import Editor, plain_editor
from app.gui.forms.kinds import kind_of
from app.gui.forms.pasting import Cells, copied_cells, headed_columns, is_paste_of_cells
from app.gui.widgets.basic import button, column, empty, label, row, say, scrolling, tooltip
from app.gui.widgets.frames import Dialog
from app.study.validation import SettingError, validated
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.settings import Settings, presentation

Row = dict[str, Any]

_MOST_PASTED = 500


class RowsEditor(Editor):
    wide = True

    def __init__(self, name: str, kind: type[Settings]) -> None:
        super().__init__()
        self._name, self._kind = name, kind
        self._rows: Sequence[Row] = ()
        self._summary = label()
        self.edit = button("Edit…", self._open)
        self.edit.setAccessibleName(f"Edit {name}")
        layout = row(self._summary, self.edit)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.edit)

    def show_value(self, value: Any) -> None:
        self._rows = value or ()
        names = [self._name_of(each) or f"Row {i}" for i, each in enumerate(self._rows[:4], 1)]
        more = f" and {len(self._rows) - 4} more" if len(self._rows) > 4 else ""
        say(self._summary, ", ".join(names) + more or "None", "" if names else "muted")

    def _name_of(self, values: Row) -> str:
        with suppress(SettingError):
            if own := getattr(validated(self._kind, values, "row"), "label", None):
                return str(own)
        return next((v for v in values.values() if v and isinstance(v, str)), "")

    def _open(self) -> None:
        dialog = RowsDialog(self.window(), self._name, self._kind, self._rows)
        dialog.accepted.connect(lambda: self.edited.emit(dialog.rows))
        dialog.open()


class RowsDialog(Dialog):
    def __init__(
        self, parent: QWidget, name: str, kind: type[Settings], rows: Sequence[Row]
    ) -> None:
        super().__init__(parent, name, max(720, min(160 * len(kind.model_fields) + 110, 1200)), 440)
        self.rows = [dict(each) for each in rows] or [{}]
        self.editors: list[dict[str, Editor]] = []
        self._kind, self._offers_defaults = kind, not rows
        self._grid = QGridLayout()
        self._remark = label()
        hints = "\n".join(f"{f.title}: {f.description}" for f in kind.model_fields.values())
        ends = button("Cancel", self.reject), button("Use these", self.accept, "primary")
        tip = "Adds the rows that you copied, with or without their headings."
        actions = row(
            button("Add a row", self.add_row),
            button("Paste from a spreadsheet", self.paste, tip=tip),
            button("Remove all", self._remove_all, "link"),
            None,
            *ends,
        )
        self._table = scrolling(column(self._grid, None))
        self._table.verticalScrollBar().rangeChanged.connect(self._reveal)
        parts = self._table, label(hints, "hint"), self._remark, actions
        self.setLayout(column(*parts, margin=14))
        self._rebuild()
        self._go_to(0)

    def add_row(self) -> None:
        self.rows.append({})
        self._rebuild()
        self._go_to(-1)

    def paste(self, line: int | None = None, place: int = 0) -> None:
        """From this cell on, or else after the last row. Headings say where each column goes."""
        if line is None:
            line = max((i + 1 for i, values in enumerate(self.rows) if values), default=0)
        try:
            cells = copied_cells()
            if not 0 < len(cells) <= _MOST_PASTED + 1:
                raise InputError(f"First copy from 1 to {_MOST_PASTED} rows in your spreadsheet.")
        except InputError as error:
            say(self._remark, str(error), "error")
            return
        remark = self._fill(cells, line, place)
        self._rebuild()
        self._go_to(min(line, len(self.rows) - 1))
        say(self._remark, remark, "advice")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if is_paste_of_cells(event):
            for line, editors in enumerate(self.editors):
                for place, editor in enumerate(editors.values()):
                    if isinstance(watched, QWidget) and editor.isAncestorOf(watched):
                        self.paste(line, place)
                        return True
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        elif is_paste_of_cells(event):
            self.paste()
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        """Rows that were left empty do not count, unless a first row is taken as it is shown."""
        if self._offers_defaults and self.rows == [{}]:
            with suppress(SettingError):
                shown = validated(self._kind, {}, "row")
                self.rows[0].update(shown.model_dump(mode="json", exclude_none=True))
        for number, values in enumerate(self.rows, 1):
            try:
                if values:
                    validated(self._kind, values, "row")
            except SettingError as error:
                words = complaint(self._kind, values, error, True)
                say(self._remark, f"Row {number}. {words}", "error")
                self._go_to(number - 1, *error.place[:1])
                return
        self.rows = [values for values in self.rows if values]
        super().accept()

    def _fill(self, cells: Cells, line: int, place: int) -> str:
        """Returns what to tell the user."""
        fields = self._kind.model_fields
        headed = headed_columns(cells[0], {key: f.title or key for key, f in fields.items()})
        keys, rows = headed or [*fields][place:], cells[bool(headed) :]
        readers = {key: plain_editor(field) for key, field in fields.items()}
        self.rows += [{} for _ in range(line + len(rows) - len(self.rows))]
        for values, texts in zip(self.rows[line:], rows, strict=False):
            for key, text in zip(keys, texts, strict=False):
                if key:
                    _assign(values, key, readers[key].read_cell(text) if text else None)
        unknown = [f"“{cell}”" for cell, key in zip(cells[0], headed, strict=False) if not key]
        if beyond := max((sum(map(bool, texts[len(keys) :])) for texts in rows), default=0):
            unknown.append(f"{counted(beyond, 'column')} beyond the last")
        left_out = f" Left out: {', '.join(unknown)}." if unknown else ""
        return f"Pasted {counted(len(rows), 'row')}.{left_out}"

    def _go_to(self, index: int, key: object = None) -> None:
        editors = self.editors[index]
        editors.get(str(key), next(iter(editors.values()))).setFocus()
        self._reveal()

    def _reveal(self) -> None:
        if editor := self.focusWidget():
            self._table.ensureWidgetVisible(editor)

    def _rebuild(self) -> None:
        empty(self._grid)
        say(self._remark, "")
        for place, field in enumerate(self._kind.model_fields.values()):
            look = presentation(field)
            unit = "%" if look.editor == "percent" else look.unit
            heading = label(f"{field.title} ({unit})" if unit else field.title or "", "heading")
            heading.setToolTip(tooltip(field.description or ""))
            self._grid.addWidget(heading, 0, place)
            self._grid.setColumnStretch(
                place, {str: 3, bool: 0}.get(kind_of(field.annotation).base, 2)
            )
        self.editors = [self._add_line(line, values) for line, values in enumerate(self.rows, 1)]

    def _add_line(self, line: int, values: Row) -> dict[str, Editor]:
        editors = {key: plain_editor(field) for key, field in self._kind.model_fields.items()}
        for place, (key, editor) in enumerate(editors.items()):
            field = self._kind.model_fields[key]
            editor.show_value(values.get(key, None if field.is_required() else field.default))
            editor.edited.connect(lambda value, key=key: _assign(values, key, value))
            editor.edited.connect(lambda _: say(self._remark, ""))
            for box in editor.findChildren(QLineEdit):
                box.installEventFilter(self)
            self._grid.addWidget(editor, line, place)
        remove = button("Remove", lambda: self._remove(line - 1), "link")
        remove.setAccessibleName(f"Remove row {line}")
        self._grid.addWidget(remove, line, len(editors))
        return editors

    def _remove(self, index: int) -> None:
        self._offers_defaults = False
        del self.rows[index]
        self.rows = self.rows or [{}]
        self._rebuild()
        self._go_to(min(index, len(self.rows) - 1))

    def _remove_all(self) -> None:
        del self.rows[1:]
        self._remove(0)


def _assign(values: Row, key: str, value: Any) -> None:
    if value is None:
        values.pop(key, None)
    else:
        values[key] = value
