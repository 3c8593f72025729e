"""How often the default solver finds the optimum, and how far its recommendation can be trusted.

python -m benchmarks.quality [SEEDS] [CASE ...]
"""

import sys
from statistics import mean, median

from app.study import preparation
from app.study.run import Run
from app.study.study import with_run
from benchmarks.cases import DATA, FLOWLINE, PAPER_INVENTORY, TULIPS, study
from oracles.domain import Plan
from oracles.problem import Problem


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


def gap(problem: Problem, plan: Plan | None, optimum: Plan) -> float | None:
    """The plan's true cost over the optimum's, less one; None unless it is truly feasible."""
    exact = problem.exact()
    assert exact is not None
    if plan is None:
        return None
    values = exact.values(plan)
    pairs = zip(problem.limits, values.limits, strict=True)
    if any(limit.sign * (value - limit.bound) > 0 for limit, value in pairs):
        return None
    return values.objective / exact.values(optimum).objective - 1


def row(name: str, seeds: range, solver: str = "cgr-spline-plus") -> str:
    settings, tolerance = CASES[name]
    case = study(settings, solver={"name": solver})
    problem = preparation.build_problem(case)
    preparation.load_kernels(problem)
    optimum = preparation.outline(problem, with_optimum=True).optimum
    assert optimum is not None
    results = [Run(with_run(case, seed=s), problem=problem, threads=1).finish() for s in seeds]
    best = [gap(problem, r.best and r.best.plan, optimum) for r in results]
    safe = [gap(problem, r.recommended and r.recommended.plan, optimum) for r in results]
    found = [g for g in safe if g is not None]
    return (
        f"| {name} | {mean(g is not None and g < 1e-12 for g in best):.0%} "
        f"| {len(found) / len(seeds):.0%} "
        f"| {sum(g <= tolerance + 1e-12 for g in found) / len(seeds):.0%} (+{tolerance:.1%}) "
        f"| {median(found or [float('nan')]):.2%} "
        f"| {median(r.solve_seconds for r in results):.2f} |"
    )


def main() -> None:
    seeds = range(1, 1 + int(sys.argv[1]) if len(sys.argv) > 1 else 101)
    print(
        "| Case | Best is optimal | Recommended is feasible | and within | Median gap | Seconds |"
    )
    print("| --- " * 6 + "|")
    for name in sys.argv[2:] or CASES:
        if name != "tulips" or DATA.is_dir():
            print(row(name, seeds), flush=True)


if __name__ == "__main__":
    main()
