"""Staffing backtests on real centres, beside one plan for the whole history before each week.

python -m benchmarks.staffing_backtest bank|desk [--pooled]
"""

import argparse
import time
from collections import defaultdict
from dataclasses import replace

from app.jobs.executors.tasks import solve
from app.jobs.kinds.staffing.backtest.job import StaffingBacktest
from app.jobs.kinds.staffing.backtest.replay import real_day
from app.jobs.kinds.staffing.outlook import before, dated_histories
from app.study import Study
from app.study.tables import BacktestSettings, HorizonSettings
from benchmarks.cases import BANK, study
from solvers.sampling.executor import Threads

DESK = {
    "name": "staffing",
    "calls": {"file": "calls_servicedesk_hourly.csv", "column": "CallsOffered"},
    "opens": "00:00",
    "closes": "24:00",
    "interval_minutes": 60,
    "patience_seconds": 300,
    "min_service_level": 0.8,
}
CENTRES = {
    "bank": (BANK, "2003-06-02", 21, ["2003-07-04", "2003-09-01", "2003-10-14"]),
    "desk": (DESK, "2019-08-05", 21, []),
}


def row(name: str, days: list) -> str:
    """`days` are the date, the agent-intervals and the figures that came true."""
    by_weekday = defaultdict(list)
    for date, _, real in days:
        by_weekday[f"{date:%A}"].append(real)

    def service(figures: list) -> float:
        return sum(day.in_time for day in figures) / sum(day.counted for day in figures)

    worst, reals = min(by_weekday, key=lambda key: service(by_weekday[key])), [d[2] for d in days]
    return (
        f"| {name} | {len(days)} | {sum(day[1] for day in days) / len(days):,.0f} "
        f"| {service(reals):.3f} | {service(by_weekday[worst]):.3f} ({worst}) "
        f"| {sum(real.service_level < 0.6 for real in reals) / len(days):.1%} |"
    )


def pooled(case: Study, finished: list) -> list:
    """What a study without a horizon plans from the days before each round."""
    whole, plans, days = dated_histories(case), {}, []
    for day in finished:
        if day.planned_on not in plans:
            problem = case.problem.problem_for(before(case, whole, day.planned_on))
            plans[day.planned_on] = problem, solve(problem, case.solver, case.run).answer.plan
        (problem, plan), date = plans[day.planned_on], day.plan.date
        real = problem.replay(plan, real_day(whole, date), date.toordinal()).day
        days.append((date, sum(problem.schedule(plan).agents), real))
    return days


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("centre", choices=CENTRES)
    parser.add_argument("--pooled", action="store_true")
    arguments = parser.parse_args()
    problem, start, rounds, closed = CENTRES[arguments.centre]
    tables = {
        "horizon": HorizonSettings(closed=closed),
        "backtest": BacktestSettings(start=start, rounds=rounds),
    }
    case, began = replace(study(problem, 10_000), tables=tables), time.process_time()
    job, threads = StaffingBacktest(case), Threads(1)
    job.finish(threads)
    threads.close()
    days, seconds = job.finished(), time.process_time() - began
    print(*job.summary().lines, sep="\n")
    confirmed = sum(bool(day.plan.result.recommended) for day in days)
    print(f"{confirmed} plans were confirmed, in {seconds / len(days):.1f} CPU seconds a date.\n")
    print("| Method | Days | Agent-intervals a day | Service | Worst weekday | Days under 60% |")
    print("| --- " * 6 + "|")
    for name, side in (("A plan for each date", "ours"), ("Erlang C", "erlang_c")):
        pairs = [(day.plan.date, getattr(day, side)) for day in days]
        print(row(name, [(date, r.agent_intervals, r.realised) for date, r in pairs]), flush=True)
    if arguments.pooled:
        print(row("One plan for all days", pooled(case, days)))


if __name__ == "__main__":
    main()
