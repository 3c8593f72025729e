"""The claims of Wang, Pasupathy and Schmeiser (2013), section 7."""

from statistics import median

from benchmarks.trials import Claim, Judge, answers, built, show
from oracles.models.papers.bus.settings import BusSettings
from oracles.models.papers.flowline.settings import FlowlineThroughputSettings
from oracles.streams import generator
from solvers.methods.r_spline.settings import RSplineSettings

SEEDS = range(1, 26)
NEARLY_ALL = 23


def nine_buses() -> list[Claim]:
    """The paper prints no starting plan, so this tries ADALINE's and random ones."""
    problem = built(BusSettings(buses=9))
    judge = Judge(problem)
    starts = {
        "every bus starting at time 1": [problem.fixed_start() for _ in SEEDS],
        "random starts": [problem.domain.random_plan(generator(seed, "start")) for seed in SEEDS],
    }
    found = []
    for words, plans in starts.items():
        runs = [
            answers(RSplineSettings(start=start), problem, [10_000, 15_000], seed)
            for seed, start in zip(SEEDS, plans, strict=True)
        ]
        early, late = (sum(judge.gap(run[i]) <= 50 for run in runs) for i in (0, 1))
        claim = f"9 buses: nearly all of 25 runs are within 50 after 10,000 calls ({words})"
        found.append((claim, f"{early} of 25; {late} of 25 after 15,000", early >= NEARLY_ALL))
    return found


def flowline() -> list[Claim]:
    problem = built(FlowlineThroughputSettings())
    judge = Judge(problem)
    plans = [answers(RSplineSettings(), problem, [20_000], seed)[0] for seed in SEEDS]
    reached = sum(judge.gap(plan) < 1e-9 for plan in plans)
    local = sum(
        all(judge.gap(near) > judge.gap(plan) - 1e-3 for near in problem.domain.neighbours(plan))
        for plan in plans
    )
    return [
        (
            "Flowline: the best throughput is 5.776",
            f"{judge.best:.6f}",
            round(judge.best, 3) == 5.776,
        ),
        (
            "Flowline: R-SPLINE's runs reach it (the paper prints no starting plan)",
            f"{reached} of 25 from random starts after 20,000 calls. In {local} of 25, no unit "
            "step gains 0.001: once the rates add up to 20, no such step can trade one for another",
            reached >= NEARLY_ALL,
        ),
    ]


def line_search(buses: int) -> Claim:
    problem = built(BusSettings(buses=buses))
    judge = Judge(problem)
    spli, plain = (
        median(judge.gap(answers(settings, problem, [10_000], seed)[0]) for seed in SEEDS)
        for settings in (RSplineSettings(), RSplineSettings(line_search=False))
    )
    return (
        f"{buses} buses: SPLI makes R-SPLINE faster than R-SPLINE(0)",
        f"Median gap after 10,000 calls: {spli:,.0f} against {plain:,.0f}",
        spli < plain,
    )


def claims() -> list[Claim]:
    return [*nine_buses(), *flowline(), line_search(9), line_search(20)]


if __name__ == "__main__":
    show(claims())
