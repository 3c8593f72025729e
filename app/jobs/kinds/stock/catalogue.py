"""Every item of a demand table, each planned on its own history as a whole."""

from dataclasses import replace
from functools import partial
from typing import Any

from app.forecast.demand.life_cycle import life_cycle
from app.jobs.kinds.answer import answer
from app.jobs.kinds.stock.items import FaultyItem, StockItem, read_stock
from app.jobs.kinds.stock.outcomes import ItemPlan, Overview, Picture, recent
from app.jobs.kinds.stock.plan_views import plan_views
from app.jobs.kinds.stock.summary import plan_summary
from app.jobs.many_runs import ManyRuns, Work
from app.jobs.search import preparation
from app.results.wording import Summary
from app.study.study import Study
from app.study.tables import RunSettings
from oracles.errors import InputError
from oracles.problem import Problem
from oracles.views import View
from solvers.control import StoppedError
from solvers.registry import DEFAULT_SOLVER, SOLVERS
from solvers.solver import NO_LIMITS, SolverSettings

_REPLICATIONS_IN_A_TASK = 200_000
_MOST_ITEMS_IN_A_TASK = 16


class Catalogue(ManyRuns[Overview, StockItem | FaultyItem, ItemPlan]):
    """The study's budget is for each item."""

    kind, title, unit = "catalogue", "Every item", "items"

    @classmethod
    def serves(cls, study: Study) -> bool:
        return "catalogue" in study.tables

    def _prepare(self) -> Work[Overview, StockItem | FaultyItem, ItemPlan]:
        study, stock = self.study, read_stock(self.study)
        _require_available(study.solver, stock.sound)
        most = min(_REPLICATIONS_IN_A_TASK // (study.run.budget or 1), _MOST_ITEMS_IN_A_TASK)
        overview = Overview(stock.timeline, stock.periods, stock.periods, 0)
        do = partial(_plan, study.solver, study.run)
        return Work(overview, do, stock.items, most, stock.readings)

    def _views(self, overview: Overview, finished: list[ItemPlan]) -> list[View]:
        return plan_views(overview, finished)

    def _summary(self, overview: Overview, finished: list[ItemPlan]) -> Summary:
        return plan_summary(overview, finished)

    def _json(self, outcome: ItemPlan) -> dict[str, Any]:
        return outcome.to_json()


def _plan(solver: SolverSettings, run: RunSettings, item: StockItem | FaultyItem) -> ItemPlan:
    if isinstance(item, FaultyItem):
        return ItemPlan(item.name, item.seed, item.error)
    past = item.history.with_blanks
    stage = life_cycle(past, item.terms.period).stage
    unplanned = ItemPlan(item.name, item.seed, stage=stage, picture=Picture(recent(past)))
    try:
        item.settings.require_a_target()
        problem = item.settings.problem_for(item.history)
        found = _searched(problem, solver, run.model_copy(update={"seed": item.seed}), unplanned)
    except StoppedError:
        raise
    except InputError as error:
        return replace(unplanned, error=str(error))
    except Exception as error:  # Whatever went wrong, thousands of other items are waiting.
        return replace(unplanned, error=f"Planning it failed unexpectedly: {error!r}.")
    if (plan := found.answer) is None:
        return found
    return replace(
        found,
        changes=((0, plan.plan[0], plan.plan[1]),),
        cost=plan.objective.mean,
        mean_demand=problem.mean_demand,
        today=problem.today(plan.plan),
        blanks=item.blanks,
        notes=(*problem.history_cautions, *item.notes),
    )


def _searched(
    problem: Problem, solver: SolverSettings, run: RunSettings, unplanned: ItemPlan
) -> ItemPlan:
    """A study that sets neither a budget nor a solver leaves the way of searching to us."""
    from app.jobs.kinds.stock.slow_movers import Race

    race = Race(problem, run)
    if run.budget is None and solver == SOLVERS[DEFAULT_SOLVER]() and race.run():
        plans = race.best, race.recommended, race.textbook
        replications = race.replications
    elif result := (found := answer(problem, solver, run)).result:
        plans = result.best, result.recommended, next(iter(result.baselines.values()), None)
        replications = result.replications
    else:
        return replace(unplanned, error=found.error)
    best, recommended, textbook = plans
    return replace(
        unplanned, replications=replications, best=best, recommended=recommended, textbook=textbook
    )


def _require_available(solver: SolverSettings, items: list[StockItem]) -> None:
    """Refuse a solver that cannot keep to targets, but not one that finds some item too large."""
    for item in items:
        try:
            problem = item.settings.problem_for(item.history)
        except InputError:
            continue
        if solver.unavailable(problem) == NO_LIMITS:
            preparation.require_available(solver, problem)
        return
