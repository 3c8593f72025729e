"""Planning a call centre's week in the window."""

import datetime

from openpyxl import load_workbook
from PySide6.QtCore import QDate
from PySide6.QtWidgets import QApplication, QCalendarWidget

from app.gui.pages.dates.backtest_page import BacktestPage
from app.gui.pages.dates.week_page import WeekPage
from tests.app.gui.user import EXAMPLES, shown, wait, words


def click_date(user, row):
    user.pick_row(user.workspace.page(WeekPage).grid, row)


def test_from_launch_to_an_exported_week_in_seven_steps(user, in_threads, tmp_path):
    user.click("Staff a call centre")  # 1
    user.answer("Choose a file…", EXAMPLES / "half-year-of-calls.csv")  # 2 and 3
    user.settle()
    user.click("Use this data")  # 4
    assert user.content["horizon"] == {}
    user.set_budget(1_000)
    user.run()  # 5
    user.answer("Export…", tmp_path / "week.xlsx")  # 6 and 7
    sheet = load_workbook(tmp_path / "week.xlsx")["Every interval"]
    exported = [(row[0], row[3]) for row in list(sheet.values)[1:]]
    lines = user.workspace.page(WeekPage).job.to_json()
    assert [line["date"] for line in lines] == ["2025-06-30", *(f"2025-07-0{d}" for d in "12345")]
    assert exported == [(line["date"], x) for line in lines for x in line["recommended"]["x"]]


def test_one_click_opens_a_day_whose_own_forecast_judges_my_plan(user, in_threads):
    user.open("next-week", 1_000)
    user.window.document.edit("horizon", "start", "2025-07-03")
    user.window.document.edit("horizon", "periods", 3)
    user.run()
    page = user.workspace.page(WeekPage)
    click_date(user, 1)
    assert page.date is None  # It is closed.
    click_date(user, 2)
    assert "Sat 5 Jul 2025: Schedule" in words(page)
    user.click("Evaluate my plan…")
    user.evaluate("2 " * 10)
    assert "Your plan misses" in words(user.front)
    assert "On the forecast for Sat 5 Jul 2025" in words(user.front)
    user.click("Close")
    user.click("Day before")
    assert page.date == datetime.date(2025, 7, 3)
    user.click("‹ All dates")
    assert page.grid.isVisible()


def test_the_horizon_is_set_under_dates(user):
    user.open("next-week")
    user.tab("Dates")
    tab, storm = user.workspace.setup.dates, "Wed 11 Jun 2025: 2.6 times the usual calls"
    assert "Sun 29 Jun to Sat 5 Jul 2025: 5 open dates." in words(tab)
    user.click(storm)
    user.settle()
    assert user.content["horizon"]["put_back"] == ["2025-06-11"]
    user.click(storm)
    assert user.content["horizon"]["put_back"] == user.content["horizon"]["set_aside"] == []
    user.click("Pick Closed on")
    (calendar,) = shown(wait(QApplication.activePopupWidget), QCalendarWidget)
    calendar.clicked.emit(QDate(2025, 7, 3))
    user.choose(tab.form.fields["holidays"].editor.country, "Germany")
    user.settle()
    assert user.content["horizon"]["closed"] == ["2025-07-03", "2025-07-04"]
    assert user.content["horizon"]["holidays"] == "DE"
    user.type(tab.form.fields["start"].editor, "2024-01-01")
    user.settle()
    assert "The calls begin on 2025-01-06" in words(tab)
    user.click("Plan for dates to come")
    assert "horizon" not in user.content
    assert "Week" not in user.tabs()


def test_a_backtest_stands_beside_the_verdict(user, in_threads):
    user.open("next-week", 1_000)
    user.window.document.edit("horizon", "periods", 2)
    user.run()
    user.tab("Backtest")
    user.type(user.workspace.page(BacktestPage).form.fields["rounds"].editor, "1")
    user.click("Run the backtest")
    user.settle()
    user.tab("Week")
    assert "Backtest on 2 past days: service level" in words(user.workspace.page(WeekPage))
