"""Every screen and dialog. A scene drives the window, and calls `shoot` at each thing to see."""

import re
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from PySide6.QtGui import QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QDialog

from app import __version__
from app.gui.pages.dates.week_page import WeekPage
from app.gui.pages.job_controls import ComparePage
from app.gui.recovery import offer_recovery
from app.jobs.search.recorded_run import RecordedRun
from app.storage.history import History
from app.study import load_study
from app.study.problems.registry import PROBLEMS
from app.study.study import with_run
from solvers.control import Control
from solvers.registry import SOLVERS
from tests.app.gui.pictures import FONT
from tests.app.gui.user import EXAMPLES, shown


def start(user, shoot, budget):
    shoot("gallery")
    user.press("F1")
    (dialog,) = shown(user.window, QDialog)
    for place, name in enumerate(("guide", "glossary", "settings")):
        dialog.tabs.setCurrentIndex(place)
        _in_one_font(dialog.tabs.currentWidget())
        shoot(f"help-{name}", dialog)
    dialog.close()
    user.click("Past runs")
    user.window.history.place.setText("Kept in history.sqlite")
    shoot("history-empty")


def _in_one_font(page):
    """The font for code varies from machine to machine."""
    everything, look = QTextCursor(page.document()), QTextCharFormat()
    look.setFontFamilies([FONT])
    look.setFontFixedPitch(False)
    look.setFontHintingPreference(page.font().hintingPreference())
    look.setFontStyleStrategy(page.font().styleStrategy())
    everything.select(QTextCursor.SelectionType.Document)
    everything.mergeCharFormat(look)


def paper_inventory(user, shoot, budget):
    user.open("inventory", budget(40_000))
    shoot("ready")
    user.run()
    user.tab("Search")
    shoot("window")
    user.tab("Solver")
    user.tab("Restart log")
    shoot("restart-log")
    user.click("Evaluate my plan…")
    user.evaluate("40, 70")
    shoot("evaluate")
    user.click("Close")
    user.answer("Continue with more budget…", lambda dialog: shoot("continue", dialog))
    user.fill("run", "seed", "2")
    user.run()
    user.press("Ctrl+3")
    _show_history_as_of_a_fixed_day(user)
    shoot("history")


def _show_history_as_of_a_fixed_day(user):
    entries = [replace(e, started=datetime(2025, 3, 3, 9, e.id)) for e in History().entries()]
    page = user.window.history
    with patch.object(History, "entries", return_value=entries):
        page.refresh()
    page.place.setText("Kept in history.sqlite")
    page.list.table.selectAll()


def staffing(user, shoot, budget):
    user.open("call-centre", budget(4_000))
    user.click("Data…")
    shoot("staffing-data")
    user.click("Cancel")
    user.run()
    user.tab("Search")
    shoot("staffing-search")
    user.tab("Plan")
    shoot("staffing-plan")


def skills(user, shoot, budget):
    user.open("languages", budget(3_000))
    user.click(user.field("problem", "teams").editor.edit)
    shoot("skills-grid")
    user.click("Cancel")
    user.scroll_to_top()
    user.run()
    user.tab("Plan")
    shoot("skills-plan")


def week(user, shoot, budget):
    user.open("next-week", budget(1_000))
    user.tab("Dates")
    user.run()
    shoot("staffing-week")
    page = user.workspace.page(WeekPage)
    page.show_date(page.grid.dates[1])
    shoot("staffing-day")
    user.tab("Backtest")
    if budget(1):
        user.window.document.change(backtest={"rounds": 1})
    user.click("Run the backtest")
    shoot("staffing-backtest")


def shop(user, shoot, budget):
    user.open("shop", budget(10_000))
    user.click("Data…")
    shoot("inventory-data")
    user.click("Cancel")
    user.run()
    user.tab("Plan")
    shoot("inventory-plan")
    shoot("plan-tables", user.outcome.plan.cards[-1].parentWidget())
    user.tab("Cost of service")
    user.click("Sweep")
    shoot("cost-of-service")


def comparison(user, shoot, budget):
    user.open("inventory", budget(10_000))
    user.settle(checks=True)
    user.tab("Compare solvers")
    user.type(
        user.workspace.page(ComparePage).form.fields["runs"].editor, "3" if budget(1) else "20"
    )
    user.click("Compare")
    shoot("compare")


def order_list(user, shoot, budget):
    user.open("order-list", budget(3_000))
    user.tab("Items")
    user.run()
    shoot("stock-items")
    user.open_item("Bird food 5 kg")
    shoot("stock-item")
    user.click("Close")
    user.tab("To order today")
    shoot("stock-orders")
    user.tab("Cost and service")
    shoot("stock-service")
    user.tab("Backtest")
    if budget(1):
        user.window.document.change(backtest={"rounds": 1})
    user.click("Run the backtest")
    shoot("stock-backtest")


def catalogue(user, shoot, budget):
    user.open("catalogue", budget(3_000))
    user.run()
    shoot("catalogue")


def own_model(user, shoot, budget):
    user.open("clinic", budget(200))
    user.run()
    shoot("own-model")
    user.click("Edit Variables")
    shoot("rows")
    user.click("Cancel")
    user.click("Test model")
    user.settle()
    findings = user.front.findings
    findings.setText(re.sub(r"at [\d.,]+ \S+ each", "at 3 ms each", findings.text()))
    shoot("test-model")
    user.click("Close")
    user.answer("Use my file…", EXAMPLES / "scenarios.py")
    shoot("model-setup")
    user.click("Cancel")


def allocation(user, shoot, budget):
    user.open("systems-example-1")
    user.tab("Solver")
    user.run()
    user.tab("Search")
    shoot("allocation")
    user.outcome.search.cards[0].menu.actions()[1].trigger()
    (dialog,) = shown(user.window, QDialog)
    shoot("enlarged", dialog)
    dialog.close()


def many_variables(user, shoot, budget):
    user.open("quadratic", budget(20_000))
    user.window.document.edit("problem", "dimensions", 200)
    user.run()
    user.window.resize(1024, 600)
    shoot("small-screen")


def questions(user, shoot, budget):
    user.click("Set reorder points")
    shoot("data-empty")
    Path("sales.csv").write_text("Date,Sold\n2024-02-01,1.250\n2024-02-02,2.100\n")
    user.drop(Path("sales.csv").absolute())
    shoot("data-question")
    moves = "".join(f"2024-02-{day},Hinge,601,-{day % 7 + 3}\n" for day in range(13, 27))
    moves += "2024-02-15,Hinge,101,80\n2024-02-20,Hinge,551,-9\n"
    Path("ledger.csv").write_text(f"Date,Item,Movement,Quantity\n{moves}", "utf-8")
    user.drop(Path("ledger.csv").absolute())
    shoot("data-candidates")
    user.click("Cancel")
    user.fill("problem", "min_fill_rate", "120")
    user.click("Run")
    shoot("error")
    user.message()
    shoot("wrong-setting", user.workspace.setup)
    user.press("Ctrl+N", lambda dialog: shoot("unsaved", dialog))
    user.menu("Use a cluster", lambda dialog: shoot("cluster", dialog))
    user.menu("Rename the study", lambda dialog: shoot("rename", dialog))


def permission(user, shoot, budget):
    def without_the_path(dialog):
        dialog.setText(dialog.text().replace(str(Path.cwd()), "Clinic"))
        shoot("permission", dialog)

    for name in ("clinic.toml", "clinic.py"):
        shutil.copy(EXAMPLES / name, name)
    user.open(Path("clinic.toml").absolute())
    user.run(without_the_path)


def interruptions(user, shoot, budget):
    steps = RecordedRun(with_run(load_study(EXAMPLES / "bus.toml"), budget=5_000)).steps()
    next(record for record in steps if record.spent > 1_000)
    steps.close()
    offer_recovery(user.window)
    user.open("bus")
    user.tab("Budget")
    job = SimpleNamespace(
        control=Control(), done=80_000, total=200_000, may_end_sooner=False, unit="replications"
    )
    with patch.multiple(user.window.runner, job=job, paused=True):
        user.window.runner.changed.emit()
        shoot("paused-with-a-notice")
    user.menu("About")
    user.front.setText(user.front.text().replace(__version__, "1"))
    shoot("about")
    user.message()


def forms(user, shoot, budget):
    user.open("inventory")
    setup = user.workspace.setup
    for name in ("staffing", "custom", "systems"):
        user.choose(setup.problem.choice, PROBLEMS[name].title)
        setup.problem.form.unfold(True)
        user.settle(checks=True)
        shoot(f"form-{name}", setup.problem.form.parentWidget())
    user.tab("Solver")
    for name in ("cgr-spline", "r-spline", "adaline", "random-search"):
        user.choose(setup.solver.choice, SOLVERS[name].title)
        user.settle(checks=True)
        shoot(f"form-{name}", setup.solver.form.parentWidget())


ILLUSTRATING = (
    start,
    paper_inventory,
    staffing,
    skills,
    week,
    shop,
    order_list,
    comparison,
    own_model,
)
SCENES = (
    *ILLUSTRATING,
    catalogue,
    allocation,
    many_variables,
    questions,
    permission,
    interruptions,
    forms,
)
ILLUSTRATIONS = (
    "window",
    "gallery",
    "staffing-data",
    "skills-grid",
    "staffing-week",
    "staffing-day",
    "staffing-backtest",
    "inventory-data",
    "inventory-plan",
    "stock-items",
    "stock-item",
    "stock-orders",
    "stock-backtest",
    "cost-of-service",
    "own-model",
    "compare",
)
"""The pictures for docs/images, which are taken at the examples' own budgets."""
