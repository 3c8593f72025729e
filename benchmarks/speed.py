"""Whole solves against plain baselines in the same run, and memory at ten times the size.

python -m benchmarks.speed [speed] [growth]
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

import numpy as np

from app.data import read_calls
from app.jobs.search import preparation
from app.jobs.search.run import Run
from app.study.study import Study, with_run
from benchmarks.baselines import flowline_simpy, inventory_loop, staffing_simpy
from benchmarks.cases import BANK, DATA, FLOWLINE, PAPER_INVENTORY, study

PUBLISHED = {"name": "cgr-spline"}


def seconds_each(replicate: Callable[[int], object], count: int) -> float:
    began = time.perf_counter()
    for seed in range(count):
        replicate(seed)
    return (time.perf_counter() - began) / count


def simpy_day() -> float:
    case = study(BANK)
    counts = read_calls(case.problem.calls, DATA).counts.astype(int)
    agents = preparation.build_problem(case).baselines()["Erlang C"]
    return seconds_each(lambda s: staffing_simpy.simulate_day(counts[s * 16], agents, s), 10)


def ours(case: Study, seeds: int, threads: int | None) -> float:
    results = [Run(with_run(case, seed=s + 1), threads=threads).finish() for s in range(seeds)]
    return median(result.solve_seconds / result.replications for result in results)


def speed() -> None:
    rng = np.random.default_rng(1)
    cases = {
        "Flowline, `cgr-spline`, 200,000": (
            study(FLOWLINE, 200_000, solver=PUBLISHED),
            lambda: seconds_each(lambda seed: flowline_simpy.throughput((10,) * 4, seed), 20),
        ),
        "Paper inventory, `cgr-spline`, 2,000,000": (
            study(PAPER_INVENTORY, 2_000_000, solver=PUBLISHED),
            lambda: seconds_each(lambda _: inventory_loop.replicate((31, 61), rng), 50_000),
        ),
    }
    if DATA.is_dir():
        cases["Bank staffing, `cgr-spline-plus`, 60,000"] = (study(BANK, 60_000), simpy_day)
    print("| Solve | Baseline | Ours, one core | Ours, all cores | Ratio |\n" + "| --- " * 5 + "|")
    for name, (case, baseline) in cases.items():
        seeds = 1 if case.problem.name == "staffing" else 3
        theirs, one, every = baseline(), ours(case, seeds, 1), ours(case, seeds, None)
        times = " | ".join(f"{1e6 * t:,.{2 if t < 1e-4 else 0}f} µs" for t in (theirs, one, every))
        print(f"| {name} | {times} | {theirs / every:,.0f}× |", flush=True)


def measured(problem: dict[str, object], budget: int, solver: str) -> tuple[float, float]:
    """Seconds and peak megabytes of one solve, in a process that does nothing else."""
    result = Run(study(problem, budget, solver={"name": solver})).finish()
    return result.solve_seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def forecast(calls_a_day: int) -> dict[str, object]:
    slots = "\n".join(f"{8 + i // 2}:{i % 2 * 30:02}\t{calls_a_day // 20}" for i in range(20))
    calls = {"cells": f"Time\tCalls\n{slots}"}
    return {"name": "staffing", "calls": calls, "handle_seconds": 240, "min_service_level": 0.8}


def growth() -> None:
    plus = "cgr-spline-plus"
    pairs = {
        f"Budget: {name}, `{solver}`, from {budget:,}": [
            (case, n * budget, solver) for n in (1, 10)
        ]
        for name, case, budget in (
            ("flowline", FLOWLINE, 200_000),
            ("paper inventory", PAPER_INVENTORY, 2_000_000),
        )
        for solver in ("cgr-spline", plus)
    }
    pairs["Calls: staffing, from 3,000 a day"] = [
        (forecast(n), 20_000, plus) for n in (3000, 30000)
    ]
    print("| What grows | Before | At ten times |\n| --- | --- | --- |")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for name, pair in pairs.items():
            figures = [fresh.submit(measured, *task).result() for task in pair]
            cells = " | ".join(f"{s:.1f} s, {megabytes:.0f} MB" for s, megabytes in figures)
            print(f"| {name} | {cells} |", flush=True)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("speed", "growth"):
        {"speed": speed, "growth": growth}[part]()
