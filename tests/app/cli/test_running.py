"""History, resume, exports and Ctrl+C at the terminal."""

import json
import os
import signal
import subprocess
import sys

import pytest

from app.storage.history import History
from app.study import save_study
from tests.app.jobs.support import ROOT, catalogue_study, eventually
from tests.app.study.studies import shop

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
SLOW_TO_COMPILE = """
import sys, time
from app import cli
from app.jobs.search import preparation
preparation.build_problem = lambda study: print(flush=True) or time.sleep(600)
sys.exit(cli.main())
"""


def started(*arguments, code=None, stdout=subprocess.PIPE):
    command = [sys.executable, *(("-c", code) if code else ("-m", "app.cli")), *map(str, arguments)]
    return subprocess.Popen(command, cwd=ROOT, stdout=stdout, stderr=subprocess.PIPE, text=True)


def test_history_lists_jobs_and_resume_shows_a_finished_one_again(command, lines, tmp_path):
    ran = lines("run", shop(tmp_path).origin.path)
    (job,) = lines("history")
    assert (job["id"], job["status"], job["title"]) == (1, "finished", "Shop")
    assert (list(job["data"]), job["study"]["run"]["budget"]) == (["sales.csv"], 4_000)
    assert lines("resume", job["id"]) == ran
    assert "sales.csv" in command("history")[1]
    for absent in (7, 10**30):
        status, _, err = command("resume", absent)
        assert (status, f"no job {absent}" in err) == (2, True)


@pytest.mark.parametrize(
    ("target", "cause"),
    [("sales.csv", "that this study reads"), ("no/plan.csv", "no folder"), ("dir.csv", "a folder")],
)
def test_a_bad_export_is_refused_before_the_run(command, tmp_path, target, cause):
    save_study(catalogue_study(tmp_path), tmp_path / "all.toml")
    (tmp_path / "dir.csv").mkdir()
    before = (tmp_path / "sales.csv").read_bytes()
    status, out, err = command("run", tmp_path / "all.toml", "--export", tmp_path / target)
    assert (status, out, cause in err) == (2, "", True)
    assert (History().entries(), (tmp_path / "sales.csv").read_bytes()) == ([], before)


def test_every_result_says_what_was_read(command, tmp_path):
    path = shop(tmp_path).origin.path
    for arguments in (["run", path], ["evaluate", path, "--plan", "60,90"]):
        assert "60 periods" in command(*arguments)[1]
        assert "60 periods" in command(*arguments, "--json")[2]


def test_a_closed_pipe_does_not_cost_the_export(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    path, plan = shop(tmp_path).origin.path, tmp_path / "plan.csv"
    child = started("run", path, "--json", "--export", plan, stdout=writer)
    os.close(writer)
    assert "unexpected" not in child.communicate(timeout=300)[1]
    assert "Verdicts" in plan.read_text("utf-8-sig")


@needs_signals
def test_ctrl_c_prints_and_exports_what_is_done(tmp_path):
    path, export = shop(tmp_path, budget=300).origin.path, tmp_path / "runs.csv"
    child = started("compare", path, "--runs", 10_000, "--json", "--export", export)
    assert eventually(lambda: any(entry.spent for entry in History().entries()), 300)
    child.send_signal(signal.SIGINT)
    out, err = child.communicate(timeout=120)
    (entry,) = History().entries()
    assert (child.returncode, entry.status, len(out.splitlines())) == (1, "stopped", entry.spent)
    assert f"{entry.spent:,} of 10,000 runs. To carry on: simlattice resume 1" in err
    assert export.read_text("utf-8-sig").startswith("Partial result")
    assert json.loads(out.splitlines()[0])["seed"] >= 1


@needs_signals
@pytest.mark.parametrize("arguments", [["run"], ["evaluate", "--plan", "5,9"]])
def test_ctrl_c_does_not_wait_for_the_compiler(tmp_path, arguments):
    child = started(*arguments, shop(tmp_path).origin.path, code=SLOW_TO_COMPILE)
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    assert "nothing to keep yet" in child.communicate(timeout=60)[1]
    assert child.returncode == 1
