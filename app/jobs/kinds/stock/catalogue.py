"""Every item of a demand table, each planned on its own."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from app.data import CatalogueItem, catalogue_summary, read_catalogue
from app.data.sources import DemandSource
from app.jobs.kinds.answer import Answer, answer
from app.jobs.many_runs import ManyRuns, Work
from app.jobs.search import preparation
from app.results import wording
from app.results.number_formats import figure
from app.study.problems.inventory import InventoryWithDemand
from app.study.study import Study
from app.study.tables import CatalogueSettings, RunSettings
from app.study.validation import SettingError, validated
from oracles.errors import InputError
from oracles.histories import DemandHistory
from oracles.plurals import counted
from oracles.problem import Problem
from oracles.streams import stream_key
from oracles.views import Cell, Chart, Series, Table, View
from solvers.control import StoppedError
from solvers.solver import NO_LIMITS, SolverSettings

_REPLICATIONS_IN_A_TASK = 200_000
_MOST_ITEMS_IN_A_TASK = 16
_TARGETS = {"min_fill_rate": "Fill rate", "max_stockout_rate": "Stockout rate"}
_VERDICTS = (*wording.VERDICTS.values(), "No targets to meet", "Not checked", "No plan")


@dataclass(frozen=True)
class Shared:
    """What all items have in common. `columns` says where an item has its own settings."""

    problem: InventoryWithDemand
    columns: Mapping[str, str]
    solver: SolverSettings
    run: RunSettings

    @property
    def targets(self) -> list[str]:
        given = (key for key in _TARGETS if key in self.columns or getattr(self.problem, key))
        return [_TARGETS[key] for key in given]


@dataclass(frozen=True)
class _Planned:
    """The worker writes the row too, which leaves little for the one process that shows them."""

    name: str
    seed: int
    answer: Answer
    blanks: tuple[str, ...]
    row: list[Cell]


@dataclass(frozen=True)
class _Overview:
    period: str
    targets: tuple[str, ...]


class Catalogue(ManyRuns[_Overview, CatalogueItem, _Planned]):
    """The study's budget is for each item."""

    kind, title, unit = "catalogue", "Every item", "items"

    @classmethod
    def serves(cls, study: Study) -> bool:
        return "catalogue" in study.tables

    def _prepare(self) -> Work[_Overview, CatalogueItem, _Planned]:
        shared, items = self.read()
        period = next((item.history.period for item in items if item.history), "period")
        most = min(_REPLICATIONS_IN_A_TASK // self.study.run.budget, _MOST_ITEMS_IN_A_TASK)
        read = catalogue_summary([item.history for item in items if item.history])
        overview = _Overview(period, tuple(shared.targets))
        return Work(overview, partial(_plan, shared), items, most, (read,))

    def read(self) -> tuple[Shared, list[CatalogueItem]]:
        study, problem = self.study, self.study.problem
        if not isinstance(problem, InventoryWithDemand):
            raise InputError(f'A [catalogue] needs the problem "inventory", not "{problem.name}".')
        columns = study.tables.get("catalogue", CatalogueSettings()).model_dump(exclude_none=True)
        nameless = problem.model_copy(update={"demand": DemandSource(cells="")})
        shared = Shared(nameless, columns, study.solver, study.run)
        if not (shared.targets or problem.shortage_cost or "shortage_cost" in columns):
            raise InputError(
                "The items need a target or a shortage cost. Set min_fill_rate, max_stockout_rate "
                "or shortage_cost under [problem], or name a column for one under [catalogue]."
            )
        items = read_catalogue(problem.demand, study.folder, [*dict.fromkeys(columns.values())])
        _require_available(shared, items)
        return shared, [_without_labels(item) for item in items]

    def _views(self, overview: _Overview, finished: list[_Planned]) -> list[View]:
        per = f"per {overview.period}"
        columns = ["Item", "Verdict", "Reorder point", "Order-up-to level", f"Cost {per}"]
        columns += [f"{name} (%)" for name in overview.targets]
        columns += [f"Mean demand {per}", f"Textbook cost {per}", "Textbook verdict", "Note"]
        counts = Counter(str(item.row[1]) for item in finished)
        verdicts = [verdict for verdict in _VERDICTS if counts[verdict]]
        bars = Series("Items", range(len(verdicts)), [counts[v] for v in verdicts], "bars")
        ticks = [(float(place), verdict) for place, verdict in enumerate(verdicts)]
        return [
            Table("The plan for each item", columns, [item.row for item in finished]),
            Chart("Items by verdict", "", "Items", [bars], ticks),
        ]

    def _summary(self, overview: _Overview, finished: list[_Planned]) -> wording.Summary:
        sure = [item.answer.confirmed for item in finished if item.answer.confirmed]
        unplanned = sum(item.answer.plan is None for item in finished)
        cost = sum(plan.objective.mean for plan in sure)
        total = f", at a total cost of {wording.number(cost, cost / 100)} per {overview.period}"
        others = {
            "Not confirmed, which more budget may settle": len(finished) - len(sure) - unplanned,
            "Could not be planned": unplanned,
            "Used the study's value for a blank cell": sum(bool(i.blanks) for i in finished),
        }
        headline = (
            f"A plan is recommended for {len(sure):,} of {counted(len(finished), 'item')}"
            f"{total if sure else ''}."
        )
        rest = tuple(f"{words}: {count:,}." for words, count in others.items() if count)
        return wording.Summary(None, headline, rest)

    def _json(self, outcome: _Planned) -> dict[str, Any]:
        head = {"item": outcome.name, "seed": outcome.seed}
        return head | outcome.answer.to_json() | {"blank": list(outcome.blanks)}


def item_problem(shared: Shared, item: CatalogueItem) -> Problem:
    """Raises InputError for an item that cannot be planned."""
    if item.history is None:
        raise InputError(item.error or "It could not be read.")
    cells = {key: item.attributes[column] for key, column in shared.columns.items()}
    own: dict[str, object] = {key: value for key, value in cells.items() if value is not None}
    if "lead_time" in own:
        own["lead_times"] = ()
    try:
        settings = validated(InventoryWithDemand, dict(shared.problem) | own, "problem")
    except SettingError as error:
        column = shared.columns[str(error.place[0])]
        raise InputError(f'"{column}" {error.cause}, but is {error.given}.') from None
    return settings.build(_OneHistory(item.history))


def _plan(shared: Shared, item: CatalogueItem) -> _Planned:
    # From the name, so that neither the order of the rows nor the other items matter.
    seed = stream_key(shared.run.seed, "item", (item.name,)) >> 11
    run = shared.run.model_copy(update={"seed": seed})
    try:
        found = answer(item_problem(shared, item), shared.solver, run)
    except StoppedError:
        raise
    except InputError as error:
        found = Answer(error=str(error))
    except Exception as error:  # Whatever went wrong, thousands of other items are waiting.
        found = Answer(error=f"Planning it failed unexpectedly: {error!r}.")
    empty = (key for key, column in shared.columns.items() if item.attributes[column] is None)
    blanks = tuple(empty) if found.plan else ()
    return _Planned(item.name, seed, found, blanks, _row(shared, item, found, blanks))


def _row(shared: Shared, item: CatalogueItem, found: Answer, blanks: tuple[str, ...]) -> list[Cell]:
    plan, targets = found.plan, shared.targets
    if not (plan and found.result and item.history):
        return [item.name, found.verdict, *[None] * (6 + len(targets)), found.error]
    service = {check.name: check.value.mean for check in plan.constraints}
    textbook = next(iter(found.result.baselines.values()), None)
    return [
        item.name,
        found.verdict,
        *plan.plan,
        figure(plan.objective.mean),
        *(figure(service.get(name), 100) for name in targets),
        figure(float(item.history.quantities.mean())),
        figure(textbook.objective.mean) if textbook else None,
        wording.verdict_text(textbook) if textbook else None,
        " ".join(f'"{shared.columns[k]}" is blank, so the study\'s value is used.' for k in blanks),
    ]


def _require_available(shared: Shared, items: list[CatalogueItem]) -> None:
    """Refuse a solver that cannot keep to targets, but not one that finds some item too large."""
    for item in items:
        try:
            problem = item_problem(shared, item)
        except InputError:
            continue
        if shared.solver.unavailable(problem) == NO_LIMITS:
            preparation.require_available(shared.solver, problem)
        return


def _without_labels(item: CatalogueItem) -> CatalogueItem:
    return replace(item, history=item.history and replace(item.history, labels=(), notes=()))


@dataclass(frozen=True)
class _OneHistory:
    history: DemandHistory

    def read(self, reader: object, source: object) -> Any:
        return self.history

    def path(self, file: str) -> Path:
        raise TypeError("an item has no files")
