"""The bank study at default settings, from the command to a confirmed plan, beside another version.

python -m benchmarks.time_to_answer SEEDS [CHECKOUT]

CHECKOUT is a folder with the version to compare with. The versions take turns.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import tomlkit

from app.study import evaluate_plan, load_study
from app.study.study import with_run
from benchmarks.cases import BANK, DATA

OTHER_DAYS = 6_000
_MAIN = "from app.cli import main; main()"


def timed(checkout: Path, study: Path, *options: str) -> tuple[str, list[Any]]:
    """Elapsed and processor time as table cells, and the result of each run."""
    command = [sys.executable, "-c", _MAIN, "run", str(study), "--json"]
    home = study.parent / "_".join(checkout.parts[-2:])
    # An installed app keeps its bytecode, whatever the caller's environment says.
    bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(home / "bytecode")}
    own = {"PYTHONPATH": str(checkout), "SIMLATTICE_HOME": str(home), **bytecode}
    began, used = time.perf_counter(), os.times()
    done = subprocess.run(
        [*command, *options], cwd=checkout, env=os.environ | own, capture_output=True, check=True
    )
    elapsed, now = time.perf_counter() - began, os.times()
    processor = now.children_user + now.children_system - used.children_user - used.children_system
    runs = [json.loads(line) for line in done.stdout.splitlines()]
    return f"{elapsed:.1f} s | {processor:.1f} s", runs


def row(checkout: Path, study: Path, seed: int) -> str:
    times, (run,) = timed(checkout, study, "--seed", str(seed))
    if (plan := run["recommended"]) is None:
        return f"| {checkout} | {seed} | none |"
    judge = with_run(load_study(study), seed=1_000 + seed)
    again = evaluate_plan(judge, plan["x"], replications=OTHER_DAYS)
    worst = min(check.value.mean for check in again.constraints)
    figures = f"{run['replications']:,} | {sum(plan['x']):,} | {worst:.1%} | {times}"
    return f"| {checkout} | {seed} | {figures} |"


def main() -> None:
    ours, others = Path(__file__).parents[1], [Path(name).absolute() for name in sys.argv[2:]]
    print("| Version | Seed | Days | Agent-intervals | Worst interval | Elapsed | Processor |")
    print("| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        study, calls = Path(folder, "bank.toml"), {"file": str(DATA / BANK["calls"]["file"])}
        study.write_text(tomlkit.dumps({"problem": BANK | {"calls": calls}}), "utf-8")
        for checkout in (*others, ours):
            timed(checkout, study, "--budget", "300")  # Compiles.
        for seed in range(1, 1 + int(sys.argv[1])):
            for checkout in (*others, ours):
                print(row(checkout, study, seed), flush=True)


if __name__ == "__main__":
    main()
