"""Replications a second on 9 buses: `r-spline` against PyMOSO's R-SPLINE, each on one core.

Needs `pip install pymoso==1.1`. Both are whole solves from every bus at time 1.
"""

import time
from statistics import median

from pymoso.chnutils import solve
from pymoso.problems.bsprob import BSProb
from pymoso.solvers.rspline import RSPLINE

from benchmarks.trials import built
from oracles.models.papers.bus.settings import BusSettings
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.sampling.sampler import Sampler

BUDGETS = (1_000, 10_000, 100_000)
PYMOSO_BUDGET = 1_000
TARGET = 500
TARGET_BUDGET = 10_000
"""The budget of the paper's 9-bus claim."""


class WaitOnly(BSProb):
    """PyMOSO's day. Its R-SPLINE minimises the first output, which must be the wait."""

    replications = 0

    def __init__(self, rng):
        super().__init__(rng)
        self.num_obj = 1

    def g(self, x, rng):
        feasible, (_, wait) = super().g(x, rng)
        WaitOnly.replications += feasible
        return feasible, (wait,)


def pymoso_rate() -> float:
    """PyMOSO finishes the iteration in which its budget ends, so count what it really runs."""
    began = time.process_time()
    solve(WaitOnly, RSPLINE, (1,) * 9, budget=PYMOSO_BUDGET)
    return WaitOnly.replications / (time.process_time() - began)


def our_rate(budget: int, seed: int) -> float:
    began = time.process_time()
    sampler = Sampler(built(BusSettings(buses=9)), seed, budget)
    for _ in RSplineSettings().create(sampler, 0.95).search():
        pass
    return sampler.spent / (time.process_time() - began)


def main() -> None:
    our_rate(1_000, seed=0)  # Compiles the kernels.
    theirs = pymoso_rate()
    print(f"PyMOSO: {theirs:,.0f} replications a second, over {WaitOnly.replications:,}")
    for budget in BUDGETS:
        ours = median(our_rate(budget, seed) for seed in range(1, 6))
        target = f" (target {TARGET})" if budget == TARGET_BUDGET else ""
        print(
            f"r-spline, budget {budget:,}: {ours:,.0f} a second, {1e6 / ours:.1f} µs each, "
            f"{ours / theirs:,.0f} times PyMOSO{target}"
        )


if __name__ == "__main__":
    main()
