"""Inventory studies, and a simulator that shares no code with the model."""

import random
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from app.study.problems.inventory import InventoryWithDemand
from oracles.histories import DemandHistory

PAPER = {
    "fixed_cost": 32,
    "unit_cost": 3,
    "holding_cost": 1,
    "shortage_cost": 5,
    "max_stockout_rate": 0.009980966675,
    "reorder_point": (20, 80),
    "order_up_to": (40, 100),
}
SLOW_MOVER = [0] * 39 + [1] * 6 + [2] * 3 + [3, 4, 7]
LUMPY = [0, 0, 1, 2, 2, 3, 5, 8, 13]
BOTH_TARGETS = {"max_stockout_rate": 0.1, "min_fill_rate": 0.9}
ZHENG_FEDERGRUEN = {
    **{10: 35.022, 15: 42.698, 20: 49.173, 21: 50.406, 22: 51.632, 23: 52.757, 24: 53.518},
    **{25: 54.262, 30: 57.819, 35: 61.215, 40: 64.512, 45: 67.776, 50: 70.975, 51: 71.611},
    **{52: 72.246, 55: 74.149, 59: 76.679, 60: 77.306, 61: 77.929, 63: 78.287, 64: 78.402},
    **{65: 78.518, 70: 79.037, 75: 79.554},
}
"""The least cost by Poisson mean, at order cost 64, holding cost 1 and shortage cost 9."""


@dataclass
class FakeInputs:
    history: list

    def read(self, reader, source):
        return DemandHistory("Widget", np.array(self.history, dtype=np.int64), "month")


def build(history=None, **settings):
    if history is not None:
        settings["demand"] = {"file": "sales.csv"}
    return InventoryWithDemand(**settings).build(FakeInputs(history))


def plain_run(history, settings, plan, periods, seed):
    """Means per period of cost, stockouts, demand met and demand, over one run from S."""
    rng, (s, big_s) = random.Random(seed), plan
    stock, arrivals, totals = big_s, defaultdict(int), [0.0] * 4
    for period in range(-500, periods):
        cost, position = 0.0, stock + sum(arrivals.values())
        if position < s:
            order = max(big_s - position, settings.min_order)
            order += -order % settings.order_multiple
            arrivals[period + rng.choice(settings.lead_times or [settings.lead_time])] += order
            cost += settings.fixed_cost + settings.unit_cost * order
        stock += arrivals.pop(period, 0)
        demand = rng.choice(history)
        met = min(demand, max(stock, 0))
        stock -= met if settings.lost_sales else demand
        short = demand - met if settings.lost_sales else max(-stock, 0)
        cost += settings.holding_cost * max(stock, 0) + settings.shortage_cost * short
        if period >= 0:
            totals = [a + b for a, b in zip(totals, (cost, short > 0, met, demand), strict=True)]
    return [total / periods for total in totals]
