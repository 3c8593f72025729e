"""The reading choices beside a table's preview. Each shows the guess until it is corrected."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.data import ROLES, Preview
from app.data.sources import CallSource, DemandSource
from app.gui.forms.editors import ChoiceEditor, Editor, LineEditor
from app.gui.forms.form import Form
from app.gui.forms.kinds import kind_of
from app.gui.widgets.basic import column, empty

Source = type[CallSource] | type[DemandSource]

EVERY_ITEM = "\0every"
LAYOUT_TITLES = {
    "column": "One column of demand",
    "long": "A row per item and period",
    "transactions": "A row per sale",
    "items-in-rows": "A row per item",
    "items-in-columns": "A column per item",
    "counts": "A row per time slot",
    "days-in-rows": "A row per day",
    "days-in-columns": "A column per day",
    "log": "A row per call",
    "daily": "A total per day",
}
_EVERY = {
    DemandSource: ("item", "Every item, one by one"),
    CallSource: ("queue", "All queues together"),
}
_FOR_LOGS = ("answered_outcomes", "abandoned_outcomes")


class Choices(QWidget):
    edited = Signal(str, object)

    def __init__(self, kind: Source) -> None:
        super().__init__()
        self.form: Form | None = None
        self._kind = kind
        self._shape: object = None
        self._layout = column()
        self.setLayout(self._layout)

    def show_choices(
        self, values: Mapping[str, Any], preview: Preview, items: Sequence[str]
    ) -> None:
        shape = (
            values.get("layout"),
            preview.columns,
            preview.sheets,
            tuple(items),
            values.get("column"),
        )
        if shape != self._shape or self.form is None:
            self._shape = shape
            empty(self._layout)
            editors = self._editors(values.get("layout"), preview, items, values.get("column"))
            keys = list(dict.fromkeys([*editors, *self._other_keys(values.get("layout"))]))
            self.form = Form(self._kind, editors, keys, hints=False)
            self.form.edited.connect(self.edited)
            self._layout.addWidget(self.form)
        unset = {key: "" for key in self.form.fields if key.endswith("column")}
        self.form.show_values((unset if values.get("layout") else {}) | dict(values))

    def _editors(
        self, layout: str | None, preview: Preview, items: Sequence[str], quantity: str | None
    ) -> dict[str, Editor]:
        fields = self._kind.model_fields
        offers: dict[str, list[tuple[str, Any]]] = {}
        if len(items) > 1:
            key, every = _EVERY[self._kind]
            offers[key] = [(every, EVERY_ITEM), *zip(items, items, strict=True)]
        if len(preview.sheets) > 1:
            offers["sheet"] = [(name, name) for name in preview.sheets]
        offers["layout"] = [
            (LAYOUT_TITLES[k], k) for k in kind_of(fields["layout"].annotation).choices
        ]
        roles = ROLES["calls" if self._kind is CallSource else "demand"]
        # A table that could not be read has no layout yet, and naming its columns may help.
        for key in roles[layout or ("counts" if self._kind is CallSource else "long")]:
            offers[key] = [("(none)", ""), *zip(preview.columns, preview.columns, strict=True)]
        if quantity and quantity not in preview.columns:  # A sum, such as "Answered + Abandoned".
            offers.setdefault("column", []).append((quantity, quantity))
        editors = {
            key: ChoiceEditor(
                fields[key].title or "", choices, wide=key in ("item", "queue", "layout")
            )
            for key, choices in offers.items()
        }
        for key, editor in editors.items():
            editor.choice.setPlaceholderText("Choose…" if key == "item" else "Automatic")
        rows = LineEditor(fields["only_rows"].title or "", str, str, "Such as Store = North")
        rows.wide = True
        return (
            editors
            | {"only_rows": rows}
            | {
                key: LineEditor(fields[key].title or "", str, str, "yyyy-mm-dd")
                for key in ("from_date", "to_date")
            }
        )

    def _other_keys(self, layout: str | None) -> list[str]:
        handled = ("file", "cells", "poisson", "item", "queue", "sheet", "layout")
        idle = (
            *(_FOR_LOGS if layout != "log" else ()),
            *(("duration_unit",) if layout not in ("log", "counts") else ()),
            *(("profile",) if layout != "daily" else ()),
        )
        keys = self._kind.model_fields
        return [k for k in keys if k not in (*handled, *idle) and not k.endswith("column")]
