"""How often a solver finds the optimum, and how far its recommendation can be trusted.

python -m benchmarks.quality [--seeds N] [--solvers A,B] [--optuna TRIALS,TRIALS] [CASE ...]

With --without-budget, each of our runs decides for itself when to stop.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from statistics import mean, median

from app.jobs.search import preparation
from app.jobs.search.run import Run
from app.study.study import with_run
from benchmarks.cases import DATA, FLOWLINE, PAPER_INVENTORY, TULIPS, study
from oracles.domain import Plan
from oracles.problem import Problem

BUDGET = 200_000
TINY = 1e-12

Gaps = tuple[float | None, float | None]


def _poisson(demand: float, **settings: object) -> dict[str, object]:
    return {"name": "inventory", "demand": {"poisson": demand}, **settings}


# Each case has the gap to the optimum that still counts as a good recommendation.
CASES = {
    "paper inventory": (PAPER_INVENTORY, 0.005),
    "flowline": (FLOWLINE, 1 / 30),
    "tulips": (TULIPS, 0.03),
    "slow mover": (
        _poisson(0.6, lead_time=3, fixed_cost=20, holding_cost=0.5, min_fill_rate=0.9),
        0.03,
    ),
    "long lead time": (
        _poisson(80, lead_time=6, fixed_cost=200, holding_cost=0.2, min_fill_rate=0.99),
        0.03,
    ),
    "two targets": (
        _poisson(
            12,
            lead_time=2,
            fixed_cost=50,
            holding_cost=1,
            shortage_cost=1,
            min_fill_rate=0.97,
            max_stockout_rate=0.06,
        ),
        0.03,
    ),
    "rare stockouts": (
        _poisson(8, lead_time=1, fixed_cost=10, holding_cost=1, max_stockout_rate=0.001),
        0.10,
    ),
    "faster line": (FLOWLINE | {"min_throughput": 12.6}, 0.03),
    "small buffers": (FLOWLINE | {"min_throughput": 9.5, "total_buffer": 7}, 0.03),
}


@cache
def prepared(case: str) -> tuple[Problem, float]:
    """The problem, and its exact optimal cost."""
    problem = preparation.build_problem(study(CASES[case][0]))
    preparation.load_kernels(problem)
    return problem, preparation.outline(problem, with_optimum=True).optimum_values.objective


def gap(case: str, plan: Plan | None) -> float | None:
    """The plan's true cost over the optimum's, less one; None unless it is truly feasible."""
    problem, optimum = prepared(case)
    if plan is None:
        return None
    values = problem.exact().values(plan)
    pairs = zip(problem.limits, values.limits, strict=True)
    if any(limit.sign * (value - limit.bound) > 0 for limit, value in pairs):
        return None
    return values.objective / optimum - 1


def ours(budget: int | None, case: str, solver: str, seed: int) -> Gaps:
    """The gaps of the best plan and of the recommended one."""
    seeded = with_run(study(CASES[case][0], budget, solver={"name": solver}), seed=seed)
    result = Run(seeded, problem=prepared(case)[0], threads=1).finish()
    return tuple(gap(case, found and found.plan) for found in (result.best, result.recommended))


def peer(case: str, trials: int, seed: int) -> Gaps:
    from benchmarks.optuna_peer import optuna_plan

    return (gap(case, optuna_plan(prepared(case)[0], seed, BUDGET, trials)),) * 2


def row(case: str, method: str, gaps: list[Gaps]) -> str:
    tolerance, feasible = CASES[case][1], [g for _, g in gaps if g is not None]
    optimal = mean(g is not None and g < TINY for g, _ in gaps)
    close = sum(g <= tolerance + TINY for g in feasible) / len(gaps)
    return (
        f"| {case} | {method} | {optimal:.0%} | {len(feasible) / len(gaps):.0%} "
        f"| {close:.0%} (+{tolerance:.1%}) | {median(feasible or [float('nan')]):.2%} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--solvers", default="cgr-spline-plus")
    parser.add_argument("--optuna", default="", help="also run TPE, with each number of trials")
    parser.add_argument("--without-budget", action="store_true")
    options = parser.parse_args()
    solve = partial(ours, None if options.without_budget else BUDGET)
    methods = [(f"`{name}`", solve, name) for name in options.solvers.split(",") if name]
    methods += [(f"Optuna, {n} trials", peer, int(n)) for n in options.optuna.split(",") if n]
    print("| Case | Method | Best is optimal | Recommended is feasible | and within | Median gap |")
    print("| --- " * 6 + "|")
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for case in (case for case in options.cases if case != "tulips" or DATA.is_dir()):
            for label, method, choice in methods:
                runs = [pool.submit(method, case, choice, s + 1) for s in range(options.seeds)]
                print(row(case, label, [run.result() for run in runs]), flush=True)


if __name__ == "__main__":
    main()
