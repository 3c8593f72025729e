"""Installs the .deb, uses it as a new user would, and removes it. It needs root, Xvfb and xdotool.

sudo .venv/bin/python packaging/smoke.py dist/simlattice_*.deb
"""

import argparse
import configparser
import datetime
import json
import os
import random
import re
import shlex
import shutil
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from desk import Desk, SmokeError, expect, new_desk, wait_for
from installers import unpacked_bytes

_APP = Path("/opt/simlattice")
_EXAMPLES = _APP / "_internal" / "resources" / "examples"
_ENTRY = Path("/usr/share/applications/simlattice.desktop")
_MOST_MEGABYTES = 450

_STAFFING = """\
format = 1
[problem]
name = "staffing"
calls = { file = "calls.xlsx" }
opens = "09:00"
closes = "11:00"
interval_minutes = 30
handle_seconds = 240
patience_seconds = 300
answer_seconds = 20
min_service_level = 0.8
[run]
budget = 20_000
"""
_PROBE_STUDY = """\
format = 1
[problem]
name = "custom"
file = "probe.py"
variables = [{ name = "n", low = 0, high = 9 }]
objective = "value"
"""
_PROBE_MODEL = """\
import bisect, csv, decimal, fractions, heapq, queue, sched, sqlite3, statistics, subprocess, sys
import numpy.linalg, scipy.special, simpy

shown = subprocess.check_output(["/usr/bin/env"], text=True).splitlines()
leaks = [line for line in shown if "/opt/simlattice" in line and not line.startswith("_PYI")]
assert not leaks, leaks
assert not {"PySide6", "numba", "pydantic"} & set(sys.modules), "the worker imports too much"

def simulate(x, rng):
    return {"value": statistics.fmean([x.n, 3 * x.n])}
"""


def _answers(desk: Desk, *arguments: str | Path) -> list[dict[str, Any]]:
    return [json.loads(line) for line in desk.simlattice(*arguments, "--json").splitlines()]


def _recommended(desk: Desk, study: Path, *options: str) -> list[int]:
    plan = _answers(desk, "run", study, *options)[0]["recommended"]
    expect(
        plan and plan["verdict"] == "meets", f"{study.name} gave no plan that meets its targets."
    )
    return list(plan["x"])


def _statuses(desk: Desk) -> list[str]:
    history = desk.home / ".local/share/simlattice/history.sqlite"
    with (
        suppress(sqlite3.OperationalError),  # The app may not have made it yet.
        closing(sqlite3.connect(f"file:{history}?mode=ro", uri=True)) as database,
    ):
        return [status for (status,) in database.execute("SELECT status FROM runs")]
    return []


def check_package(desk: Desk) -> None:
    """The bundle is small enough, and every system library that it links to is declared."""
    megabytes = unpacked_bytes(_APP) / 1e6
    expect(megabytes < _MOST_MEGABYTES, f"The bundle takes {megabytes:.0f} MB.")
    libraries = list(_APP.rglob("*.so*"))
    sections = subprocess.check_output(["readelf", "--dynamic", *libraries], text=True)
    needed = set(re.findall(r"\(NEEDED\).*\[(.+)\]", sections)) - {path.name for path in libraries}
    depends = subprocess.check_output(["dpkg-query", "-Wf${Depends}", "simlattice"], text=True)
    packages = [entry.split()[0] for entry in depends.split(",")]
    listing = subprocess.check_output(["dpkg-query", "--listfiles", *packages], text=True)
    undeclared = needed - {Path(line).name for line in listing.splitlines()}
    expect(not undeclared, f"The package does not depend on {sorted(undeclared)}.")


def check_window(desk: Desk) -> None:
    """The menu entry opens a study, Ctrl+R runs it and Ctrl+Q quits."""
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(_ENTRY)
    words = shlex.split(entry["Desktop Entry"]["Exec"])
    search = ("xdotool", "search", "--onlyvisible", "--name", "reorder point.*SimLattice")
    with desk.started([_EXAMPLES / "shop.toml" if w == "%f" else w for w in words]) as app:
        window = wait_for("its window appeared", lambda: desk.on_screen(*search), app).split()[0]
        desk.on_screen("xdotool", "windowfocus", "--sync", window, "sleep", "0.5", "key", "ctrl+r")
        wait_for("a run ended", lambda: set(_statuses(desk)) - {"running"}, app)
        expect(_statuses(desk) == ["finished"], f"The history holds {_statuses(desk)}.")
        cache = desk.home / ".cache/simlattice"
        wait_for("all kernels were compiled", lambda: list(cache.glob("*/complete-*")), app)
        desk.on_screen("xdotool", "key", "ctrl+q")
        expect(app.wait(30) == 0, f"The window closed with status {app.returncode}.")


def check_kernel_cache(desk: Desk) -> None:
    """A later start, from another folder, loads its kernels and compiles none."""

    def stored() -> dict[Path, int]:
        return {f: f.stat().st_mtime_ns for f in desk.home.glob(".cache/simlattice/*/*.kernel")}

    before = stored()
    expect(before, "No kernel was stored.")
    desk.simlattice("run", "shop.toml", folder=_EXAMPLES)
    expect(stored() == before, "A kernel was compiled again.")


def check_example_and_report(desk: Desk) -> None:
    _recommended(desk, _EXAMPLES / "flowline.toml", "--export", "r.html")
    report = (desk.home / "r.html").read_text(encoding="utf-8")
    expect("<svg" in report and "<table" in report, "The report lacks its charts or tables.")


def check_pdf_and_notices(desk: Desk) -> None:
    desk.simlattice("run", _EXAMPLES / "shop.toml", "--export", "r.pdf", DISPLAY="")
    expect(b"/Type /Font" in (desk.home / "r.pdf").read_bytes(), "The PDF has no text.")
    notices = (_EXAMPLES.with_name("third_party") / "notices.txt").read_text(encoding="utf-8")
    for words in ("LESSER GENERAL PUBLIC", "NumPy Developers", "libxcb-cursor0", "pyinstaller"):
        expect(words in notices, f"The third-party notices lack {words}.")


def check_holidays(desk: Desk) -> None:
    """Each country's calendar, and its names in English, are loaded by name."""
    study = _STAFFING.replace("calls.xlsx", str(_EXAMPLES / "calls.csv"))
    horizon = '[horizon]\nstart = 2025-04-17\nperiods = 2\nholidays = "DE"\n'
    (desk.home / "dated.toml").write_text(study + horizon)
    expect("Good Friday" in desk.simlattice("run", "dated.toml"), "No holiday was named.")


def check_staffing_from_xlsx(desk: Desk) -> None:
    """Sixty calls in half an hour keep eight agents busy, so it takes a few more than that."""
    rng = random.Random(1)
    with Workbook(desk.home / "calls.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Date", "09:00", "09:30", "10:00", "10:30"])
        for day in range(1, 21):
            counts = [rng.randint(50, 70) for _ in range(4)]
            sheet.write_row(day, 0, [datetime.date(2025, 3, day).isoformat(), *counts])
    (desk.home / "staffing.toml").write_text(_STAFFING)
    agents = _recommended(desk, desk.home / "staffing.toml", "--export", "plan.xlsx")
    expect(len(agents) == 4 and all(8 <= n <= 14 for n in agents), f"The plan is {agents}.")


def check_comparison(desk: Desk) -> None:
    options = ("--solvers", "cgr-spline,cgr-spline-plus", "--runs", "3", "--budget", "5000")
    lines = json.dumps(_answers(desk, "compare", _EXAMPLES / "inventory.toml", *options))
    expect('"cgr-spline"' in lines and "cgr-spline-plus" in lines, f"The comparison gave {lines}.")


def check_own_models(desk: Desk) -> None:
    """A SimPy model, a script, and a model that looks at what the bundle offers it."""
    (result,) = _answers(desk, "run", _EXAMPLES / "clinic.toml", "--budget", "300")
    expect(result["best"], "The SimPy model gave no plan.")
    options = ("--plan", "60,105", "--replications", "50")
    (flight,) = _answers(desk, "evaluate", _EXAMPLES / "external.toml", *options)
    expect(flight["objective"]["mean"] > 0, "The script's flight earned nothing.")
    (desk.home / "probe.py").write_text(_PROBE_MODEL)
    (desk.home / "probe.toml").write_text(_PROBE_STUDY)
    (probe,) = _answers(desk, "evaluate", "probe.toml", "--plan", "4", "--replications", "10")
    expect(probe["objective"]["mean"] == 8, f"The model gave {probe}.")


_CHECKS: tuple[Callable[[Desk], None], ...] = (
    check_package,
    check_window,
    check_kernel_cache,
    check_example_and_report,
    check_pdf_and_notices,
    check_holidays,
    check_staffing_from_xlsx,
    check_comparison,
    check_own_models,
)


def _passes(check: Callable[[Desk], None], desk: Desk) -> bool:
    began, fault = time.monotonic(), ""
    try:
        check(desk)
    except (SmokeError, subprocess.SubprocessError) as error:
        fault = f"FAILED. {error}"
    print(f"{check.__name__} ({time.monotonic() - began:.0f} s): {fault or 'ok'}", flush=True)
    return not fault


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("package", type=Path)
    package = parser.parse_args().package
    if os.geteuid() != 0 or not all(map(shutil.which, ("Xvfb", "xdotool"))):
        parser.error("it needs root, Xvfb and xdotool")
    os.umask(0o022)  # The user must be able to read the files that we write.
    try:
        with new_desk(package) as desk:
            passed = sum(_passes(check, desk) for check in _CHECKS)
    except (SmokeError, subprocess.CalledProcessError) as error:
        parser.error(str(error))
    print(f"smoke: {passed} passed, {len(_CHECKS) - passed} failed")
    return int(passed < len(_CHECKS))


if __name__ == "__main__":
    sys.exit(main())
