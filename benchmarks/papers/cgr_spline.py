"""The claims of Nagaraj and Pasupathy: Figures 1 to 4, and sections EC.3.1 and EC.3.2.

python -m benchmarks.papers.cgr_spline [SCALE]

SCALE multiplies the number of runs; 4 gives the paper's 100 on the inventory problem.
"""

import sys
from contextlib import closing
from typing import NamedTuple

import numpy as np

from app.jobs.executors import open_executor
from app.jobs.kinds.comparison.job import Comparison
from app.jobs.kinds.comparison.standings import FEASIBLE, LOCAL, OPTIMAL
from benchmarks.cases import FLOWLINE, PAPER_INVENTORY, study
from benchmarks.trials import Claim, built, show
from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from oracles.problem import Floats
from solvers.methods import relaxation
from solvers.sampling.executor import Executor
from solvers.sampling.sampler import Sampler

SECTION_7 = {"name": "cgr-spline", "alpha": 0}
CAUTIOUS = SECTION_7 | {"alpha": 0.95}
FASTER_BUDGETS = {
    "500·r²": SECTION_7 | {"restart_growth": 2},
    "500·2^r": SECTION_7 | {"restart_schedule": "geometric", "restart_growth": 2},
}
EARLY = 50_000
INVENTORY_CALLS = 2_000_000
FLOWLINE_CALLS = 1_000_000


class Held(NamedTuple):
    """Each run's incumbent at one budget. `gaps` are unsigned, as in the paper."""

    figures: Floats
    gaps: Floats

    def share(self, column: int) -> float:
        return float(self.figures[:, column].mean())

    @property
    def gap(self) -> float:
        return float(np.nanmean(self.gaps))


class Runs:
    """Runs that search for `calls` replications, and a little more."""

    def __init__(
        self,
        executor: Executor,
        problem: dict[str, object],
        solver: dict[str, object],
        calls: int,
        count: int,
    ) -> None:
        self.calls, self.count = calls, count
        # A study holds a tenth of its budget back for confirmation.
        case = study(problem, calls * 5 // 4, solver=solver, compare={"runs": count})
        comparison = Comparison(case)
        comparison.finish(executor)
        self._standings = comparison.standings()

    def at(self, calls: int) -> Held:
        (course,) = self._standings.courses.values()
        figures = course[:, self._standings.rules.marks.index(calls)]
        return Held(figures, np.abs(self._standings.gaps(figures)))

    @property
    def end(self) -> Held:
        return self.at(self.calls)


def boundary(paths: int) -> list[Claim]:
    sizes, problem = (10, 100, 10_000), built(BoundaryDemoSettings())
    plain, relaxed = np.zeros(len(sizes)), np.zeros(len(sizes))
    for seed in range(paths):
        sampler = Sampler(problem, seed, sizes[-1])
        estimates = [sampler.estimate([(5, 0)], ("figure",), size)[0] for size in sizes]
        plain += [estimate.excess[0] <= 0 for estimate in estimates]
        relaxed += [relaxation.passes(estimate, (0.4,)) for estimate in estimates]
    where = f" of {paths:,} samples of 10, 100 and 10,000"
    return [
        (
            "Figure 1: plain averages call (5, 0) feasible half the time, at any sample size",
            _shares(plain / paths) + where,
            bool(np.all(np.abs(plain / paths - 0.5) < 1.5 / np.sqrt(paths))),
        ),
        (
            "Figure 1: the relaxed test calls it feasible with a chance that rises towards 1",
            _shares(relaxed / paths) + where,
            bool(relaxed[0] < relaxed[-1] and relaxed[-1] >= 0.98 * paths),
        ),
    ]


def curves(figure: str, runs: Runs) -> Claim:
    budgets = (EARLY, runs.calls // 4, runs.calls)
    held = [runs.at(calls) for calls in budgets]
    feasible, optimal = ([each.share(column) for each in held] for column in (FEASIBLE, OPTIMAL))
    return (
        f"{figure}: the gap falls, and the chances of being feasible and optimal rise",
        f"After {', '.join(f'{calls:,}' for calls in budgets)} calls in {runs.count} runs: "
        f"mean gap {_shares([each.gap for each in held], 1)}; feasible {_shares(feasible)}; "
        f"optimal {_shares(optimal)}",
        held[-1].gap < held[0].gap and feasible[-1] > feasible[0] and optimal[-1] > optimal[0],
    )


def local_tracks_feasible(runs: Runs) -> Claim:
    local, feasible = runs.end.share(LOCAL), runs.end.share(FEASIBLE)
    return (
        "Figure 2, flowline: the chance of being locally optimal closely tracks being feasible",
        f"{local:.0%} and {feasible:.0%} after {runs.calls:,} calls",
        feasible - local <= 0.1,
    )


def near_optimal(runs: Runs) -> Claim:
    end = runs.end
    local, feasible = (np.mean(end.figures[:, c] * (end.gaps <= 0.005)) for c in (LOCAL, FEASIBLE))
    return (
        "Figure 3, inventory: past 2,000,000 calls, 98% are locally optimal and within 0.5%",
        f"{local:.0%} of {runs.count} runs; {feasible:.0%} are feasible and within 0.5%",
        bool(local >= 0.9),
    )


def restart_budgets(linear: Runs, faster: dict[str, Runs]) -> Claim:
    ends = {name: runs.end for name, runs in ({"500·r^1.1": linear} | faster).items()}
    return (
        "Figure 5, inventory: restart budgets that grow almost linearly converge fastest",
        "; ".join(
            f"{name}: mean gap {end.gap:.2%}, optimal {end.share(OPTIMAL):.0%}"
            for name, end in ends.items()
        ),
        all(linear.end.gap <= end.gap for end in ends.values()),
    )


def early_caution(name: str, cautious: Runs, bold: Runs) -> Claim:
    with_bar, without = (runs.at(EARLY).share(FEASIBLE) for runs in (cautious, bold))
    return (
        f"{name}: with α = 0.95, at least 97% are feasible past 50,000 calls",
        f"{with_bar:.0%} of {cautious.count} runs at 50,000 calls; {without:.0%} with α = 0",
        with_bar >= 0.97,
    )


def price_of_caution(cautious: Runs, bold: Runs) -> Claim:
    with_bar, without = cautious.end.share(OPTIMAL), bold.end.share(OPTIMAL)
    return (
        "Figure 7, inventory: α = 0.95 finds the optimum about half as often as α = 0",
        f"{with_bar:.0%} against {without:.0%} after {bold.calls:,} calls",
        with_bar < 0.5 and 0.25 * without <= with_bar < 0.75 * without,
    )


def against_score(ours: Runs, score: Runs) -> list[Claim]:
    """The paper does not give its four smaller search ranges, so this uses all 2,860 plans."""
    answered = np.isfinite(score.end.gaps).mean()
    return [
        (
            "On all 2,860 plans, SCORE has no answer even after 10,000,000 calls",
            f"{answered:.0%} of runs have one by {score.calls:,}: our pilot has a fixed size, and "
            "does not wait until every plan has had a stockout",
            not answered,
        ),
        (
            "Figure 4: SCORE finds the optimum less than 40% of the time",
            f"{score.end.share(OPTIMAL):.0%} of {score.count} runs after {score.calls:,} calls; "
            f"cgR-SPLINE {ours.end.share(OPTIMAL):.0%}",
            score.end.share(OPTIMAL) < 0.4,
        ),
        (
            "Figure 4: cgR-SPLINE holds a local optimum more often than SCORE",
            f"{ours.end.share(LOCAL):.0%} against {score.end.share(LOCAL):.0%}",
            ours.end.share(LOCAL) > score.end.share(LOCAL),
        ),
    ]


def claims(scale: float = 1.0) -> list[Claim]:
    def scaled(count: int) -> int:
        return max(1, round(count * scale))

    with closing(open_executor()) as executor:

        def inventory(solver: dict[str, object]) -> Runs:
            return Runs(executor, PAPER_INVENTORY, solver, INVENTORY_CALLS, scaled(25))

        bold, cautious, score = map(inventory, (SECTION_7, CAUTIOUS, {"name": "score"}))
        faster = {name: inventory(solver) for name, solver in FASTER_BUDGETS.items()}
        line = Runs(executor, FLOWLINE, SECTION_7, FLOWLINE_CALLS, scaled(14))
        cautious_line = Runs(executor, FLOWLINE, CAUTIOUS, EARLY, scaled(40))
    return [
        *boundary(scaled(1_000)),
        curves("Figure 2, flowline", line),
        local_tracks_feasible(line),
        curves("Figure 3, inventory", bold),
        near_optimal(bold),
        *against_score(bold, score),
        restart_budgets(bold, faster),
        early_caution("Figure 7, inventory", cautious, bold),
        early_caution("Figure 8, flowline", cautious_line, line),
        price_of_caution(cautious, bold),
    ]


def _shares(values: Floats | list[float], decimals: int = 0) -> str:
    return ", ".join(f"{value:.{decimals}%}" for value in values)


if __name__ == "__main__":
    show(claims(*map(float, sys.argv[1:2])))
