"""The left of the workspace: the problem, the solver and the budget."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.data.sources import CallSource, DemandSource
from app.gui.forms.complaints import titled
from app.gui.forms.editors import Editor
from app.gui.forms.form import Form
from app.gui.forms.kinds import kind_of
from app.gui.importing.editor import SourceEditor
from app.gui.pages.dates.horizon_tab import HorizonTab
from app.gui.pages.own_model.tools import ModelTools
from app.gui.pages.stock.items_tab import ItemsTab
from app.gui.skills.dialog import SkillsEditor
from app.gui.state.background import Errand
from app.gui.state.document import Document, starter
from app.gui.widgets import messages
from app.gui.widgets.basic import Choice, column, empty, label, panel, say, scrolling
from app.jobs.kinds.staffing.date_plan import BUDGET_A_QUEUE
from app.jobs.search import preparation
from app.study.problems.registry import PROBLEMS
from app.study.study import Study
from app.study.tables import RunSettings
from oracles.settings import Settings
from oracles.settings.problem import ProblemSettings
from solvers.registry import SOLVERS
from solvers.solver import SolverSettings

Registry = Mapping[str, type[ProblemSettings]] | Mapping[str, type[SolverSettings]]


class _Picker(QWidget):
    """Chooses a problem or a solver, and shows the form of what was chosen."""

    edited = Signal(str, object)

    def __init__(self, document: Document, table: str, registry: Registry) -> None:
        super().__init__()
        self._document, self._table, self._registry = document, table, registry
        self.form: Form | None = None
        self.choice = Choice(table.capitalize())
        for name, kind in registry.items():
            self.choice.addItem(kind.title, name)
        choose = document.choose_problem if table == "problem" else document.choose_solver
        self.choice.activated.connect(lambda: choose(self.choice.currentData()))
        self._summary, self.warning = label(kind="muted"), label(kind="error")
        self.extras, self._holder = column(), column()
        top = column(self.choice, self._summary, self.warning, self.extras, spacing=6)
        top.setContentsMargins(12, 2, 12, 0)
        inner = column(self._holder, None)
        inner.setContentsMargins(12, 0, 12, 8)
        self._area = scrolling(inner)
        self.setLayout(column(top, self._area))
        self.warning.hide()
        document.replaced.connect(self._rewind)

    def refresh(self) -> None:
        name = self._document.content[self._table]["name"]
        kind = self._registry[name]
        if self.form is None or self.form.kind is not kind:
            self.choice.setCurrentIndex(self.choice.findData(name))
            self._summary.setText(kind.summary)
            say(self.warning, "")
            empty(self._holder)
            self.form = Form(kind, self._sources(kind))
            self.form.edited.connect(partial(self._document.edit, self._table))
            self.form.edited.connect(self.edited)
            self._holder.addWidget(self.form)
            self.form.show()  # Now, or keys that were pressed while the study opened pass it by.
        self.form.show_values(self._document.table(self._table))

    def _rewind(self) -> None:
        """Another study starts at the top of a folded form."""
        if self.form:
            self.form.unfold(False)
            self.refresh()
        self._area.verticalScrollBar().setValue(0)

    def _sources(self, kind: type[Settings]) -> dict[str, Editor]:
        bases = {key: kind_of(field.annotation).base for key, field in kind.model_fields.items()}
        sources = {key: base for key, base in bases.items() if base in (CallSource, DemandSource)}
        skills = [key for key in ("queues", "teams") if key in kind.model_fields]
        return {
            **{key: SourceEditor(self._document, key, base) for key, base in sources.items()},
            **{key: SkillsEditor(self._document, key) for key in skills},
        }


def _probe(study: Study) -> dict[str, str | None]:
    """Why each solver cannot serve the problem. It also gets the kernels ready for Run."""
    if "catalogue" in study.tables:
        return {}
    problem = preparation.build_problem(study)
    if problem.in_process:
        preparation.load_kernels(problem, for_a_run=False)
    chosen = {study.solver.name: study.solver}
    return {
        name: (chosen.get(name) or kind()).unavailable(problem) for name, kind in SOLVERS.items()
    }


class SetupPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._probed: object = None
        self.problem = _Picker(document, "problem", PROBLEMS)
        self.solver = _Picker(document, "solver", SOLVERS)
        self.model_tools = ModelTools(document)
        self.problem.extras.addWidget(self.model_tools)
        self.problem.edited.connect(self.model_tools.follow_edit)
        self.run = Form(RunSettings, keys=RunSettings.model_fields)
        self.run.edited.connect(partial(document.edit, "run"))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.problem, "Problem")
        self.dates = HorizonTab(document)
        self.tabs.addTab(self.dates, "Dates")
        self.items = ItemsTab(document)
        self.items.period_found.connect(self._name_periods)
        self.tabs.addTab(self.items, "Items")
        self.tabs.addTab(self.solver, "Solver")
        self._budget = scrolling(column(self.run, None, margin=12))
        self.tabs.addTab(self._budget, "Budget")
        self.setLayout(column(panel(column(self.tabs, margin=2), "card")))
        self.setMinimumWidth(350)
        self.probe = Errand(self, 300)
        self.probe.finished.connect(self._show_availability)
        self.probe.failed.connect(self._show_obstacle)
        document.changed.connect(self._refresh)
        document.replaced.connect(lambda: self.tabs.setCurrentIndex(0))

    @property
    def source_editor(self) -> SourceEditor | None:
        editors = (
            field.editor
            for field in (self.problem.form.fields.values() if self.problem.form else ())
        )
        return next((editor for editor in editors if isinstance(editor, SourceEditor)), None)

    def ask_for_stock(self) -> None:
        self.tabs.setCurrentWidget(self.items)
        self.items.go_to_stock()

    def reveal(self, table: str) -> Form:
        place = ("problem", "solver", "run").index(table)
        self.tabs.setCurrentWidget((self.problem, self.solver, self._budget)[place])
        form = (self.problem.form, self.solver.form, self.run)[place]
        assert form is not None
        return form

    def _refresh(self) -> None:
        self.problem.refresh()
        self.solver.refresh()
        self.tabs.setTabVisible(self.tabs.indexOf(self.dates), self.dates.is_of_use)
        self.tabs.setTabVisible(self.tabs.indexOf(self.items), self.items.is_of_use)
        self.run.show_values(self._document.table("run"))
        self._describe_budget()
        self.model_tools.setVisible(self._document.content["problem"]["name"] == "custom")
        study = self._document.valid_study(compare=None, sweep=None)
        state = study and (study.problem, study.solver, study.folder, "catalogue" in study.tables)
        if state != self._probed:
            self._probed = state
            self.probe.cancel()
            say(self.problem.warning, "")
            if study:
                self.probe.start(partial(_probe, study))

    def _describe_budget(self) -> None:
        content = self._document.content
        name = content["problem"]["name"]
        hint = RunSettings.model_fields["budget"].description or ""
        if "catalogue" in content:
            hint = "For each item. Left empty, the search chooses how much each one needs."
        elif "horizon" in content and name == "staffing":
            hint = f"For each date. Left empty, {BUDGET_A_QUEUE:,} for each queue."
        self.run.fields["budget"].describe(f"{PROBLEMS[name].replication}s", hint)

    def _name_periods(self, period: str) -> None:
        self.dates.name_periods(period)
        if self.problem.form:
            self.problem.form.name_periods(period)

    def _show_availability(self, reasons: Mapping[str, str | None]) -> None:
        say(self.problem.warning, "")
        for i, (name, kind) in enumerate(SOLVERS.items()):
            self.solver.choice.setItemText(
                i, kind.title + (" (unavailable)" if reasons.get(name) else "")
            )
        reason = reasons.get(self.solver.choice.currentData())
        say(self.solver.warning, f"This solver is unavailable here. {reason}" if reason else "")

    def _show_obstacle(self, error: BaseException) -> None:
        assert self.problem.form is not None
        if self._document.content["problem"] == starter("custom"):  # No fault: it has no file yet.
            say(
                self.problem.warning, "Press New model…, or Use my file… if you have one.", "advice"
            )
            return
        words = titled(self.problem.form.kind, messages.explained(error))
        say(self.problem.warning, words, "error")
