"""No finished work is lost in the window."""

import shutil

from PySide6.QtWidgets import QLineEdit

from app.gui.pages.job_controls import ComparePage
from app.storage.history import History
from tests.app.gui.test_files import select
from tests.app.gui.user import EXAMPLES, wait, words
from tests.app.study.studies import shop


def start_a_long_comparison(user, tmp_path):
    path = shop(tmp_path, budget=300).origin.path
    path.write_text(path.read_text() + "[compare]\nruns = 10000\n")
    user.open(path)
    user.tab("Compare solvers")
    page = user.workspace.page(ComparePage)
    user.click("Compare")
    wait(lambda: page.job and page.job.done)
    return page, path


def test_closing_asks_and_the_study_reopens_on_what_was_done(new_user, tmp_path, in_threads):
    first = new_user()
    page, path = start_a_long_comparison(first, tmp_path)
    first.press("Ctrl+Q", None)
    assert "still running" in first.asked[-1]
    assert first.window.runner.job is page.job
    first.press("Ctrl+Q", "Stop it")
    assert not first.window.isVisible()

    second = new_user()
    second.open(path)
    again = second.workspace.page(ComparePage)
    assert f"{page.job.done} of 10,000 runs are done" in words(again)
    assert again.job.to_json() == page.job.to_json()


def test_after_stop_the_job_is_carried_on_from_its_page_or_the_history(user, tmp_path, in_threads):
    page, _ = start_a_long_comparison(user, tmp_path)
    for carry_on in ("Carry on", "Resume", None):
        user.click("Stop")
        user.settle()
        kept = page.job.to_json()
        assert [(e.status, e.spent) for e in History().entries()] == [("stopped", len(kept))]
        if carry_on == "Resume":
            user.press("Ctrl+3")
            select(user, 0)
        if carry_on:
            user.click(carry_on)
            wait(lambda kept=kept: page.job.done > len(kept))
            assert all(line in page.job.to_json() for line in kept)


def test_a_saved_study_opens_on_its_result_and_marks_a_change(new_user, tmp_path):
    first = new_user()
    first.open("shop", 3_000)
    result = first.run()
    first.press("Ctrl+S", tmp_path / "mine.toml")
    first.press("Ctrl+Q")

    user = new_user()
    user.open(tmp_path / "mine.toml")
    assert user.outcome.result.best == result.best
    assert "changed" not in words(user.outcome.answer)
    user.fill("problem", "fixed_cost", "99")
    user.press("Ctrl+S")
    user.open(tmp_path / "mine.toml")
    assert "The settings have changed" in words(user.outcome.answer)


def test_a_refused_run_keeps_the_last_result(user, tmp_path):
    user.open(shop(tmp_path).origin.path)
    result = user.run()
    (tmp_path / "sales.csv").unlink()
    assert user.run() is result
    assert "sales.csv" in user.message()
    assert result.answer.description in words(user.outcome.answer)
    assert user.outcome.plan.cards


def test_a_stopped_run_is_finished_after_reopening(user, tmp_path):
    path = tmp_path / "line.toml"
    shutil.copyfile(EXAMPLES / "flowline.toml", path)
    user.open(path, 10**11)
    user.press("Ctrl+S")
    user.click("Run")
    wait(lambda: user.outcome.search.cards)
    user.press("Ctrl+O", path, "Stop it")
    user.settle()
    stopped = user.workspace.single.done
    assert "You stopped the run" in words(user.outcome.answer)
    user.click("Carry on")
    wait(lambda: user.workspace.single.done > stopped)
    user.click("Stop")
    user.settle()
    assert len(History().entries()) == 1


def test_no_export_replaces_the_studys_data(user, tmp_path):
    user.open(shop(tmp_path).origin.path)
    user.run()
    before = (tmp_path / "sales.csv").read_bytes()
    user.answers.append(lambda dialog: pick(dialog, tmp_path / "sales.csv"))
    user.click("Export…")
    assert "a file that this study reads" in user.message()
    user.tab("Search")
    user.answers.append(lambda dialog: pick(dialog, tmp_path / "sales.csv"))
    user.outcome.search.cards[0].menu.actions()[0].trigger()
    assert "a file that this study reads" in user.message()
    assert (tmp_path / "sales.csv").read_bytes() == before


def pick(dialog, path):
    """As someone who has said yes to replacing the file."""
    dialog.setOption(dialog.Option.DontConfirmOverwrite)
    dialog.findChild(QLineEdit).setText(str(path))
    dialog.accept()
