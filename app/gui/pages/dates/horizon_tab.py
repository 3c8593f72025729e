"""The tab that sets a study's horizon, and lists the freak days in its calls."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QDate
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QWidget

from app.forecast.calls import CallForecast, FreakDay
from app.forecast.days import long_text, short_text
from app.gui.forms.editors import Editor
from app.gui.forms.form import Form
from app.gui.pages.dates.editors import DateEditor, OwnForecastEditor, RegionEditor
from app.gui.state.background import Errand
from app.gui.state.document import Document
from app.gui.widgets import messages
from app.gui.widgets.basic import column, empty, label, panel, say, scrolling, tooltip
from app.jobs.kinds.staffing.outlook import outlook
from app.jobs.kinds.stock.timeline import usual_length
from app.study.tables import HorizonSettings
from oracles.plurals import counted

_SHARED_KEYS = ("start", "periods", "closed", "holidays", "scale", "set_aside")
KEYS = {"staffing": (*_SHARED_KEYS, "forecast"), "inventory": _SHARED_KEYS}
"""The settings of the horizon that each problem follows."""
_WITHOUT = "Without this, you get one plan for the history as a whole, whatever the date."
_MOST_FREAK_DAYS = 40


class HorizonTab(QWidget):
    """Its form is made when it is first needed, as the list of countries is slow to load."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._problem, self._period = document, "", "period"
        self._forecast_for: object = None
        self.form: Form | None = None
        self.switch = QCheckBox("Plan for dates to come")
        self.switch.clicked.connect(lambda on: document.change(horizon={} if on else None))
        self.status = label(kind="muted")
        self._holder, self._freak_list = column(), column(spacing=3)
        words = "Ticked days are set aside, and the plan does not allow for days like them."
        heading = label("Freak days", "group"), label(words, "hint")
        self.freak_days = panel(column(*heading, self._freak_list, spacing=4))
        self._settings = panel(column(self._holder, self.freak_days))
        body = column(self.switch, self.status, self._settings, None, margin=12)
        self.setLayout(column(scrolling(body)))
        self.freak_days.hide()
        self.errand = Errand(self, 300)
        self.errand.finished.connect(self._show_forecast)
        self.errand.failed.connect(lambda e: say(self.status, messages.explained(e), "error"))
        document.changed.connect(self.refresh)

    @property
    def is_of_use(self) -> bool:
        """A mean demand has no dates to go on from."""
        content = self._document.content
        has_history = "poisson" not in content["problem"].get("demand", {})
        return content["problem"]["name"] in KEYS and (has_history or "horizon" in content)

    def name_periods(self, period: str) -> None:
        """Those of a history of demand."""
        self._period = period
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        content = self._document.content
        if not (self.isVisible() and self.is_of_use):
            return
        self.switch.setChecked("horizon" in content)
        self._settings.setVisible("horizon" in content)
        if "horizon" in content:
            self._form_for(content["problem"]["name"]).show_values(content["horizon"])
        self._forecast()

    def _form_for(self, problem: str) -> Form:
        if self.form is None or problem != self._problem:
            editors: dict[str, Editor] = {
                "start": DateEditor("First date", "Right after the history"),
                "closed": DateEditor("Closed on", "None", several=True),
                "set_aside": DateEditor("Days set aside", "None", several=True),
                "holidays": RegionEditor("Public holidays"),
                "forecast": OwnForecastEditor(self._document),
            }
            self._problem, self.form = problem, Form(HorizonSettings, editors, KEYS[problem])
            self.form.edited.connect(partial(self._document.edit, "horizon"))
            empty(self._holder)
            self._holder.addWidget(self.form)
        is_staffing = problem == "staffing"
        period, usual = ("day", 7) if is_staffing else (self._period, usual_length(self._period))
        hint = f"How far ahead to plan. Left empty, {counted(usual, period)}."
        self.form.fields["periods"].describe(f"{period}s", hint)
        return self.form

    def _forecast(self) -> None:
        document = self._document
        study, horizon = document.valid_study_for("plan"), document.content.get("horizon")
        state = study and (study.problem, study.folder), horizon
        if state == self._forecast_for:
            return
        self._forecast_for = state
        self.errand.cancel()
        if study and horizon is not None and study.problem.name == "staffing":
            self.errand.start(lambda: outlook(study).forecast)
        else:
            say(self.status, _WITHOUT * (horizon is None), "muted")
            self.freak_days.hide()

    def _show_forecast(self, forecast: CallForecast) -> None:
        dates = sorted([*(day.date for day in forecast.days), *forecast.closed])
        span = f"{short_text(dates[0])} to {long_text(dates[-1])}"
        words = f"{span}: {counted(len(forecast.days), 'open date')}."
        if aside := sum(day.set_aside for day in forecast.freak_days):
            words += f" Set aside, and listed below: {counted(aside, 'freak day')}."
        say(self.status, words, "muted")
        for editor in self.findChildren(DateEditor):
            editor.near = QDate(dates[0].year, dates[0].month, dates[0].day)
        self._list_freak_days(forecast.freak_days[::-1][:_MOST_FREAK_DAYS])

    def _list_freak_days(self, days: Sequence[FreakDay]) -> None:
        empty(self._freak_list)
        for day in days:
            box = QCheckBox(f"{long_text(day.date)}: {day.reason.lower()}")
            box.setToolTip(tooltip(f"{day.calls:,.0f} calls, where {day.usual:,.0f} were usual."))
            box.setChecked(day.set_aside)
            box.toggled.connect(partial(self._set_aside, day.date.isoformat()))
            self._freak_list.addWidget(box)
        self.freak_days.setVisible(bool(days))

    def _set_aside(self, date: str, aside: bool) -> None:
        horizon = self._document.table("horizon")
        marked, back = (set(horizon.get(key, ())) - {date} for key in ("set_aside", "put_back"))
        if aside and date not in horizon.get("put_back", ()):
            marked.add(date)
        elif not aside and date not in horizon.get("set_aside", ()):
            back.add(date)
        self._document.change(
            horizon=horizon | {"set_aside": sorted(marked), "put_back": sorted(back)}
        )
