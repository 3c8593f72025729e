"""Lists a table's demand as entries, each with its item, period and quantity."""

from dataclasses import dataclass, replace

import numpy as np

from app.data.arrays import Floats, Integers, Mask, Rows, count_distinct
from app.data.demand.across import cell_periods
from app.data.demand.layouts import Layout
from app.data.demand.time_order import oldest_first
from app.data.tables.column import Column
from app.data.tables.number_columns import try_numbers
from app.data.tables.periods import Periods, numbered, row_periods
from app.data.tables.table import Table


@dataclass(frozen=True, eq=False)
class Entries:
    """Entry i is `values[i]` units of item `names[items[i]]`. A blank is NaN, and no item is -1."""

    names: list[str]
    items: Rows
    periods: Periods
    values: Floats
    wrong: Mask
    """The entries whose cell in `column` is not a number."""
    column: Column | None


def list_entries(table: Table, layout: Layout) -> Entries:
    """Row after row, with an entry for each of the layout's columns of values."""
    rows, width = len(table.rows), max(len(layout.values), 1)
    column = table.block(layout.values) if layout.values else None
    values, wrong = try_numbers(table, column) if column else (np.ones(rows), np.zeros(rows, bool))
    names, items = _row_items(table, layout)
    if layout.across:
        periods, items = cell_periods(table, layout.across, layout.date), np.repeat(items, width)
    else:
        periods = row_periods(table, layout.date) if layout.date else numbered(_turns(items))
        if layout.values and _names_come_round(table, layout, periods, items):
            periods = numbered(_turns(items))
        periods = replace(periods, keys=np.repeat(periods.keys, width))
        if layout.name == "items-in-columns":
            names, items = list(layout.values), np.tile(np.arange(width), rows)
    return Entries(names, items, oldest_first(table, periods), values, wrong, column)


def _row_items(table: Table, layout: Layout) -> tuple[list[str], Rows]:
    """The items' names, and the item of each row."""
    rows = len(table.rows)
    if layout.item:
        return table.labels(layout.item)
    if layout.across and not layout.date:
        return [f"Row {row + 1}" for row in table.rows.tolist()], np.arange(rows)
    name = layout.values[0] if layout.values and not layout.across else "Demand"
    return [name], np.zeros(rows, np.intp)


def _turns(items: Rows) -> Integers:
    """1 for an item's first row, 2 for its second, and so on."""
    order = np.argsort(items, kind="stable")
    turns = np.empty(len(items), np.int64)
    turns[order] = np.arange(len(items)) - np.searchsorted(items[order], items[order]) + 1
    return turns


def _names_come_round(table: Table, layout: Layout, periods: Periods, items: Rows) -> bool:
    """Whether names such as "Mon" or week 1 come back later in an item's rows, as new periods."""
    if periods.names is None or periods.question:
        return False
    order = np.argsort(items, kind="stable")
    order = order[periods.keys[order] > 0]
    keys, items = periods.keys[order], items[order]
    runs = 1 + int(((np.diff(keys) != 0) | (np.diff(items) != 0)).sum())
    if not len(keys) or runs == count_distinct(keys, items):
        return False
    # They also come back for a second store, and in a list of sales that is in no order.
    others = [name for name in table.of_kind("text") if name not in (layout.date, layout.item)]
    explained = (
        count_distinct(keys, items, table.labels(n)[1][order]) == len(keys) for n in others
    )
    steps = count_distinct(keys[:-1], keys[1:])
    in_step = steps <= count_distinct(keys) + count_distinct(items)
    return layout.item is None or (in_step and not any(explained))
