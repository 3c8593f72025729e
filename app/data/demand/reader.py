"""Reads the demand of one item, or of a whole catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from app.data.demand import layouts
from app.data.demand.layouts import Layout, find_layout, list_entries, row_items
from app.data.demand.series import DemandTable
from app.data.files.code_pages import CODE_PAGES, as_read_in
from app.data.sources import DemandSource
from app.data.tables.number_columns import try_numbers
from app.data.tables.table import Table, name_key
from app.data.tables.table_file import TableFile
from oracles.errors import AmbiguousInputError, InputError, suggestion
from oracles.histories import DemandHistory


@dataclass(frozen=True, eq=False)
class CatalogueItem:
    """An item with its history, or else with the `error` that kept it from being read."""

    name: str
    history: DemandHistory | None
    error: str | None = None
    attributes: dict[str, float | None] = field(default_factory=dict)


def read_demand(source: DemandSource, folder: Path, *, dated: bool = False) -> DemandHistory:
    """A caller that needs the history to be `dated` gets a calendar, or else a question."""
    demand = open_demand(source, folder, dated=dated)[0]
    if source.item is None and len(demand.names) > 1:
        listed = ", ".join(demand.names[:5]) + ", …" * (len(demand.names) > 5)
        raise InputError(
            f"{demand.table.where} has {len(demand.names):,} items ({listed}). "
            "Set item to the one that you want to plan."
        )
    return demand.history(find_item(demand, source.item))


def read_catalogue(
    source: DemandSource, folder: Path, columns: Sequence[str] = (), *, dated: bool = False
) -> list[CatalogueItem]:
    """Every item, whatever `source.item` says, with its value in each of the `columns`."""
    demand, layout = open_demand(source, folder, columns, dated=dated)
    _check_names_are_sure(demand)
    errors: dict[int, str] = {}
    values = {name: _attribute(demand, layout, name, errors) for name in columns}
    items = []
    for item, outcome in enumerate(demand.histories()):
        error = str(outcome) if isinstance(outcome, InputError) else errors.get(item)
        history = None if error or isinstance(outcome, InputError) else outcome
        attributes = {name: values[name].get(item) for name in columns}
        items.append(CatalogueItem(demand.names[item], history, error, attributes))
    return items


def open_demand(
    source: DemandSource, folder: Path, attributes: Sequence[str] = (), *, dated: bool = False
) -> tuple[DemandTable, Layout]:
    if source.poisson is not None:
        raise InputError("This demand is a Poisson mean, so there is no table to read.")
    table = TableFile(source, folder).best_table(layouts.resemblance)
    layout = find_layout(table, [table.find(name) for name in attributes])
    table.note(_describe(layout))
    entries = list_entries(table, layout)
    if dated:
        entries.periods.need_dates(table, "planning for dates")
    return DemandTable(table, source, layout, entries), layout


def _describe(layout: Layout) -> str:
    quantities = f'"{layout.values[0]}"' if layout.values else "counting rows"
    if len(layout.values) > 1:
        quantities = f'{len(layout.values):,} columns, {quantities} to "{layout.values[-1]}"'
    keys = (("periods", layout.date), ("items", layout.item))
    others = "".join(f'; {role} from "{name}"' for role, name in keys if name)
    return f"Quantities from {quantities}{others}."


def find_item(demand: DemandTable, wanted: str | None) -> int:
    if wanted is None:
        return 0
    # A spreadsheet drops the leading zeros of an item number.
    for simplify in (name_key, lambda name: name_key(name).lstrip("0")):
        keys = [simplify(name) for name in demand.names]
        if keys.count(simplify(wanted)) == 1:
            return keys.index(simplify(wanted))
    where = demand.table.where
    raise InputError(f'{where} has no item "{wanted}". {suggestion(wanted, demand.names[:5000])}')


def _check_names_are_sure(demand: DemandTable) -> None:
    pages = demand.table.rival_encodings
    foreign = next((name for name in demand.names if not name.isascii()), None)
    if foreign and len(pages) > 1:
        raise AmbiguousInputError(
            f"{demand.table.where} does not say how its letters are stored. Which name is right?",
            "encoding",
            [(p, f"{CODE_PAGES[p]}: {as_read_in(foreign, pages[0], p)}") for p in pages],
        )


def _attribute(
    demand: DemandTable, layout: Layout, name: str, errors: dict[int, str]
) -> dict[int, float]:
    """Each item's value in a column: the latest, where its rows differ."""
    table: Table = demand.table
    if layout.name == "items-in-columns":
        raise InputError(
            f'{table.where} has an item in each column, so "{name}" cannot give a value per item. '
            "Put the items in rows."
        )
    column = table.column(table.find(name))
    values, wrong = try_numbers(table, column)
    items = row_items(table, layout)[1]
    for row in np.flatnonzero(wrong):
        if items[row] not in errors:
            errors[int(items[row])] = f"{column.quote(int(row))} is not a number."
    rows = np.flatnonzero(~np.isnan(values))
    first_entries = rows * max(len(layout.values), 1)
    rows = rows[np.argsort(demand.entries.periods.keys[first_entries], kind="stable")]
    distinct, lasts = np.unique(items[rows[::-1]], return_index=True)
    latest = dict(zip(distinct.tolist(), values[rows[::-1]][lasts].tolist(), strict=True))
    if (values[rows] != values[rows[::-1]][lasts][np.searchsorted(distinct, items[rows])]).any():
        table.note(f'Where an item\'s rows differ in "{column.name}", the latest value is used.')
    return latest
