"""Reads the demand of one item, or of a whole catalogue."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from app.data import words
from app.data.demand import layouts, other_rows
from app.data.demand.attributes import other_item_names, read_attribute
from app.data.demand.entries import list_entries
from app.data.demand.layouts import Layout, find_layout
from app.data.demand.series import DemandTable
from app.data.files.code_pages import CODE_PAGES, as_read_in
from app.data.sources import DemandSource
from app.data.summary import summary_line
from app.data.tables import roles
from app.data.tables.column import find_name
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
from oracles.errors import AmbiguousInputError, InputError, suggestion
from oracles.histories import DemandHistory
from oracles.plurals import counted

_ABOUT_ITEMS = words.vocabulary("cost lead leadtime holding moq stock hand kosten lieferzeit")


@dataclass(frozen=True, eq=False)
class CatalogueItem:
    """An item with its history, or else with the `error` that kept it from being read."""

    name: str
    history: DemandHistory | None
    error: str | None = None
    attributes: dict[str, float | None] = field(default_factory=dict)
    """The item's value in each column that was asked for."""
    units: dict[str, str] = field(default_factory=dict)
    """"day", "week", "month" or "year", for each attribute whose cell or heading names one."""
    other_names: tuple[str, ...] = ()
    """Such as its description, where `name` is a code."""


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
    read = {name: read_attribute(demand.table, layout, demand.entries, name) for name in columns}
    errors = {item: e for column in reversed(read.values()) for item, e in column.errors.items()}
    other_names = other_item_names(demand.table, demand.entries)
    items = []
    for item, outcome in enumerate(demand.histories()):
        error = str(outcome) if isinstance(outcome, InputError) else errors.get(item)
        items.append(
            CatalogueItem(
                demand.names[item],
                None if error or isinstance(outcome, InputError) else outcome,
                error,
                {name: column.values.get(item) for name, column in read.items()},
                {name: column.units[item] for name, column in read.items() if item in column.units},
                tuple(names[item] for names in other_names if names[item]),
            )
        )
    return items


def catalogue_summary(histories: Sequence[DemandHistory]) -> str:
    """One line on what was read for items of one table. The mean is for one item."""
    if len(histories) < 2:
        return "".join(history.summary for history in histories)
    recorded = np.any([~np.isnan(history.with_blanks) for history in histories], axis=0)
    first = histories[0]
    dates = [date for date, has in zip(first.calendar, recorded, strict=False) if has]
    mean = float(np.concatenate([history.quantities for history in histories]).mean())
    items = counted(len(histories), "item")
    return summary_line(int(recorded.sum()), first.period, dates, mean, items)


def open_demand(
    source: DemandSource, folder: Path, attributes: Sequence[str] = (), *, dated: bool = False
) -> tuple[DemandTable, Layout]:
    return demand_in(demand_file(source, folder), source, attributes, dated=dated)


def demand_file(source: DemandSource, folder: Path) -> TableFile:
    if source.poisson is not None:
        raise InputError("This demand is a Poisson mean, so there is no table to read.")
    return TableFile(source, folder)


def demand_in(
    file: TableFile, source: DemandSource, attributes: Sequence[str] = (), *, dated: bool = False
) -> tuple[DemandTable, Layout]:
    with file.reading(source, layouts.resemblance) as table:
        other_rows.keep_rows_named_as_demand(table)
        attributes = [table.find(name) for name in attributes]
        layout = find_layout(table, attributes)
        table.note(_describe(layout))
        other_rows.drop_subtotals(table, layout)
        entries = other_rows.with_sales_positive(table, layout, list_entries(table, layout))
        other_rows.check_rows_can_be_added(table, layout, entries)
        other_rows.compare_with_own_total(table, layout, entries)
        _note_unused(table, layout, attributes)
        if dated:
            entries.periods.need_dates(table, "planning for dates")
        return DemandTable(table, source, layout, entries), layout


def _note_unused(table: Table, layout: Layout, attributes: Sequence[str]) -> None:
    if layout.name == "items-in-columns":
        return
    used = {*layout.values, *attributes, layout.date, layout.item}
    unused = [name for name in table.of_kind("number") if name not in used]
    unused = [name for name in unused if len(table.levels.get(name, ())) < 2]
    rivals = [a.value for a in table.alternatives if a.key == "column" and a.value in unused]
    roles.note_unused(table, rivals, "If one of them is the demand, set column to it.")
    if layout.across:
        unknown = [name for name in unused if not words.says(name, words.KNOWN | words.SUMMARY)]
        roles.note_unused(table, unknown, "Their headings are not like those of the periods.")
    about_items = [name for name in unused if words.says(name, _ABOUT_ITEMS)]
    roles.note_unused(
        table, about_items, "A catalogue can take costs, lead times and stock from columns."
    )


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
    if (item := find_name(wanted, demand.names)) is not None:
        return item
    for other_names in other_item_names(demand.table, demand.entries):
        if (item := find_name(wanted, other_names)) is not None:
            return item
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
