"""Studies on disk, the history, and what is left after a crash."""

import subprocess
import sys

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.gui.recovery import offer_recovery
from app.gui.widgets import theme
from app.jobs.search.recorded_run import RecordedRun
from app.storage.drafts import abandoned_drafts
from app.storage.history import History
from app.study import load_study, run_study
from tests.app.gui.pictures import is_drawn
from tests.app.gui.user import LEFT, PLAIN, wait, words
from tests.app.study.studies import ROOT, shop


def select(user, row, modifier=PLAIN):
    table = user.window.history.list.table
    place = table.visualRect(table.content.index(row, 0)).center()
    QTest.mouseClick(table.viewport(), LEFT, modifier, place)
    user.settle()


def interrupt(study):
    steps = RecordedRun(study).steps()
    next(record for record in steps if record.spent > 1_000)
    steps.close()


def test_new_save_and_reopen_from_the_recent_files(user, tmp_path):
    user.press("Ctrl+N")
    user.fill("problem", "fixed_cost", "77")
    assert user.window.isWindowModified()
    user.press("Ctrl+S", tmp_path / "mine")
    assert load_study(tmp_path / "mine.toml").problem.fixed_cost == 77
    assert not user.window.isWindowModified()
    user.fill("problem", "fixed_cost", "78")
    user.press("Ctrl+Shift+S", tmp_path / "other.toml")
    assert load_study(tmp_path / "mine.toml").problem.fixed_cost == 77

    user.click("‹ Start")
    user.click("mine")
    assert user.content["problem"]["fixed_cost"] == 77
    user.menus.recent.aboutToShow.emit()
    user.menus.recent.actions()[1].trigger()
    assert user.content["problem"]["fixed_cost"] == 78


def test_unsaved_changes_are_asked_about_and_comments_kept(user, tmp_path):
    path = shop(tmp_path).origin.path
    user.drop(path)
    user.fill("problem", "lead_time", "4")
    user.press("Ctrl+N", None)
    assert user.content["problem"]["lead_time"] == 4
    user.press("Ctrl+N", "Save")
    assert load_study(path).problem.lead_time == 4
    assert "# on the corner" in path.read_text()
    user.press("Ctrl+O", path)
    user.fill("problem", "lead_time", "soon")
    user.press("Ctrl+Q", "Save")
    assert "Lead time: Write a number, or a number of days" in user.message()
    user.press("Ctrl+N", "Discard")
    assert load_study(path).problem.lead_time == 4


def test_an_example_is_saved_elsewhere_and_still_finds_its_data(user, tmp_path):
    user.open("shop", 2_000)
    user.press("Ctrl+S", tmp_path / "copy.toml")
    assert user.run().best == run_study(load_study(tmp_path / "copy.toml")).best


def test_a_file_changed_on_disk_is_not_overwritten_unasked(user, tmp_path):
    path = shop(tmp_path).origin.path
    user.open(path)
    user.fill("problem", "lead_time", "4")
    theirs = path.read_text().replace("0.95", "0.9")
    path.write_text(theirs)
    user.press("Ctrl+S", None)
    user.press("Ctrl+S", "Save a copy…", None)
    assert path.read_text() == theirs
    user.press("Ctrl+S", "Overwrite")
    assert load_study(path).problem.lead_time == 4


def test_a_damaged_study_moved_data_and_a_second_window_get_messages(new_user, tmp_path):
    user, path = new_user(), shop(tmp_path).origin.path
    (tmp_path / "new.toml").write_text("format = 99")
    user.press("Ctrl+O", tmp_path / "new.toml")
    assert "newer SimLattice" in user.message()
    (tmp_path / "sales.csv").unlink()
    user.open(path)
    user.settle(checks=True)
    assert "sales.csv" in user.workspace.setup.problem.warning.text()
    user.run()
    assert "sales.csv" in user.message()
    second = new_user()
    second.open(path)
    assert "open in another window" in words(second.window)


def test_layout_and_colours_are_remembered(new_user):
    first = new_user()
    first.open("bus")
    first.window.resize(1200, 640)
    first.workspace.splitter.moveSplitter(470, 1)
    first.menu("Dark")
    assert theme.current() is theme.DARK
    first.press("Ctrl+Q")
    second = new_user(size=None)
    second.open("bus")
    assert (second.window.width(), second.workspace.setup.width()) == (1200, 470)
    assert second.menus.actions["Dark"].isChecked()


def test_past_runs_are_overlaid_reopened_and_deleted(user, tmp_path):
    first, _ = (RecordedRun(shop(tmp_path, seed=seed)).finish() for seed in (1, 2))
    user.click("Past runs")
    select(user, 0)
    select(user, 1, Qt.KeyboardModifier.ControlModifier)
    card = user.window.history.plots.cards[0]
    assert [series.name for series in card.view.series][:2] == ["Job 2", "Job 1"]
    assert is_drawn(card)
    select(user, 1)
    user.click("Open")
    user.settle()
    assert first.answer.description in words(user.outcome.answer)
    user.tab("Search")
    assert is_drawn(user.outcome.search.cards[0])
    user.press("Ctrl+3")
    select(user, 0)
    user.answer("Delete…", None)
    user.answer("Delete…", "Delete")
    assert [entry.id for entry in History().entries()] == [1]
    assert user.window.history.list.table.content.rowCount() == 1


def test_an_interrupted_run_is_offered_and_ends_as_it_would_have(user, tmp_path):
    study = shop(tmp_path)
    interrupt(study)
    offer_recovery(user.window)
    assert "was interrupted" in words(user.window.notice)
    user.click("Resume it")
    user.settle()
    assert user.outcome.result.best == run_study(study).best
    assert History().interrupted() == []


def test_a_run_whose_data_has_changed_is_not_resumed(user, tmp_path):
    interrupt(shop(tmp_path))
    offer_recovery(user.window)
    user.click("No thanks")
    assert History().interrupted() == []
    (tmp_path / "sales.csv").write_text("Sold\n1\n2\n3\n")
    user.press("Ctrl+3")
    select(user, 0)
    user.click("Resume")
    assert "changed" in user.message()
    user.click("Open")
    assert "did not finish" in words(user.outcome.answer)


def test_unsaved_edits_survive_a_crash(new_user, tmp_path, own_home):
    first, path = new_user(), shop(tmp_path).origin.path
    first.open(path)
    first.fill("problem", "lead_time", "6")
    (draft,) = wait(lambda: list(own_home.glob("drafts/draft-*.json")))
    left = draft.read_bytes()
    first.press("Ctrl+Q", "Discard")
    assert not draft.exists()
    draft.write_bytes(left)  # As if it had been killed instead.

    second = new_user()
    offer_recovery(second.window)
    second.click("Recover them")
    assert second.window.isWindowModified()
    second.press("Ctrl+S")
    assert load_study(path).problem.lead_time == 6
    assert abandoned_drafts() == []


def test_an_unexpected_error_reaches_the_user_once_and_the_log(own_home):
    """In a process of its own, as it takes the real start-up to install the hook."""
    script = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox
from app import cli
from app.gui import application

def misbehave(window):
    def tell():
        print([box.text() for box in window.findChildren(QMessageBox)], "pyqtgraph" in sys.modules)
        window.close()
    for action in (lambda: 1 / 0, lambda: 1 / 0, tell):
        QTimer.singleShot(0, action)

application.offer_recovery = misbehave
sys.exit(cli.main([]))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0
    assert done.stdout.count("Something unexpected went wrong: ZeroDivisionError") == 1
    assert done.stdout.endswith("False\n"), "the gallery should not wait for the plots' library"
    assert "Traceback" in (own_home / "simlattice.log").read_text()


def test_an_unexpected_error_in_a_run_leaves_the_window_usable(user, own_home, monkeypatch):
    user.open("bus", 2_000)
    with monkeypatch.context() as broken:
        broken.setattr(RecordedRun, "steps", lambda _: {}["lost"])
        user.run()
    assert "simlattice.log" in user.message()
    assert "KeyError: 'lost'" in (own_home / "simlattice.log").read_text()
    assert user.run().answer


def test_saving_elsewhere_is_no_change_of_settings(user, tmp_path):
    user.open(shop(tmp_path).origin.path)
    user.run()
    (tmp_path / "elsewhere").mkdir()
    user.menu("Save as", tmp_path / "elsewhere" / "copy.toml")
    assert user.content["problem"]["demand"]["file"] == "../sales.csv"
    assert "The settings have changed" not in words(user.outcome.answer)


def test_a_wrong_setting_is_told_before_a_file_name_is_asked_for(user):
    user.open("inventory")
    user.fill("problem", "fixed_cost", "lots")
    user.press("Ctrl+S")
    assert "This needs a number" in user.message()
    assert not user.asked


def test_the_start_screen_leads_back_to_the_open_study(user):
    user.open("inventory")
    user.click("‹ Start")
    user.click("Back to “Inventory on the limit”")
    assert user.workspace.isVisible()
