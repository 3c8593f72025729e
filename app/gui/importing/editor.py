"""The setting that says where a problem's calls or demand come from."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt

from app.data.sources import DemandSource
from app.gui.forms.editors import Editor, LineEditor
from app.gui.forms.numbers import Unreadable, read_number, write_number
from app.gui.importing.choices import Source
from app.gui.importing.dialog import ImportDialog
from app.gui.state.document import Document, starter
from app.gui.widgets.basic import button, column, label, panel, row, say

_USUAL_MEAN = 25
_DAYS_FOR_A_HORIZON = 5
_WIDEST_NAME = 215


class SourceEditor(Editor):
    wide = True

    def __init__(self, document: Document, key: str, kind: Source) -> None:
        super().__init__()
        self._document, self._key, self._kind = document, key, kind
        self._starter = starter(document.content["problem"]["name"])
        self._values: dict[str, Any] = {}
        self._summary = label()
        self.choose = button("", self.open_dialog)
        self.mean = LineEditor("Mean demand", lambda text: read_number(text, False), write_number)
        self.mean.setFixedWidth(70)
        self.mean.edited.connect(self._use_poisson)
        self._random = panel(row(label("Poisson, with mean", wrap=False), self.mean, None))
        self._no_data = button("Use a mean instead", lambda: self._use_poisson(_USUAL_MEAN), "link")
        top = row(self._summary, self._random, self.choose)
        top.setStretch(0, 1)
        self.setLayout(column(top, row(self._no_data, None), spacing=0))
        self.setFocusProxy(self.choose)

    def show_value(self, value: Any) -> None:
        self._values = values = value if isinstance(value, dict) else {}
        random = "poisson" in values
        self._random.setVisible(random)
        self._no_data.setVisible(self._kind is DemandSource and not random)
        self.mean.show_value(values.get("poisson"))
        self.choose.setText("Use my data…" if random else "Data…")
        which = (
            "every item"
            if "catalogue" in self._document.content
            else values.get("item") or values.get("queue") or values.get("column")
        )
        cells = "Made-up figures" if values == self._starter.get(self._key) else "Pasted cells"
        origin = Path(values["file"]).name if "file" in values else cells
        origin = self.fontMetrics().elidedText(origin, Qt.TextElideMode.ElideMiddle, _WIDEST_NAME)
        days = [
            ", ".join(values.get("weekdays", ())),
            *(f"{end} {values[key]}" for end in ("from", "to") if (key := f"{end}_date") in values),
        ]
        lines = (f"{origin}: {which}" if which else origin, ", ".join(filter(None, days)))
        say(self._summary, "" if random else "\n".join(lines).strip())

    def open_dialog(self, values: dict[str, Any] | None = None) -> ImportDialog:
        """With `values`, begin from that file or those cells, or from nothing."""
        every_item = values is None and "catalogue" in self._document.content
        values = self._values if values is None else values
        dialog = ImportDialog(self.window(), self._kind, values, self._document.folder, every_item)
        dialog.accepted.connect(lambda: self._use(dialog.source, dialog.every_item, dialog.dates))
        dialog.open()
        return dialog

    def _use_poisson(self, mean: object) -> None:
        source = {
            "poisson": Unreadable.because("", "This needs a number.") if mean is None else mean
        }
        if "poisson" in self._values:
            self._document.edit("problem", self._key, source)
        else:
            self._use(source, False)

    def _use(self, source: dict[str, Any], every_item: bool, dates: Sequence[date] = ()) -> None:
        content = self._document.content
        problem = content["problem"] | {self._key: source}
        timed = source.get("handle_column") or (
            source.get("answer_column") and source.get("end_column")
        )
        if timed and problem.get("handle_seconds") == self._starter["handle_seconds"]:
            del problem["handle_seconds"]  # A new study's guess must not overrule the log.
        self._document.change(
            problem=problem,
            catalogue=content.get("catalogue", {}) if every_item else None,
            **self._horizon(dates),
        )

    def _horizon(self, dates: Sequence[date]) -> dict[str, Any]:
        """A new study on a history with dates plans for the dates to come."""
        if not dates:
            return {"horizon": None}
        is_new = self._values == self._starter.get(self._key)
        if is_new and (dates[-1] - dates[0]).days + 1 >= _DAYS_FOR_A_HORIZON:
            return {"horizon": self._document.table("horizon")}
        return {}
