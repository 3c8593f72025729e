"""What a table of demand says about each item besides its demand: costs, lead times and names."""

import re
from dataclasses import dataclass, replace

import numpy as np

from app.data import words
from app.data.demand.entries import Entries
from app.data.demand.items import looks_like_codes
from app.data.demand.layouts import Layout
from app.data.files.grid import Cell
from app.data.tables.number_columns import try_numbers
from app.data.tables.table import Table
from oracles.errors import InputError

_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d]+)\.?")


@dataclass(frozen=True)
class Attribute:
    """One column, by item number."""

    values: dict[int, float]
    units: dict[int, str]
    errors: dict[int, str]


def read_attribute(table: Table, layout: Layout, entries: Entries, name: str) -> Attribute:
    """Each item's value in a column: the latest, where its rows differ."""
    if layout.name == "items-in-columns" and not layout.item:
        raise InputError(
            f'{table.where} has an item in each column, so "{name}" cannot give a value per item. '
            "Put the items in rows."
        )
    column = table.column(table.find(name))
    cells, cell_units = zip(*map(_without_unit, column.cells), strict=True)
    values, wrong = try_numbers(table, replace(column, cells=cells))
    width = len(entries.items) // len(table.rows)
    items = entries.items[::width]
    errors: dict[int, str] = {}
    for row in np.flatnonzero(wrong).tolist():
        if items[row] not in errors:
            errors[int(items[row])] = f"{column.quote(row)} is not a number."
    rows = np.flatnonzero(~np.isnan(values))
    rows = rows[np.argsort(entries.periods.keys[rows * width], kind="stable")][::-1]
    distinct, firsts, place = np.unique(items[rows], return_index=True, return_inverse=True)
    if (values[rows] != values[rows[firsts]][place]).any():
        table.note(f'Where an item\'s rows differ in "{column.name}", the latest value is used.')
    latest = dict(zip(distinct.tolist(), rows[firsts].tolist(), strict=True))
    in_heading = time_unit(column.name)
    units = {item: cell_units[column.index[row]] or in_heading for item, row in latest.items()}
    return Attribute(
        {item: float(values[row]) for item, row in latest.items()},
        {item: unit for item, unit in units.items() if unit},
        errors,
    )


def time_unit(text: str) -> str | None:
    return next((unit for unit, names in words.TIME_UNITS.items() if words.says(text, names)), None)


def _without_unit(cell: Cell) -> tuple[Cell, str | None]:
    found = _WITH_UNIT.fullmatch(cell) if isinstance(cell, str) else None
    unit = time_unit(found[2]) if found else None
    return (found[1], unit) if found and unit else (cell, None)


def other_item_names(table: Table, entries: Entries) -> list[list[str]]:
    """For each column that also tells the items apart, as a description does, each item's text."""
    item_column = table.choice("item_column")
    if not item_column or table.choice("layout") == "items-in-columns":
        return []
    items = entries.items[:: len(entries.items) // len(table.rows)]
    codes = [n for n in table.of_kind("number") if looks_like_codes(table, n)]
    found = []
    for name in (table.of_kind("text") + codes)[:20]:
        if name == table.lookup(item_column) or len(table.column(name).cells) > 3 * len(
            entries.names
        ):
            continue
        texts, index = table.labels(name)
        rows = np.flatnonzero((items >= 0) & (index >= 0))
        own = np.full(len(entries.names), -1)
        own[items[rows]] = index[rows]
        steady = (own[items[rows]] == index[rows]).sum() > 0.8 * len(rows)
        if steady and len(np.unique(own)) >= 0.8 * len(own):
            found.append([texts[text] if text >= 0 else "" for text in own.tolist()])
    return found
