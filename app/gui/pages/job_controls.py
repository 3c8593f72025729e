"""The pages for comparisons and sweeps, each with its own controls."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtGui import QShowEvent

from app.gui.forms.editors import ChoiceEditor, Editor, LineEditor, TicksEditor
from app.gui.forms.form import Form
from app.gui.forms.kinds import kind_of
from app.gui.forms.numbers import read_number, read_numbers, write_number
from app.gui.pages.job_page import JobPage
from app.gui.state.document import Document
from app.gui.state.runner import Runner
from app.gui.widgets.basic import empty
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.sweep.choices import default_sweep, sweepable
from app.jobs.kinds.sweep.job import Sweep
from app.study.study import Study
from app.study.tables import TABLES
from oracles.settings import presentation
from solvers.registry import SOLVERS


class FormPage(JobPage):
    """Its form is made when it is first seen, and again whenever `_shape` changes."""

    columns = 2

    def __init__(self, document: Document, runner: Runner) -> None:
        super().__init__(document, runner)
        self.form: Form | None = None
        self._made_for: object = None
        document.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        study = self._document.valid_study(**dict.fromkeys(TABLES))
        if study and (self.form is None or self._shape(study) != self._made_for):
            self._made_for, editors = self._shape(study), self._editors(study)
            kind = TABLES[self.table]
            keys = dict.fromkeys([*editors, *kind.model_fields])
            self.form = Form(kind, editors, keys, hints=False, columns=self.columns)
            self.form.edited.connect(self.edit)
            empty(self.controls)
            self.controls.addWidget(self.form)
        if self.form:
            self.form.show_values(self.values())

    def _shape(self, study: Study) -> object:
        raise NotImplementedError

    def _editors(self, study: Study) -> dict[str, Editor]:
        raise NotImplementedError


class ComparePage(FormPage):
    title, table, kinds = Comparison.title, "compare", (Comparison,)
    verb = "Compare"
    invitation = "Run several solvers, or one solver at several settings, on the same seeds."

    def __init__(self, document: Document, runner: Runner) -> None:
        self._reasons: Mapping[str, str | None] = {}
        super().__init__(document, runner)

    def show_availability(self, reasons: Mapping[str, str | None]) -> None:
        self._reasons = reasons
        self.refresh()

    def values(self) -> dict[str, Any]:
        if self.table in self._document.content:
            return super().values()
        own = self._document.content["solver"]["name"]
        return {"solvers": [own, next(n for n in SOLVERS if n != own and not self._reasons.get(n))]}

    def edit(self, key: str, value: object) -> None:
        if key != "vary":
            super().edit(key, value)
            return
        rest = {k: v for k, v in self.values().items() if k not in ("vary", "values")}
        solver = SOLVERS[self._document.content["solver"]["name"]]
        if isinstance(value, str):  # Begin with the present value, for the user to add to.
            now = self._document.table("solver").get(value, solver.model_fields[value].default)
            rest |= {"vary": value, "values": [] if now is None else [now]}
        self._document.change(compare=rest)

    def _shape(self, study: Study) -> object:
        return study.solver.name, self._reasons

    def _editors(self, study: Study) -> dict[str, Editor]:
        solvers = TicksEditor("Solvers", [(kind.title, name) for name, kind in SOLVERS.items()], 5)
        solvers.bar(self._reasons)
        numeric = [
            (f"{field.title} {presentation(field).symbol}".strip(), key)
            for key, field in type(study.solver).model_fields.items()
            if (kind := kind_of(field.annotation)).base in (int, float) and not kind.depth
        ]
        vary = ChoiceEditor("Vary", [("Nothing", None), *numeric], wide=False)
        values = LineEditor(
            "Values",
            lambda t: read_numbers(t, False),
            lambda v: "; ".join(map(write_number, v)),
            "0.1; 0.25; 0.4",
        )
        return {"solvers": solvers, "vary": vary, "values": values}


class SweepPage(FormPage):
    title, table, kinds = Sweep.title, "sweep", (Sweep,)
    verb = "Sweep"
    invitation = "Find the best plan at each level of a target, and see what better service costs."

    def values(self) -> dict[str, Any]:
        return super().values() if self.table in self._document.content else self._suggested(None)

    def edit(self, key: str, value: object) -> None:
        if key == "setting":
            self._document.change(sweep=self._suggested(str(value)))
        else:
            super().edit(key, value)

    def _suggested(self, key: str | None) -> dict[str, Any]:
        study = self._document.valid_study(**dict.fromkeys(TABLES))
        sweep = default_sweep(study, key) if study else None
        return sweep.model_dump() if sweep else {}

    def _shape(self, study: Study) -> object:
        titles = {key: (each.title, each.share) for key, each in sweepable(study).items()}
        return titles, self.values().get("setting")

    def _editors(self, study: Study) -> dict[str, Editor]:
        offered = sweepable(study)
        swept = offered.get(self.values().get("setting", ""))
        percent = swept is not None and swept.share

        def write(value: float) -> str:
            return write_number(value, percent) + "%" * percent

        choices = [(each.title, key) for key, each in offered.items()]
        editors: dict[str, Editor] = {"setting": ChoiceEditor("Setting", choices, wide=False)}
        editors["points"] = LineEditor("Points", lambda t: read_number(t, True), write_number)
        for key, name in (("start", "From"), ("stop", "To")):
            editors[key] = LineEditor(name, lambda t: read_number(t, False, percent), write)
        return editors
