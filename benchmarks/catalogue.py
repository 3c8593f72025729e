"""All the car parts as one study: the time it takes, with dates and without.

python -m benchmarks.catalogue [--without-dates [CHECKOUT ...]]

Without dates, the command line plans every part, here and in each CHECKOUT of another version.
Exact values then say whether the policies truly meet 95%.
"""

import argparse
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import median
from typing import Any

import tomlkit

from app.jobs.kinds.comparison.judging import judge, yardstick_for
from app.jobs.kinds.registry import new_job
from app.jobs.kinds.stock.items import read_stock
from app.jobs.many_runs import ManyRuns
from app.study import Study, load_study
from benchmarks.cases import DATA, study
from benchmarks.time_to_answer import timed as timed_command
from solvers.sampling.executor import Threads

CAR_PARTS = {
    "name": "inventory",
    "demand": {"file": "demand_carparts_monthly_wide.csv"},
    "lead_time": 1,
    "fixed_cost": 5,
    "holding_cost": 1,
}
EACH = CAR_PARTS | {"min_fill_rate": 0.95}


def parts(every: int, problem: dict[str, Any], **tables: Any) -> Study:
    """One part in `every`."""
    names = [item.name for item in read_stock(study(EACH, catalogue={})).items]
    left_out = [name for place, name in enumerate(names) if place % every]
    tables["catalogue"] = tables.get("catalogue", {}) | {"leave_out": left_out}
    return Study.from_dict({"problem": problem, **tables}, DATA)


def timed(planned: Study) -> tuple[ManyRuns[Any, Any, Any], float]:
    """The processor's seconds, from reading the file to the last row, in one worker."""
    job, began = new_job("plan", planned), time.process_time()
    assert isinstance(job, ManyRuns)
    with closing(Threads(1)) as executor:
        job.finish(executor)
    job.views()
    return job, time.process_time() - began


def truth(planned: Study, lines: list[dict[str, Any]]) -> str:
    meets, gaps = [], []
    for item, line in zip(read_stock(planned).sound, lines, strict=True):
        if line["recommended"]:
            problem, plan = item.settings.problem_for(item.history), tuple(line["recommended"]["x"])
            yardstick = yardstick_for(problem, planned.run)
            assert yardstick.optimum is not None, f"{item.name} has no exact values"
            judged = judge(problem, [plan], yardstick)[plan]
            meets.append(judged.feasible)
            gaps.append(judged.objective / yardstick.optimum - 1)
    return (
        f"By exact values, {sum(meets):,} of {len(meets):,} recommended policies meet their target "
        f"({sum(meets) / len(meets):.1%}; the aim is 95%). {sum(abs(g) < 1e-9 for g in gaps):,} "
        f"are optimal; the median gap is {median(gaps):.1%}, the mean {sum(gaps) / len(gaps):.1%}."
    )


def without_dates(others: list[Path]) -> None:
    ours, demand = Path(__file__).parents[1], {"file": str(DATA / CAR_PARTS["demand"]["file"])}
    print("| Version | Items | Elapsed | Processor |\n" + "| --- " * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        whole, one = Path(folder, "whole.toml"), Path(folder, "one.toml")
        whole.write_text(tomlkit.dumps({"problem": EACH | {"demand": demand}, "catalogue": {}}))
        first = demand | {"item": read_stock(load_study(whole)).items[0].name}
        one.write_text(tomlkit.dumps({"problem": EACH | {"demand": first}}))
        for checkout in (ours, *others):
            timed_command(checkout, one, "--budget", "3000")  # Compiles.
            times, lines = timed_command(checkout, whole)
            print(f"| {checkout} | {len(lines):,} | {times} |", flush=True)
            if checkout is ours:
                print(truth(load_study(whole), lines), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-dates", nargs="*", type=Path, metavar="CHECKOUT")
    if (others := parser.parse_args().without_dates) is not None:
        without_dates([other.absolute() for other in others])
        return
    overall = {"min_overall_fill_rate": 0.95}
    timed(parts(100, EACH, horizon={}))
    print("| Target | Items | Processor seconds | Confirmed |\n" + "| --- " * 4 + "|")
    for name, problem, catalogue in (("95% overall", CAR_PARTS, overall), ("95% each", EACH, {})):
        for every in (10, 1) if catalogue else (10,):
            job, seconds = timed(parts(every, problem, horizon={}, catalogue=catalogue))
            sure = sum(plan.recommended is not None for plan in job.finished())
            stocked = sum(plan.best is not None for plan in job.finished())
            print(
                f"| {name} | {job.total:,} | {seconds:.1f} | {sure:,} of {stocked:,} |", flush=True
            )


if __name__ == "__main__":
    main()
