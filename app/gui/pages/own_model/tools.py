"""The buttons above an own model's form, and what follows the choice of its file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.gui.pages.own_model.setup_dialog import ModelSetupDialog
from app.gui.pages.own_model.trial_dialog import ModelTestDialog
from app.gui.state.document import Document, starter
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, row, say
from app.gui.widgets.permission import permitted
from app.storage import permissions
from oracles.errors import InputError
from oracles.models import custom
from oracles.models.custom.fitting import fitted, read_interface
from oracles.models.custom.source.files import is_file

_MOST_LISTED = 12


class ModelTools(QWidget):
    run_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._remarked_on: object = None
        new = button(
            "New model…", self.new_model, tip="Write a commented Python file to start from."
        )
        own = button(
            "Use my file…", self.choose_model, tip="Set the study up from a Python file of yours."
        )
        test = button(
            "Test model", self.test_model, tip="Run a few replications and see what comes out."
        )
        self.remark = label()
        self.remark.hide()
        self.setLayout(column(row(new, own, test, None, spacing=4), self.remark, spacing=4))
        document.changed.connect(self._drop_stale_remark)

    def new_model(self) -> None:
        if path := messages.choose_target(self, "New model", "model", {".py": "Python"}):
            with messages.reporting(self):
                custom.write_template(path)
                self._document.change(problem=starter("custom") | {"file": str(path)})
                permissions.approve(self._document.study())

    def choose_model(self) -> None:
        if path := messages.choose_file(self, "Model file", "Python (*.py);;All files (*)"):
            self._change({"file": str(path), "command": None})
            self._set_up(path, always_ask=True)

    def follow_edit(self, key: str, value: object) -> None:
        """When the form is given another model file, fit the study to it."""
        is_own_model = self._document.content["problem"]["name"] == "custom"
        if is_own_model and key == "file" and is_file(path := self._document.folder / str(value)):
            self._change({"command": None})
            self._set_up(path, always_ask=False)

    def test_model(self) -> None:
        with messages.reporting(self):
            study = self._document.study()
            if permitted(self, study):
                dialog = ModelTestDialog(self, study)
                dialog.outputs_seen.connect(self._list_outputs)
                dialog.objective_chosen.connect(self._change)
                dialog.accepted.connect(self.run_wanted)
                dialog.open()

    def _set_up(self, path: Path, always_ask: bool) -> None:
        try:
            interface = read_interface(path)
        except InputError as error:
            self._say(str(error), "error")
            return
        if not interface.has_simulate:
            lack = f"{path.name} has no function simulate(x, rng)."
            self._say(f"{lack} New model… writes a file that shows how to add one.", "advice")
            return
        self._list_outputs(interface.outputs)
        before = self._document.content["problem"]
        table = fitted(before, interface, starter("custom"))
        if always_ask or table != before:
            self._document.change(problem=table, sweep=None)
            dialog = ModelSetupDialog(self.window(), path.name, interface, table)
            dialog.accepted.connect(lambda: self._adopt(dialog.settings()))
            dialog.open()

    def _adopt(self, settings: Mapping[str, Any]) -> None:
        self._change(settings)
        self.test_model()

    def _change(self, settings: Mapping[str, Any]) -> None:
        table = {**self._document.content["problem"], **settings}
        self._document.change(problem={k: v for k, v in table.items() if v is not None})

    def _list_outputs(self, outputs: tuple[str, ...]) -> None:
        more = f" and {len(outputs) - _MOST_LISTED} more" if len(outputs) > _MOST_LISTED else ""
        names = ", ".join(outputs[:_MOST_LISTED]) + more
        self._say(names and f"Outputs for the objective and targets: {names}.", "hint")

    def _say(self, words: str, kind: str) -> None:
        self._remarked_on = self._document.content["problem"].get("file")
        say(self.remark, words, kind)

    def _drop_stale_remark(self) -> None:
        if self._document.content["problem"].get("file") != self._remarked_on:
            say(self.remark, "")
