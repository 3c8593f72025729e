"""A comparison on two cores against one, beside what two unconnected processes get.

python -m benchmarks.scale [RUNS]
"""

import multiprocessing
import os
import sys
import time
from contextlib import closing
from multiprocessing.synchronize import Barrier
from statistics import median
from typing import Any

from app.jobs.executors import open_executor
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.search.run import Run
from app.study.study import with_run
from benchmarks.cases import PAPER_INVENTORY, study

CASE = study(PAPER_INVENTORY, solver={"name": "cgr-spline"})
ROUNDS = 3


def comparison(runs: int) -> Comparison:
    return Comparison(study(PAPER_INVENTORY, solver={"name": "cgr-spline"}, compare={"runs": runs}))


def through_executor(workers: int, runs: int) -> tuple[float, list[dict[str, Any]]]:
    """Seconds once the workers have started, and the results."""
    with closing(open_executor(workers=workers)) as executor:
        comparison(2 * workers).finish(executor)
        batch, began = comparison(runs), time.perf_counter()
        batch.finish(executor)
        return time.perf_counter() - began, batch.to_json()


def unconnected(processes: int, runs: int) -> float:
    """Seconds for the same runs, dealt out beforehand to processes that exchange nothing."""
    context = multiprocessing.get_context("spawn")
    barrier = context.Barrier(processes + 1, timeout=600)
    shares = [range(first, runs + 1, processes) for first in range(1, processes + 1)]
    started = [context.Process(target=_solve_each, args=(seeds, barrier)) for seeds in shares]
    for process in started:
        process.start()
    barrier.wait()
    began = time.perf_counter()
    barrier.wait()
    seconds = time.perf_counter() - began
    for process in started:
        process.join()
    return seconds


def _solve_each(seeds: range, barrier: Barrier) -> None:
    Run(CASE, threads=1).finish()
    barrier.wait()
    for seed in seeds:
        Run(with_run(CASE, seed=seed), threads=1).finish()
    barrier.wait()


def main() -> None:
    runs = int(sys.argv[1]) if len(sys.argv) > 1 else 40
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As in the executor's workers.
    seconds: dict[tuple[str, int], list[float]] = {}
    results = []
    for _ in range(ROUNDS):
        for cores in (1, 2):
            took, lines = through_executor(cores, runs)
            results.append(lines)
            seconds.setdefault(("Comparison", cores), []).append(took)
            seconds.setdefault(("Separate processes", cores), []).append(unconnected(cores, runs))
    print(f"| {runs} runs, median of {ROUNDS} | One core (s) | Two cores (s) | Speed-up |")
    print("| --- " * 4 + "|")
    for name in ("Comparison", "Separate processes"):
        one, two = (median(seconds[name, cores]) for cores in (1, 2))
        print(f"| {name} | {one:.1f} | {two:.1f} | {one / two:.2f} |")
    same = all(lines == results[0] for lines in results)
    print(
        f"\nThe aim is 1.7. Results on one core and two are {'identical' if same else 'DIFFERENT'}."
    )


if __name__ == "__main__":
    main()
