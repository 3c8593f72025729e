"""How long a replication runs, and the tables that the kernel draws from."""

import math
from dataclasses import dataclass

import numpy as np

from oracles.domain import Plan
from oracles.kernels.lanes import LANES
from oracles.models.inventory.distribution import Distribution, renewal_sequence
from oracles.models.inventory.item import Item
from oracles.models.inventory.kernel import Rules, StartTable, replicate
from oracles.models.inventory.overshoot import StartingOvershoots
from oracles.problem import Floats, Plans
from oracles.streams import Block

_WARM_UP, _MEASURED = 100, 30
_LONGEST_DEFAULT = 5_000
_MOST_START_CELLS = 1 << 16
_NO_TRACE = np.empty(0)


@dataclass(frozen=True)
class Horizon:
    warm_up: int
    measured: int


def horizon_for(item: Item) -> Horizon:
    """The user's periods, or else enough for the start not to show and for a few order cycles."""
    settings, lead = item.settings, item.lead.most + 1
    turn = item.likely_cycle + lead
    # With plain backlog the start is the steady state itself, once the first orders are in.
    settled = not settings.lost_sales and item.smallest_order == 1
    warm_up = max(_WARM_UP, 2 * lead, 0 if settled else 12 * turn)
    if settings.lost_sales and item.lead.most and item.demand.variance:
        # Orders on the way even out only as demand varies, so steady demand forgets slowly.
        warm_up = max(warm_up, min(lead * item.demand.mean**2 / item.demand.variance, 1_000))
    measured = max(_MEASURED, round(_MEASURED / item.demand.chance_of_any), 4 * turn)
    chosen = settings.warm_up_periods
    return Horizon(
        min(math.ceil(warm_up), _LONGEST_DEFAULT) if chosen is None else chosen,
        settings.measured_periods or min(math.ceil(measured), _LONGEST_DEFAULT),
    )


class Simulator:
    def __init__(self, item: Item, horizon: Horizon, measures: list[int], widest_gap: int) -> None:
        self._settings = settings = item.settings
        self._smallest_order = item.smallest_order
        self._horizon = horizon
        self._overshoots = StartingOvershoots(item)
        self._tables = (
            np.array(measures, dtype=np.int64),
            item.demand.alias_table(),
            item.lead.alias_table(),
            item.lead.values,
            _start_table(item.demand, widest_gap),
        )
        self._rules = self._rules_for(horizon.measured)
        self._costs = (
            float(settings.fixed_cost),
            float(settings.unit_cost),
            float(settings.holding_cost),
            float(settings.shortage_cost),
        )

    def outputs(self, plans: Plans, block: Block) -> Floats:
        out = np.empty((len(plans), len(self._tables[0]), block.count))
        plans, key = np.ascontiguousarray(plans, dtype=np.int64), np.uint64(block.key)
        tables = (*self._tables, (self._overshoots.tables(plans), self._overshoots.unit))
        replicate(plans, key, block.start, out, _NO_TRACE, *tables, self._rules, self._costs)
        return out

    def sample(self, plan: Plan, key: int, periods: int) -> Floats:
        """One replication after its warm-up: the stock, and the position, as each period ends."""
        plans, rules = np.array([plan], dtype=np.int64), self._rules_for(periods)
        out = np.empty((1, len(self._tables[0]), 1))
        trace = np.empty((self._horizon.warm_up + periods, 2, LANES))
        tables = (*self._tables, (self._overshoots.tables(plans), self._overshoots.unit))
        replicate(plans, np.uint64(key), 0, out, trace.ravel(), *tables, rules, self._costs)
        return trace[-periods:, :, 0].T

    def _rules_for(self, measured: int) -> Rules:
        pack, lost_sales = self._settings.order_multiple, self._settings.lost_sales
        return self._horizon.warm_up, measured, pack, self._smallest_order, lost_sales


def _start_table(demand: Distribution, widest_gap: int) -> StartTable:
    """The renewal function, far enough for plans well beyond the search range."""
    reach, factor = max(2 * widest_gap, math.ceil(32 * demand.mean)), demand.common_factor
    step = factor * math.ceil(reach / factor / _MOST_START_CELLS)
    cells = reach // step + 1
    capped = Distribution(np.minimum(demand.values, cells * step), demand.chances)
    renewal = np.cumsum(renewal_sequence(capped.on_grid(step), cells))
    guide = np.searchsorted(renewal, np.linspace(0, renewal[-1], cells))
    return renewal, guide.astype(np.int64), step, factor
