"""What running a user's model through workers costs: python -m benchmarks.custom_overhead

The model spends 10 ms of CPU a replication. R-SPLINE solves it on one core and on two, beside a
bare loop over the same function in one process and in two at once.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from app.data import FileInputs
from oracles.models.custom import CustomSettings
from oracles.problem import Problem
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.sampling.executor import Threads
from solvers.sampling.sampler import Sampler

MODEL = """
import time

def simulate(x, rng):
    until = time.thread_time() + 0.010
    while time.thread_time() < until:
        sum(range(300))
    return {"cost": sum((value - 30) ** 2 for value in x) + 20 * rng.normal()}
"""

BARE_LOOP = """
import sys, time, numpy, model
rng, count = numpy.random.default_rng(0), int(sys.argv[1])
print(flush=True)
input()
began = time.perf_counter()
for _ in range(count):
    model.simulate((1, 2, 3), rng)
print(count / (time.perf_counter() - began))
"""


def bare_rate(folder: Path, processes: int, count: int) -> float:
    """Replications a second of separate processes that begin together."""
    command, pipe = [sys.executable, "-c", BARE_LOOP, str(count)], subprocess.PIPE
    loops = [
        subprocess.Popen(command, cwd=folder, stdin=pipe, stdout=pipe, bufsize=0)
        for _ in range(processes)
    ]
    for loop in loops:
        loop.stdout.readline()
    for loop in loops:
        loop.stdin.write(b"\n")
    return sum(float(loop.communicate()[0]) for loop in loops)


def solve_rate(problem: Problem, threads: int, budget: int) -> float:
    executor = Threads(threads)
    sampler = Sampler(problem, 1, budget, executor=executor)
    began = time.perf_counter()
    for _ in RSplineSettings().create(sampler, 0.95).search():
        pass
    seconds = time.perf_counter() - began
    executor.close()
    return sampler.spent / seconds


def measure(folder: Path, budget: int) -> tuple[float, ...]:
    variables = [{"name": name, "low": 0, "high": 100} for name in "abc"]
    settings = CustomSettings(file="model.py", variables=variables, objective="cost")
    problem = settings.build(FileInputs(folder))
    solve_rate(problem, 2, 30)  # Loads our kernels.
    problem.close()
    rates = []
    for cores in (1, 2):
        rates.append(bare_rate(folder, cores, budget // 4))
        rates.append(solve_rate(problem, cores, budget * cores))
        problem.close()
        solve_rate(problem, cores, 60)
        rates.append(solve_rate(problem, cores, budget * cores))
        problem.close()
    return tuple(rates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=1000, help="replications a core")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "model.py").write_text(MODEL)
        runs = [measure(Path(name), options.budget) for _ in range(options.repeats)]
    bare1, cold1, warm1, bare2, cold2, warm2 = map(statistics.median, zip(*runs, strict=True))
    print(f"Bare loop: {bare1:.1f} replications/s in one process, {bare2:.1f} in two.\n")
    print("| Workers | Overhead on one core (aim: under 5%) | Two cores (aim: 90% or more) |")
    print("| --- | --- | --- |")
    for label, one, two in (("Started by the run", cold1, cold2), ("Running", warm1, warm2)):
        print(f"| {label} | {bare1 / one - 1:.1%} | {two / bare2:.1%} of two processes |")


if __name__ == "__main__":
    main()
