"""The claims of Ragavan, Hunter, Pasupathy and Taaffe (2021), section 5."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from benchmarks.trials import Claim, Judge, answers, built, show
from oracles.domain import Plan
from oracles.models.papers.bus.settings import BusSettings
from oracles.models.papers.newsvendor.settings import NewsvendorSettings
from oracles.models.papers.quadratic.settings import QuadraticSettings
from oracles.settings.problem import ProblemSettings
from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.solver import SolverSettings

BUDGETS = range(1_000, 20_001, 1_000)
SEEDS = range(1, 10)
BUS_SEEDS = range(1, 101)


@dataclass(frozen=True)
class Suite:
    """A family of problems, with the paper's measure of an answer's error."""

    name: str
    make: Callable[[int], ProblemSettings]
    dimensions: Sequence[int]
    measure: str
    error: Callable[[Judge, Plan], float]

    def curve(self, settings: SolverSettings, dimension: int, seeds: Sequence[int]) -> list[float]:
        """The median error at each budget."""
        problem = built(self.make(dimension))
        judge = Judge(problem)
        runs = [answers(settings, problem, BUDGETS, seed) for seed in seeds]
        errors = [[self.error(judge, plan) for plan in run] for run in runs]
        return list(np.median(errors, axis=0))


SUITES = (
    Suite("Bus", lambda d: BusSettings(buses=d), (9, 20, 50, 100), "% gap", Judge.percent_gap),
    Suite(
        "Newsvendor",
        lambda d: NewsvendorSettings(products=d, variant="authors"),
        (5, 15, 25, 50),
        "distance",
        Judge.distance,
    ),
    Suite(
        "Quadratic",
        lambda d: QuadraticSettings(dimensions=d, condition_number=21, eigenvalues="uniform"),
        (25, 50, 100, 200),
        "distance",
        Judge.distance,
    ),
)


def suite_claims(suite: Suite) -> list[Claim]:
    """Ahead means a lower median curve on average. The lead is the difference of those averages."""
    means = [
        [np.mean(suite.curve(s, d, SEEDS)) for s in (AdalineSettings(), RSplineSettings())]
        for d in suite.dimensions
    ]
    leads = [float(theirs - ours) for ours, theirs in means]
    pairs = (
        f"d = {d}: {a:.1f} against {r:.1f}"
        for d, (a, r) in zip(suite.dimensions, means, strict=True)
    )
    return [
        (
            f"{suite.name}: ADALINE is ahead of R-SPLINE",
            f"Median {suite.measure} of {len(SEEDS)} runs, averaged over the first "
            f"{BUDGETS[-1]:,} calls. {'; '.join(pairs)}",
            min(leads) > 0,
        ),
        (
            f"{suite.name}: its lead grows with the dimension",
            f"Lead in {suite.measure}: {', '.join(f'{lead:.1f}' for lead in leads)}",
            leads == sorted(leads) and leads[-1] > 0,
        ),
    ]


def nine_buses() -> Claim:
    problem = built(BusSettings(buses=9))
    judge = Judge(problem)
    ours, listed = (
        sum(judge.gap(answers(settings, problem, [12_000], seed)[0]) <= 50 for seed in BUS_SEEDS)
        for settings in (AdalineSettings(), AdalineSettings(all_neighbours=False))
    )
    return (
        "9 buses: runs soon come close. We ask that 90% be within 50 after 12,000 calls",
        f"{ours} of {len(BUS_SEEDS)} runs; {listed} with the direction as listed",
        ours >= 0.9 * len(BUS_SEEDS),
    )


def claims() -> list[Claim]:
    return [nine_buses(), *(claim for suite in SUITES for claim in suite_claims(suite))]


if __name__ == "__main__":
    show(claims())
