"""Bringing in calls and demand."""

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

from app.gui.pages.stock.plan_pages import CataloguePage
from app.study import load_study
from tests.app.gui.pictures import is_drawn
from tests.app.gui.user import shown, words

DEMAND, CALLS = "Demand, to set reorder points", "Calls, to staff a call centre"


def correct(user, key, text):
    editor = user.front.choices.form.fields[key].editor
    user.choose(editor.choice, text) if hasattr(editor, "choice") else user.type(editor, text)
    user.settle()


def test_a_dropped_file_is_previewed_and_corrections_are_saved(user, tmp_path):
    rows = "".join(f"2024-01-{day:02};{day};{2 * day}\n" for day in range(1, 15))
    (tmp_path / "sales.csv").write_text(f"Date;Sold;Ordered\n{rows}")
    user.drop(tmp_path / "sales.csv", DEMAND)
    assert user.front.table.view.columns == ("Date", "Sold", "Ordered")
    correct(user, "column", "Ordered")
    assert "14 days, 210 units" in words(user.front)
    assert is_drawn(user.front.charts.cards[0])
    correct(user, "from_date", "last week")
    assert "year-month-day" in words(user.front)
    assert not user.button("Use this data").isEnabled()
    correct(user, "from_date", "2024-01-08")
    for day in ("Mon", "Tue"):
        user.click(day)
    user.settle()
    assert "2 days, 34 units" in words(user.front)
    user.click("Use this data")
    user.press("Ctrl+S", tmp_path / "study.toml")
    source = load_study(tmp_path / "study.toml").problem.demand
    assert (source.file, source.column) == ("sales.csv", "Ordered")
    assert (source.from_date, source.weekdays) == ("2024-01-08", ("Mon", "Tue"))


def test_pasted_cells_that_are_ambiguous_get_a_question(user):
    user.click("Set reorder points")
    QApplication.clipboard().clear()
    user.click("Paste cells")
    assert "nothing to paste" in words(user.front)
    QApplication.clipboard().setText("Sold\n1.234\n2.500\n3.100\n")
    user.press("Ctrl+V")
    user.settle()
    assert not user.button("Use this data").isEnabled()
    answers = shown(user.front.notice, type(user.front.use))
    user.click(next(answer for answer in answers if "omma" in answer.text()))
    user.settle()
    assert "6,834 units" in words(user.front)
    user.click("Use this data")
    assert user.content["problem"]["demand"]["decimal_mark"] == "comma"


def pick(user, text):
    candidates = user.front.candidates
    user.click(
        next(b for b in shown(candidates, type(user.front.use)) if text in b.accessibleName())
    )
    user.settle()


def test_a_doubtful_reading_shows_the_candidates_with_their_totals(user, tmp_path):
    rows = "".join(f"2024-01-{day},Hinge,-{day}\n" for day in range(11, 21))
    (tmp_path / "ledger.csv").write_text(f"Date,Item,Qty\n{rows}2024-01-15,Hinge,200\n", "utf-8")
    user.drop(tmp_path / "ledger.csv", DEMAND)
    assert not user.button("Use this data").isEnabled()
    assert "total 155" in words(user.front.candidates)
    assert "total 185" in words(user.front.candidates)
    pick(user, "negative")
    assert "10 days, 11 Jan 2024 to 20 Jan 2024, mean 15.5 a day" in words(user.front)
    user.click("Use this data")
    assert user.content["problem"]["demand"]["sales_sign"] == "negative"


def test_a_queue_or_another_reading_of_the_calls_can_be_chosen(user, tmp_path):
    rows = "".join(
        f"{hour}:00,{queue},{way},{calls},1\n"
        for hour in (9, 10)
        for queue, calls in (("Sales", 10), ("Help", 30))
        for way in ("Inbound", "Outbound")
    )
    (tmp_path / "calls.csv").write_text(f"Time,Queue,Direction,Answered,Abandoned\n{rows}", "utf-8")
    user.drop(tmp_path / "calls.csv", CALLS)
    assert "84 calls" in words(user.front)
    correct(user, "queue", "Help")
    assert "62 calls" in words(user.front)
    user.click("Other readings (1)")
    pick(user, "Direction")
    assert "124 calls" in words(user.front)
    user.click("Use this data")
    calls = user.content["problem"]["calls"]
    assert (calls["queue"], calls["column"]) == ("Help", "Answered + Abandoned")


def test_a_later_sheet_can_be_chosen_and_a_broken_file_is_explained(user, tmp_path):
    book = openpyxl.Workbook()
    for sheet, sold in ((book.active, 1), (book.create_sheet("South"), 5)):
        for row in (["Sold"], [sold], [sold], [sold]):
            sheet.append(row)
    book.save(tmp_path / "sales.xlsx")
    (tmp_path / "broken.xlsx").write_bytes((tmp_path / "sales.xlsx").read_bytes()[:900])
    user.click("Set reorder points")
    user.answer("Choose a file…", tmp_path / "sales.xlsx")
    user.settle()
    correct(user, "sheet", "South")
    assert "15 units" in words(user.front)
    user.drop(tmp_path / "broken.xlsx")
    assert "broken.xlsx" in words(user.front.notice)
    assert "15 units" not in words(user.front)
    assert "Reading" not in words(user.front)
    user.click("Cancel")
    assert "poisson" in user.content["problem"]["demand"]


def test_a_call_log_gives_the_handle_times(user, tmp_path):
    calls = (f"2024-01-0{1 + n % 3} 09:{n % 60:02}:00,Answered,{90 + n % 20}\n" for n in range(200))
    (tmp_path / "log.csv").write_text("Start time,Outcome,Talk time\n" + "".join(calls))
    user.menu("Bring in data", tmp_path / "log.csv", CALLS)
    user.settle()
    assert "200 calls" in words(user.front)
    user.click("Use this data")
    assert "handle_seconds" not in user.content["problem"]
    user.set_budget(1_000)
    assert user.run().answer


def test_every_item_is_planned_and_odd_names_stay_text(user, tmp_path, in_threads):
    names = ["<b>bold</b>", "=1+1", "R&D"]
    rows = "".join(f"2024-01-{d:02},{n},{d * 7 % 5}\n" for n in names for d in range(1, 21))
    (tmp_path / "items.csv").write_text(f"Date,Item,Sold\n{rows}")
    user.drop(tmp_path / "items.csv", DEMAND)
    assert not user.button("Use this data").isEnabled()
    correct(user, "item", names[0])
    marked_up = [
        label.text()
        for label in shown(user.front, QLabel)
        if "<b>" in label.text() and label.textFormat().name != "PlainText"
    ]
    assert names[0] in words(user.front)
    assert marked_up == []
    correct(user, "item", "Every item")
    user.click("Use this data")
    user.set_budget(2_000)
    user.run()
    table = user.workspace.page(CataloguePage).grid
    table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert [table.content.text(row, 0) for row in range(3)] == names
    table.setFocus()
    table.selectColumn(0)
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "<b>bold</b>\n'=1+1\nR&D"
    for name in ("items.xlsx", "items.html"):
        user.answer("Export…", tmp_path / name)
    cells = [c for s in openpyxl.load_workbook(tmp_path / "items.xlsx") for r in s for c in r]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}
    assert "<b>bold" not in (tmp_path / "items.html").read_text("utf-8")

    user.click("Data…")
    user.settle()
    correct(user, "item", "=1+1")
    user.click("Use this data")
    user.tab("Dates")
    user.click("Plan for dates to come")  # It was ticked, as the table has dates.
    assert user.run().answer
    assert user.outcome.plan.isVisible()


def test_the_tulips_study_from_the_real_file(user, real_data):
    user.drop(real_data / "demand_tulips_daily_de.csv", DEMAND)
    correct(user, "column", "SoldTulips")
    assert "78 days" in words(user.front)
    user.click("Use this data")
    user.tab("Dates")
    user.click("Plan for dates to come")  # It was ticked, as the table has dates.
    for key, text in (("lead_time", "1"), ("fixed_cost", "60"), ("holding_cost", "0,1")):
        user.fill("problem", key, text)
    result = user.run()
    assert "Meets the targets" in words(user.outcome.answer)
    assert result.recommended.objective.mean == pytest.approx(46.7004, rel=0.05)  # The optimum.
    user.click("Evaluate my plan…")
    user.evaluate("450, 900")
    cost = next(row[2] for row in user.front.table.view.rows if row[0].startswith("Cost"))
    assert float(cost.split()[0]) == pytest.approx(58.9735, rel=0.005)  # Its exact cost.


def test_the_form_says_which_days_of_the_data_count(user):
    user.open("call-centre")
    days = {"weekdays": ["Mon", "Sun"], "to_date": "2025-02-01"}
    user.window.document.edit("problem", "calls", user.content["problem"]["calls"] | days)
    assert words(user.workspace.setup.source_editor) == "calls.csv\nMon, Sun, to 2025-02-01"
