"""The study being edited. Widgets only show it, and every change can be undone."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from app.gui.forms.complaints import complaint
from app.jobs.job import EXPERIMENTS, Purpose
from app.study.problems.registry import PROBLEMS
from app.study.study import Origin, Study
from app.study.tables import TABLES, RunSettings
from app.study.validation import SettingError
from oracles.errors import InputError
from oracles.settings import Settings
from solvers.registry import SOLVERS

Content = dict[str, Any]
"""What a study file would hold, though wrong while someone types. Never changed in place."""


class FormError(InputError):
    """A wrong setting, in the words of the form for its `table`."""

    def __init__(self, content: Content, error: SettingError) -> None:
        self.table, values = error.table, content[error.table]
        kinds: Mapping[str, type[Settings]] = {"run": RunSettings, **TABLES, **PROBLEMS, **SOLVERS}
        super().__init__(complaint(kinds[values.get("name", self.table)], values, error, True))


def starter(problem: str) -> Content:
    """The [problem] table of a new study."""
    return dict(Study(PROBLEMS[problem].starter()).to_dict()["problem"])


class Document(QObject):
    changed = Signal()
    replaced = Signal()
    """Another study has taken the place of this one."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.content: Content = {}
        self.folder = Path.home()
        self.path: Path | None = None
        """Where Save writes. An example or a new study has no such place yet."""
        self.last_valid: Study | None = None
        """The study when its settings were last all right, as Run would have seen it."""
        self._origin: Origin | None = None
        self._saved: Content | None = {}
        self._undo: list[Content] = []
        self._redo: list[Content] = []
        self._typing_in: tuple[str, str] | None = None
        self.changed.connect(self._note_if_valid)

    @property
    def modified(self) -> bool:
        return self.content != self._saved

    @property
    def name(self) -> str:
        return str(self.content.get("title") or (self.path.stem if self.path else "Untitled study"))

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def study(self, **parts: object) -> Study:
        """With these parts replaced, as by `change`. Raises FormError while a setting is wrong."""
        content = self._with(parts)
        try:
            return replace(Study.from_dict(content, self.folder), origin=self._origin)
        except SettingError as error:
            raise FormError(content, error) from error

    def valid_study(self, **parts: object) -> Study | None:
        try:
            return self.study(**parts)
        except InputError:
            return None

    def study_for(self, purpose: Purpose, **parts: object) -> Study:
        """As a job for that purpose sees it: without the tables of the other experiments."""
        return self.study(**{name: None for name in EXPERIMENTS if name != purpose} | parts)

    def valid_study_for(self, purpose: Purpose, **parts: object) -> Study | None:
        try:
            return self.study_for(purpose, **parts)
        except InputError:
            return None

    def table(self, name: str) -> Content:
        """A table's settings, without the name of its problem or solver."""
        return {key: value for key, value in self.content.get(name, {}).items() if key != "name"}

    def open(self, study: Study, path: Path | None = None, modified: bool = False) -> None:
        self._adopt(study, path)
        self._saved = None if modified else self._saved
        self._undo, self._redo = [], []
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, study: Study) -> None:
        if study.folder != self.folder:  # Earlier states name their files from the old folder.
            self._undo, self._redo = [], []
        self._adopt(study, study.origin.path if study.origin else None)
        self.changed.emit()

    def edit(self, table: str, key: str, value: object) -> None:
        """Change one setting; None leaves it out. Typing in one box is one step to undo."""
        values = {**self.content.get(table, {}), key: value}
        values = {k: v for k, v in values.items() if v is not None}
        typing, self._typing_in = self._typing_in == (table, key), (table, key)
        self._become(self.content | {table: values}, undoable=not typing)

    def end_typing(self) -> None:
        """More typing in the same box will be another step to undo."""
        self._typing_in = None

    def change(self, **parts: object) -> None:
        """Replace whole tables or top-level keys; None removes one."""
        self._typing_in = None
        self._become(self._with(parts))

    def choose_problem(self, name: str) -> None:
        if name != self.content["problem"]["name"]:
            problem = starter(name)
            dropped = ("title", "description", *(table for table in TABLES if table != "compare"))
            self.change(problem=problem, **dict.fromkeys(dropped))

    def choose_solver(self, name: str) -> None:
        """Settings that the user changed carry over where the new solver means the same by them."""
        if name == self.content["solver"]["name"]:
            return
        old, new = SOLVERS[self.content["solver"]["name"]].model_fields, SOLVERS[name].model_fields
        kept = {
            key: value
            for key, value in self.table("solver").items()
            if key in new
            and new[key].description == old[key].description
            and value != old[key].default
        }
        self.change(solver={"name": name, **kept}, compare=None)

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    def _note_if_valid(self) -> None:
        self.last_valid = self.valid_study_for("plan") or self.last_valid

    def _with(self, parts: Content) -> Content:
        return {key: value for key, value in (self.content | parts).items() if value is not None}

    def _adopt(self, study: Study, path: Path | None) -> None:
        self.content = self._saved = study.to_dict()
        self.folder, self.path, self._origin = study.folder, path, study.origin
        self._typing_in = None

    def _become(self, content: Content, undoable: bool = True) -> None:
        if content != self.content:
            if undoable or not self._undo:
                self._undo.append(self.content)
            self.content, self._redo = content, []
            self.changed.emit()

    def _travel(self, source: list[Content], destination: list[Content]) -> None:
        if source:
            destination.append(self.content)
            self.content, self._typing_in = source.pop(), None
            self.changed.emit()
