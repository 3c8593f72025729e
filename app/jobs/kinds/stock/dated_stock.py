"""Stock for the dates to come: one item or a catalogue, planned on forecast futures."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from app.jobs.kinds.stock.items import FaultyItem, Stock, catalogue_of, is_inventory, read_stock
from app.jobs.kinds.stock.outcomes import ItemPlan, Overview
from app.jobs.kinds.stock.plan_views import plan_views
from app.jobs.kinds.stock.summary import plan_summary, totals
from app.jobs.kinds.stock.timeline import horizon_of, names_dates, usual_length
from app.jobs.many_runs import ManyRuns, Work
from app.results.wording import Summary
from app.study.study import Study
from oracles.errors import InputError
from oracles.problem import Problem
from oracles.views import View

if TYPE_CHECKING:
    from app.jobs.kinds.stock.planner import Case, Planner

_MOST_ITEMS_IN_A_TASK = 48
_GOODS_LEFT_OUT = "Costs leave out the price of the units that are sold, which no policy changes."


class _DatedStock(ManyRuns[Overview, "Case | FaultyItem", ItemPlan]):
    unit, follows_horizon = "items", True

    @property
    def doing(self) -> str:
        return super().doing if self.total else "Forecasting and comparing policies"

    def to_json(self) -> list[dict[str, Any]]:
        lines, overview = super().to_json(), self.overview
        if overview and overview.timeline.is_dated:
            start = overview.timeline.name(overview.start)
            lines = [line | {"start": start} for line in lines]
        return lines

    def _prepare(self) -> Work[Overview, "Case | FaultyItem", ItemPlan]:
        from app.jobs.kinds.stock.item_plan import plan_item

        stock, planner = _planner_for(self.study)
        planner.share_out(self.control)
        catalogue, confidence = stock.catalogue, self.study.run.confidence
        overview = Overview(
            stock.timeline,
            planner.start - planner.gap,
            planner.start,
            planner.length,
            "catalogue" in self.study.tables,
            confidence,
            catalogue.min_overall_fill_rate,
            catalogue.max_stock_value,
            catalogue.max_space,
            tuple(planner.curve),
            tuple(_assumptions(stock)),
        )
        do = partial(plan_item, confidence=confidence, overall=overview.overall)
        return Work(overview, do, planner, _MOST_ITEMS_IN_A_TASK, stock.readings)

    def _views(self, overview: Overview, finished: list[ItemPlan]) -> list[View]:
        return plan_views(overview, finished)

    def _summary(self, overview: Overview, finished: list[ItemPlan]) -> Summary:
        return plan_summary(overview, finished)

    def _json(self, outcome: ItemPlan) -> dict[str, Any]:
        service = outcome.service
        return outcome.to_json() | {
            "policy": outcome.policy or None,
            "stage": outcome.stage,
            "fill_rate": service and service.fill_rate,
            "forecast": list(outcome.picture.mean),
        }


class DatedItem(_DatedStock):
    kind, title = "dated-item", "Stock plan"

    @classmethod
    def serves(cls, study: Study) -> bool:
        return is_inventory(study) and "horizon" in study.tables and "catalogue" not in study.tables


class DatedCatalogue(_DatedStock):
    kind, title = "dated-catalogue", "Every item"

    @classmethod
    def serves(cls, study: Study) -> bool:
        """An overall target is always for dates: without a [horizon], for the usual ones."""
        is_dated = "horizon" in study.tables or catalogue_of(study).min_overall_fill_rate
        return is_inventory(study) and "catalogue" in study.tables and bool(is_dated)

    def _closing_json(self, overview: Overview, finished: list[ItemPlan]) -> list[dict[str, Any]]:
        summary = self._summary(overview, finished)
        words = {"summary": summary.headline, "verdict": summary.verdict}
        return [words | totals(overview, finished).to_json()]


def problem_over_horizon(study: Study) -> Problem:
    """For judging a planner's own (s, S) on the futures of the study's one item."""
    from oracles.models.inventory.horizon.model import SteadyOverHorizon

    tables = {name: table for name, table in study.tables.items() if name != "catalogue"}
    stock, planner = _planner_for(replace(study, tables=tables))
    case = planner[0]
    assert not isinstance(case, FaultyItem)
    problem = SteadyOverHorizon(case.outlook)
    stretch = planner.timeline.stretch(planner.start, planner.length)
    problem.readings = (f"Judged on the forecast for {stretch}.", *stock.readings)
    return problem


def _planner_for(study: Study) -> tuple[Stock, "Planner"]:
    from app.jobs.kinds.stock.planner import Planner

    horizon = horizon_of(study)
    stock = read_stock(study, dated=names_dates(horizon))
    timeline, start = stock.timeline, stock.periods
    if horizon.start and (start := timeline.number(horizon.start)) < 0:
        raise InputError(
            f"[horizon] start: {horizon.start} is before the history, which begins with "
            f"{timeline.words(0)}."
        )
    length = horizon.periods or usual_length(timeline.period)
    return stock, Planner(stock, horizon, study.run, start, length)


def _assumptions(stock: Stock) -> list[str]:
    from oracles.models.inventory.explain import supply_notes

    each = [supply_notes(terms) for terms in {item.terms for item in stock.sound}]
    return [
        *(note for note in each[0] if all(note in notes for notes in each)),
        "Costs and service are for a start at the first order-up-to level, with nothing on order.",
        *[_GOODS_LEFT_OUT] * any(item.terms.unit_cost for item in stock.sound),
    ]
