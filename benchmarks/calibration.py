"""How often a plan just outside its limit is wrongly said to meet it. The promise is 5% at most.

python -m benchmarks.calibration [RUNS]
"""

import sys

from app.jobs.confirmation.evaluation import evaluate
from app.jobs.search import preparation
from app.jobs.search.run import Run
from app.study.study import with_run
from benchmarks.cases import FLOWLINE, PAPER_INVENTORY, study
from benchmarks.quality import CASES

RUNS = int(sys.argv[1]) if sys.argv[1:] else 200
HAIR = 1e-6
SLOW_MOVER = CASES["slow mover"][0]
PLANS = {
    "Paper inventory, stockout rate 1%": (PAPER_INVENTORY, "max_stockout_rate", (31, 61)),
    "Paper inventory, stockout rate 0.03%": (PAPER_INVENTORY, "max_stockout_rate", (37, 77)),
    "Slow mover, fill rate": (SLOW_MOVER, "min_fill_rate", (4, 11)),
    "Flowline, throughput": (FLOWLINE, "min_throughput", (10, 10, 10, 10)),
}


def just_missed(settings: dict[str, object], key: str, plan: tuple[int, ...]) -> dict[str, object]:
    """The problem with its limit moved to a hair's breadth past the plan's exact value."""
    value = preparation.build_problem(study(settings)).exact().values(plan).limits[0]
    return settings | {key: value * (1 + HAIR if key.startswith("min") else 1 - HAIR)}


def one_plan(settings: dict[str, object], plan: tuple[int, ...], count: int) -> float:
    case = study(settings)
    problem, runs = preparation.build_problem(case), 2_000
    checks = (evaluate(with_run(case, seed=s), plan, count, problem=problem) for s in range(runs))
    return sum(found.plan.verdict == "meets" for found in checks) / runs


def whole_runs(settings: dict[str, object], budget: int | None) -> float:
    """The share of runs whose recommendation, picked among several candidates, truly misses."""
    case = study(settings, budget)
    problem, runs, wrong = preparation.build_problem(case), RUNS, 0
    limit, exact = problem.limits[0], problem.exact()
    for seed in range(runs):
        if found := Run(with_run(case, seed=seed), problem=problem).finish().recommended:
            wrong += limit.sign * (exact.values(found.plan).limits[0] - limit.bound) > 0
    return wrong / runs


def main() -> None:
    print(
        "| Case | 30 replications | 300 | 3,000 | Runs of 30,000 | No budget |\n"
        + "| --- " * 6
        + "|"
    )
    for name, (settings, key, plan) in PLANS.items():
        moved = just_missed(settings, key, plan)
        shares = [
            *(one_plan(moved, plan, count) for count in (30, 300, 3_000)),
            *(whole_runs(moved, budget) for budget in (30_000, None)),
        ]
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()
