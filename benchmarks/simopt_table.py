"""Our default solver beside SimOpt's random search: python -m benchmarks.simopt_table

Both get SimOpt's own budget for each problem, and ours pays for its confirmation out of it.
All final plans are then judged on the same fresh replications. It needs the `simopt` extra.
"""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from app.data import FileInputs
from app.study import Study, run_study
from oracles.domain import Plan
from oracles.models.simopt.adapter import their_problem
from oracles.models.simopt.settings import SimOptSettings
from oracles.problem import Floats, Problem
from oracles.streams import Block, stream_key
from solvers.control import Control
from solvers.sampling.dispatch import Dispatcher
from solvers.sampling.executor import Threads

FRESH_REPLICATIONS = {
    "CONTAM-1": 2000,
    "DUALSOURCING-1": 100,
    "TABLEALLOCATION-1": 200,
    "EXAMPLE-2": 2000,
    "HOTEL-1": 100,
}


def our_plan(name: str, seed: int, budget: int) -> Plan:
    """The recommended plan, or else the best; a run that offers neither keeps SimOpt's start."""
    result = run_study(Study(problem=SimOptSettings(problem=name)), seed=seed, budget=budget)
    answer = result.recommended or result.best
    return answer.plan if answer else their_problem(name, {}, {}).factors["initial_solution"]


def their_plan(name: str, seed: int, budget: int) -> Plan:
    """Random search with its defaults, on the streams that SimOpt gives macroreplication `seed`."""
    from simopt.experiment.run_solver import _run_mrep
    from simopt.solvers.randomsearch import RandomSearch

    steps, _ = _run_mrep(RandomSearch(), their_problem(name, {"budget": budget}, {}), seed)
    return tuple(int(x) for x in steps["solution"].iloc[-1])


def judged(problem: Problem, plans: list[Plan], count: int) -> dict[Plan, Floats]:
    """Each plan's mean outputs."""
    distinct, threads = sorted(set(plans)), Threads()
    totals = np.zeros((len(distinct), problem.output_count))
    block = Block(stream_key(0, "judge"), 0, count)
    for piece in Dispatcher(problem, threads).run(np.array(distinct), block, Control()):
        totals[piece.first_plan : piece.first_plan + len(piece.outputs)] += piece.outputs.sum(
            axis=2
        )
    threads.close()
    problem.close()
    return dict(zip(distinct, totals / count, strict=True))


def cell(problem: Problem, plans: list[Plan], means: dict[Plan, Floats]) -> tuple[str, float]:
    """The words for one side, and a score in which less is better."""
    known = problem.objective.output is None
    values = [problem.known_objective(plan) if known else means[plan][0] for plan in plans]
    missed = sum(
        any(limit.sign * (means[plan][limit.output] - limit.bound) > 0 for limit in problem.limits)
        for plan in plans
    )
    mean = statistics.fmean(values)
    text = f"{mean:,.2f} ({min(values):,.2f} to {max(values):,.2f})"
    if missed:
        return f"{text}; {missed} of {len(plans)} miss a limit", float("inf")
    return text, problem.objective.sign * mean


def row(name: str, seeds: range, budget: int | None, processes: ProcessPoolExecutor) -> str:
    budget = budget or their_problem(name, {}, {}).factors["budget"]
    searches = [processes.submit(their_plan, name, seed, budget) for seed in seeds]
    ours = [our_plan(name, seed, budget) for seed in seeds]
    theirs = [search.result() for search in searches]
    problem = SimOptSettings(problem=name).build(FileInputs(Path.cwd()))
    means = judged(problem, ours + theirs, FRESH_REPLICATIONS[name])
    (our_text, our_score), (their_text, their_score) = (
        cell(problem, plans, means) for plans in (ours, theirs)
    )
    ahead = "SimLattice" if our_score < their_score else "Random search"
    goal = "most" if problem.objective.maximise else "least"
    cells = (name, goal, f"{budget:,}", our_text, their_text)
    return f"| {' | '.join(cells)} | {'Neither' if our_score == their_score else ahead} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(FRESH_REPLICATIONS))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--budget", type=int, help="instead of SimOpt's own for each problem")
    options = parser.parse_args()
    print(f"The objective's mean (and range) over {options.seeds} seeds.\n")
    print("| Problem | Best is | Budget | SimLattice | SimOpt's random search | Ahead |")
    print("| --- | --- | --- | --- | --- | --- |")
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as processes:
        for name in options.problems:
            print(row(name, range(1, options.seeds + 1), options.budget, processes), flush=True)


if __name__ == "__main__":
    main()
