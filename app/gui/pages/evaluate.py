"""The user's own plan against the recommendation, on the same replications."""

import datetime
from collections import deque
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QProgressBar, QWidget

from app.gui.charts.board import Board
from app.gui.charts.cards import TableCard
from app.gui.forms.plan_table import PlanTable
from app.gui.state.background import Errand
from app.gui.widgets import messages
from app.gui.widgets.basic import button, column, label, panel, row, say
from app.gui.widgets.frames import Dialog
from app.gui.widgets.permission import permitted
from app.jobs.confirmation import evaluation
from app.results import wording
from app.results.result import Evaluation, Result
from app.study.study import Study
from oracles.domain import Plan
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.problem import Problem
from solvers.control import Control

_LOOK_MILLISECONDS = 60


class EvaluateDialog(Dialog):
    """`is_current` says that the result is from these very settings, so its verdict still holds."""

    def __init__(
        self,
        parent: QWidget,
        study: Study,
        result: Result | None,
        is_current: bool,
        date: datetime.date | None = None,
    ) -> None:
        super().__init__(parent, "Evaluate my plan" + (f" for {date}" if date else ""), 1300, 620)
        self._study, self._result, self._control = study, result, Control()
        self._problem: Problem | None = None
        self._reference: Plan | None = None
        self._heading = wording.RECOMMENDED if result and result.recommended else "Best found"
        self._confirmed = result.recommended if result and is_current else None
        if not is_current:
            self._heading = "The last run's plan"
        self._so_far: deque[Evaluation] = deque()
        self._build()
        self._look = QTimer(self, interval=_LOOK_MILLISECONDS)
        self._look.timeout.connect(self._show_so_far)
        self._loading, self.errand = Errand(self), Errand(self)
        self._loading.finished.connect(self._offer)
        self._loading.failed.connect(self._refuse)
        self.errand.finished.connect(self._finish)
        self.errand.failed.connect(self._refuse)
        self.finished.connect(self._halt)
        self._loading.start(partial(evaluation.problem_to_evaluate, study, date))

    def evaluate(self) -> None:
        self._halt()
        try:
            plan = self.plan.plan()
            if self._problem is None or not permitted(self, self._study):
                return
        except InputError as error:
            self._refuse(error)
            return
        self._control, self._so_far = Control(), deque(maxlen=1)
        say(self.outcome, "Simulating…", "muted")
        self.table.setEnabled(False)
        self.busy.setValue(0)
        self.busy.show()
        self._look.start()
        work = partial(
            evaluation.evaluate,
            self._study,
            plan,
            reference=self._reference,
            confirmed=self._confirmed,
            problem=self._problem,
            control=self._control,
            watch=self._so_far.append,
            with_nearby=self.nearby.isChecked(),
        )
        self.errand.start(work)

    def _build(self) -> None:
        self.plan = PlanTable()
        self.plan.edited.connect(self._follow_edit)
        self.plan.refused.connect(self._refuse)
        self._reset = button("Undo my changes", self.plan.reset_plan, "link")
        self._reset.hide()
        paste = button("Paste from a spreadsheet", self.plan.paste)
        self.go = button("Evaluate", self.evaluate, "primary")
        self.go.hide()
        self.nearby = QCheckBox()
        self.nearby.hide()
        tools = row(paste, self._reset, None, self.go)
        self._side = panel(column(self.plan, self.nearby, tools, margin=8), "card")
        self._side.setFixedWidth(480)
        self._side.setEnabled(False)
        self.outcome, self.table = label("Reading the study…", "muted"), TableCard()
        self.table.hide()
        self.busy = QProgressBar(textVisible=False)
        self.busy.setAccessibleName("Simulating")
        self.busy.setMaximum(evaluation.default_replications(self._study))
        self.busy.hide()
        self.grounds = label(kind="hint")
        self.extras = Board("", scrolls=True)
        self.extras.hide()
        figures = column(self.outcome, self.busy, self.table, self.extras, None)
        figures.setStretch(3, 3000)
        figures.setStretch(2, 1000)
        body, foot = row(self._side, figures, spacing=12), row(self.grounds)
        body.setStretch(1, 1)
        foot.setStretch(0, 1)
        foot.addWidget(button("Close", self.reject))
        self.setLayout(column(body, foot, margin=14))

    def _offer(self, problem: Problem) -> None:
        self._problem, variables, result = problem, problem.domain.variables, self._result
        if result and result.answer and not problem.objection(result.answer.plan):
            meanings = [
                [(v.name, v.origin, v.step, v.choices) for v in some]
                for some in (variables, result.outline.variables)
            ]
            self._reference = result.answer.plan if meanings[0] == meanings[1] else None
        self.plan.show_plan(variables, self._reference, self._heading)
        self._side.setFixedWidth(min(max(self.plan.width_in_full() + 24, 480), self.width() // 2))
        self._side.setEnabled(True)
        self._reset.setVisible(self._reference is not None)
        self.go.setHidden(problem.in_process)
        more = evaluation.nearby_replications(problem, evaluation.default_replications(self._study))
        self.nearby.setText(f"Also plot nearby plans (up to {more:,} more replications)")
        self.nearby.setVisible(problem.plots_responses)
        self.plan.setFocus()
        self._follow_edit()

    def _follow_edit(self) -> None:
        """A built-in model answers every edit. The user's own may be slow, so it waits."""
        assert self._problem is not None
        if self._problem.in_process and all(self.plan.texts):
            self.evaluate()
            return
        self._halt()
        self.table.hide()
        self.extras.hide()
        then = "to see how it does" if self._problem.in_process else "and press Evaluate"
        say(self.outcome, f"Type or paste your plan on the left, {then}.", "muted")

    def _show_so_far(self) -> None:
        if self._so_far:
            self._show(self._so_far.pop(), is_final=False)

    def _finish(self, found: Evaluation) -> None:
        self._halt()
        self._show(found, is_final=True)

    def _show(self, found: Evaluation, is_final: bool) -> None:
        sentence, count = wording.evaluation_sentence(found), found.plan.replications
        say(self.outcome, sentence if is_final else f"So far: {sentence}", "heading")
        sample = counted(count, found.outline.vocabulary.replication)
        measured = f"Measured on {sample}{'.' if is_final else ' so far.'}"
        say(self.grounds, "\n".join([measured, *found.readings]))
        self.busy.setValue(count)
        table = wording.evaluation_table(found, self._heading)
        self.table.show_view(table)
        self.table.setEnabled(True)
        extras = wording.evaluation_views(found, self._heading)
        self.extras.show_views([table, *extras] if extras else [])  # They scroll together.
        self.extras.setVisible(bool(extras))
        self.table.setHidden(bool(extras))

    def _refuse(self, error: BaseException) -> None:
        self._halt()
        self.table.hide()
        self.extras.hide()
        self.grounds.clear()
        say(self.outcome, messages.explained(error), "error")

    def _halt(self) -> None:
        self._control.stop()
        self.errand.cancel()
        self._look.stop()
        self.busy.hide()
