"""All the car parts as one study: the time it takes, and whether its policies truly meet 95%.

python -m benchmarks.catalogue [--budget N] [--sample ITEMS]
"""

import argparse
import time
from contextlib import closing
from statistics import median

from app.data import CatalogueItem
from app.jobs.executors import open_executor
from app.jobs.kinds.comparison.judging import judge, yardstick_for
from app.jobs.kinds.stock.catalogue import Catalogue, Shared, item_problem
from app.study import Study
from benchmarks.cases import study
from oracles.streams import generator

CAR_PARTS = {
    "name": "inventory",
    "demand": {"file": "demand_carparts_monthly_wide.csv"},
    "lead_time": 1,
    "fixed_cost": 20,
    "holding_cost": 0.5,
    "min_fill_rate": 0.95,
}
BUDGET = 20_000


class Sample(Catalogue):
    """A random `count` of the items, or all of them."""

    def __init__(self, parts: Study, count: int | None) -> None:
        super().__init__(parts)
        self._count = count

    def read(self) -> tuple[Shared, list[CatalogueItem]]:
        shared, items = super().read()
        chosen = generator(0, "sample").permutation(len(items))[: self._count]
        return shared, [items[place] for place in sorted(chosen)]


def timed(catalogue: Catalogue) -> str:
    """From reading the file to the last row, with the workers' start."""
    began = time.perf_counter()
    with closing(open_executor()) as executor:
        catalogue.finish(executor)
    seconds = time.perf_counter() - began
    each = 1000 * seconds / catalogue.total
    return f"| {catalogue.total:,} | {executor.width} | {seconds:.1f} | {each:.0f} |"


def truth(catalogue: Catalogue) -> str:
    shared, items = catalogue.read()
    meets, gaps = [], []
    for item, line in zip(items, catalogue.to_json(), strict=True):
        if line["recommended"]:
            problem, plan = item_problem(shared, item), tuple(line["recommended"]["x"])
            yardstick = yardstick_for(problem, shared.run)
            assert yardstick.optimum is not None, f"{item.name} has no exact values"
            judged = judge(problem, [plan], yardstick)[plan]
            meets.append(judged.feasible)
            gaps.append(judged.objective / yardstick.optimum - 1)
    return (
        f"By exact values, {sum(meets):,} of {len(meets):,} recommended policies meet their target "
        f"({sum(meets) / len(meets):.1%}; the aim is 95%). {sum(abs(g) < 1e-9 for g in gaps):,} "
        f"are optimal; the median gap is {median(gaps):.1%}, the mean {sum(gaps) / len(gaps):.1%}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--budget", type=int, default=BUDGET, help="replications an item")
    parser.add_argument("--sample", type=int, help="plan only this many items")
    options = parser.parse_args()
    parts = study(CAR_PARTS, options.budget, catalogue={})
    whole = Sample(parts, options.sample)
    timed(Sample(parts, 2))  # Compiles the kernels.
    print("| Items | Cores | Seconds | Milliseconds an item |\n" + "| --- " * 4 + "|")
    print(timed(Sample(parts, max(len(whole.read()[1]) // 10, 1))), flush=True)
    print(timed(whole), flush=True)
    print(f"\n{' '.join(whole.summary().lines)}\n{truth(whole)}")


if __name__ == "__main__":
    main()
