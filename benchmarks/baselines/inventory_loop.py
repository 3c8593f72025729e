"""The paper's inventory problem as a plain Python loop with numpy's Poisson draws."""

import numpy as np

MEAN_DEMAND = 25
FIXED_COST, UNIT_COST, HOLDING_COST, SHORTAGE_COST = 32, 3, 1, 5
WARM_UP, MEASURED = 100, 30


def replicate(plan: tuple[int, ...], rng: np.random.Generator) -> tuple[float, float]:
    """One replication's cost per period and stockout rate."""
    reorder_point, order_up_to = plan
    stock, cost, stockouts = order_up_to, 0, 0
    for period, demand in enumerate(rng.poisson(MEAN_DEMAND, WARM_UP + MEASURED).tolist()):
        order = order_up_to - stock if stock < reorder_point else 0
        stock += order - demand
        if period >= WARM_UP:
            if order:
                cost += FIXED_COST + UNIT_COST * order
            if stock < 0:
                cost -= SHORTAGE_COST * stock
                stockouts += 1
            else:
                cost += HOLDING_COST * stock
    return cost / MEASURED, stockouts / MEASURED
