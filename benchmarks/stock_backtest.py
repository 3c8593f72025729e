"""Backtests of stock plans on real sales, at the default settings.

python -m benchmarks.stock_backtest [CASE ...]
"""

import argparse
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np

from app.data import read_catalogue
from app.data.sources import DemandSource
from app.jobs.kinds.stock.backtest.job import StockBacktest
from app.study import Study
from benchmarks.cases import DATA
from solvers.sampling.executor import Threads

PARTS = {"file": "demand_carparts_monthly_wide.csv"}
PARTS_COSTS = {"lead_time": 1, "fixed_cost": 5, "holding_cost": 1}
PHARMACY = {"demand": {"file": "demand_pharmacy_daily_wide.csv"}, "lead_time": 2}
PHARMACY_COSTS = {"fixed_cost": 10, "holding_cost": 0.1}
BAKERY = {"demand": {"file": "demand_bakery_transactions.csv"}, "lead_time": 1}
BAKERY_COSTS = {"fixed_cost": 2, "holding_cost": 0.1}
NO_PRODUCTS = {"leave_out": ["NONE", "Adjustment"]}
OVERALL, EACH = {"min_overall_fill_rate": 0.95}, {"min_fill_rate": 0.95}


def rounds_of(
    problem: dict[str, Any], catalogue: dict[str, Any], periods: int, rounds: int
) -> Study:
    tables = {"catalogue": catalogue, "horizon": {"periods": periods}}
    problem = {"name": "inventory", **problem}
    return Study.from_dict({"problem": problem, **tables, "backtest": {"rounds": rounds}}, DATA)


def car_parts(every: int, target: dict[str, float]) -> Study:
    """Of the parts with all 51 months and a sale in the first 39, one in `every`."""
    problem = {"demand": PARTS, **PARTS_COSTS}
    items = read_catalogue(DemandSource(file=PARTS["file"]), DATA)
    sales = {item.name: item.history.with_blanks for item in items if item.history}
    complete = [
        name for name, sold in sales.items() if not np.isnan(sold).any() and sold[:39].any()
    ]
    left_out = {"leave_out": sorted({item.name for item in items} - set(complete[::every]))}
    if target is EACH:
        return rounds_of(problem | target, left_out, 12, 1)
    return rounds_of(problem, left_out | target, 12, 1)


def a_year_earlier(parts: Study) -> Study:
    earlier = {"backtest": {"start": "2000-04-01", "rounds": 1}}
    return Study.from_dict(parts.to_dict() | earlier, DATA)


CASES: dict[str, Callable[[], Study]] = {
    "parts": lambda: car_parts(5, OVERALL),
    "parts-earlier": lambda: a_year_earlier(car_parts(5, OVERALL)),
    "parts-each": lambda: car_parts(5, EACH),
    "all-parts": lambda: car_parts(1, OVERALL),
    "pharmacy": lambda: rounds_of(PHARMACY | PHARMACY_COSTS, OVERALL, 28, 13),
    "pharmacy-each": lambda: rounds_of(PHARMACY | PHARMACY_COSTS | EACH, {}, 28, 13),
    "bakery": lambda: rounds_of(BAKERY | BAKERY_COSTS, OVERALL | NO_PRODUCTS, 14, 7),
    "bakery-each": lambda: rounds_of(BAKERY | BAKERY_COSTS | EACH, NO_PRODUCTS, 14, 7),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(CASES)}; all if left out")
    columns = "Case | Items | Promised fill | Realised fill | Promised cost | Realised cost"
    print(f"| {columns} | Over the textbook's |\n" + "| --- " * 7 + "|")
    for name in parser.parse_args().cases or CASES:
        backtest = StockBacktest(CASES[name]())
        with closing(Threads(1)) as executor:
            backtest.finish(executor)
        found, items = backtest.to_json()[-1], len(backtest.finished()[-1].items)
        print(
            f"| {name} | {items:,} | {found['promised_fill_rate']:.3f} | {found['fill_rate']:.3f} "
            f"| {found['promised_cost']:,.1f} | {found['cost']:,.1f} "
            f"| {found['cost'] / found['textbook_cost_at_same_fill_rate']:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
