"""Reports as PDF, and what the window says once an export is written."""

import re
import shutil
import subprocess
import sys

import pytest
from PySide6.QtGui import QDesktopServices, QFontDatabase

from app.gui.pdf import write_pdf
from app.results.report import views_html
from app.results.wording import Summary
from oracles.views import Chart, Series, Table
from tests.app.gui.user import EXAMPLES, words
from tests.app.study.studies import ROOT, shop

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="it needs pdftotext")


def pages(path):
    """As another program reads them."""
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")
    return text.split("\f")[:-1]


@needs_poppler
@pytest.mark.parametrize("columns", [2, 14, 30])
def test_no_word_is_lost_wherever_the_pages_break(application, tmp_path, columns):
    if not QFontDatabase.families():
        pytest.skip("there are no fonts")
    tables = [
        Table(
            f"Heading{t}x",
            [f"Column{c}" for c in range(columns)],
            [[f"t{t}r{r}x", *[1000 + r] * (columns - 1)] for r in range(3 + 7 * t % 23)],
        )
        for t in range(12)
    ]
    charts = [Chart(f"Chart{c}x", "", "", [Series("s", [0, 1], [0, c])]) for c in range(9)]
    summary = Summary("meets", "Order <b>less</b> & später.")
    html = views_html(shop(tmp_path), "Title", summary, [*charts, *tables], "paper")
    write_pdf(tmp_path / "report.pdf", html)
    read = pages(tmp_path / "report.pdf")
    assert [line.strip() for line in read[0].splitlines() if line][:2] == [
        "Title",
        summary.headline,
    ]
    for table in tables:
        (page,) = (page for page in read if table.title in page)
        assert table.rows[0][0] in page
    wanted = [chart.title for chart in charts] + [row[0] for t in tables for row in t.rows]
    assert [word for word in [*wanted, "Assumptions", "Written"] if word not in "".join(read)] == []
    assert f"Page {len(read)} of {len(read)}" in read[-1]


def test_the_command_line_writes_a_pdf_without_a_screen(tmp_path, monkeypatch):
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    study, path = EXAMPLES / "inventory.toml", tmp_path / "plan.pdf"
    command = [sys.executable, "-m", "app.cli", "run", study, "--budget", "2000", "--export", path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert b"qt." not in done.stderr.lower()
    assert re.search(rb"^%PDF.*/Type /Font.*%%EOF", path.read_bytes(), re.DOTALL)


def test_an_export_says_where_it_went_and_offers_to_open_it(user, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    user.open("inventory", 2_000)
    user.run()
    user.answer("Export…", tmp_path / "plan.pdf")
    assert f"Saved plan.pdf in {tmp_path}." in words(user.window)
    user.click("Open it")
    assert opened[0].toLocalFile() == (tmp_path / "plan.pdf").as_posix()
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    assert "Saved" not in words(user.window)


def test_word_of_an_export_does_not_follow_into_another_study(user, tmp_path):
    user.open("inventory", 2_000)
    user.run()
    user.answer("Export…", tmp_path / "plan.csv")
    assert "Saved plan.csv" in words(user.window)
    user.window.files.adopt(user.window.document.study())
    assert "Saved plan.csv" not in words(user.window)
