"""The table of queues, and the grid of teams against queues."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from app.data.sources import CallSource
from app.gui.forms.editors import Editor, LineEditor, plain_editor
from app.gui.forms.numbers import read_number, write_number
from app.gui.importing.dialog import ImportDialog
from app.gui.skills.draft import QueueDraft, SkillsDraft, TeamDraft, Values, assign
from app.gui.widgets.basic import Choice, button, empty, label, panel, row, tooltip
from oracles.models.staffing.settings import Queue, Team
from oracles.settings import Settings, presentation

_TEAM_KEYS = ("name", "wage", "min_heads", "max_heads")
_NAME_WIDTH, _NUMBER_WIDTH, _CHOICE_WIDTH, _SPEED_WIDTH = 170, 84, 116, 48
_ORDINALS = {1: "1st", 2: "2nd", 3: "3rd"}


class _Grid(QWidget):
    """`inherited` has the study's settings, which show faintly in boxes left empty."""

    edited = Signal()

    def __init__(self, draft: SkillsDraft, inherited: Mapping[str, Any]) -> None:
        super().__init__()
        self._draft, self._inherited = draft, inherited
        self.editors: list[dict[str, Editor]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(12)

    def _place(self, line: int, widgets: list[QWidget]) -> None:
        for place, widget in enumerate(widgets):
            self._grid.addWidget(widget, line, place)
            self._grid.setColumnStretch(place, 0)
        self._grid.setColumnStretch(len(widgets), 1)

    def _heading(self, kind: type[Settings], key: str) -> QLabel:
        field = kind.model_fields[key]
        look = presentation(field)
        unit = "%" if look.editor == "percent" else look.unit
        heading = label(f"{field.title} ({unit})" if unit else field.title or "", "heading")
        heading.setToolTip(tooltip(field.description or ""))
        heading.setAlignment(Qt.AlignmentFlag.AlignBottom)
        return heading

    def _editor(self, kind: type[Settings], key: str, values: Values) -> Editor:
        field = kind.model_fields[key]
        editor, usual = plain_editor(field), self._inherited.get(key)
        editor.show_value(values.get(key))
        editor.edited.connect(partial(assign, values, key))
        editor.edited.connect(lambda _: self.edited.emit())
        width = _NUMBER_WIDTH if isinstance(editor, LineEditor) else _CHOICE_WIDTH
        editor.setFixedWidth(_NAME_WIDTH if key == "name" else width)
        if isinstance(editor, LineEditor) and isinstance(usual, int | float):
            percent = presentation(field).editor == "percent"
            editor.line.setPlaceholderText(write_number(usual, percent))
        return editor


class QueueTable(_Grid):
    def __init__(self, draft: SkillsDraft, inherited: Mapping[str, Any], folder: Path) -> None:
        super().__init__(draft, inherited)
        self._folder = folder
        self.shows_all = any(
            set(queue.values) - {"calls", *self._keys(False)} for queue in draft.queues
        )

    @staticmethod
    def _keys(advanced_too: bool) -> list[str]:
        fields = Queue.model_fields.items()
        return [key for key, field in fields if advanced_too or not presentation(field).advanced]

    def rebuild(self) -> None:
        empty(self._grid)
        keys, self.editors = self._keys(self.shows_all), []
        headings = [self._heading(Queue, key) for key in keys]
        calls = label("Calls", "heading")
        calls.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self._place(0, [headings[0], calls, *headings[1:]])
        for line, queue in enumerate(self._draft.queues, 1):
            self.editors.append({key: self._editor(Queue, key, queue.values) for key in keys})
            name, *others = self.editors[-1].values()
            remove = button("Remove", partial(self._remove, queue), "link")
            remove.setAccessibleName(f"Remove queue {line}")
            self._place(line, [name, self._calls(queue, line), *others, remove])

    def _calls(self, queue: QueueDraft, line: int) -> QWidget:
        source = queue.values.get("calls")
        if source:
            words = Path(source["file"]).name if "file" in source else "Pasted cells"
        else:
            words = "The study's table" if "calls" in self._inherited else "Choose"
        words = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideMiddle, _NAME_WIDTH)
        tip = "Give this queue a table of its own."
        choose = button(f"{words}…", partial(self._choose_calls, queue), tip=tip)
        choose.setAccessibleName(f"Calls of queue {line}")
        if not (source and "calls" in self._inherited):
            return choose
        tip = "Use this queue's rows in the study's table instead."
        clear = button("Clear", partial(self._use_calls, queue, None), "link", tip)
        return panel(row(choose, clear, spacing=2))

    def _choose_calls(self, queue: QueueDraft) -> None:
        dialog = ImportDialog(
            self.window(), CallSource, queue.values.get("calls", {}), self._folder
        )
        dialog.accepted.connect(lambda: self._use_calls(queue, dialog.source))
        dialog.open()

    def _use_calls(self, queue: QueueDraft, source: Values | None) -> None:
        assign(queue.values, "calls", source)
        if source and not queue.name:
            assign(
                queue.values,
                "name",
                source.get("queue") or Path(source.get("file", "")).stem or None,
            )
        self.rebuild()
        self.edited.emit()

    def _remove(self, queue: QueueDraft) -> None:
        self._draft.remove_queue(queue)
        self.rebuild()
        self.edited.emit()


class SkillGrid(_Grid):
    def __init__(self, draft: SkillsDraft, inherited: Mapping[str, Any]) -> None:
        super().__init__(draft, {"wage": inherited.get("wage", 1)})
        self.shows_speeds = any(team.speeds for team in draft.teams)
        self.priorities: dict[tuple[TeamDraft, QueueDraft], Choice] = {}
        self.speeds: dict[tuple[TeamDraft, QueueDraft], Editor] = {}
        self._queue_headings: dict[QueueDraft, QLabel] = {}

    def rebuild(self) -> None:
        empty(self._grid)
        queues, self.editors, self.priorities, self.speeds = self._draft.queues, [], {}, {}
        self._queue_headings = {queue: label("", "heading") for queue in queues}
        name, *others = (self._heading(Team, key) for key in _TEAM_KEYS)
        self._place(0, [name, *self._queue_headings.values(), *others])
        for line, team in enumerate(self._draft.teams, 1):
            self.editors.append({key: self._editor(Team, key, team.values) for key in _TEAM_KEYS})
            first, *rest = self.editors[-1].values()
            up = button("Move up", partial(self._move_up, team), "link")
            up.setAccessibleName(f"Move team {line} up")
            up.setEnabled(line > 1)
            remove = button("Remove", partial(self._remove, team), "link")
            remove.setAccessibleName(f"Remove team {line}")
            self._place(line, [first, *(self._skill(team, q) for q in queues), *rest, up, remove])
        self.follow_queues()

    def follow_queues(self) -> None:
        """Names change as they are typed, which needs no new widgets."""
        if list(self._queue_headings) != self._draft.queues:
            self.rebuild()
        for number, (queue, heading) in enumerate(self._queue_headings.items(), 1):
            heading.setText(queue.name or f"Queue {number}")
            heading.setAlignment(Qt.AlignmentFlag.AlignBottom)
        for (team, queue), choice in self.priorities.items():
            choice.setCurrentIndex(team.priority(queue))
            choice.setAccessibleName(f"Priority of {queue.name} for team {team.name}")

    def _skill(self, team: TeamDraft, queue: QueueDraft) -> QWidget:
        choice = self.priorities[team, queue] = Choice("Priority")
        ranks = range(1, len(self._draft.queues) + 1)
        choice.addItems(["–", *(_ORDINALS.get(rank, f"{rank}th") for rank in ranks)])
        choice.setMinimumContentsLength(3)
        choice.activated.connect(partial(self._set_priority, team, queue))
        if not self.shows_speeds:
            return choice
        speed = LineEditor("Speed", lambda text: read_number(text, False), write_number, "1")
        self.speeds[team, queue] = speed
        speed.setToolTip(tooltip("Speed: at 0.8, this team's calls take a quarter longer."))
        speed.setFixedWidth(_SPEED_WIDTH)
        speed.show_value(team.speeds.get(queue))
        speed.setEnabled(queue in team.skills)
        speed.edited.connect(partial(assign, team.speeds, queue))
        choice.currentIndexChanged.connect(lambda priority: speed.setEnabled(priority > 0))
        return panel(row(choice, speed, spacing=2))

    def _set_priority(self, team: TeamDraft, queue: QueueDraft, priority: int) -> None:
        team.set_priority(queue, priority)
        self.follow_queues()
        self.edited.emit()

    def _move_up(self, team: TeamDraft) -> None:
        self._draft.move_up(team)
        self.rebuild()

    def _remove(self, team: TeamDraft) -> None:
        self._draft.teams.remove(team)
        self.rebuild()
        self.edited.emit()
