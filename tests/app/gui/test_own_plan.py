"""Evaluate my plan."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from app.gui.forms.plan_pasting import placed
from app.jobs.confirmation.evaluation import evaluate
from app.study import load_study
from oracles.domain import Variable
from oracles.errors import InputError
from tests.app.gui.user import EXAMPLES, spin, words

TIMES = [Variable(f"Agents {time}", 0, 99) for time in ("09:00", "11:00", "13:00")]


def type_in_cell(text):
    for letter in text:
        QTest.keyClick(QApplication.focusWidget(), letter)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    spin()


def test_a_change_to_the_recommended_plan_shows_its_effect(user):
    user.open("call-centre", 1_500)
    plan = user.run().answer.plan
    user.press("Ctrl+E")
    user.settle()
    dialog, last = user.front, len(plan) - 1
    assert dialog.plan.plan() == plan
    dialog.plan.setCurrentCell(last - 1, 0)
    type_in_cell(str(plan[-2]))
    type_in_cell("1")
    user.settle()
    assert dialog.plan.item(last, 3).text() == str(1 - plan[-1])
    assert not dialog.busy.isVisible()
    rows = dialog.table.view.rows
    assert f"The worst: {rows[-1][0]} is" in words(dialog)
    assert [row[2].endswith("misses") for row in (rows[2], rows[-1])] == [False, True]
    type_in_cell("2,5")
    assert f"{dialog.plan.item(last, 0).text()}: This needs a whole number." in words(dialog)
    assert dialog.table.isHidden()
    user.click("Undo my changes")
    assert dialog.plan.plan() == plan
    user.click("Close")


def test_rough_figures_come_first_and_change_nothing():
    study, seen = load_study(EXAMPLES / "inventory.toml"), []
    watched = evaluate(study, (31, 61), 1_000, reference=(40, 70), watch=seen.append)
    assert [each.plan.replications for each in seen] == [64, 192, 576]
    assert watched == evaluate(study, (31, 61), 1_000, reference=(40, 70))


@pytest.mark.parametrize(
    "cells",
    [
        [["4"], ["5"], ["6"]],
        [["Agents"], ["4"], ["5"], ["6"]],
        [["4", "5", "6"]],
        [["(4, 5, 6)"]],
        [["Time", "Agents"], ["1:00 PM", "6"], ["9:00", "4"], ["11:00:00", "5"]],
        [["09:00-11:00", "11:00-13:00", "13:00-15:00"], ["4", "5", "6"]],
    ],
)
def test_a_whole_plan_is_pasted_down_or_across(cells):
    assert placed(cells, TIMES, 1) == {0: "4", 1: "5", 2: "6"}


def test_part_of_a_plan_is_pasted_from_the_cursor_or_by_name():
    assert placed([["5"], ["6"]], TIMES, 1) == {1: "5", 2: "6"}
    assert placed([["9:00", "13:00"], ["4", "6"]], TIMES, 1) == {0: "4", 2: "6"}
    assert placed([["13:00", "6"]], TIMES, 0) == {2: "6"}


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ([], "nothing to paste"),
        ([["5"], ["6"]], "from Agents 13:00 on, the plan has 1 row"),
        ([["9:00", "4"], ["10:00", "5"], ["11:00", "6"]], "no row “10:00”"),
        ([["9:00", "4"], ["11:00", "5"], ["09:00", "6"]], "twice"),
        ([["9:00", "4", "5"]] * 3, "one column or one row"),
    ],
)
def test_a_paste_that_does_not_fit_is_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        placed(cells, TIMES, 2)
