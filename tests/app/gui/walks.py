"""Four whole jobs, each from the start screen to its result, through the controls alone."""

import csv
import shutil

from openpyxl import load_workbook

from app.gui.pages.dates.week_page import WeekPage
from app.gui.pages.job_controls import ComparePage
from app.gui.pages.stock.plan_pages import CataloguePage
from tests.app.gui.pictures import is_drawn
from tests.app.gui.user import EXAMPLES, words


def next_weeks_shifts(user, shoot, folder):
    assert user.button("Staff a call centre").hasFocus()
    user.click("Staff a call centre")
    user.answer("Choose a file…", EXAMPLES / "half-year-of-calls.csv")
    user.settle()
    user.click("Use this data")
    user.click("Edit Shifts from rules")
    user.type(user.front.editors[0]["hours"], "5")
    shoot("shift-rules")
    user.click("Use these")
    user.tab("Dates")
    user.type(user.workspace.setup.dates.form.fields["periods"].editor, "3")
    budget = user.fill("run", "budget", "1000")
    user.run()
    shoot("week", user.outcome)
    page = user.workspace.page(WeekPage)
    word = page.job.finished()[0].result.outline.vocabulary.replication
    assert word in budget.title.text().replace("&nbsp;", " ")
    user.pick_row(page.grid, 1)
    shoot("day", user.outcome)
    user.click("‹ All dates")
    user.answer("Export…", folder / "week.xlsx")
    assert "Saved week.xlsx" in words(user.window)

    book = load_workbook(folder / "week.xlsx")
    (_, *dates), *shifts = book["People by shift and date"].values
    assert dates == ["Mon 30 Jun", "Tue 1 Jul"]
    hours = [day.schedule.total_hours for day in page.job.finished()]
    assert [5 * sum(shift[place] for shift in shifts) for place in (1, 2)] == hours


def order_list(user, shoot, folder):
    lines = (EXAMPLES / "garden-sales.csv").read_text("utf-8").splitlines(keepends=True)
    few = [line for line in lines if line.startswith(("Item", "Halogen", "Hose", "Twine"))]
    (folder / "sales.csv").write_text("".join(few), "utf-8")
    user.click("Set reorder points")
    user.answer("Choose a file…", folder / "sales.csv")
    shoot("sales")
    user.click("Plan every item")
    user.click("Use this data")
    user.tab("Dates")
    length = user.workspace.setup.dates.form.fields["periods"]
    assert "weeks" in length.title.text()
    user.type(length.editor, "4")
    user.run()
    user.click("What to order today…")
    user.answer("Browse…", EXAMPLES / "garden-stock.csv")
    user.settle()
    assert user.content["catalogue"]["on_hand"] == "On hand"
    assert user.content["catalogue"]["lead_time"] == "Lead time (days)"
    user.run()
    user.tab("To order today")
    shoot("orders", user.outcome)
    user.answer("Export this table…", folder / "orders.csv")

    with (folder / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        due = [line for line in csv.DictReader(file) if int(line["Order"])]
    for line in due:
        position = int(line["On hand"]) + int(line["On order"])
        assert position < int(line["Order when below"])
        assert position + int(line["Order"]) == int(line["Up to"])
    units = sum(int(line["Order"]) for line in due)
    assert due
    assert f"To order: {units:,} units" in words(user.workspace.page(CataloguePage))


def papers_experiment(user, shoot, folder):
    user.click("Inventory on the limit")
    user.fill("run", "budget", "20000")
    user.tab("Solver")
    user.choose(user.workspace.setup.solver.choice, "cgR-SPLINE")
    user.run()
    assert user.outcome.plan.isVisible()
    user.tab("Search")
    shoot("paper-search", user.outcome)
    assert all(is_drawn(card) for card in user.outcome.search.cards)
    user.tab("Compare solvers")
    page = user.workspace.page(ComparePage)
    user.type(page.form.fields["runs"].editor, "2")
    user.click("Compare")
    shoot("paper-comparison", user.outcome)
    assert "cgR-SPLINE Plus, " in words(page.summary)
    assert user.window.focusWidget() not in (None, user.button("‹ Start"))


def own_model(user, shoot, folder):
    shutil.copy(EXAMPLES / "stall.py", folder)
    user.click("Optimise your own model")
    user.fill("run", "budget", "500")
    user.tab("Problem")
    user.answer("Use my file…", folder / "stall.py")
    _, price = user.front.editors
    for key, text in {"low": "1.5", "high": "3.5", "step": "1"}.items():
        user.type(price[key], text)
    user.answer("Use these", "Run it")
    user.settle()
    assert "Ready to run" in words(user.front)
    user.run()
    shoot("own-result", user.outcome)
    assert user.outcome.result.answer.values["price"] == 2.5  # Where (p - 1)(4 - p) peaks.


WALKS = (next_weeks_shifts, order_list, papers_experiment, own_model)
