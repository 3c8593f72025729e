"""Shows a table as it was read, so that the user can check it and correct the guesses."""

import datetime
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import QWidget

from app.data import Inspection, Preview, inspect_table, preview_table
from app.data.sources import CallSource, DemandSource
from app.gui.charts.board import Board
from app.gui.charts.cards import TableCard
from app.gui.forms.complaints import titled
from app.gui.importing.candidates import Candidates
from app.gui.importing.choices import EVERY_ITEM, Choices, Source
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import Notice, button, column, label, panel, row, say, scrolling
from app.gui.widgets.frames import Dialog
from app.study.validation import SettingError, validated
from oracles.errors import AmbiguousInputError, InputError
from oracles.views import Table

_NUMBER_OF_BUTTONS = 3
_ALWAYS_GUESSED = (
    *("header_row", "encoding", "separator", "decimal_mark", "date_order", "forecast"),
    "absent_days",
)


@dataclass(frozen=True)
class _Reading:
    preview: Preview
    inspection: Inspection[Any] | None = None
    error: InputError | None = None


def _read(source: CallSource | DemandSource, folder: Path) -> _Reading:
    preview = preview_table(source, folder)
    try:
        return _Reading(preview, inspect_table(source, folder))
    except InputError as error:
        return _Reading(preview, error=error)


class ImportDialog(Dialog):
    """Once accepted, `source` holds the choices for the study, and `every_item` the user's wish."""

    def __init__(
        self,
        parent: QWidget,
        kind: Source,
        values: dict[str, Any],
        folder: Path,
        every_item: bool = False,
    ) -> None:
        super().__init__(parent, "Your calls" if kind is CallSource else "Your demand", 1120, 660)
        self.setAcceptDrops(True)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(self.paste)
        self.source: dict[str, Any] = {}
        self.every_item = every_item
        self.dates: tuple[datetime.date, ...] = ()
        self._kind, self._folder = kind, folder
        self._stated = {} if "poisson" in values else dict(values)
        self._guessed: dict[str, Any] = {}
        self._reading = _Reading(Preview())
        self._items: tuple[str, ...] = ()
        self.errand = Errand(self, 150)
        self.errand.finished.connect(self._show)
        self.errand.failed.connect(self._refuse)
        self._build()
        self._reread()

    def _build(self) -> None:
        self._origin, self.notice = label(kind="title"), Notice()
        self.candidates = Candidates(self._kind)
        self.candidates.chosen.connect(self.edit)
        self.choices = Choices(self._kind)
        self.choices.edited.connect(self.edit)
        side = scrolling(column(self.choices, None, margin=10))
        side.setFixedWidth(330)
        self.table, self.totals, self.notes = TableCard(), label(kind="heading"), label(kind="hint")
        self.charts = Board(
            "Choose a file, drop one here, or paste cells from your spreadsheet.", False
        )
        self.candidates.unfolded.connect(self.charts.hide)
        self.use = button("Use this data", self.accept, "primary")
        self._main = column(
            self.table, self.charts, self.totals, self.notes, self.candidates, spacing=6
        )
        self._main.setStretch(0, 2)
        self._main.setStretch(1, 3)
        self._openers = (
            button("Choose a file…", self.choose_file),
            button("Paste cells", self.paste),
        )
        top = row(self._origin, *self._openers)
        top.setStretch(0, 1)
        self._side = panel(column(side), "card")
        body = row(self._side, self._main)
        body.setStretch(1, 1)
        ends = row(None, button("Cancel", self.reject), self.use)
        layout = column(top, self.notice, body, ends, margin=12)
        layout.setStretch(2, 1)
        self.setLayout(layout)

    def choose_file(self) -> None:
        if path := messages.choose_file(self, self.windowTitle(), messages.TABLE_FILES):
            self._start_from({"file": str(path)})

    def paste(self) -> None:
        if (text := QGuiApplication.clipboard().text()).strip():
            self._start_from({"cells": text})
        else:
            self.notice.tell(
                "There is nothing to paste. Copy the cells, with their headings, first."
            )

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if messages.dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := messages.dropped_file(event.mimeData()):
            event.acceptProposedAction()
            self._start_from({"file": str(path)})

    def edit(self, key: str, value: Any) -> None:
        if key == "item":
            self.every_item = value == EVERY_ITEM
        value = None if value == EVERY_ITEM else value
        if key in ("sheet", "layout", "header_row", "separator"):  # The columns may be others now.
            self._stated = {
                k: v for k, v in self._stated.items() if not k.endswith(("column", "item", "queue"))
            }
            self._guessed = {}
        if key in ("sheet", "header_row"):
            self._stated.pop("layout", None)
            self._stated.pop("only_rows", None)
        self._stated = {k: v for k, v in (self._stated | {key: value}).items() if v is not None}
        self._reread()

    def _start_from(self, origin: dict[str, Any]) -> None:
        self._stated, self._guessed, self._items, self.every_item = origin, {}, (), False
        self._reread()

    def _reread(self) -> None:
        file = self._stated.get("file")
        pasted = "Pasted cells" if "cells" in self._stated else "No table yet"
        self._origin.setText(Path(file).name if file else pasted)
        self.use.setEnabled(False)
        self.notice.hide()
        self.candidates.hide()
        self.errand.cancel()
        self._side.setVisible(bool(self._stated))
        if not self._stated:
            self.table.hide()
            return
        try:
            source = validated(self._kind, self._stated, "data")
        except SettingError:
            say(self.totals, "")
            self._show_choices()
            return
        assert isinstance(source, CallSource | DemandSource)
        say(self.totals, "Reading…")
        self.errand.start(partial(_read, source, self._folder))

    def _show(self, reading: _Reading) -> None:
        self._reading, preview, found = reading, reading.preview, reading.inspection
        self.table.show_view(Table("The first rows", preview.columns, preview.rows))
        self.table.setHidden(not preview.columns)
        self.charts.show_views(found.charts if found else ())
        self.charts.setHidden(not found)
        notes = found.notes if found else ()
        say(self.totals, found.summary if found else "")
        say(self.notes, titled(self._kind, " ".join(notes)))
        if found:
            resolved = found.resolved.model_dump(mode="json", exclude_defaults=True)
            self._guessed = {k: v for k, v in resolved.items() if k not in _ALWAYS_GUESSED}
            self._items, self.source = found.items, self._guessed | self._stated
            self.dates = found.dates
            self._offer(len(found.items) if self._kind is DemandSource else 1)
            self.candidates.show_answers(found.alternatives, asking=False)
        elif reading.error:
            self._question(reading.error)
        self._show_choices()

    def _refuse(self, error: BaseException) -> None:
        self._show(_Reading(Preview()))
        self.notice.tell(messages.explained(error))

    def _offer(self, items: int) -> None:
        undecided = items > 1 and "item" not in self._stated and not self.every_item
        if undecided:
            self.notice.tell(
                f"The table has {items:,} items. Plan them all, or choose one under “Item”.",
                [("Plan every item", self._take_every_item)],
            )
            if self.focusWidget() in (None, *self._openers):
                self.notice.focus_answer()
        self.every_item = self.every_item and items > 1
        self.use.setEnabled(not undecided)
        if not undecided and self.focusWidget() in (None, *self._openers):
            self.use.setFocus()  # So that Enter goes on, and does not ask for a file again.

    def _take_every_item(self) -> None:
        self.every_item = True
        self._show_choices()
        self.use.setEnabled(True)
        self.use.setFocus()

    def _question(self, error: InputError) -> None:
        if not isinstance(error, AmbiguousInputError):
            self.notice.tell(titled(self._kind, str(error)))
            return
        answers = [
            (f"{value}: {words}", partial(self.edit, key, value))
            for key, value, words in error.answers
        ]
        if len(answers) <= _NUMBER_OF_BUTTONS and sum(len(words) for words, _ in answers) < 70:
            self.notice.tell(error.question, answers)
        else:
            self.notice.tell(f"{error.question} Choose one of the readings below.")
            self.candidates.show_answers(error.answers, asking=True)

    def _show_choices(self) -> None:
        values = self._guessed | self._stated | ({"item": EVERY_ITEM} if self.every_item else {})
        if self._kind is CallSource:
            values = {"queue": EVERY_ITEM} | values
        self.choices.show_choices(values, self._reading.preview, self._items)
