"""Every screen against its stored picture. `python -m tests.app.gui.renew` takes them afresh."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QCursor, QFontDatabase
from PySide6.QtWidgets import QApplication

from app.gui.widgets import theme
from tests.app.gui import pictures, scenes, walks
from tests.app.gui.typist import Typist
from tests.app.gui.user import User, spin

STORED = Path(__file__).with_name("screens")
ROOT = Path(__file__).parents[3]
FAILURES = ROOT / "build" / "screens"
RENEWING = os.environ.get("SIMLATTICE_RENEW")


@pytest.fixture(autouse=True)
def same_everywhere(application, tmp_path, monkeypatch, in_threads):
    if sys.platform != "linux" or application.platformName() != "offscreen":
        pytest.skip("the stored pictures are of Qt's offscreen platform on Linux")
    if not QFontDatabase.hasFamily(pictures.FONT):
        pytest.skip(f"the font {pictures.FONT} is not installed")
    # An earlier test may have left the pointer over something that lights up.
    QCursor.setPos(application.primaryScreen().geometry().bottomRight())
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))


def posed(user, widget=None):
    user.settle()
    if focused := QApplication.focusWidget():
        focused.clearFocus()
    spin()
    picture = pictures.photograph(widget or user.front)
    if focused:
        focused.setFocus()
    return picture


def judge(faults):
    assert faults
    if any(faults):
        advice = "If that is meant, run python -m tests.app.gui.renew"
        pytest.fail("\n".join([*filter(None, faults), advice]))


@pytest.mark.parametrize("scene", scenes.SCENES, ids=lambda scene: scene.__name__)
def test_screens_look_as_stored(user, application, scene):
    faults, modes = [], ["light", "dark"]

    def shoot(name, widget=None):
        for mode in modes:
            theme.apply(application, mode)
            taken, path = posed(user, widget), STORED / f"{name}-{mode}.png"
            if RENEWING:
                pictures.store(taken, path)
            faults.append(pictures.mismatch(path, taken, FAILURES))
        modes.reverse()  # Changing colours is slow, so begin with the present ones.

    scene(user, shoot, budget=lambda reduced: reduced)
    judge(faults)


@pytest.mark.parametrize("kind", [User, Typist], ids=["mouse", "keyboard"])
@pytest.mark.parametrize("walk", walks.WALKS, ids=lambda walk: walk.__name__)
def test_a_whole_job_looks_the_same_by_mouse_and_by_keyboard(new_user, walk, kind, tmp_path):
    user, faults = new_user(kind=kind), []

    def shoot(name, widget=None):
        taken, path = posed(user, widget), STORED / f"walk-{name}.png"
        if RENEWING and kind is User:
            pictures.store(taken, path)
        faults.append(pictures.mismatch(path, taken, FAILURES))

    walk(user, shoot, tmp_path)
    judge(faults)


if RENEWING:

    @pytest.mark.parametrize("scene", scenes.ILLUSTRATING, ids=lambda scene: scene.__name__)
    def test_illustrate_the_docs(user, scene):
        def shoot(name, widget=None):
            taken = posed(user, widget)
            if name in scenes.ILLUSTRATIONS:
                pictures.store(taken, ROOT / "docs" / "images" / f"{name}.png", colours=256)

        scene(user, shoot, budget=lambda _: None)


def test_a_blank_plot_and_a_clipped_label_fail_but_other_smoothing_does_not(user, tmp_path):
    user.open("inventory", 10_000)
    user.run()
    user.tab("Search")
    stored, good = tmp_path / "window.png", posed(user)
    pictures.store(good, stored)
    shifted = (0.8 * good + 0.2 * np.roll(good, 1, axis=1)).astype(np.uint8)
    assert pictures.mismatch(stored, shifted, tmp_path / "out") is None

    for card in user.outcome.search.cards:
        for drawing in card.plot.drawings:
            drawing.item.hide()
        assert pictures.mismatch(stored, posed(user), tmp_path / "out")
        for drawing in card.plot.drawings:
            drawing.item.show()
    assert pictures.mismatch(stored, posed(user), tmp_path / "out") is None

    title = user.workspace.title
    title.setMask(QRect(0, 0, title.sizeHint().width() - 12, title.height()))
    assert pictures.mismatch(stored, posed(user), tmp_path / "out")
    marked = pictures.load(tmp_path / "out" / "window-difference.png")
    rows, columns = np.nonzero((marked == (255, 0, 0)).all(axis=2))
    corner = title.mapTo(user.window, title.rect().bottomRight())
    assert 0 < rows.max() <= corner.y()
    assert columns.max() <= corner.x()
