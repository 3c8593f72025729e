"""A form for any table of settings."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import Any

from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QScrollArea, QVBoxLayout, QWidget

from app.gui.forms.complaints import complaint, titled
from app.gui.forms.editors import Editor, plain_editor
from app.gui.forms.fold import Fold
from app.gui.forms.kinds import kind_of
from app.gui.forms.preview import Preview
from app.gui.forms.rows import RowsEditor
from app.gui.widgets.basic import column, label, row, say, tooltip
from app.study.validation import SettingError, validated
from oracles.settings import Settings, presentation

_EDITOR_WIDTH = 124
_PERIOD = re.compile(r"(?<!review )\bperiod(?=s?\b)")
_MORE = "More settings"


class Field(QWidget):
    """One setting: its title and symbol, editor, hint, preview, and any remark on its value."""

    def __init__(self, info: FieldInfo, editor: Editor, hints: bool, width: int) -> None:
        super().__init__()
        self.editor, self.preview, self.remark = editor, Preview(), label()
        title, hint = label(), label(kind="hint")
        self.title, self.formula = title, label()
        self._info, self._hint, self._has_hint = info, hint, hints
        title.setTextFormat(Qt.TextFormat.RichText)
        self.name_periods("period")
        hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        if not editor.wide:
            editor.setFixedWidth(width)
        top = column(title, editor, spacing=3) if editor.wide else row(title, editor)
        self.setLayout(column(top, self.formula, row(hint, self.preview), self.remark, spacing=3))
        hint.setVisible(hints)
        self.formula.hide()
        self.preview.hide()
        self.remark.hide()

    def name_periods(self, period: str) -> None:
        """Write the unit and the hint with this word, such as "month", for a period."""
        look = presentation(self._info)
        unit = "%" if look.editor == "percent" else _PERIOD.sub(period, look.unit)
        self.describe(unit, _PERIOD.sub(period, self._info.description or ""))

    def describe(self, unit: str, hint: str) -> None:
        info, look = self._info, presentation(self._info)
        small = unit and f"<small>({escape(unit).replace(' ', '&nbsp;')})</small>"
        symbol = look.symbol and f"<b>{escape(look.symbol)}</b>"
        self.title.setText(f"{escape(info.title or '')} {symbol} {small}")
        self._hint.setText(hint)
        self.editor.setAccessibleDescription(hint)
        self.setToolTip(tooltip("" if self._has_hint else hint))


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
        self._blamed: Field | None = None
        spacing = 10 if hints else 5
        plain, folded = _sections(kind) if keys is None else (list(self.fields), {})
        self.folds = {
            Fold(title, self._grouped(members, spacing, title == _MORE)): members
            for title, members in folded.items()
        }
        by_group = not set(folded) <= {_MORE}
        top = self._grouped(plain, spacing, headed=not by_group)
        rest = column(*([label("Optional", "heading")] if by_group else []), *self.folds, spacing=2)
        self.setLayout(column(self._complaint, top, rest, spacing=spacing))
        self._complaint.hide()

    def name_periods(self, period: str) -> None:
        for field in self.fields.values():
            field.name_periods(period)

    def unfold(self, shown: bool) -> None:
        for fold in self.folds:
            fold.unfold(shown)

    def go_to_fault(self) -> None:
        """Bring what is wrong into view, if anything is, and give it the keyboard."""
        if self._blamed:
            self._uncover(self._blamed)
            self._blamed.editor.setFocus()
        if self._blamed or self._complaint.text():
            QTimer.singleShot(0, self, self._scroll_to_fault)  # Once it has been laid out.

    def show_values(self, values: Mapping[str, Any]) -> None:
        defaults = {k: f.default for k, f in self.kind.model_fields.items() if not f.is_required()}
        for key, field in self.fields.items():
            typing = field.editor.hasFocus() and key not in values
            field.editor.show_value(
                None if typing and _may_be_blank(field) else values.get(key, defaults.get(key))
            )
            say(field.remark, "")
        say(self._complaint, "")
        self._blamed = None
        try:
            self._follow(validated(self.kind, values, "form"))
        except SettingError as error:
            self._blamed = blamed = self._culprit(error)
            remark = blamed.remark if blamed else self._complaint
            say(remark, complaint(self.kind, values, error), "error")
            if blamed:
                self._uncover(blamed)

    def _culprit(self, error: SettingError) -> Field | None:
        """A fault between settings goes to one that it names, if possible the one being edited."""
        keys = map(str, error.place[:1]) if error.place else re.findall(r"\w+_\w+", error.cause)
        named = [self.fields[key] for key in keys if key in self.fields]
        return max(named, key=lambda field: field.editor.hasFocus(), default=None)

    def _uncover(self, field: Field) -> None:
        field.show()
        for fold in self.folds:
            if fold.isAncestorOf(field):
                fold.show()
                fold.unfold(True)

    def _scroll_to_fault(self) -> None:
        for area in self.window().findChildren(QScrollArea):
            if area.isAncestorOf(self):
                area.ensureWidgetVisible(self._blamed or self._complaint, 0, 20)

    def _follow(self, settings: Settings) -> None:
        unused, advice, previews = settings.unused(), settings.advice(), settings.previews()
        formulas = settings.formulas()
        for key, field in self.fields.items():
            field.setHidden(key in unused)
            say(field.remark, titled(self.kind, advice.get(key, "")), "advice")
            say(field.formula, formulas.get(key, ""))
            field.preview.setHidden(key not in previews)
            if key in previews:
                field.preview.show_chart(previews[key])
        for heading, keys in self._headings:
            heading.setHidden(unused.issuperset(keys))
        for fold, keys in self.folds.items():
            fold.setHidden(unused.issuperset(keys))
            infos = {key: self.kind.model_fields[key] for key in keys if key not in unused}
            fold.name_in_use(
                [i.title or k for k, i in infos.items() if getattr(settings, k) != i.default]
            )

    def _grouped(self, keys: list[str], spacing: int, headed: bool) -> QVBoxLayout:
        groups: dict[str, list[str]] = {}
        for key in keys:
            group = presentation(self.kind.model_fields[key]).group if headed else ""
            groups.setdefault(group, []).append(key)
        layout = column(spacing=spacing)
        for name, members in groups.items():
            if name and len(groups) > 1:
                self._headings.append((label(name, "group"), members))
                layout.addWidget(self._headings[-1][0])
                for key in members:
                    same = self.kind.model_fields[key].title == name
                    self.fields[key].title.setHidden(same and self.fields[key].editor.wide)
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


def _sections(kind: type[Settings]) -> tuple[list[str], dict[str, list[str]]]:
    """The settings in plain view, and those in each fold."""
    looks = {key: presentation(info) for key, info in kind.model_fields.items()}
    by_group = any(look.essential for look in looks.values())
    plain: list[str] = []
    folded: dict[str, list[str]] = {}
    for key in sorted(looks, key=lambda key: looks[key].advanced):
        look = looks[key]
        if look.essential or kind.model_fields[key].is_required():
            plain.append(key)
        elif by_group or look.advanced:
            folded.setdefault((by_group and look.group) or _MORE, []).append(key)
        else:
            plain.append(key)
    return plain, dict(sorted(folded.items(), key=lambda fold: fold[0] == _MORE))


def _may_be_blank(field: Field) -> bool:
    """A box that someone has just cleared must not fill up with its default under their fingers."""
    return hasattr(field.editor, "line")


def _editor(info: FieldInfo) -> Editor:
    base = kind_of(info.annotation).base
    if isinstance(base, type) and issubclass(base, Settings):
        return RowsEditor(info.title or "", base)
    return plain_editor(info)
