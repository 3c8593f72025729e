"""How long a replication runs, for the long run, and how its demand is drawn."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from oracles.domain import Plan
from oracles.kernels.compiled import kernel
from oracles.kernels.draws import uniform
from oracles.kernels.lanes import LANES
from oracles.models.inventory.item import Item
from oracles.models.inventory.renewal.distribution import Distribution, renewal_sequence
from oracles.models.inventory.renewal.overshoot import StartingOvershoots
from oracles.models.inventory.simulation.paths import Paths
from oracles.models.inventory.simulation.plain_kernel import Rules, StartTable, replicate
from oracles.problem import Floats, Plans
from oracles.streams import Block

_WARM_UP, _MEASURED = 100, 30
_LONGEST_DEFAULT = 5_000
_MOST_START_CELLS = 1 << 16
_MOST_CELLS = 1 << 16
_NO_TRACE = np.empty(0)


@dataclass(frozen=True)
class RunLength:
    warm_up: int
    measured: int


def run_length_for(item: Item) -> RunLength:
    """The user's periods, or else enough for the start not to show and for a few order cycles."""
    settings, lead = item.settings, item.terms.longest_lead + 1
    turn = item.likely_cycle + lead
    # With plain backlog the start is the steady state itself, once the first orders are in.
    settled = not settings.lost_sales and item.smallest_order == 1 and item.terms.is_plain
    warm_up = max(_WARM_UP, 2 * lead, 0 if settled else 12 * turn)
    if settings.lost_sales and item.lead.most and item.demand.variance:
        # Orders on the way even out only as demand varies, so steady demand forgets slowly.
        warm_up = max(warm_up, min(lead * item.demand.mean**2 / item.demand.variance, 1_000))
    measured = max(_MEASURED, round(_MEASURED / item.demand.chance_of_any), 4 * turn)
    chosen = settings.warm_up_periods
    measured = settings.measured_periods or min(math.ceil(measured), _LONGEST_DEFAULT)
    # Whole rounds of reviews, or some days of the round would count more than others.
    reviews = 7 if item.terms.order_days else item.terms.review_period
    return RunLength(
        min(math.ceil(warm_up), _LONGEST_DEFAULT) if chosen is None else chosen,
        -(-measured // reviews) * reviews,
    )


class PlainSimulator:
    def __init__(self, item: Item, length: RunLength, measures: list[int], widest_gap: int) -> None:
        self._terms = terms = item.terms
        self._smallest_order = item.smallest_order
        self._length = length
        self._overshoots = StartingOvershoots(item)
        self._tables = (
            np.array(measures, dtype=np.int64),
            item.demand.alias_table(),
            item.lead.alias_table(),
            item.lead.values,
            _start_table(item.demand, widest_gap),
        )
        self._rules = self._rules_for(length.measured)
        self._costs = terms.fixed_cost, terms.unit_cost, terms.holding_cost, terms.shortage_cost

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
        trace = np.empty((self._length.warm_up + periods, 2, LANES))
        tables = (*self._tables, (self._overshoots.tables(plans), self._overshoots.unit))
        replicate(plans, np.uint64(key), 0, out, trace.ravel(), *tables, rules, self._costs)
        return trace[-periods:, :, 0].T

    def _rules_for(self, measured: int) -> Rules:
        pack, lost_sales = self._terms.order_multiple, self._terms.lost_sales
        return self._length.warm_up, measured, pack, self._smallest_order, lost_sales


class PathSimulator:
    """For what the plain kernel lacks. It draws whole paths of demand, each starting at S."""

    def __init__(self, item: Item, length: RunLength, measures: list[int]) -> None:
        self._item, self._length, self._measures = item, length, measures
        self._shares = np.cumsum(item.demand.chances)[:-1]

    def outputs(self, plans: Plans, block: Block) -> Floats:
        policies, periods = plans[:, :, None].astype(np.float64), self._length.measured
        size = max(_MOST_CELLS // (self._length.warm_up + periods) // LANES, 1) * LANES
        out = np.empty((len(plans), len(self._measures), block.count))
        for first in range(0, block.count, size):
            count = min(size, block.count - first)
            paths = self._paths(Block(block.key, block.start + first, count), periods)
            out[:, :, first : first + count] = paths.outputs(policies)[:, self._measures, :count]
        return out

    def sample(self, plan: Plan, key: int, periods: int) -> Floats:
        policy = np.array(plan, dtype=np.float64)[:, None]
        return self._paths(Block(key, 0, 1), periods).trace(policy)[:, -periods:]

    def _paths(self, block: Block, measured: int) -> Paths:
        seeds = Block(block.key, block.start, -(-block.count // LANES) * LANES).seeds()
        warm_up, terms, draws = self._length.warm_up, self._item.terms, itertools.count()

        def uniforms() -> Floats:
            out = np.empty((len(seeds), warm_up + measured))
            _fill_uniforms(seeds, next(draws) * out.shape[1], out)
            return out

        demand = self._item.demand.values[np.searchsorted(self._shares, uniforms(), side="right")]
        # Each path idles for a while first, or regular cycles would all keep the same phase.
        idle = np.empty((len(seeds), 2))
        _fill_uniforms(seeds, 8 * (warm_up + measured), idle)
        demand[np.arange(warm_up + measured) < idle.sum(axis=1, keepdims=True) * warm_up // 4] = 0
        reviews = terms.reviews(warm_up + measured)
        return Paths(terms, demand.astype(np.float64), reviews, uniforms, warm_up)


@kernel
def _fill_uniforms(seeds: NDArray[np.uint64], skipped: int, out: Floats) -> None:
    for row in range(len(out)):
        for column in range(out.shape[1]):
            out[row, column] = uniform(seeds[row], skipped + column)


def _start_table(demand: Distribution, widest_gap: int) -> StartTable:
    """The renewal function, far enough for plans well beyond the search range."""
    reach, factor = max(2 * widest_gap, math.ceil(32 * demand.mean)), demand.common_factor
    step = factor * math.ceil(reach / factor / _MOST_START_CELLS)
    cells = reach // step + 1
    capped = Distribution(np.minimum(demand.values, cells * step), demand.chances)
    renewal = np.cumsum(renewal_sequence(capped.on_grid(step), cells))
    guide = np.searchsorted(renewal, np.linspace(0, renewal[-1], cells))
    return renewal, guide.astype(np.int64), step, factor
