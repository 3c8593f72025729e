"""Queues and teams are edited together, as neither makes sense without the other."""

from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from app.data import list_queues
from app.data.sources import CallSource
from app.gui.forms.complaints import complaint
from app.gui.forms.editors import Editor
from app.gui.skills.draft import QueueDraft, SkillsDraft, TeamDraft, Values
from app.gui.skills.grids import QueueTable, SkillGrid
from app.gui.state.background import Errand
from app.gui.state.document import Document, starter
from app.gui.widgets.basic import button, column, label, row, say, scrolling
from app.gui.widgets.frames import Dialog
from app.study.problems.staffing import QueueWithCalls, StaffingWithCalls
from app.study.validation import SettingError, validated
from oracles.errors import InputError
from oracles.models.staffing.settings import Team
from oracles.models.staffing.settings.limits import MOST_QUEUES
from oracles.plurals import counted

_QUEUES_HINT = "A box left empty takes the study's setting."
_TEAMS_HINT = (
    "A call goes to the first team in this list that has an agent free for it, so put specialists "
    "first. An agent who comes free takes a waiting call from its 1st queue, or else its 2nd."
)
_MOST_NAMED = 4


class SkillsEditor(Editor):
    """Names the study's `queues` or `teams`, and opens the dialog for both."""

    wide = True

    def __init__(self, document: Document, key: str) -> None:
        super().__init__()
        self._document, self._summary = document, label()
        self.edit = button("Edit…", self._open)
        self.edit.setAccessibleName(f"Edit {key.capitalize()}")
        layout = row(self._summary, self.edit)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.edit)

    def show_value(self, value: Any) -> None:
        names = [str(each.get("name", "")) for each in value or ()]
        more = f", and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
        say(self._summary, ", ".join(names[:_MOST_NAMED]) + more or "One", "" if names else "muted")

    def _open(self) -> None:
        SkillsDialog(self.window(), self._document).open()


class SkillsDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Queues and teams", 1060, 640)
        self._document, problem = document, document.table("problem")
        self.draft = SkillsDraft(problem)
        fields = StaffingWithCalls.model_fields.items()
        inherited = {key: field.default for key, field in fields if field.default} | problem
        self.queues = QueueTable(self.draft, inherited, document.folder)
        self.teams = SkillGrid(self.draft, inherited)
        self.remark = label()
        self.queues.edited.connect(self.teams.follow_queues)
        for grid in (self.queues, self.teams):
            grid.edited.connect(self._follow_edit)
        self._in_table: tuple[str, ...] = ()
        self._from_table = button("Add the queues in the study's table", self._add_from_table)
        ends = row(None, button("Cancel", self.reject), button("Use these", self.accept, "primary"))
        self.setLayout(column(self._body(), self.remark, ends, margin=14))
        self.errand = Errand(self)
        self.errand.finished.connect(self._offer_from_table)
        with suppress(InputError):  # The form says what is wrong with the table.
            source, folder = validated(CallSource, problem.get("calls"), "calls"), document.folder
            self.errand.start(lambda: list_queues(source, folder))
        if not self.draft.queues:
            self.draft.queues += [QueueDraft(), QueueDraft()]
            self.draft.teams.append(TeamDraft())
        self._rebuild()

    def _body(self) -> QWidget:
        more = QCheckBox("More settings")
        more.setChecked(self.queues.shows_all)
        more.toggled.connect(self._show_all)
        speeds = QCheckBox("Teams differ in speed")
        speeds.setChecked(self.teams.shows_speeds)
        speeds.toggled.connect(self._show_speeds)
        return scrolling(
            column(
                label("Queues", "title"),
                label(_QUEUES_HINT, "hint"),
                self.queues,
                row(button("Add a queue", self._add_queue), self._from_table, more, None),
                label("Teams and their skills", "title"),
                label(_TEAMS_HINT, "hint"),
                self.teams,
                row(button("Add a team", self._add_team), speeds, None),
                None,
                spacing=10,
            )
        )

    def _rebuild(self) -> None:
        self.queues.rebuild()
        self.teams.rebuild()
        self._follow_edit()

    def _follow_edit(self) -> None:
        listed = {queue.name for queue in self.draft.queues}
        self._from_table.setVisible(not listed.issuperset(self._in_table))
        say(self.remark, "")

    def _show_all(self, shown: bool) -> None:
        self.queues.shows_all = shown
        self.queues.rebuild()

    def _show_speeds(self, shown: bool) -> None:
        self.teams.shows_speeds = shown
        self.teams.rebuild()

    def _add_queue(self) -> None:
        self.draft.queues.append(QueueDraft())
        self._rebuild()
        self.queues.editors[-1]["name"].setFocus()

    def _add_team(self) -> None:
        self.draft.teams.append(TeamDraft())
        self._rebuild()
        self.teams.editors[-1]["name"].setFocus()

    def _offer_from_table(self, names: tuple[str, ...]) -> None:
        self._in_table = tuple(names) if 1 < len(names) <= MOST_QUEUES else ()
        self._follow_edit()
        if self._in_table and not any(each.values for each in self.draft.queues):
            self._add_from_table()

    def _add_from_table(self) -> None:
        self.draft.add_queues(self._in_table)
        self._rebuild()
        found = counted(len(self._in_table), "queue")
        say(self.remark, f"The table has {found}. Add teams that take more than one.", "advice")

    def accept(self) -> None:
        """Rows that were left empty do not count."""
        self.draft.drop_blanks()
        if not self.teams.shows_speeds:
            for team in self.draft.teams:
                team.speeds.clear()
        self._rebuild()
        problem = self._problem()
        if fault := self._fault_in_a_row() or _fault_between_rows(problem):
            say(self.remark, fault, "error")
            return
        self._document.change(problem={"name": StaffingWithCalls.name, **problem})
        super().accept()

    def _problem(self) -> Values:
        problem, queues = self._document.table("problem") | self.draft.rows(), self.draft.queues
        made_up = starter(StaffingWithCalls.name)["calls"]
        if not queues:
            problem.setdefault("calls", made_up)
        elif problem.get("calls") == made_up and all("calls" in each.values for each in queues):
            del problem["calls"]
        return problem

    def _fault_in_a_row(self) -> str | None:
        rows = self.draft.rows()
        for noun, kind, grid in (
            ("Queue", QueueWithCalls, self.queues),
            ("Team", Team, self.teams),
        ):
            for line, values in enumerate(rows[f"{noun.lower()}s"]):
                try:
                    validated(kind, values, "row")
                except SettingError as error:
                    editors = grid.editors[line]
                    editors.get(str(error.place and error.place[0]), editors["name"]).setFocus()
                    return f"{noun} {line + 1}. {complaint(kind, values, error, True)}"
        return None


def _fault_between_rows(problem: Values) -> str | None:
    """A fault in the rest of the study is for its form to show."""
    try:
        validated(StaffingWithCalls, problem, "problem")
    except SettingError as error:
        if error.place[:1] in (("queues",), ("teams",)):
            return complaint(StaffingWithCalls, problem, error)
    return None
