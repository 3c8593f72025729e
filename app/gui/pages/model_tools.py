"""For a model of the user's own: write a template, and try the model out."""

import threading
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.data import FileInputs
from app.gui.charts.cards import TableCard
from app.gui.state.background import Errand
from app.gui.state.document import Document, starter
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, row, say
from app.gui.widgets.frames import Dialog
from app.gui.widgets.permission import permitted
from app.storage import permissions
from app.study.study import Study
from oracles.models import custom

if TYPE_CHECKING:
    from oracles.models.custom import ModelCheck


class ModelTools(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        new = button(
            "New model…", self.new_model, tip="Write a commented Python file to start from."
        )
        test = button(
            "Test model", self.test_model, tip="Run a few replications and see what comes out."
        )
        self.setLayout(row(new, test, None))

    def new_model(self) -> None:
        if path := messages.choose_target(self, "New model", "model", {".py": "Python"}):
            with messages.reporting(self):
                custom.write_template(path)
                self._document.change(problem=starter("custom") | {"file": str(path)})
                permissions.approve(self._document.study())

    def test_model(self) -> None:
        with messages.reporting(self):
            study = self._document.study()
            if permitted(self, study):
                ModelTestDialog(self, study).open()


class ModelTestDialog(Dialog):
    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent, "Test model", 640, 380)
        self.verdict, self.findings = label("Running…", "status", wrap=False), label()
        self.outputs, self.fault = TableCard(8), QPlainTextEdit(readOnly=True)
        self.fault.setAccessibleName("What went wrong")
        self.fault.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.outputs.hide()
        self.fault.hide()
        parts = row(self.verdict, None), self.findings, self.outputs, self.fault
        self._layout = column(*parts, None, row(None, button("Close", self.reject)), margin=14)
        self.setLayout(self._layout)
        cancel = threading.Event()
        self.finished.connect(lambda: cancel.set())
        self.errand = Errand(self)
        self.errand.finished.connect(self._show)
        self.errand.failed.connect(self._show_fault)
        assert isinstance(study.problem, custom.CustomSettings)
        self.errand.start(
            partial(custom.check_model, study.problem, FileInputs(study.folder), cancel)
        )

    def _show(self, check: "ModelCheck") -> None:
        say(
            self.verdict,
            *(("Ready to run", "meets") if check.passed else ("Needs a look", "too-close")),
        )
        self.findings.setText("\n".join(check.sentences))
        self.outputs.show_view(check.table)
        self.outputs.show()

    def _show_fault(self, error: BaseException) -> None:
        say(self.verdict, "It did not run", "fails")
        self.findings.hide()
        self.fault.setPlainText(messages.explained(error))
        self.fault.show()
        self._layout.setStretchFactor(self.fault, 100)
