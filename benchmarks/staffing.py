"""The bank study and the Technion log, from file to confirmed plan, judged on other days.

python -m benchmarks.staffing [SEEDS]
"""

import resource
import sys
import time

from app.jobs.search.run import Run
from app.study import Study, evaluate_plan
from app.study.study import with_run
from benchmarks.cases import BANK, study

TECHNION = {
    "name": "staffing",
    "calls": {
        "file": "calls_technion_log_jan1999.txt",
        "weekdays": ["Sun", "Mon", "Tue", "Wed", "Thu"],
    },
    "opens": "07:00",
    "closes": "24:00",
    "handle_distribution": "observed",
    "patience_distribution": "observed",
    "min_service_level": 0.8,
    "shifts": [
        {"name": f"{hours} h from {start}", "start": f"{start:02}:00", "hours": hours}
        for hours, starts in ((8, range(7, 17)), (4, range(7, 21, 2)))
        for start in starts
    ],
}


def row(name: str, case: Study) -> str:
    run, began, first = Run(case), time.perf_counter(), None
    for _ in run.steps():
        first = first or time.perf_counter() - began
    took, result = time.perf_counter() - began, run.result
    plan, erlang = result.recommended, result.baselines["Erlang C"]
    if plan is None:
        return f"| {name} | {case.run.seed} | none |"
    again = evaluate_plan(case, plan.plan, replications=10_000)
    worst = [min(check.value.mean for check in a.constraints) for a in (again, erlang)]
    return (
        f"| {name} | {case.run.seed} | {2 * plan.objective.mean:,.0f} | {worst[0]:.1%} "
        f"| {2 * erlang.objective.mean:,.0f} | {worst[1]:.1%} | {first:.1f} s | {took:.0f} s |"
    )


def main() -> None:
    ours, theirs = "Agent half-hours | Worst interval", "Erlang C | Its worst"
    print(f"| Study | Seed | {ours} | {theirs} | First plan | Whole |\n" + "| --- " * 8 + "|")
    for seed in range(1, 1 + int(sys.argv[1]) if sys.argv[1:] else 6):
        print(row("Bank", with_run(study(BANK, 60_000), seed=seed)), flush=True)
    print(row("Technion, shifts", study(TECHNION, 60_000)))
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
