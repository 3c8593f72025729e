"""The items that a study plans, each with its history and its own settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from app.data import (
    CatalogueItem,
    catalogue_summary,
    preview_table,
    read_catalogue,
    read_demand,
    read_item_values,
)
from app.data.sources import DemandSource
from app.jobs.kinds.stock.timeline import Timeline
from app.study.problems.inventory import InventoryWithDemand
from app.study.study import Study
from app.study.tables import CatalogueSettings
from app.study.validation import SettingError, validated
from oracles.errors import InputError, suggestion
from oracles.histories import DemandHistory
from oracles.models.inventory.settings import SERVICE_KEYS, TIME_KEYS
from oracles.models.inventory.terms import Terms
from oracles.plurals import counted
from oracles.streams import stream_key

_REPLACED = {"lead_time": "lead_times", "review_period": "order_days"}
_PER_ITEM = ("on_hand", "on_order")


@dataclass(frozen=True, eq=False)
class StockItem:
    """`blanks` are the settings whose cell was blank, and `notes` say so."""

    name: str
    seed: int
    history: DemandHistory
    settings: InventoryWithDemand
    terms: Terms
    blanks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class FaultyItem:
    name: str
    seed: int
    error: str


@dataclass(frozen=True, eq=False)
class Stock:
    """`others` are the table's items that get no plan, but that a forecast may learn from."""

    items: list[StockItem | FaultyItem]
    others: list[DemandHistory]
    catalogue: CatalogueSettings
    readings: tuple[str, ...]

    @property
    def timeline(self) -> Timeline:
        item = self.sound[0]
        calendar = item.history.calendar
        return Timeline(item.terms.period, calendar[0].isoformat() if calendar else "")

    @property
    def periods(self) -> int:
        return len(self.sound[0].history.with_blanks)

    @cached_property
    def sound(self) -> list[StockItem]:
        return [item for item in self.items if isinstance(item, StockItem)]


def is_inventory(study: Study) -> bool:
    return isinstance(study.problem, InventoryWithDemand)


def catalogue_of(study: Study) -> CatalogueSettings:
    table = study.tables.get("catalogue")
    return table if isinstance(table, CatalogueSettings) else CatalogueSettings()


def read_stock(study: Study, dated: bool = False) -> Stock:
    """Raises InputError for what is wrong with every item."""
    problem, catalogue = study.problem, catalogue_of(study)
    if not isinstance(problem, InventoryWithDemand):
        raise InputError(f'A [catalogue] needs the problem "inventory", not "{problem.name}".')
    if "catalogue" not in study.tables:
        return _one_item(study, problem, dated)
    _check_targets(problem, catalogue)
    read, notes = _read_with_columns(study, problem.demand, catalogue, dated)
    left_out = catalogue.left_out
    kept = [item for item in read if item.name.strip().casefold() not in left_out]
    if not kept:
        raise InputError("[catalogue] leave_out: every item is left out.")
    names = {item.name.strip().casefold(): item.name for item in read}
    for name in catalogue.leave_out:
        if name.strip().casefold() not in names:
            hint = suggestion(name, list(names.values())[:5000])
            notes.append(f'There is no item "{name}" to leave out. {hint}'.strip())
    if len(kept) < len(read):
        notes.append(f"Left out: {counted(len(read) - len(kept), 'item')}.")
    # One item's stock says nothing of another's, and workers need no copy of the table.
    shared = problem.model_copy(
        update={"demand": DemandSource(cells="")} | dict.fromkeys(_PER_ITEM)
    )
    items = [_item(shared, catalogue.columns, item, study.run.seed) for item in kept]
    faults = [item for item in items if isinstance(item, FaultyItem)]
    if len(faults) == len(items):
        raise InputError(f'No item can be planned. For "{faults[0].name}": {faults[0].error}')
    summary = catalogue_summary([item.history for item in kept if item.history])
    return Stock(items, [], catalogue, (" ".join([f"{summary}." if notes else summary, *notes]),))


def _one_item(study: Study, problem: InventoryWithDemand, dated: bool) -> Stock:
    problem.require_a_target()
    if problem.demand.poisson is not None:
        raise InputError(
            "A [horizon] is forecast from a history, but this demand is a Poisson mean. "
            "Choose a file of sales, or plan without dates."
        )
    history = read_demand(problem.demand, study.folder, dated=dated)
    try:
        table = read_catalogue(problem.demand, study.folder, dated=dated)
    except InputError:  # The item itself could be read, and can do without the others.
        table = []
    others = [item.history for item in table if item.history and item.history.item != history.item]
    terms = Terms.of(problem, history.period)
    item = StockItem(history.item, study.run.seed, history, problem, terms)
    return Stock([item], others, CatalogueSettings(), (history.summary,))


def _check_targets(problem: InventoryWithDemand, catalogue: CatalogueSettings) -> None:
    def given(key: str) -> bool:
        return bool(key in catalogue.columns or getattr(problem, key))

    if not (catalogue.min_overall_fill_rate or any(map(given, (*SERVICE_KEYS, "shortage_cost")))):
        raise InputError(
            "The items need a target or a shortage cost. Set min_overall_fill_rate under "
            "[catalogue]; or min_fill_rate, max_stockout_rate or shortage_cost under [problem]; "
            "or name a column for one under [catalogue]."
        )
    for cap in ("max_stock_value", "max_space"):
        if getattr(catalogue, cap) and not catalogue.min_overall_fill_rate:
            raise InputError(
                f"[catalogue] {cap}: a cap shares stock among the items, so it needs "
                "min_overall_fill_rate too."
            )
    if catalogue.max_stock_value and not given("unit_cost"):
        raise InputError("[catalogue] max_stock_value: set unit_cost, or name its column.")


def _read_with_columns(
    study: Study, demand: DemandSource, catalogue: CatalogueSettings, dated: bool
) -> tuple[list[CatalogueItem], list[str]]:
    wanted, second = [*dict.fromkeys(catalogue.columns.values())], catalogue.item_table
    if second is None:
        return read_catalogue(demand, study.folder, wanted, dated=dated), []
    if not wanted:
        raise InputError(
            "Nothing is taken from the second table yet. Name the columns to take from it, such "
            'as the stock on hand ([catalogue] on_hand = "Stock").'
        )
    here, there = (
        {name.casefold() for name in preview_table(source, study.folder).columns}
        for source in (demand, DemandSource(**second.model_dump()))
    )
    own = [name for name in wanted if name.casefold() in here - there]
    items = read_catalogue(demand, study.folder, own, dated=dated)
    left_out = catalogue.left_out
    kept = [item for item in items if item.name.strip().casefold() not in left_out] or items
    found = read_item_values(second, study.folder, kept, [n for n in wanted if n not in own])
    items = [
        replace(
            item,
            attributes=item.attributes | found.values.get(item.name, {}),
            units=item.units | found.units,
        )
        for item in items
    ]
    return items, list(found.notes)


def _item(
    shared: InventoryWithDemand, columns: Mapping[str, str], item: CatalogueItem, seed: int
) -> StockItem | FaultyItem:
    # From the name, so that neither the order of the rows nor the other items matter.
    seed = stream_key(seed, "item", (item.name,)) >> 11
    if item.history is None:
        return FaultyItem(item.name, seed, item.error or "It could not be read.")
    own: dict[str, object] = {}
    for key, column in columns.items():
        if (value := item.attributes[column]) is not None:
            unit = item.units.get(column) if key in TIME_KEYS else None
            own[key] = f"{value:f} {unit}" if unit else value
            own |= {_REPLACED[key]: ()} if key in _REPLACED else {}
    if "holding_cost" in own:
        own["yearly_holding_rate"] = None
    try:
        settings = validated(type(shared), dict(shared) | own, "problem") if own else shared
        terms = Terms.of(settings, item.history.period)
    except SettingError as error:
        given = f", but is {error.given}" if error.given else ""
        return FaultyItem(
            item.name, seed, f'"{columns[str(error.place[0])]}" {error.cause}{given}.'
        )
    except InputError as error:
        return FaultyItem(item.name, seed, str(error))
    blanks = tuple(key for key in columns if key not in own)
    notes = [
        f'"{columns[key]}" is blank, so '
        + ("no order is worked out." if key == "on_hand" else "the study's value is used.")
        for key in blanks
        if key not in ("on_order", "shelf_life")
    ]
    history = replace(item.history, labels=(), notes=())
    return StockItem(item.name, seed, history, settings, terms, blanks, tuple(notes))
