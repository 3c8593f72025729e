"""The studies that several benchmarks share."""

import os
from pathlib import Path

from app.study import Study

DATA = Path(os.environ.get("SIMLATTICE_DATA", Path(__file__).parents[2] / "shared" / "data"))
"""The folder of real data files, which are not ours to distribute."""

PAPER_INVENTORY = {
    "name": "inventory",
    "demand": {"poisson": 25},
    "lead_time": 0,
    "fixed_cost": 32,
    "unit_cost": 3,
    "holding_cost": 1,
    "shortage_cost": 5,
    "max_stockout_rate": 0.009980966675,
    "reorder_point": [20, 80],
    "order_up_to": [40, 100],
}
FLOWLINE = {"name": "flowline"}
TULIPS = {
    "name": "inventory",
    "demand": {"file": "demand_tulips_daily_de.csv", "column": "SoldTulips"},
    "lead_time": 1,
    "fixed_cost": 60,
    "unit_cost": 0,
    "holding_cost": 0.1,
    "shortage_cost": 0,
    "min_fill_rate": 0.95,
}
BANK = {
    "name": "staffing",
    "calls": {"file": "calls_bank_5min_long.csv"},
    "opens": "07:00",
    "closes": "21:00",
    "interval_minutes": 30,
    "handle_seconds": 240,
    "patience_seconds": 300,
    "answer_seconds": 20,
    "min_service_level": 0.8,
    "service_level_scope": "interval",
}


def study(problem: dict[str, object], budget: int | None = 200_000, **tables: object) -> Study:
    return Study.from_dict({"problem": problem, "run": {"budget": budget}, **tables}, DATA)
