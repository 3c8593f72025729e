"""The forms, which are made from the settings of every problem and solver."""

import pytest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from app.gui.charts.columns import on_two_lines, shared_widths
from app.gui.forms.numbers import Unreadable, read_number, read_numbers
from app.gui.help import HelpDialog
from app.results.number_formats import decimals, rounded_text
from app.study.problems.registry import PROBLEMS
from oracles.settings import presentation
from solvers.registry import SOLVERS
from tests.app.gui.pictures import photograph
from tests.app.gui.user import shown, words


def unnamed(parent):
    kinds = (QAbstractButton, QComboBox, QLineEdit, QPlainTextEdit)
    controls = [control for kind in kinds for control in shown(parent, kind)]
    return [
        control
        for control in controls
        if not (
            control.accessibleName() or (isinstance(control, QAbstractButton) and control.text())
        )
        and not control.inherits("QTableCornerButton")
    ]


@pytest.mark.parametrize(("table", "catalogue"), [("problem", PROBLEMS), ("solver", SOLVERS)])
def test_every_form_fits_names_its_controls_and_takes_typing(user, table, catalogue):
    user.open("inventory")
    user.tab(table.capitalize())
    picker = getattr(user.workspace.setup, table)
    for name, kind in catalogue.items():
        user.choose(picker.choice, kind.title)
        picker.form.unfold(True)
        user.settle()
        settings = getattr(user.window.document.study(), table)
        assert settings.name == name
        assert set(picker.form.fields) == set(kind.model_fields)
        assert unnamed(user.window) == []
        assert picker.form.width() < picker.width()
        for key, field in picker.form.fields.items():
            value = getattr(settings, key)
            if field.isVisible() and type(value) in (int, float):
                typed = field.editor.line.text().replace(".", ",")
                user.type(field.editor, "x")
                assert field.remark.text().startswith(("This needs a number.", "Write a number")), (
                    name,
                    key,
                )
                user.type(field.editor, typed)
                assert getattr(user.window.document.study(), table) == settings, (name, key)


def test_schedules_are_in_plain_view_with_previews_that_follow(user):
    user.open("flowline")
    user.tab("Solver")
    form = user.workspace.setup.solver.form
    changes = {"delta": "0,2", "sample_growth": "1,3", "restart_growth": "1.4", "alpha": "0,6"}
    for key, text in changes.items():
        field = form.fields[key]
        assert field.preview.isVisible()
        assert presentation(form.kind.model_fields[key]).symbol in words(field)
        before = photograph(field.preview)
        user.type(field.editor, text)
        assert user.content["solver"][key] == float(text.replace(",", "."))
        assert (photograph(field.preview) != before).any()


def test_advice_and_errors_stand_beside_their_setting(user):
    user.open("flowline")
    field = user.fill("solver", "delta", "0,5")
    assert (field.remark.isVisible(), field.remark.property("kind")) == (True, "advice")
    user.type(field.editor, "-1")
    assert field.remark.property("kind") == "error"
    user.tab("Problem")
    user.click("Run")
    assert user.message().startswith("Benefit of the doubt: This must be")
    assert field.isVisible()
    user.type(field.editor, "")
    assert field.editor.line.text() == ""
    assert field.remark.isHidden()


def test_percentages_ranges_switches_and_ambiguous_numbers(user):
    user.open("shop")
    user.fill("problem", "min_fill_rate", "97,5 %")
    assert "Is that 1.500 or 1500?" in words(user.fill("problem", "fixed_cost", "1,500"))
    user.fill("problem", "fixed_cost", "1.500,25")
    user.click(user.field("problem", "lost_sales").editor.box)
    field = user.field("problem", "reorder_point")
    user.type(field.editor.ends[0], "10")
    assert "Give both ends" in words(field)
    user.type(field.editor.ends[1], "90")
    problem = user.window.document.study().problem
    assert (problem.min_fill_rate, problem.fixed_cost) == (0.975, 1500.25)
    assert (problem.lost_sales, problem.reorder_point) == (True, (10, 90))


def test_undo_takes_back_a_whole_entry_and_redo_restores_it(user):
    user.open("inventory")
    cost = user.fill("problem", "fixed_cost", "123").editor.line
    mean = user.workspace.setup.source_editor.mean.line
    user.type(mean, "30,5")
    user.press("Ctrl+Z")
    assert (cost.text(), mean.text()) == ("123", "25")
    user.press("Ctrl+Z")
    assert (cost.text(), user.window.isWindowModified()) == ("32", False)
    user.press("Ctrl+Shift+Z")
    assert cost.text() == "123"
    user.choose(user.workspace.setup.problem.choice, "Bus")
    user.press("Ctrl+Z")
    assert user.field("problem", "fixed_cost").editor.line.text() == "123"


def test_undo_stops_at_the_value_that_was_run(user):
    user.open("inventory", 500)
    cost = user.fill("problem", "fixed_cost", "40").editor.line
    user.run()
    user.type(cost, "50")
    user.press("Ctrl+Z")
    assert cost.text() == "40"


def test_enter_presses_a_button_and_help_opens_once_even_over_a_dialog(user):
    user.open("shifts")
    user.field("problem", "shifts")
    user.button("Edit Shifts").setFocus()
    user.press("Return")
    dialog = user.front
    assert dialog.windowTitle() == "Shifts"
    user.press("F1")
    user.press("F1")
    (helping,) = shown(user.window, HelpDialog)
    assert helping.parent() is dialog
    helping.close()
    user.click("Cancel")


def test_help_shows_the_third_party_notices(user):
    user.menu("Third-party notices")
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in user.front.text.toPlainText()


def test_the_rows_dialog_keeps_the_cell_that_needs_typing_in_view(user):
    user.open("call-centre")
    user.field("problem", "shifts")
    user.click("Edit Shifts")
    dialog = user.front
    first = dialog.editors[0]
    user.type(first["start"], "noon")
    user.type(first["hours"], "8")
    for _ in range(14):
        user.click("Add a row")
    user.settle()
    assert not dialog.editors[-1]["name"].visibleRegion().isEmpty()
    user.click("Use these")
    start = dialog.editors[0]["start"]
    assert start.hasFocus()
    assert not start.visibleRegion().isEmpty()
    user.type(start, "12:00")
    user.click("Use these")
    assert user.content["problem"]["shifts"] == [{"start": "12:00", "hours": 8}]


def test_rows_are_added_checked_and_removed(user):
    user.open("shifts")
    user.field("problem", "shifts")
    user.click("Edit Shifts")
    dialog = user.front
    assert unnamed(dialog) == []
    user.click("Remove row 1")
    user.click("Add a row")
    for key, text in (("name", "Lunch"), ("start", "noon"), ("hours", "3,5")):
        user.type(dialog.editors[-1][key], text)
    user.click("Use these")
    assert "Row 5. Start" in words(dialog)
    user.type(dialog.editors[-1]["start"], "11:00")
    user.click("Use these")
    shifts = user.window.document.study().problem.shifts
    assert (shifts[0].name, shifts[-1].name, shifts[-1].hours) == ("Middle", "Lunch", 3.5)
    user.click("Edit Shifts")
    user.click("Remove row 1")
    user.click("Cancel")
    assert user.window.document.study().problem.shifts == shifts


def test_a_typed_shortlist_is_what_the_allocation_chooses_from(user):
    user.open("inventory", 5_000)
    user.tab("Solver")
    user.choose(user.workspace.setup.solver.choice, "Optimal allocation")
    user.fill("solver", "shortlist", "20, 40\n40, 70\n50, 90")
    assert user.run().answer.plan == (40, 70)
    user.tab("Search")
    assert "Share of the simulations" in words(user.outcome.search)


def test_tab_goes_down_the_form_and_reaches_every_control(user):
    user.open("shop", 2_000)
    user.run()
    user.workspace.setup.problem.choice.setFocus()
    stops = []
    while not stops[1:] or stops[-1] is not stops[0]:
        user.press("Tab")
        stops.append(QApplication.focusWidget())
        assert len(stops) < 100
    names = [stop.accessibleName() or getattr(stop, "text", str)() for stop in stops]
    assert names[:4] == [
        "Data…",
        "Use a mean instead",
        "Fill rate at least",
        "Cost of an order",
    ]
    assert names.index("▸ Supply") < names.index("Evaluate my plan…") < names.index("Run")
    user.press("Shift+Tab")
    assert QApplication.focusWidget() is stops[-2]
    wanted = [w for w in shown(user.window, QWidget) if isinstance(w, QAbstractButton | QLineEdit)]
    assert {w for w in wanted if w.isEnabled()} <= set(stops)
    assert unnamed(user.window) == []


@pytest.mark.parametrize(
    ("text", "whole", "value"),
    [
        ("0,5", False, 0.5),
        ("0,125", False, 0.125),
        ("1 234,5", False, 1234.5),
        ("1,234.5", False, 1234.5),
        ("200,000", True, 200_000),
        ("2e5", True, 200_000),
        ("−3", True, -3),
        ("1,234", False, None),
        ("2,5", True, None),
        ("nan", False, None),
        ("1e999", False, None),
    ],
)
def test_numbers_as_people_type_them(text, whole, value):
    read = read_number(text, whole)
    assert isinstance(read, Unreadable) if value is None else read == value


def test_lists_of_numbers():
    assert read_numbers("1,2, 3", True) == [1, 2, 3]
    assert read_numbers("0,1; 0,25", False) == read_numbers("0.1,0.25", False) == [0.1, 0.25]


@pytest.mark.parametrize(
    ("column", "texts"),
    [
        ([88.87654, 91.2, None], ["88.88", "91.20", ""]),
        ([70.0, 82.5, 3], ["70.0", "82.5", "3"]),
        ([117.531, 117.549], ["117.531", "117.549"]),
        ([12345.678, 23456.7], ["12,346", "23,457"]),
    ],
)
def test_a_column_is_rounded_as_one(column, texts):
    assert [rounded_text(cell, decimals(column)) for cell in column] == texts


def test_the_widest_columns_give_way_but_never_clip_a_heading():
    assert shared_widths([100, 200], [50, 50], 400) == [150, 250]
    assert shared_widths([100, 900], [50, 50], 400) == [100, 300]
    assert shared_widths([300, 900], [300, 50], 500) == [300, 200]
    assert shared_widths([300, 300], [300, 300], 400) == [300, 300]


@pytest.mark.parametrize(
    ("heading", "lines"),
    [("Order when below", "Order when\nbelow"), ("Cost/week", "Cost\n/week"), ("Item", "Item")],
)
def test_a_heading_breaks_near_its_middle(heading, lines):
    assert on_two_lines(heading) == lines
