"""The command line, as scripts use it."""

import shutil
import subprocess
import sys

import pytest

from app import cli
from app.storage.log import log_path
from app.study.problems.registry import PROBLEMS
from resources import FOLDER
from solvers.registry import SOLVERS

EXAMPLES = FOLDER / "examples"
PAPER = EXAMPLES / "inventory.toml"
TULIPS = """\
format = 1
[problem]
name = "inventory"
demand = { file = "tulips.csv", column = "SoldTulips" }
lead_time = 1
fixed_cost = 60
unit_cost = 0
holding_cost = 0.1
shortage_cost = 0
min_fill_rate = 0.95
"""


def within_four_errors(interval, truth):
    return abs(interval["mean"] - truth) <= interval["high"] - interval["low"]


def test_run_prints_one_object_a_seed_with_the_public_keys(lines):
    runs = lines("run", PAPER, "--seed", "3..5", "--budget", 20_000)
    assert [run["seed"] for run in runs] == [3, 4, 5]
    for run in runs:
        assert set(run) == {"seed", "replications", "solve_seconds", "best", "recommended"}
        assert 15_000 < run["replications"] <= 20_000
        assert set(run["best"]) == {"x", "verdict", "objective", "constraints"}
        assert set(run["best"]["objective"]) == {"mean", "low", "high"}
        keys = {"name", "mean", "low", "high", "limit", "verdict"}
        assert set(run["best"]["constraints"][0]) == keys
        assert run["recommended"]["verdict"] == "meets"
    (alone,) = lines("run", PAPER, "--seed", 4, "--budget", 20_000)
    assert alone | {"solve_seconds": 0} == runs[1] | {"solve_seconds": 0}


def test_run_speaks_in_words_and_exports(command, tmp_path):
    report = tmp_path / "report.html"
    status, out, _ = command("run", PAPER, "--budget", 20_000, "--export", report)
    assert status == 0
    assert "order up to" in out
    assert "order up to" in report.read_text(encoding="utf-8")


def test_evaluate_agrees_with_the_exact_values(lines):
    (plan,) = lines("evaluate", PAPER, "--plan", "31,62", "--replications", 50_000)
    assert (plan["x"], plan["verdict"]) == ([31, 62], "meets")
    assert within_four_errors(plan["objective"], 117.5814)
    assert within_four_errors(plan["constraints"][0], 0.008609)


def test_the_tulips_from_the_real_file(lines, real_data, tmp_path):
    shutil.copy(real_data / "demand_tulips_daily_de.csv", tmp_path / "tulips.csv")
    (study := tmp_path / "tulips.toml").write_text(TULIPS)
    for x, cost, fill in (("330,733", 46.7004, 0.95003), ("450,900", 58.9735, 0.98886)):
        (plan,) = lines("evaluate", study, "--plan", x, "--replications", 100_000)
        assert within_four_errors(plan["objective"], cost)
        assert within_four_errors(plan["constraints"][0], fill)
    (run,) = lines("run", study)
    assert run["recommended"]["objective"]["mean"] < 46.7004 * 1.03


def test_inspect_reads_and_asks(command, lines, tmp_path):
    (table := tmp_path / "sales.csv").write_text("Day;Sold\n1;1.234\n2;2.000\n3;\n")
    status, out, err = command("inspect", table, "--as", "demand", "--json")
    assert (status, out) == (2, "")
    assert '--set decimal_mark="comma"' in err
    found = lines("inspect", table, "--as", "demand", "--set", "decimal_mark=comma")
    size = {"periods": 2, "total": 3234, "unit": "period", "first_date": None, "last_date": None}
    assert found == [size | {"items": 1, "summary": "2 periods, mean 1,617 a period"}]


def test_inspect_says_what_was_read_and_names_other_readings(command, lines, tmp_path):
    table = tmp_path / "sales.csv"
    table.write_text("Month,Item,Sold,Shipped\n2024-01,A,4,3\n2024-02,B,6,5\n", "utf-8")
    (found,) = lines("inspect", table, "--as", "demand")
    assert (found["unit"], found["items"]) == ("month", 2)
    assert (found["first_date"], found["last_date"]) == ("2024-01-01", "2024-02-01")
    out = command("inspect", table, "--as", "demand")[1]
    assert out.startswith("2 months, Jan 2024 to Feb 2024, 2 items, mean 5 a month")
    assert '--column "Shipped" (such as 3, 5; 2 items, 2 months, total 8)' in out


def test_compare_prints_a_line_a_run(lines):
    study = EXAMPLES / "boundary-demo.toml"
    runs = lines("compare", study, "--solvers", "cgr-spline,score", "--runs", 2, "--budget", 3_000)
    assert [(run["solver"], run["seed"]) for run in runs] == [
        (solver, seed) for seed in (1, 2) for solver in ("cgr-spline", "score")
    ]


def test_a_sweep_gets_dearer_and_a_catalogue_has_a_line_an_item(lines):
    points = lines("sweep", EXAMPLES / "shop.toml", "--budget", 5_000)
    assert points[0]["best"]["objective"]["high"] < points[-1]["best"]["objective"]["low"]
    assert len(lines("run", EXAMPLES / "catalogue.toml", "--budget", 2_000)) == 12


def test_list_names_everything(command):
    status, out, _ = command("list")
    assert status == 0
    assert {*PROBLEMS, *SOLVERS} <= set(out.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "missing.toml"], "missing.toml"),
        (["missing.toml"], "missing.toml"),
        (["rnu"], 'Did you mean "run"'),
        (["run", PAPER, "--seed", "9..2"], "--seed"),
        (["run", PAPER, "--budget", "0"], "budget"),
        (["run", PAPER, "--budget", "many"], "--budget"),
        (["run", PAPER, "--export", "plan.doc"], "--export"),
        (["evaluate", PAPER, "--plan", "61,31"], "cannot be evaluated"),
        (["evaluate", PAPER, "--plan", "31,61", "--replications", "1"], "Replications"),
        (["inspect", PAPER, "--as", "weather"], "--as"),
        (["compare", PAPER, "--solvers", "r-spline"], "cannot solve"),
        (["compare", PAPER, "--solvers", "cgr"], "Did you mean"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(command, arguments, cause):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "")
    assert cause in err
    assert "Traceback" not in err


def test_a_fault_of_ours_is_status_1_with_the_details_in_the_log(command, monkeypatch):
    monkeypatch.setattr(cli.commands, "load_study", lambda path: 1 / 0)
    status, _, err = command("run", PAPER)
    assert status == 1
    assert str(log_path()) in err
    assert "Traceback" in log_path().read_text(encoding="utf-8")


def test_starting_loads_nothing_heavy():
    probe = "import sys, app.cli; print({'numba', 'scipy', 'PySide6', 'dask'} & set(sys.modules))"
    found = subprocess.run([sys.executable, "-c", probe], cwd=FOLDER.parent, capture_output=True)
    assert found.stdout.strip() == b"set()"
