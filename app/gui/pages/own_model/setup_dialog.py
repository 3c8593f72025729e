"""Shows what a model's source says of its variables and outputs, and asks for the rest."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.gui.forms.rows import RowsDialog
from app.gui.pages.own_model.objective import ObjectivePicker
from app.gui.widgets.basic import label, say
from oracles.models.custom.fitting import FIRST_RANGE, Interface
from oracles.models.custom.rows import VariableSettings
from oracles.plurals import counted


class ModelSetupDialog(RowsDialog):
    def __init__(
        self, parent: QWidget, file: str, interface: Interface, table: Mapping[str, Any]
    ) -> None:
        super().__init__(parent, f"Set up {file}", VariableSettings, table.get("variables", ()))
        self._outputs = interface.outputs
        self.objective = ObjectivePicker(interface.outputs, table)
        layout = self.layout()
        assert isinstance(layout, QVBoxLayout)
        layout.insertWidget(0, label(_introduction(file, interface)))
        layout.insertWidget(3, self.objective)
        self.objective.setVisible(bool(interface.outputs))
        self.objective.picked.connect(lambda: say(self._remark, ""))
        self.resize(self.width(), 520)

    def accept(self) -> None:
        if not any(self.rows):
            say(self._remark, "Give the model at least one variable.", "advice")
        elif self._outputs and not self._has_costs and not self.objective.settings()["objective"]:
            words = "Choose the output to optimise, or give the variables a cost."
            say(self._remark, words, "advice")
            self.objective.output.setFocus()
        else:
            super().accept()

    def settings(self) -> dict[str, Any]:
        """None stands for a setting to leave out."""
        chosen = self.objective.settings() if self._outputs else {}
        return {
            "variables": self.rows,
            **chosen,
            **({"objective": None} if self._has_costs else {}),
        }

    @property
    def _has_costs(self) -> bool:
        return any("cost" in row for row in self.rows)


def _introduction(file: str, interface: Interface) -> str:
    if not interface.variables:
        return (
            f"The source of {file} does not show which variables it takes. "
            "List them here, in the order in which the model reads them."
        )
    return (
        f"{file} seems to read {counted(len(interface.variables), 'variable')}. None of its code "
        f"has been run. Say which values to try: {FIRST_RANGE['low']} to {FIRST_RANGE['high']} is "
        "only a stand-in, and a list of choices may be incomplete."
    )
