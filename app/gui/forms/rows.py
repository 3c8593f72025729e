"""A setting that is a list of small tables, such as shifts: a summary here, a grid in a dialog."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QGridLayout, QWidget

from app.gui.forms.complaints import complaint
from app.gui.forms.editors import Editor, plain_editor
from app.gui.forms.kinds import kind_of
from app.gui.widgets.basic import button, column, empty, label, row, say, scrolling, tooltip
from app.gui.widgets.frames import Dialog
from app.study.validation import SettingError, validated
from oracles.settings import Settings, presentation

Row = dict[str, Any]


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
        texts = ([v for v in each.values() if v and isinstance(v, str)] for each in self._rows)
        names = [text[0] if text else f"Row {i}" for i, text in enumerate(texts, 1)]
        more = f" and {len(names) - 4} more" if len(names) > 4 else ""
        say(self._summary, ", ".join(names[:4]) + more or "None", "" if names else "muted")

    def _open(self) -> None:
        dialog = RowsDialog(self.window(), self._name, self._kind, self._rows)
        dialog.accepted.connect(lambda: self.edited.emit(dialog.rows))
        dialog.open()


class RowsDialog(Dialog):
    def __init__(
        self, parent: QWidget, name: str, kind: type[Settings], rows: Sequence[Row]
    ) -> None:
        super().__init__(parent, name, max(620, min(160 * len(kind.model_fields) + 110, 1200)), 440)
        self.rows = [dict(each) for each in rows] or [{}]
        self.editors: list[dict[str, Editor]] = []
        self._kind = kind
        self._grid = QGridLayout()
        self._complaint = label(kind="error")
        hints = "\n".join(f"{f.title}: {f.description}" for f in kind.model_fields.values())
        ends = button("Cancel", self.reject), button("Use these", self.accept, "primary")
        actions = row(button("Add a row", self.add_row), None, *ends)
        self._table = scrolling(column(self._grid, None))
        self._table.verticalScrollBar().rangeChanged.connect(self._reveal)
        parts = self._table, label(hints, "hint"), self._complaint, actions
        self.setLayout(column(*parts, margin=14))
        self._rebuild()
        self._go_to(0)

    def add_row(self) -> None:
        self.rows.append({})
        self._rebuild()
        self._go_to(-1)

    def accept(self) -> None:
        """Rows that were left empty do not count."""
        for number, values in enumerate(self.rows, 1):
            try:
                if values:
                    validated(self._kind, values, "row")
            except SettingError as error:
                say(self._complaint, f"Row {number}. {complaint(self._kind, values, error, True)}")
                self._go_to(number - 1, *error.place[:1])
                return
        self.rows = [values for values in self.rows if values]
        super().accept()

    def _go_to(self, index: int, key: object = None) -> None:
        editors = self.editors[index]
        editors.get(str(key), next(iter(editors.values()))).setFocus()
        self._reveal()

    def _reveal(self) -> None:
        if editor := self.focusWidget():
            self._table.ensureWidgetVisible(editor)

    def _rebuild(self) -> None:
        empty(self._grid)
        say(self._complaint, "")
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
            self._grid.addWidget(editor, line, place)
        remove = button("Remove", lambda: self._remove(line - 1), "link")
        remove.setAccessibleName(f"Remove row {line}")
        self._grid.addWidget(remove, line, len(editors))
        return editors

    def _remove(self, index: int) -> None:
        del self.rows[index]
        self._rebuild()


def _assign(values: Row, key: str, value: Any) -> None:
    if value is None:
        values.pop(key, None)
    else:
        values[key] = value
