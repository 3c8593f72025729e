"""The user's own plan against the recommendation, on the same replications."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QProgressBar, QWidget

from app.gui.charts.cards import TableCard
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, row, say
from app.gui.widgets.frames import Dialog, fit_to_screen
from app.gui.widgets.permission import permitted
from app.jobs.confirmation import evaluation
from app.results import wording
from app.results.result import Evaluation, Result
from app.study.study import Study
from oracles.errors import InputError
from solvers.control import Control


class EvaluateDialog(Dialog):
    """`is_current` says that the result is from these very settings, so its verdict still holds."""

    def __init__(
        self, parent: QWidget, study: Study, result: Result | None, is_current: bool
    ) -> None:
        super().__init__(parent, "Evaluate my plan", 1080, 380)
        self._study, self._control = study, Control()
        self._reference = result.answer.plan if result and result.answer else None
        self._heading = wording.RECOMMENDED if result and result.recommended else "Best found"
        self._confirmed = result.recommended if result and is_current else None
        if not is_current:
            self._heading = "The last run's plan"
        names = [variable.name for variable in result.outline.variables] if result else []
        order = ", ".join(names if len(names) <= 6 else [*names[:3], "…", names[-1]])
        ask = f"Type or paste today's plan as whole numbers{f': {order}' if order else ''}."
        self.plan = QLineEdit(", ".join(map(str, self._reference or ())))
        self.plan.setAccessibleName("Your plan")
        self.plan.selectAll()
        self.plan.returnPressed.connect(self.evaluate)
        self.go = button("Evaluate", self.evaluate, "primary")
        self.outcome, self.table = label(), TableCard(10)
        self.table.hide()
        self.grounds = label(kind="hint")
        self.busy = QProgressBar(textVisible=False, maximum=0)
        self.busy.setAccessibleName("Simulating")
        self.busy.hide()
        parts = label(ask), row(self.plan, self.go), self.outcome, self.busy, self.table
        foot = row(self.grounds, button("Close", self.reject))
        foot.setStretch(0, 1)
        self.setLayout(column(*parts, None, foot, margin=14))
        self.errand = Errand(self)
        self.errand.finished.connect(self._show)
        self.errand.failed.connect(self._refuse)
        self.finished.connect(lambda: self._control.stop())

    def evaluate(self) -> None:
        try:
            plan = evaluation.parse_plan(self.plan.text())
            if not permitted(self, self._study):
                return
        except InputError as error:
            self._refuse(error)
            return
        self._control.stop()
        self._control = Control()
        count = evaluation.default_replications(self._study)
        say(self.outcome, f"Simulating {count:,} replications…", "muted")
        self.table.hide()
        self.busy.show()
        options = {
            "reference": self._reference,
            "confirmed": self._confirmed,
            "control": self._control,
        }
        self.errand.start(partial(evaluation.evaluate, self._study, plan, **options))  # type: ignore[arg-type]

    def _show(self, found: Evaluation) -> None:
        say(self.outcome, wording.evaluation_sentence(found), "heading")
        say(self.grounds, "\n".join(found.readings))
        self.table.show_view(wording.evaluation_table(found, self._heading))
        self.busy.hide()
        self.table.show()
        # Qt's own least size allows for one line of the sentence only.
        fit_to_screen(self, self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _refuse(self, error: BaseException) -> None:
        self.errand.cancel()
        self.busy.hide()
        self.table.hide()
        say(self.outcome, messages.explained(error), "error")
