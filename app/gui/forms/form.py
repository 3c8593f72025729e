"""A form for any table of settings."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import Any

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QVBoxLayout, QWidget

from app.gui.forms.complaints import complaint, titled
from app.gui.forms.editors import Editor, plain_editor
from app.gui.forms.kinds import kind_of
from app.gui.forms.preview import Preview
from app.gui.forms.rows import RowsEditor
from app.gui.widgets.basic import button, column, label, panel, row, say, tooltip
from app.study.validation import SettingError, validated
from oracles.settings import Settings, presentation

_EDITOR_WIDTH = 124


class Field(QWidget):
    """One setting: its title and symbol, editor, hint, preview, and any remark on its value."""

    def __init__(self, info: FieldInfo, editor: Editor, hints: bool, width: int) -> None:
        super().__init__()
        look = presentation(info)
        self.editor, self.preview, self.remark = editor, Preview(), label()
        unit = "%" if look.editor == "percent" else look.unit
        title, hint = label(), label(info.description or "", "hint")
        title.setTextFormat(Qt.TextFormat.RichText)
        small = unit and f"<small>({escape(unit).replace(' ', '&nbsp;')})</small>"
        symbol = look.symbol and f"<b>{escape(look.symbol)}</b>"
        title.setText(f"{escape(info.title or '')} {symbol} {small}")
        hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        editor.setAccessibleDescription(info.description or "")
        self.setToolTip(tooltip("" if hints else info.description or ""))
        if not editor.wide:
            editor.setFixedWidth(width)
        top = column(title, editor, spacing=3) if editor.wide else row(title, editor)
        self.setLayout(column(top, row(hint, self.preview), self.remark, spacing=3))
        hint.setVisible(hints)
        title.setHidden(editor.wide and info.title == look.group)
        self.preview.hide()
        self.remark.hide()


class Form(QWidget):
    """Shows values and says what is wrong with them. It holds none: edits go out as `edited`."""

    edited = Signal(str, object)

    def __init__(
        self,
        kind: type[Settings],
        editors: Mapping[str, Editor] | None = None,
        keys: Iterable[str] | None = None,
        hints: bool = True,
        columns: int = 1,
    ) -> None:
        """`editors` take the place of the usual ones. With `keys`, only those settings show."""
        super().__init__()
        self.kind = kind
        self._columns = columns
        self.fields: dict[str, Field] = {}
        self._headings: list[tuple[QLabel, list[str]]] = []
        self._complaint = label(kind="error")
        for key in kind.model_fields if keys is None else keys:
            info = kind.model_fields[key]
            editor = (editors or {}).get(key) or _editor(info)
            editor.edited.connect(lambda value, key=key: self.edited.emit(key, value))
            self.fields[key] = Field(info, editor, hints, 210 if columns == 2 else _EDITOR_WIDTH)
        obscure = [k for k in self.fields if presentation(kind.model_fields[k]).advanced]
        obscure = obscure if keys is None else []
        spacing = 10 if hints else 5
        self._more = panel(self._grouped(obscure, spacing))
        self._toggle = button("", lambda: self.unfold(self._more.isHidden()), "link")
        plain = self._grouped([key for key in self.fields if key not in obscure], spacing)
        self.setLayout(column(self._complaint, plain, self._toggle, self._more, spacing=spacing))
        self._toggle.setHidden(not obscure)
        self._complaint.hide()
        self.unfold(False)

    def unfold(self, shown: bool) -> None:
        self._more.setVisible(shown)
        self._toggle.setText("▾ Fewer settings" if shown else "▸ More settings")

    def show_values(self, values: Mapping[str, Any]) -> None:
        defaults = {k: f.default for k, f in self.kind.model_fields.items() if not f.is_required()}
        for key, field in self.fields.items():
            typing = field.editor.hasFocus() and key not in values
            field.editor.show_value(
                None if typing and _may_be_blank(field) else values.get(key, defaults.get(key))
            )
            say(field.remark, "")
        say(self._complaint, "")
        try:
            self._follow(validated(self.kind, values, "form"))
        except SettingError as error:
            blamed = self.fields.get(str(error.place[0])) if error.place else None
            say(
                blamed.remark if blamed else self._complaint,
                complaint(self.kind, values, error),
                "error",
            )
            if blamed and self._more.isAncestorOf(blamed):
                self.unfold(True)
            if blamed:
                blamed.show()

    def _follow(self, settings: Settings) -> None:
        unused, advice, previews = settings.unused(), settings.advice(), settings.previews()
        for key, field in self.fields.items():
            field.setHidden(key in unused)
            say(field.remark, titled(self.kind, advice.get(key, "")), "advice")
            field.preview.setHidden(key not in previews)
            if key in previews:
                field.preview.show_chart(previews[key])
        for heading, keys in self._headings:
            heading.setHidden(unused.issuperset(keys))

    def _grouped(self, keys: list[str], spacing: int) -> QVBoxLayout:
        groups: dict[str, list[str]] = {}
        for key in keys:
            groups.setdefault(presentation(self.kind.model_fields[key]).group, []).append(key)
        layout = column(spacing=spacing)
        for name, members in groups.items():
            if name and len(groups) > 1:
                self._headings.append((label(name, "group"), members))
                layout.addWidget(self._headings[-1][0])
            for line in self._lines([self.fields[key] for key in members]):
                layout.addLayout(line)
        return layout

    def _lines(self, fields: list[Field]) -> Iterator[QHBoxLayout]:
        """Narrow fields stand side by side where the form has several columns."""
        for wide, run in itertools.groupby(fields, lambda field: field.editor.wide):
            members, step = list(run), 1 if wide else self._columns
            for first in range(0, len(members), step):
                line = row(spacing=24)
                for place in range(first, first + step):
                    line.addWidget(members[place] if place < len(members) else QWidget(), 1)
                yield line


def _may_be_blank(field: Field) -> bool:
    """A box that someone has just cleared must not fill up with its default under their fingers."""
    return hasattr(field.editor, "line")


def _editor(info: FieldInfo) -> Editor:
    base = kind_of(info.annotation).base
    if isinstance(base, type) and issubclass(base, Settings):
        return RowsEditor(info.title or "", base)
    return plain_editor(info)
