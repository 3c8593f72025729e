"""Asks which of a model's outputs to optimise."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.gui.widgets.basic import Choice, label, row

_GOALS = ("minimise", "maximise")


class ObjectivePicker(QWidget):
    picked = Signal()

    def __init__(self, outputs: Sequence[str], table: Mapping[str, Any]) -> None:
        super().__init__()
        self.goal, self.output = Choice("Goal"), Choice("Objective")
        self.goal.addItems([goal.capitalize() for goal in _GOALS])
        self.goal.setCurrentIndex(int(table.get("goal") == "maximise"))
        for name in outputs:
            self.output.addItem(name, name)
        self.output.setPlaceholderText("Choose an output")
        self.output.setCurrentIndex(self.output.findData(table.get("objective", "")))
        self.goal.setMinimumWidth(120)
        self.output.setMinimumWidth(220)
        for choice in (self.goal, self.output):
            choice.activated.connect(lambda: self.picked.emit())
        between = label("the average of", wrap=False)
        self.setLayout(row(self.goal, between, self.output, None))

    def settings(self) -> dict[str, Any]:
        return {"goal": _GOALS[self.goal.currentIndex()], "objective": self.output.currentData()}
