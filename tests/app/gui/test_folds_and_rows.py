"""Long forms fold, and tables of rows take cells from a spreadsheet."""

from typing import Self

import pytest
from pydantic import model_validator
from PySide6.QtWidgets import QApplication

from app.gui.forms.form import Form
from app.gui.widgets.basic import column, scrolling
from app.gui.widgets.frames import Dialog
from oracles.settings import Settings, setting
from tests.app.gui.user import shown, spin, words


class Trip(Settings):
    top_speed: int = setting(50, "Top speed", "", group="Car", advanced=True, gt=0)
    seats: int = setting(4, "Seats", "", group="Car")
    miles: int = setting(10, "Miles", "", group="Route", essential=True)
    most_miles: int = setting(99, "Most miles", "", group="Route")
    notes: str = setting("", "Notes", "")

    @model_validator(mode="after")
    def _in_reach(self) -> Self:
        if self.miles > self.most_miles:
            raise ValueError("that is beyond most_miles")
        return self


@pytest.fixture
def form(user):
    made, dialog = Form(Trip), Dialog(user.window, "Trip", 400, 130)
    dialog.setLayout(column(scrolling(column(made, None))))
    made.show_values({"seats": 7})
    dialog.open()
    spin()
    return made


def visible(form):
    fields = sorted(form.fields.items(), key=lambda f: f[1].mapTo(form, f[1].rect().topLeft()).y())
    return [key for key, field in fields if field.isVisible()]


def test_essentials_come_first_and_a_fold_names_what_is_set_in_it(user, form):
    assert visible(form) == ["miles"]
    assert [fold.toggle.text() for fold in form.folds] == ["▸ Car", "▸ Route", "▸ More settings"]
    assert "Set here: Seats" in words(form)
    user.click("▸ Car")
    assert visible(form) == ["miles", "seats", "top_speed"]


@pytest.mark.parametrize(
    ("values", "key"), [({"top_speed": 0}, "top_speed"), ({"miles": 100}, "most_miles")]
)
def test_a_bad_field_is_unfolded_scrolled_to_and_cleared(form, values, key):
    field = form.fields[key]
    form.show_values(values)
    form.go_to_fault()
    spin(20)
    assert field.remark.visibleRegion().boundingRect() == field.remark.rect()
    assert form.window().focusWidget() is field.editor.line
    form.show_values({})
    assert field.remark.isHidden()


def shifts(user):
    return [(s.name, s.start, s.hours) for s in user.window.document.study().problem.shifts]


def open_shifts(user):
    user.open("call-centre")
    user.click(user.field("problem", "shifts").editor.edit)
    return user.front


def test_rows_are_pasted_by_their_headings_and_enter_accepts(user):
    dialog = open_shifts(user)
    QApplication.clipboard().setText(
        'Length (h)\tSite\tstart\tName\tBreaks\r\n7,5\tLeeds\t7:00\t"<b>Early"\t\r\n\t\t\t\t\r\n'
        "8\tYork\t09:00:00\t\t12:00-12:30\r\n"
    )
    user.click("Paste from a spreadsheet")
    assert "Pasted 2 rows. Left out: “Site”." in words(dialog)
    user.press("Return")
    assert shifts(user) == [("<b>Early", "07:00", 7.5), ("", "09:00", 8)]
    assert "<b>Early, 09:00–17:00" in words(user.field("problem", "shifts"))


def test_cells_are_pasted_from_the_cursor_and_a_bad_one_is_named(user):
    dialog = open_shifts(user)
    user.type(dialog.editors[0]["name"], "Day")
    dialog.editors[0]["start"].setFocus()
    QApplication.clipboard().setText("08:00\t8\n10:00\tfour\n")
    user.press("Ctrl+V")
    user.press("Return")
    assert "Row 2. Length: This needs a number." in words(dialog)
    QApplication.clipboard().setText("4\n")
    dialog.editors[1]["hours"].line.clear()
    user.press("Ctrl+V")
    assert "needs a number" not in words(dialog)
    user.press("Return")
    assert shifts(user) == [("Day", "08:00", 8), ("", "10:00", 4)]


def test_enter_goes_on_once_data_has_loaded(user, tmp_path):
    (tmp_path / "sales.csv").write_text("Sold\n3\n5\n4\n")
    user.click("Set reorder points")
    user.button("Choose a file…").setFocus()
    user.press("Return", tmp_path / "sales.csv")
    user.settle()
    user.press("Return")
    assert not shown(user.window, Dialog)
    assert user.content["problem"]["demand"]["file"].endswith("sales.csv")


def test_a_fold_that_is_opened_scrolls_into_view_and_another_study_starts_at_the_top(user):
    user.open("call-centre")
    form = user.workspace.setup.problem.form
    fold, keys = list(form.folds.items())[-1]
    user.click(fold.toggle)
    user.settle()
    assert not form.fields[keys[0]].editor.visibleRegion().isEmpty()
    user.open("next-week")
    assert not form.fields[keys[0]].isVisible()
    assert not form.fields["calls"].title.visibleRegion().isEmpty()


def test_a_rule_counts_as_it_is_shown_until_it_is_removed(user):
    user.open("call-centre")
    user.click("Edit Shifts from rules")
    user.click("Use these")
    (rule,) = user.window.document.study().problem.shift_rules
    assert rule.hours == (8,)
    user.click("Edit Shifts from rules")
    user.click("Remove all")
    user.click("Use these")
    assert not user.window.document.study().problem.shift_rules
