"""Test model: runs a few replications, and says what came out."""

import threading
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.data import FileInputs
from app.gui.charts.cards import TableCard
from app.gui.pages.own_model.objective import ObjectivePicker
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, row, say
from app.gui.widgets.frames import Dialog
from app.study.study import Study
from oracles.errors import InputError
from oracles.models import custom
from oracles.models.custom.formulation import outputs_of

if TYPE_CHECKING:
    from oracles.models.custom import ModelCheck


class ModelTestDialog(Dialog):
    """It is accepted when the user goes straight on to a run."""

    outputs_seen = Signal(tuple)
    objective_chosen = Signal(dict)

    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent, "Test model", 640, 380)
        self.verdict, self.findings = label("Running…", "status", wrap=False), label()
        self.outputs, self.fault = TableCard(8), QPlainTextEdit(readOnly=True)
        self.fault.setAccessibleName("What went wrong")
        self.fault.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.outputs.hide()
        self.fault.hide()
        parts = row(self.verdict, None), self.findings, self.outputs, self.fault
        self.run = button("Run", self.accept, "primary")
        self.run.hide()
        ends = row(None, button("Close", self.reject), self.run)
        self._layout = column(*parts, None, ends, margin=14)
        self.setLayout(self._layout)
        cancel = threading.Event()
        self.finished.connect(lambda: cancel.set())
        self.errand = Errand(self)
        self.errand.finished.connect(self._show)
        self.errand.failed.connect(self._show_fault)
        assert isinstance(study.problem, custom.CustomSettings)
        self._settings = study.problem
        self.objective: ObjectivePicker | None = None
        self.errand.start(
            partial(custom.check_model, study.problem, FileInputs(study.folder), cancel)
        )

    def _show(self, check: "ModelCheck") -> None:
        usable = tuple(output.name for output in check.outputs if not output.fault)
        self.outputs_seen.emit(usable)
        self.outputs.show_view(check.table)
        self.outputs.show()
        has_costs = any(variable.cost is not None for variable in self._settings.variables)
        if usable and not has_costs and self._settings.objective not in usable:
            picker = self.objective = ObjectivePicker(usable, {})
            picker.picked.connect(lambda: self._choose(picker.settings(), check))
            self._layout.insertWidget(2, picker)
        self._judge(check)

    def _choose(self, chosen: dict[str, object], check: "ModelCheck") -> None:
        self._settings = self._settings.model_copy(update=chosen)
        self.objective_chosen.emit(chosen)
        self._judge(check)

    def _judge(self, check: "ModelCheck") -> None:
        check = replace(check, needed=outputs_of(self._settings.objective, self._settings.limits))
        still_to_do = ""
        try:
            self._settings.formulation()
        except InputError as error:
            still_to_do = "Now choose the output to optimise." if self.objective else str(error)
        if not check.passed:
            say(self.verdict, "Needs a look", "too-close")
        else:
            say(self.verdict, "The model works" if still_to_do else "Ready to run", "meets")
        self.run.setVisible(check.passed and not still_to_do)
        if self.run.isVisible() and not self.objective:
            self.run.setFocus()
        self.findings.setText("\n".join(filter(None, (*check.sentences, still_to_do))))

    def _show_fault(self, error: BaseException) -> None:
        say(self.verdict, "It did not run", "fails")
        self.findings.hide()
        self.fault.setPlainText(messages.explained(error))
        self.fault.show()
        self._layout.setStretchFactor(self.fault, 100)
