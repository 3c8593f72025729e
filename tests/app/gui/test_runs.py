"""Running a study: the examples, steering a run, and what can be done with the answer."""

import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPicture, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton, QToolTip

from app.gui.charts.axis import Axis
from app.gui.charts.plot import Plot
from app.gui.pages.job_controls import ComparePage, SweepPage
from app.gui.pages.stock.plan_pages import CataloguePage
from app.results import wording
from app.results.trace_views import trace_charts
from app.storage.history import History
from app.study import load_study, run_study
from app.study.examples import examples
from oracles.problem import Limit
from oracles.views import Chart, Series
from tests.app.gui.pictures import is_drawn
from tests.app.gui.user import EXAMPLES, LEFT, PLAIN, spin, wait, words

_BUDGETS = {"clinic": 100, "external": 600, "scenarios": 600, "call-centre": 1_500, "shifts": 1_500}
_SEARCHES = [
    e
    for group in examples().values()
    for e in group
    if e.path.stem not in ("catalogue", "next-week", "order-list")
]


def charts(board):
    return [card for card in board.cards if hasattr(card, "plot")]


def start_a_long_run(user):
    user.open("flowline", 10**11)
    user.click("Run")
    wait(lambda: user.outcome.search.cards)
    return user.workspace.single.run


@pytest.mark.parametrize("example", _SEARCHES, ids=lambda example: example.path.stem)
def test_an_example_runs_from_the_gallery_and_its_curves_are_drawn(user, example):
    user.click(example.title)
    user.set_budget(_BUDGETS.get(example.path.stem, 5_000))
    result = user.run()
    assert result.answer.description in words(user.outcome.answer)
    assert "Plans side by side" in words(user.outcome.plan)
    assert [c.view.title for c in charts(user.outcome.plan) if not is_drawn(c)] == []
    user.tab("Search")
    assert len(charts(user.outcome.search)) >= 2
    assert [c.view.title for c in charts(user.outcome.search) if not is_drawn(c)] == []


def test_the_window_finds_what_the_library_finds_and_shows_the_papers_plots(user):
    user.open("inventory")
    user.fill("run", "budget", "12.000")
    result = user.run()
    assert result.best == run_study(load_study(EXAMPLES / "inventory.toml"), budget=12_000).best
    user.tab("Search")
    titles = {
        "Cost",
        "Stockout rate",
        "Chance of meeting the target",
        "The best plan so far",
        "Search path",
    }
    assert {card.view.title for card in user.outcome.search.cards} >= titles
    assert "Exact optimum" in [series.name for series in user.outcome.search.views[0].series]
    user.tab("Restart log")
    assert user.outcome.log.cards[0].table.content.rowCount() == len(user.outcome.trace.restarts)
    user.fill("problem", "holding_cost", "2")
    assert "The settings have changed" in words(user.outcome.answer)


def test_pause_holds_the_run_and_stop_keeps_the_best_plan(user):
    run = start_a_long_run(user)
    wait(lambda: "left" in user.workspace.bar.status.text())
    assert not user.button("Run").isEnabled()
    user.click("Pause")
    assert user.workspace.bar.status.text().startswith("Paused")

    def holds():
        before = run.spent
        spin(200)
        return run.spent == before

    wait(holds)
    held = run.spent
    assert user.outcome.answer.badge.text() == "Paused"
    user.click("Resume")
    wait(lambda: user.outcome.answer.badge.text() == "Searching")
    wait(lambda: run.spent > held)
    user.press("Ctrl+P")
    user.click("Stop")
    user.settle()
    assert user.outcome.result.best is not None
    assert "You stopped the run" in words(user.outcome.answer)
    assert user.button("Run").isEnabled()
    assert user.button("Run").hasFocus()


def test_closing_mid_run_ends_it_and_records_it(user):
    start_a_long_run(user)
    user.press("Ctrl+Q", None)
    assert user.window.runner.job is not None
    user.press("Ctrl+Q", "Discard")
    assert not user.window.isVisible()
    assert [entry.status for entry in History().entries()] == ["stopped"]


def test_opening_another_study_mid_run_leaves_nothing_of_the_first(user):
    start_a_long_run(user)
    user.press("Ctrl+O", EXAMPLES / "bus.toml", "Discard")
    user.settle()
    assert (user.outcome.result, user.outcome.search.cards) == (None, [])
    assert "nine buses" in words(user.outcome.answer)


def test_continue_adds_to_the_same_run(user):
    user.open("inventory", 5_000)
    first = user.run().replications
    user.answer("Continue with more budget…", "lots")
    assert "whole number" in user.message()
    user.answer("Continue with more budget…", "6 000")
    user.settle()
    assert first + 3_000 < user.outcome.result.replications <= first + 6_000
    assert len(History().entries()) == 1


def test_evaluate_my_plan_sets_it_against_the_answer(user):
    user.open("inventory", 20_000)
    user.run()
    user.press("Ctrl+E")
    for plan, expected in [
        ("31, sixty", "This needs a number"),
        ("61, 31", "cannot be evaluated"),
        ("20 40", "misses the target"),
        ("50, 90", "Cost is higher with your plan"),
    ]:
        user.evaluate(plan)
        assert expected in words(user.front)
    assert user.front.table.view.columns[-1] == "Difference"
    user.paste(user.front.plan, "51, 91")
    user.click("Close")


def test_a_solver_that_cannot_serve_says_why_and_does_not_run(user):
    user.open("inventory")
    user.tab("Solver")
    user.choose(user.workspace.setup.solver.choice, "R-SPLINE")
    user.settle(checks=True)
    assert "(unavailable)" in user.workspace.setup.solver.choice.currentText()
    assert "This solver is unavailable here." in words(user.workspace.setup)
    assert user.run() is None
    assert "cannot solve this problem" in user.message()
    assert "press Run" in words(user.outcome.answer)


def test_the_plan_and_the_plots_are_exported(user, tmp_path):
    user.open("shop", 5_000)
    user.menu("Export the plan or a report")
    assert "Press Run first" in user.message()
    answer = user.run().answer
    for name in ("plan.xlsx", "plan.csv", "report"):
        user.answer("Export…", tmp_path / name)
    assert answer.description in (tmp_path / "report.html").read_text("utf-8")
    assert str(answer.plan[1]) in (tmp_path / "plan.csv").read_text("utf-8")
    assert answer.plan[1] in [
        cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet.values
        for cell in row
    ]  # fmt: skip

    user.tab("Search")
    card = user.outcome.search.cards[0]
    assert card.findChild(QToolButton).menu() is card.menu
    for suffix in ("png", "svg", "csv"):
        user.answers.append(tmp_path / f"cost.{suffix}")
        card.menu.actions()[0].trigger()
    assert QImage(str(tmp_path / "cost.png")).size() == card.size()
    drawing = ElementTree.parse(tmp_path / "cost.svg").getroot()
    assert "Plan to recommend" in "".join(drawing.itertext())
    assert len((tmp_path / "cost.csv").read_text("utf-8").splitlines()) > len(card.view.series[0].x)

    (tmp_path / "taken.html").mkdir()
    user.answer("Export…", tmp_path / "taken", "Replace it")
    assert "could not be saved" in user.message()


def test_a_plot_reads_out_and_zooms(user):
    user.open("inventory", 5_000)
    user.run()
    user.tab("Search")
    plot = user.outcome.search.cards[0].plot
    area, whole = plot.viewport(), plot.box.viewRect()
    curve = user.outcome.search.views[0].series[0]
    end = plot.mapFromScene(plot.box.mapViewToScene(QPointF(curve.x[-1], curve.y[-1])))
    QTest.mouseMove(area, end - QPoint(1, 0))
    QTest.mouseMove(area, end)
    assert re.search(rf"{curve.name}: {int(curve.y[-1])}\.\d+ \(.* to .*\)", QToolTip.text())
    QToolTip.hideText()

    middle = area.rect().center()
    QTest.mousePress(area, LEFT, PLAIN, middle)
    for step in (20, 40):
        spin(20)
        QTest.mouseMove(area, middle + QPoint(step, step // 2))
    QTest.mouseRelease(area, LEFT, PLAIN, middle + QPoint(40, 20))
    zoomed = plot.box.viewRect()
    assert zoomed.width() < whole.width() / 4
    user.outcome.show_trace(user.outcome.trace)
    user.settle()
    assert plot.box.viewRect() == zoomed
    QTest.mouseDClick(area, LEFT, PLAIN, middle)
    assert plot.box.viewRect() == whole

    place, turn, phase = QPointF(middle), QPoint(0, 120), Qt.ScrollPhase.NoScrollPhase
    buttons = Qt.MouseButton.NoButton
    wheel = QWheelEvent(
        place, area.mapToGlobal(place), QPoint(), turn, buttons, PLAIN, phase, False
    )
    QApplication.sendEvent(area, wheel)
    assert plot.box.viewRect().width() < whole.width()
    wait(lambda: not QToolTip.isVisible())


@pytest.mark.parametrize(("low", "high"), [(115.2, 124.9), (0.0091, 0.0099), (-3e6, 4e6)])
def test_even_a_short_axis_has_a_scale(application, low, high):
    axis = Axis("left")
    ((step, values),) = axis.tickValues(low, high, 60)
    assert len(set(axis.tickStrings(values, 1, step))) == len(values) >= 2


def test_a_long_first_label_is_drawn(application, qtbot):
    days = [(float(i), f"2003-03-{i + 1:02}") for i in range(30)]
    plot = Plot(False)
    qtbot.addWidget(plot)
    plot.resize(360, 240)
    plot.show_chart(Chart("Calls", "Day", "Calls", [Series("Calls", range(30), range(30))], days))
    plot.grab()
    (axis,) = (i for i in plot.items() if isinstance(i, Axis) and i.orientation == "bottom")
    picture = QPicture()
    with QPainter(picture) as painter:
        labels = [text for *_, text in axis.generateDrawSpecs(painter)[2]]
    assert labels[0] == "2003-03-01"


def test_the_search_plots_mark_the_recommended_plan_and_keep_shares_in_range(user):
    user.open("call-centre", 1_500)
    plan = user.run().recommended
    cost, service = user.outcome.search.views[:2]
    assert (cost.series[-1].name, cost.series[-1].y) == ("Recommended", [plan.objective.mean])
    assert service.series[-1].y == [min(check.value.mean for check in plan.constraints)]

    trace = user.outcome.trace
    for i, point in enumerate(trace.points):
        noisy = point.incumbent._replace(excess_sd=(1e3,) * len(plan.constraints))
        trace.points[i] = replace(point, incumbent=noisy, favourite=None)
    band = trace_charts(trace)[1].series[0]
    assert (min(band.low), max(band.high)) == (0, 1)


@pytest.mark.parametrize(
    ("bound", "share", "text"),
    [(0.009980966675, True, "0.9981%"), (0.99995, True, "99.995%"), (1234567, False, "1,234,567")],
)
def test_only_a_worked_out_target_is_rounded(bound, share, text):
    assert wording.target(Limit("Rate", 0, "<=", bound, share=share)) == f"at most {text}"


def test_a_sweep_plots_cost_against_the_target(user, tmp_path, in_threads):
    user.open("shop", 5_000)
    user.tab("Cost of service")
    page = user.workspace.page(SweepPage)
    for key, text in (("start", "70"), ("stop", "95,5"), ("points", "3")):
        user.type(page.form.fields[key].editor, text)
    assert user.content["sweep"] == {
        "setting": "min_fill_rate",
        "start": 0.7,
        "stop": 0.955,
        "points": 3,
    }
    user.click("Sweep")
    user.settle()
    chart, table = page.board.cards
    assert is_drawn(chart)
    assert [row[0] for row in table.view.rows] == [70, 82.75, 95.5]
    assert table.view.rows[0][2] < table.view.rows[2][2]
    user.menu("Export the plan or a report", tmp_path / "sweep.csv")
    assert "82.75" in (tmp_path / "sweep.csv").read_text("utf-8")
    assert "The settings have changed" not in words(page)
    user.choose(page.form.fields["setting"].editor.choice, "Lead time")
    assert "The settings have changed" in words(page)
    assert user.content["sweep"]["setting"] == "lead_time"


def test_a_comparison_of_solvers_and_settings(user, tmp_path, in_threads):
    user.open("inventory", 3_000)
    user.settle(checks=True)
    user.tab("Compare solvers")
    page = user.workspace.page(ComparePage)
    assert not user.button("ADALINE").isEnabled()
    assert "ADALINE, Random search: It cannot keep to targets" in words(page)
    user.click("cgR-SPLINE Plus")
    user.choose(page.form.fields["vary"].editor.choice, "Benefit of the doubt")
    user.type(page.form.fields["values"].editor, "0,1; 0,3")
    user.type(page.form.fields["runs"].editor, "2")
    user.click("Compare")
    user.settle()
    assert page.job.done == 6
    assert all(map(is_drawn, charts(page.board)))
    assert "Benefit of the doubt = 0.3" in words(page)
    user.answer("Export…", tmp_path / "compare.xlsx")
    assert zipfile.is_zipfile(tmp_path / "compare.xlsx")

    user.type(page.form.fields["runs"].editor, "5000")
    user.click("Compare")
    wait(lambda: page.job.total == 15_000 and page.job.done)
    user.click("Stop")
    user.settle()
    assert "of 15,000 runs are done" in words(page)


def test_the_catalogue_example_runs_in_processes_into_a_sortable_table(user):
    user.click("A hardware shop's catalogue")
    user.set_budget(2_000)
    user.run()
    table = user.workspace.page(CataloguePage).grid
    header = table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(20, 8))
    names = [table.content.text(row, 0) for row in range(table.content.rowCount())]
    assert len(names) == 12
    assert names == sorted(names, key=str.casefold)
    assert names != [row[0] for row in table.content.table.rows]


def test_a_catalogue_does_not_show_the_log_of_a_single_run(user):
    user.open("shop", 5_000)
    user.run()
    user.tab("Restart log")
    user.window.document.change(catalogue={})
    assert user.tabs() == ["Every item", "Backtest"]
    user.press("Ctrl+Z")
    assert "Restart log" in user.tabs()
