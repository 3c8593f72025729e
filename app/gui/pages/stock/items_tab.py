"""The tab that says which items to plan, what they share, and which columns hold their values."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from app.data import preview_table, read_catalogue
from app.data.sources import DemandSource
from app.gui.forms.editors import ChoiceEditor, Editor, FileEditor, LinesEditor
from app.gui.forms.form import Form
from app.gui.state.background import Errand
from app.gui.state.document import Document
from app.gui.widgets.basic import button, column, label, panel, row, scrolling
from app.study.problems.inventory import InventoryWithDemand
from app.study.tables import TABLES, CatalogueSettings
from oracles.errors import InputError

_FLOOR = (
    "The problem's own fill rate is a floor for each item, and is so high that the overall target "
    "can save nothing."
)


@dataclass(frozen=True)
class _Tables:
    columns: tuple[str, ...] = ()
    period: str = "period"


class _NamesEditor(LinesEditor):
    """A name on each line, since names hold spaces and commas."""

    def show_value(self, value: Any) -> None:
        if list(value or ()) != self._names():
            super().show_value("\n".join(value or ()))

    def _emit(self) -> None:
        self.edited.emit(self._names() or None)

    def _names(self) -> list[str]:
        return [name for line in self.text.toPlainText().splitlines() if (name := line.strip())]


class _TableEditor(Editor):
    """Chooses a table's file, and keeps the other choices that a study has made for reading it."""

    wide = True

    def __init__(self, name: str) -> None:
        super().__init__()
        self._source: dict[str, Any] = {}
        self.file = FileEditor(name, "None")
        self.file.edited.connect(self._use)
        self.setLayout(row(self.file))
        self.setFocusProxy(self.file)

    def show_value(self, value: Any) -> None:
        self._source = dict(value or {})
        self.file.line.setPlaceholderText("Pasted cells" if "cells" in self._source else "None")
        self.file.show_value(self._source.get("file"))

    def _use(self, file: str | None) -> None:
        kept = {key: value for key, value in self._source.items() if key != "cells"}
        self.edited.emit(kept | {"file": file} if file else None)


class ItemsTab(QWidget):
    period_found = Signal(str)
    """What the demand's periods are, such as "month", or "period" where nothing says."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._tables = _Tables()
        self._read_for: object = None
        self._offered: object = None
        self._has_new_table = False
        self.form: Form | None = None
        self.switch = QCheckBox("Plan every item in the table")
        self.switch.clicked.connect(lambda on: document.change(catalogue={} if on else None))
        remove = button("Remove the floor", self._remove_floor, "link")
        self._floor = panel(column(label(_FLOOR, "advice"), row(remove, None), spacing=0))
        self._holder = column()
        self._settings = panel(column(self._floor, self._holder))
        self.setLayout(column(scrolling(column(self.switch, self._settings, None, margin=12))))
        self.errand = Errand(self, 300)
        self.errand.finished.connect(self._show_tables)
        document.changed.connect(self.refresh)
        document.replaced.connect(self._forget)

    @property
    def is_of_use(self) -> bool:
        problem = self._document.content["problem"]
        return problem["name"] == "inventory" and "poisson" not in problem.get("demand", {})

    def refresh(self) -> None:
        content = self._document.content
        self._read_tables()
        self.switch.setChecked("catalogue" in content)
        self._settings.setVisible("catalogue" in content)
        if "catalogue" not in content:
            return
        values = self._document.table("catalogue")
        self._form_for(values).show_values(values)
        floor, overall = (
            content["problem"].get("min_fill_rate"),
            values.get("min_overall_fill_rate"),
        )
        is_set = isinstance(floor, float) and isinstance(overall, float)
        self._floor.setVisible(is_set and floor >= overall > 0.5)  # type: ignore[operator]

    def go_to_stock(self) -> None:
        if self.form:
            next(fold for fold, keys in self.form.folds.items() if "on_hand" in keys).open()
            self.form.fields["item_table"].editor.setFocus()

    def _edit(self, key: str, value: object) -> None:
        self._has_new_table |= key == "item_table" and value is not None
        self._document.edit("catalogue", key, value)

    def _form_for(self, values: dict[str, Any]) -> Form:
        named = [value for key, value in values.items() if key in CatalogueSettings.column_keys()]
        names = tuple(dict.fromkeys([*self._tables.columns, *named]))
        if self.form is None:
            editors: dict[str, Editor] = {
                "leave_out": _NamesEditor("Leave out"),
                "item_table": _TableEditor("Second table"),
            }
            editors |= {
                key: ChoiceEditor(key, (), False) for key in CatalogueSettings.column_keys()
            }
            self.form = Form(CatalogueSettings, editors)
            self.form.edited.connect(self._edit)
            self._holder.addWidget(self.form)
        if names != self._offered:
            self._offered = names
            for key in CatalogueSettings.column_keys():
                editor = self.form.fields[key].editor
                assert isinstance(editor, ChoiceEditor)
                editor.choice.setAccessibleName(CatalogueSettings.model_fields[key].title or key)
                editor.offer([("None", None), *((name, name) for name in names)])
        return self.form

    def _read_tables(self) -> None:
        document = self._document
        study = document.valid_study(**dict.fromkeys(TABLES))
        if study is None:
            return
        problem, second = study.problem, document.table("catalogue").get("item_table")
        if not isinstance(problem, InventoryWithDemand):
            self._read_for = None
            self.errand.cancel()
            return
        state = problem.demand, problem.period, second, study.folder
        if state != self._read_for:
            self._read_for = state
            self.errand.start(partial(_tables, problem, second, study.folder))

    def _forget(self) -> None:
        self._read_for, self._has_new_table = None, False

    def _show_tables(self, tables: _Tables) -> None:
        self._tables = tables
        self.period_found.emit(tables.period)
        if self._has_new_table and "catalogue" in self._document.content:
            self._has_new_table, values = False, self._document.table("catalogue")
            if (filled := _named_by_heading(tables.columns) | values) != values:
                self._document.change(catalogue=filled)
        self.refresh()

    def _remove_floor(self) -> None:
        self._document.edit("problem", "min_fill_rate", None)


def _named_by_heading(columns: tuple[str, ...]) -> dict[str, str]:
    """The settings that just one column is named after, as "Lead time (days)" is."""
    found = {}
    for key in CatalogueSettings.column_keys():
        title = (CatalogueSettings.model_fields[key].title or "").removesuffix(" column")
        words = title.replace(" ", "[ _]")
        named = {name for name in columns if re.fullmatch(rf"(?i){words}( \(.*\))?", name)}
        if len(named) == 1:
            found[key] = named.pop()
    return found


def _tables(problem: InventoryWithDemand, second: dict[str, Any] | None, folder: Path) -> _Tables:
    """What cannot be read is passed over here: the run, or the problem's tab, says why."""
    period = "period"
    columns: list[str] = []
    if second:
        columns += preview_table(DemandSource.model_construct(**second), folder).columns
    if problem.demand.poisson is None:
        columns += preview_table(problem.demand, folder).columns
        try:
            histories = (item.history for item in read_catalogue(problem.demand, folder))
            period = next((history.period for history in histories if history), period)
        except InputError:
            pass
    return _Tables(tuple(columns), problem.period or period)
