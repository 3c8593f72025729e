"""From a study's items and a first period to a policy for each item."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import overload

import numpy as np

from app.forecast.demand.calibration import Calibration
from app.forecast.demand.forecast import DemandForecast
from app.forecast.demand.futures import Futures
from app.forecast.demand.life_cycle import LifeCycle, year_length
from app.jobs.kinds.stock.items import FaultyItem, Stock, StockItem
from app.jobs.kinds.stock.timeline import apply_calendar
from app.study.tables import RunSettings
from app.study.tables.horizon import HorizonSettings
from oracles.errors import InputError
from oracles.models.inventory.horizon.allocation import Allocation, Load
from oracles.models.inventory.horizon.choice import Outlook, sample_size
from oracles.models.inventory.horizon.shape import cover, order_cycle
from oracles.models.inventory.targets import limits_of
from oracles.plurals import counted
from oracles.problem import Floats
from solvers.control import Control
from solvers.sampling.reserve import tail_risk

_FEWEST_PERIODS = 3
_CURVE = (0.7, 0.75, 0.8, 0.85, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99)
_SHARE_OF_VALUE_CAP = 0.98
"""The stock value is an average, which differs a little on the verdict's futures."""
_ROOM = 2.0
"""The standard errors, beyond those of the verdict's interval, left on an overall fill rate."""


@dataclass(frozen=True, eq=False)
class Case:
    """All that a worker needs for one item. `candidate` is set once a catalogue has chosen it."""

    item: StockItem
    outlook: Outlook
    past: Floats
    life: LifeCycle
    calibration: Calibration
    candidate: Floats | None


class Planner(Sequence[Case | FaultyItem]):
    """Plans `length` periods from period `start`, and keeps nothing of the history from there on.

    Its cases are made when they are asked for, so that a large catalogue's futures take no memory.
    """

    def __init__(
        self, stock: Stock, horizon: HorizonSettings, run: RunSettings, start: int, length: int
    ) -> None:
        self._stock, self._run, self.start, self.length = stock, run, start, length
        self.timeline = timeline = stock.timeline
        self.curve: list[tuple[float, float]] = []
        """With an overall target: the least cost at each of several fill rates."""
        self._candidates: dict[str, Floats] = {}
        histories = {history.item: history for history in stock.others}
        histories |= {item.name: item.history for item in stock.sound}
        # By name, so that the order of the table's rows does not matter.
        self._rows = {name: row for row, name in enumerate(sorted(histories))}
        self._past = past = _known(np.array([histories[n].with_blanks[:start] for n in self._rows]))
        self.gap = gap = start - past.shape[1]
        self._check_history()
        self._spans = {item.name: self._span(item) for item in stock.sound}
        reach = gap + max(reach for _, reach in self._spans.values())
        learnt = past.copy()
        self._factors = apply_calendar(horizon, timeline, learnt, reach)[gap:]
        sold = np.flatnonzero(np.nansum(learnt, axis=1) > 0)
        self._forecast_rows = {row: place for place, row in enumerate(sold.tolist())}
        covered = round(float(np.median([cover(item.terms) for item in stock.sound])))
        focus = min(gap + max(length, covered), reach)
        if len(sold):
            self._forecast = DemandForecast(
                learnt[sold], timeline.period, focus, reach, covered, self._service()
            )

    def __len__(self) -> int:
        return len(self._stock.items)

    @overload
    def __getitem__(self, place: int) -> Case | FaultyItem: ...

    @overload
    def __getitem__(self, place: slice) -> list[Case | FaultyItem]: ...

    def __getitem__(self, place: int | slice) -> Case | FaultyItem | list[Case | FaultyItem]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        item = self._stock.items[place]
        return item if isinstance(item, FaultyItem) else self._case(item)

    def share_out(self, control: Control) -> None:
        """Where the catalogue has one target, choose every item's policy to meet it."""
        catalogue, items = self._stock.catalogue, sorted(self._stock.sound, key=lambda i: i.name)
        if (target := catalogue.min_overall_fill_rate) is None:
            return
        value, space = catalogue.max_stock_value or math.inf, catalogue.max_space or math.inf
        value *= _SHARE_OF_VALUE_CAP
        loads = [Load(i.terms.unit_cost / value, i.settings.unit_space / space) for i in items]
        frontiers = []
        for item in items:
            control.checkpoint()
            frontiers.append(self._case(item).outlook.frontier())
        rough = Allocation(frontiers, frontiers, loads)
        prices, shortlists = rough.prices_for(target), []
        for item, load in zip(items, loads, strict=True):
            control.checkpoint()
            shortlists.append(self._case(item).outlook.shortlist(prices, load, target))
        ranked, measured, variances = zip(*shortlists, strict=True)
        fine = Allocation(ranked, measured, loads)
        room = (self._sureness + _ROOM) * math.sqrt(sum(variances)) / max(fine.demand, 1e-9)
        aim = target + min(room, (1 - target) / 2)
        choice = fine.trimmed(fine.at(fine.prices_for(aim)), aim)
        for item, options, row in zip(items, measured, choice.tolist(), strict=True):
            self._candidates[item.name] = options.candidates[row]
        choices = (rough.at(rough.uncapped(rate)) for rate in sorted({*_CURVE, target}))
        self.curve = sorted({(rough.fill_rate(c), float(rough.totals(c)[0])) for c in choices})

    @property
    def _sureness(self) -> float:
        return -NormalDist().inv_cdf(tail_risk(self._run.confidence))

    def _case(self, item: StockItem) -> Case:
        row, (span, reach) = self._rows[item.name], self._spans[item.name]
        life, calibration = LifeCycle("never sold", 0, -1), Calibration()
        futures = Futures.none(reach)
        if (place := self._forecast_rows.get(row)) is not None:
            life, calibration = self._forecast.life(place), self._forecast.calibration(place)
            futures = self._forecast.futures(place, self.gap + reach).after(self.gap)
        futures = replace(futures, adjustment=self._factors[:reach])
        item = replace(item, terms=item.terms.without_the_goods())
        outlook = Outlook(
            item.terms,
            futures.draw,
            futures.expected,
            item.terms.reviews(reach, self.timeline.weekday(self.start)),
            self.length,
            span,
            item.seed,
            sample_size(self._run.most_replications, span, self._sharing(item)),
            self._sureness,
            stocked=life.stage in ("selling", "new"),
        )
        # What came after the start must not travel with the case.
        history = replace(
            item.history, quantities=np.empty(0, np.int64), calendar=(), recorded=None
        )
        candidate = self._candidates.get(item.name)
        return Case(
            replace(item, history=history), outlook, self._past[row], life, calibration, candidate
        )

    def _sharing(self, item: StockItem) -> int:
        """How many items' futures add up to the verdict that this item's futures are for."""
        is_shared = self._stock.catalogue.min_overall_fill_rate and not limits_of(item.terms)
        return len(self._stock.sound) if is_shared else 1

    def _span(self, item: StockItem) -> tuple[int, int]:
        """The periods to simulate, which hold a few orders, and the periods to forecast."""
        year, covered = year_length(self.timeline.period), cover(item.terms)
        past = self._past[self._rows[item.name]]
        recent = past[~np.isnan(past)][-year:]
        cycle = min(order_cycle(item.terms, float(recent.mean()) if len(recent) else 0), year)
        span = max(self.length, min(math.ceil(2 * (cycle + covered)), year), 2 * covered)
        return span, span + covered + math.ceil(cycle / 2)

    def _service(self) -> float:
        """Roughly the chance that a cycle ends in stock: it runs short more often than a unit."""
        terms = [item.terms for item in self._stock.sound]
        asked = [each.min_fill_rate or each.min_cycle_service_level or 0.95 for each in terms]
        target = self._stock.catalogue.min_overall_fill_rate or float(np.median(asked))
        return min(max(1 - 2 * (1 - target), 0.6), 0.97)

    def _check_history(self) -> None:
        period, known = self.timeline.period, self._past.shape[1]
        if known < _FEWEST_PERIODS:
            raise InputError(
                f"A forecast needs at least {counted(_FEWEST_PERIODS, period)} of history, and "
                f"there {'is' if known == 1 else 'are'} {known} before the plan's first {period}."
            )
        if self.gap > 2 * year_length(period):
            raise InputError(
                f"[horizon] start: the history ends with {self.timeline.words(known - 1)}, over "
                "two years before. Use a newer history, or an earlier start."
            )


def _known(past: Floats) -> Floats:
    """Without a few last periods in which nothing was recorded, as on a closed weekend."""
    recorded = np.flatnonzero(~np.isnan(past).all(axis=0))
    end = int(recorded[-1]) + 1 if len(recorded) else 0
    return past[:, :end] if len(past) > 1 or past.shape[1] - end < 3 else past
