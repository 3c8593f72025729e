"""Table I of Homem-de-Mello (2003), by replications in place of processor time.

The paper shows every run the same tours, so its runs all meet the best one at the same try. Ours
draw their own, and meet it once in 720 tries on average. So 18 of 20 counts as agreeing with
20 of 20, and speed is judged by the sum of the counts over the three budgets.
"""

from benchmarks.trials import Claim, Judge, answers, built, show
from oracles.models.papers.tour.settings import TourSettings
from solvers.methods.random_search.settings import RandomSearchSettings, Scheme

BUDGETS = (20_000, 100_000, 400_000)
SEEDS = range(1, 21)
NEARLY_ALL = 18


def solved(scheme: Scheme, first_sample: int) -> list[int]:
    """How many runs hold the best tour at each budget."""
    problem = built(TourSettings())
    optimum = Judge(problem).optimum
    settings = RandomSearchSettings(scheme=scheme, first_sample=first_sample)
    runs = [answers(settings, problem, BUDGETS, seed) for seed in SEEDS]
    return [plans.count(optimum) for plans in zip(*runs, strict=True)]


def _words(counts: list[int]) -> str:
    budgets = " / ".join(f"{budget:,}" for budget in BUDGETS)
    return f"{' / '.join(map(str, counts))} of 20 runs after {budgets} replications"


def claims() -> list[Claim]:
    avs = {size: solved("adaptive", size) for size in (10, 50)}
    fvs = {size: solved("fresh", size) for size in (10, 100, 500)}
    ffs = {size: solved("fixed", size) for size in (10, 100, 500)}
    avs_end = min(avs[10][-1], avs[50][-1])
    avs_total = min(sum(avs[10]), sum(avs[50]))
    rows = [
        ("AVS from N = 10 ends on the best tour in 18 of 20", avs[10], avs[10][-1] >= NEARLY_ALL),
        ("AVS from N = 50 ends on it in all 20", avs[50], avs[50][-1] >= NEARLY_ALL),
        ("FVS with N = 10 keeps leaving it, and trails AVS", fvs[10], fvs[10][-1] < avs_end),
        ("FVS with N = 100 ends on it in all 20", fvs[100], fvs[100][-1] >= NEARLY_ALL),
        ("FVS with N = 500 is slower than AVS", fvs[500], sum(fvs[500]) < avs_total),
        ("FFS with N = 10 sticks at 15 of 20, and trails AVS", ffs[10], ffs[10][-1] < avs_end),
        ("FFS with N = 100 ends on it in all 20", ffs[100], ffs[100][-1] >= NEARLY_ALL),
        ("FFS with N = 500 is slower than AVS", ffs[500], sum(ffs[500]) < avs_total),
    ]
    return [(f"Tour: {claim}", _words(counts), agrees) for claim, counts, agrees in rows]


if __name__ == "__main__":
    show(claims())
