"""Reads numbers about items, such as the stock on hand, from a table of their own."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.data import words
from app.data.arrays import Rows
from app.data.demand.attributes import time_unit
from app.data.demand.reader import CatalogueItem
from app.data.sources import ItemSource
from app.data.tables import roles
from app.data.tables.column import name_key
from app.data.tables.number_columns import read_numbers
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
from oracles.errors import InputError
from oracles.plurals import counted


@dataclass(frozen=True)
class ItemValues:
    values: dict[str, dict[str, float | None]]
    """By item and column, with None where the table is blank or lacks the item."""
    notes: tuple[str, ...]
    units: dict[str, str]
    """By column, the unit of time that its heading names."""


def read_item_values(
    source: ItemSource, folder: Path, items: Sequence[CatalogueItem | str], columns: Sequence[str]
) -> ItemValues:
    """Items are matched by code or by name. Several rows for one, as for two stores, are added."""
    known = [CatalogueItem(item, None) if isinstance(item, str) else item for item in items]
    table = TableFile(source, folder).best_table(
        lambda sheet: sum(sheet.lookup(name) is not None for name in columns)
    )
    headings = {name: table.find(name) for name in columns}
    free = [name for name in table.of_kind("text", "number") if name not in headings.values()]
    key = roles.choose_column(table, "item_column", lambda: _best_key(table, free, known))
    row_items = _items_of_rows(table, key, known) if key else np.full(len(table.rows), -1)
    matched = row_items >= 0
    if not matched.any():
        raise InputError(
            f'{table.where} has none of the items in the demand, such as "{known[0].name}". '
            "Give it a column with the same names or codes, and name that in item_column."
        )
    values: dict[str, dict[str, float | None]] = {item.name: {} for item in known}
    for name, heading in headings.items():
        numbers = read_numbers(table, table.column(heading))
        rows = matched & ~np.isnan(numbers)
        sums = np.bincount(row_items[rows], numbers[rows], len(known))
        counts = np.bincount(row_items[rows], minlength=len(known))
        for item, total, count in zip(known, sums.tolist(), counts, strict=True):
            values[item.name][name] = total if count else None
    _note_mismatches(table, np.bincount(row_items[matched], minlength=len(known)), known)
    units = {name: unit for name, heading in headings.items() if (unit := time_unit(heading))}
    return ItemValues(values, tuple(table.notes), units)


def _best_key(table: Table, names: list[str], items: Sequence[CatalogueItem]) -> str | None:
    def merit(name: str) -> tuple[int, bool]:
        found = _items_of_rows(table, name, items)
        return len(np.unique(found[found >= 0])), words.says(name, words.ITEM | words.NAME)

    return max(names[:30], key=merit, default=None)


def _items_of_rows(table: Table, column: str, items: Sequence[CatalogueItem]) -> Rows:
    exact = {name_key(name): n for n, item in enumerate(items) for name in item.other_names}
    exact |= {name_key(item.name): n for n, item in enumerate(items)}
    without_zeros = {key.lstrip("0"): n for key, n in exact.items()}
    names, index = table.column(column).labels()
    found = [exact.get(key, without_zeros.get(key.lstrip("0"), -1)) for key in map(name_key, names)]
    return np.array([*found, -1])[index]


def _note_mismatches(table: Table, rows_of_items: Rows, items: Sequence[CatalogueItem]) -> None:
    if repeated := int((rows_of_items > 1).sum()):
        table.note(f"{counted(repeated, 'item')} with several rows in {table.where}: added up.")
    if len(missing := np.flatnonzero(rows_of_items == 0)):
        table.note(
            f"{counted(len(missing), 'item')} without a row in {table.where}, "
            f'such as "{items[missing[0]].name}".'
        )
