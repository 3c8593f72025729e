"""Editors for dates, public holidays and a planner's own forecast."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCalendarWidget, QMenu, QWidgetAction

from app.data.sources import CallSource
from app.forecast.public_holidays import parts_of, regions
from app.gui.forms.editors import Editor, LineEditor
from app.gui.importing.dialog import ImportDialog
from app.gui.state.document import Document
from app.gui.widgets.basic import Choice, button, label, row, say


class DateEditor(LineEditor):
    """One date or `several`, typed or picked from a calendar."""

    def __init__(self, name: str, blank: str, several: bool = False) -> None:
        read = (lambda text: text.replace(",", " ").split()) if several else str
        super().__init__(name, read, lambda dates: ", ".join(map(str, dates)), blank)
        self.wide, self._several = True, several
        self.near = QDate.currentDate()
        """Where the calendar opens while no date is given."""
        self.pick = button("Add…" if several else "Pick…", self._open_calendar)
        self.pick.setAccessibleName(f"Pick {name}")
        if layout := self.layout():
            layout.addWidget(self.pick)

    def _open_calendar(self) -> None:
        menu, calendar = QMenu(self), QCalendarWidget()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        given = QDate.fromString(self.line.text().strip()[-10:], Qt.DateFormat.ISODate)
        calendar.setSelectedDate(given if given.isValid() else self.near)
        calendar.setVerticalHeaderFormat(calendar.VerticalHeaderFormat.NoVerticalHeader)
        for chosen in (calendar.clicked, calendar.activated):
            chosen.connect(self._take)
            chosen.connect(menu.close)
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(calendar)
        menu.addAction(holder)
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        calendar.setFocus()

    def _take(self, date: QDate) -> None:
        text = date.toString(Qt.DateFormat.ISODate)
        value = sorted({*(self._value() or ()), text}) if self._several else text
        self.show_value(value)
        self.edited.emit(value)


class RegionEditor(Editor):
    wide = True

    def __init__(self, name: str) -> None:
        super().__init__()
        self.country, self.part = Choice(name), Choice("Region")
        self.country.addItem("None", "")
        for code, words in regions().items():
            self.country.addItem(words, code)
        self.country.activated.connect(lambda: self.edited.emit(self.country.currentData() or None))
        self.part.activated.connect(lambda: self.edited.emit(self.part.currentData()))
        self._hold(self.country, name, self.part)

    def show_value(self, value: Any) -> None:
        country = str(value or "").partition("-")[0]
        self.country.setCurrentIndex(self.country.findData(country))
        parts = parts_of(country) if country in regions() else ()
        self.part.clear()
        self.part.addItem("All regions", country)
        for part in parts:
            self.part.addItem(part, f"{country}-{part}")
        self.part.setCurrentIndex(self.part.findData(value))
        self.part.setVisible(bool(parts))


class OwnForecastEditor(Editor):
    wide = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._values: dict[str, Any] = {}
        self._summary = label()
        self._remove = button("Remove", lambda: self.edited.emit(None), "link")
        self.choose = button("Forecast…", self._open)
        layout = row(self._summary, self._remove, self.choose)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.choose)

    def show_value(self, value: Any) -> None:
        self._values = values = value or {}
        origin = Path(values["file"]).name if "file" in values else "Pasted cells"
        say(self._summary, origin if values else "None", "" if values else "muted")
        self._remove.setVisible(bool(values))

    def _open(self) -> None:
        dialog = ImportDialog(self.window(), CallSource, self._values, self._document.folder)
        dialog.accepted.connect(lambda: self.edited.emit(dialog.source))
        dialog.open()
