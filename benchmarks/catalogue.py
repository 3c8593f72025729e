"""All the car parts as one study: the time it takes, with dates and without.

python -m benchmarks.catalogue [--without-dates]

Without dates, it also says by exact values whether the policies truly meet 95%.
"""

import argparse
import time
from contextlib import closing
from statistics import median
from typing import Any

from app.jobs.kinds.comparison.judging import judge, yardstick_for
from app.jobs.kinds.registry import new_job
from app.jobs.kinds.stock.items import read_stock
from app.jobs.many_runs import ManyRuns
from app.study import Study
from benchmarks.cases import DATA, study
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


def truth(job: ManyRuns[Any, Any, Any]) -> str:
    meets, gaps = [], []
    for item, line in zip(read_stock(job.study).sound, job.to_json(), strict=True):
        if line["recommended"]:
            problem, plan = item.settings.problem_for(item.history), tuple(line["recommended"]["x"])
            yardstick = yardstick_for(problem, job.study.run)
            assert yardstick.optimum is not None, f"{item.name} has no exact values"
            judged = judge(problem, [plan], yardstick)[plan]
            meets.append(judged.feasible)
            gaps.append(judged.objective / yardstick.optimum - 1)
    return (
        f"By exact values, {sum(meets):,} of {len(meets):,} recommended policies meet their target "
        f"({sum(meets) / len(meets):.1%}; the aim is 95%). {sum(abs(g) < 1e-9 for g in gaps):,} "
        f"are optimal; the median gap is {median(gaps):.1%}, the mean {sum(gaps) / len(gaps):.1%}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--without-dates", action="store_true", help="a tenth of the parts")
    if parser.parse_args().without_dates:
        timed(parts(1_000, EACH))  # Loads the kernels.
        job, seconds = timed(parts(10, EACH))
        print(f"{job.total:,} items took {seconds:.1f} processor seconds.\n{truth(job)}")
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
