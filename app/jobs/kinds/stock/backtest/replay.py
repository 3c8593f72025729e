"""One round of a backtest: our policies and the textbook's, on the sales that really followed."""

import numpy as np

from app.jobs.kinds.stock.backtest.views import SAFETY_FACTORS, Replayed, Round, Tally
from app.jobs.kinds.stock.item_plan import plan_item, textbook_for
from app.jobs.kinds.stock.items import FaultyItem, Stock
from app.jobs.kinds.stock.planner import Planner
from app.study.tables import RunSettings
from app.study.tables.horizon import HorizonSettings
from oracles.kernels.lanes import LANES
from oracles.models.inventory.simulation.path_kernel import COST, DEMAND, MET
from oracles.models.inventory.simulation.paths import Paths
from oracles.streams import generator
from solvers.control import Control


def replay_round(
    stock: Stock, horizon: HorizonSettings, run: RunSettings, length: int, end: int, start: int
) -> Round:
    """An item counts if it had sold before the round, and has a record during it."""
    length, overall = min(length, end - start), stock.catalogue.min_overall_fill_rate
    planner = Planner(stock, horizon, run, start, length)
    planner.share_out(Control())
    replayed, ladder, unforeseen = [], np.zeros((len(SAFETY_FACTORS), 2)), 0.0
    for item, case in zip(stock.items, planner, strict=True):
        if isinstance(item, FaultyItem) or isinstance(case, FaultyItem):
            continue
        actual = item.history.with_blanks[start : start + length]
        textbook = textbook_for(item, case.past, overall)
        if textbook is None or np.isnan(actual).all():
            unforeseen += float(np.nansum(actual))
            continue
        plan = plan_item(case, run.confidence, overall)
        assert plan.service is not None
        rules = [
            textbook.safety_stock_plan(),
            *map(textbook.plan_with_safety_factor, SAFETY_FACTORS),
        ]
        steady = np.repeat(np.array(rules)[:, :, None], length, axis=2)
        policies = np.concatenate([np.array(plan.policy).T[None], steady])
        # The sales are given; only random lead times differ from one copy to the next.
        demand, rng = np.tile(np.nan_to_num(actual), (4 * LANES, 1)), generator(item.seed, "replay")
        luck = iter(rng.random((2, *demand.shape)))
        sums = (
            Paths(case.item.terms, demand, case.outlook.reviews, luck.__next__).means(policies)
            * length
        )
        ours, theirs = (Tally(*sums[row, [COST, MET, DEMAND]].tolist()) for row in (0, 1))
        promised = (plan.cost or 0.0, plan.service.met, plan.service.demand)
        replayed.append(Replayed(item.name, Tally(*(length * v for v in promised)), ours, theirs))
        ladder += sums[2:, [COST, MET]]
    rungs = tuple((cost, met) for cost, met in ladder.tolist())
    return Round(start, length, tuple(replayed), rungs, round(unforeseen))
