"""A model of the user's own: permission to run it, trying it out, and its faults."""

import math

import psutil

from app.gui.widgets.messages import show_error
from app.results.restart_log import restart_log
from tests.app.gui.user import wait, words
from tests.app.study.studies import bakery


def workers():
    children = psutil.Process().children(recursive=True)
    return {child.pid for child in children if child.status() != psutil.STATUS_ZOMBIE}


def test_opening_runs_no_code_and_a_change_is_asked_about_again(user, tmp_path):
    study, model = bakery(tmp_path, budget=60), tmp_path / "model.py"
    model.write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()\n{model.read_text()}")
    user.open(study.origin.path)
    user.settle(checks=True)
    assert user.run(None) is None
    user.answer("Test model", None)
    user.press("Ctrl+E")
    user.answers.append(None)
    user.evaluate("20")
    user.click("Close")
    user.tab("Compare solvers")
    user.answer("Compare", None)
    user.settle(checks=True)
    assert not (tmp_path / "ran").exists()

    assert user.run("Run it").answer
    assert (tmp_path / "ran").exists()
    user.press("Ctrl+E")
    user.settle()
    user.click("Evaluate")
    user.settle()
    user.click("Close")
    model.write_text(f"{model.read_text()}\n# changed")
    user.answer("Continue with more budget…", "50", None)
    assert "has changed since you allowed it" in user.asked[-1]


def test_a_faulty_model_shows_its_traceback_and_the_run_so_far_is_kept(user, tmp_path):
    user.open(bakery(tmp_path, budget=10**9).origin.path)
    user.answer("Run", "Run it")
    wait(lambda: user.outcome.search.cards)
    (tmp_path / "broken").touch()
    message = user.message()
    assert all(part in message for part in ("the oven broke", "model.py", "seed"))
    user.settle()
    assert "The model failed" in words(user.outcome.answer)
    assert user.outcome.result.best
    user.click("Test model")
    user.settle()
    assert "the oven broke" in user.front.fault.toPlainText()


def test_stop_ends_the_workers_of_a_model_that_hangs(user, tmp_path):
    study, before = bakery(tmp_path), workers()
    hanging = "import time\ndef simulate(x, rng):\n    open('in', 'w')\n    time.sleep(999)"
    (tmp_path / "model.py").write_text(hanging)
    user.open(study.origin.path)
    user.answer("Run", "Run it")
    wait((tmp_path / "in").exists)
    user.click("Stop")
    user.settle()
    assert "You stopped the run" in words(user.outcome.answer)
    assert workers() <= before


def test_a_new_model_passes_its_test_without_a_question(user, tmp_path):
    user.click("Optimise your own model")
    assert "any text editor" in words(user.outcome.answer)
    assert "Cost of service" in user.tabs()
    user.answer("New model…", tmp_path / "mine")
    assert "def simulate" in (tmp_path / "mine.py").read_text("utf-8")
    user.click("Test model")
    user.settle()
    assert "Ready to run" in words(user.front)
    assert "customers" in [row[0] for row in user.front.outputs.view.rows]


def test_a_traceback_in_a_message_points_at_no_wrong_word(user):
    for _ in range(2):
        show_error(user.window, "    return x.till + 1\n           ^^^^^^\nAttributeError")
    assert user.message() == "    return x.till + 1\nAttributeError"


def test_a_missing_model_file_is_an_error_only_once_one_is_named(user):
    user.click("Optimise your own model")
    user.settle(checks=True)
    warning = user.workspace.setup.problem.warning
    assert (warning.property("kind"), "New model…" in warning.text()) == ("advice", True)
    user.window.document.edit("problem", "file", "gone.py")
    user.settle(checks=True)
    assert (warning.property("kind"), "gone.py" in warning.text()) == ("error", True)


STALL = """
open(__file__ + ".ran", "w").close()
REACH = {"flyers": 90, "local radio": 140}

def simulate(x, rng):
    sold = rng.poisson(REACH[x.advert] / (1 + x.price ** 2))
    return {"profit": x.price * sold, "sold": sold}
"""


def browse_to(user, folder, source):
    (folder / "stall.py").write_text(source, encoding="utf-8")
    user.click("Optimise your own model")
    editor = user.workspace.setup.problem.form.fields["file"].editor
    user.answer("Browse…", folder / "stall.py", within=editor)
    return user.front


def test_browsing_to_a_file_leads_to_a_first_run_without_an_error(user, tmp_path):
    advert, price = browse_to(user, tmp_path, STALL).editors
    assert advert["choices"].line.text() == "flyers, local radio"
    for key, text in {"low": "0.5", "high": "2", "step": "0.5"}.items():
        user.type(price[key], text)
    user.answer("Use these", None)
    user.settle(checks=True)
    assert not (tmp_path / "stall.py.ran").exists()
    assert not user.workspace.setup.problem.warning.text()

    user.answer("Test model", "Run it")
    user.settle()
    assert "Ready to run" in words(user.front)
    user.click("Close")
    user.fill("run", "budget", "500")
    assert user.run().answer.values == {"advert": "local radio", "price": 1.0}
    user.press("Ctrl+E")
    user.settle()
    user.click(user.front.nearby)
    user.click("Evaluate")
    user.settle()
    assert "profit against price" in [view.title for view in user.front.extras.views]
    user.click("Close")


def test_outputs_that_the_source_hides_are_offered_after_the_test(user, tmp_path):
    browse_to(user, tmp_path, "def simulate(x, rng): return {f'y{i}': x.n * i for i in (1, 2)}")
    user.answer("Use these", "Run it")
    user.settle()
    assert "Now choose the output" in words(user.front)
    user.choose(user.front.objective.output, "y2")
    assert "Ready to run" in words(user.front)
    user.click("Close")
    assert (user.content["problem"]["objective"], user.content["problem"]["limits"]) == ("y2", [])


def test_the_papers_formulas_follow_the_settings_and_their_values_are_logged(user):
    user.open("boundary-demo", budget=3_000)
    user.fill("solver", "sample_growth", "1.5")
    assert "mₖ = ⌈8 · 1.5^k⌉" in words(user.workspace.setup)
    user.run()
    log = restart_log(user.outcome.trace)
    for row in (dict(zip(log.columns, row, strict=True)) for row in log.rows):
        r = row["Restart"]
        assert (row["mₖ"], row["bᵣ"]) == (math.ceil(8 * 1.5 ** row["k"]), math.ceil(500 * r**1.1))
        assert 0.1 <= row["δ"] <= 0.45
    alpha = user.window.document.study().solver.alpha
    assert row["αᵣ"] == round(alpha * (1 - 0.65 ** (r + 1)), 3)
