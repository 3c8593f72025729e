"""Rows that look like demand and are not: receipts, forecasts and subtotals."""

from dataclasses import replace

import numpy as np

from app.data import words
from app.data.arrays import Integers, count_distinct, joint_keys
from app.data.cells.calendar_parts import part_shown_by
from app.data.cells.numbers import number
from app.data.demand.entries import Entries
from app.data.demand.layouts import Layout
from app.data.files.grid import text_of
from app.data.tables import row_filter
from app.data.tables.number_columns import try_numbers
from app.data.tables.roll_ups import subtotals
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError
from oracles.plurals import counted

_DEMAND = words.STOCK_OUT | words.QUANTITY | words.AMOUNT
_OTHER = words.STOCK_IN | words.NOT_NOW | words.ATTRIBUTE | words.vocabulary("value hand")
_KINDS_OF_ROW = (
    _DEMAND
    | _OTHER
    | words.vocabulary(
        "order goods customer supplier invoice delivery transfer net gross closing on of to from"
    )
)


def keep_rows_named_as_demand(table: Table) -> None:
    """Where a column says "Sale" and "Receipt", or "Actual" and "Forecast"."""
    for column in row_filter.kind_columns(table):
        if words.says(column, words.ITEM | words.PLACE):
            continue
        values = table.labels(column)[0]
        short = [value for value in values if words.words_of(value) <= _KINDS_OF_ROW]
        other = [value for value in short if _is_other(value)]
        sold = [value for value in short if words.says(value, _DEMAND) and value not in other]
        if not (sold and other):
            continue
        if len(sold) > 1 or len(other) < len(values) - 1:
            raise row_filter.which_rows(table, column, "demand", sold)
        row_filter.guess_values(table, column, sold)


def _is_other(value: str) -> bool:
    """True of "Stock" and "Stock in", but not of "Stock out"."""
    leaves_stock = words.says(value, words.STOCK_OUT) and words.says(
        value, words.vocabulary("stock")
    )
    return words.says(value, _OTHER) and not leaves_stock


def drop_subtotals(table: Table, layout: Layout) -> None:
    """A pivot table lists each group, with its sums, among the group's own rows."""
    dated = layout.date and not layout.across and table.kinds[layout.date] == "date"
    if dated or not layout.values or not table.of_kind("text") or len(table.rows) > 200_000:
        return
    values = np.nan_to_num(try_numbers(table, table.block(layout.values))[0])
    found = subtotals(values.reshape(len(table.rows), -1))
    if not layout.item and table.kinds[table.names[0]] == "text" and len(table.rows) < 1000:
        parts = [part_shown_by([text_of(cell)]) for cell in table.cells(table.names[0], table.rows)]
        if 2 * parts.count("month") > len(parts):
            found |= np.array([part in ("year", "quarter") for part in parts])
    if found.any():
        name = table.cells(layout.item or table.names[0], table.rows[found][:1])[0]
        example = f', such as "{name}"' if name != "" else ""
        table.drop(table.rows[found], f"of sums of other rows{example}")


def compare_with_own_total(table: Table, layout: Layout, entries: Entries) -> None:
    """More demand than the table's last row adds up to means that something counts twice."""
    mark = table.choice("decimal_mark") or "point"
    cells = [cell for name in layout.values for cell in table.cells(name, table.total_row)]
    stated, read = sum(number(cell, mark) or 0 for cell in cells), np.nansum(entries.values)
    if read > 1.05 * stated > 0:
        table.note(
            f"The rows add up to {read:,.0f}, but the table's own total is {stated:,.0f}. "
            "If some rows are subtotals, remove them."
        )


def with_sales_positive(table: Table, layout: Layout, entries: Entries) -> Entries:
    """In a stock ledger the sales are negative, and the rest is receipts."""
    values = np.nan_to_num(entries.values)
    out, into = values < 0, values > 0
    sign = table.stated("sales_sign")
    if sign is None and out.any() and not into.any():
        sign = "negative"
    # Returns are a small part of sales, whereas what leaves a store is about what came in.
    many = out.sum() > 0.3 * (out | into).sum() or -values[out].sum() > 0.5 * values[into].sum()
    if sign is None and out.sum() >= 3 and many:
        splitting = [c for c in row_filter.kind_columns(table) if _tells_signs(table, c, values)]
        raise AmbiguousInputError(
            f"{table.where} has {out.sum():,} negative quantities and {into.sum():,} positive "
            "ones, as a stock ledger has. Which are the sales?",
            "sales_sign",
            [("negative", "the rest are receipts"), ("positive", "the rest are returns")],
            row_filter.row_choices(table, splitting[0]) if splitting else (),
        )
    if sign != "negative":
        return entries
    receipts = f", and {counted(into.sum(), 'positive one')} left out as receipts" * bool(
        into.any()
    )
    table.note(f"The negative quantities are taken as the sales{receipts}.")
    return replace(entries, values=np.where(into, 0.0, np.abs(entries.values)))


def _tells_signs(table: Table, column: str, values: np.ndarray) -> bool:
    kinds = np.repeat(table.labels(column)[1], len(values) // len(table.rows))[values != 0]
    signs = (values[values != 0] < 0).astype(np.int64)
    return count_distinct(kinds, signs) < 1.5 * count_distinct(kinds)


def check_rows_can_be_added(table: Table, layout: Layout, entries: Entries) -> None:
    """Rows for one item and period may be two shops' sales, or else sales and something else."""
    width = len(entries.items) // len(table.rows)
    keys = joint_keys(entries.items[::width], entries.periods.keys[::width])
    columns = [
        c
        for c in row_filter.kind_columns(table)
        if c not in (layout.item, layout.date, *layout.values)
    ]
    if count_distinct(keys) == len(keys) or not layout.values:
        return
    splitting = [column for column in columns if _splits_evenly(table, column, keys)]
    if places := [column for column in splitting if words.says(column, words.PLACE)]:
        table.note(f'The rows for each "{places[0]}" were added up. Set only_rows to read one.')
        table.alternatives += row_filter.row_choices(table, places[0])[:6]
        return
    others = [column for column in columns if not words.says(column, words.PLACE | words.ITEM)]
    if width == 1:
        splitting += [column for column in others if _has_deliveries(table, column, entries)]
    if splitting:
        raise row_filter.which_rows(table, splitting[0], "demand")


def _splits_evenly(table: Table, column: str, keys: Integers) -> bool:
    """Whether nearly every item and period has just one row of each kind."""
    names, kinds = table.labels(column)
    full = count_distinct(keys) * len(names)
    return count_distinct(keys, kinds) == len(keys) >= 0.8 * full


def _has_deliveries(table: Table, column: str, entries: Entries) -> bool:
    """Whether a few large rows of one kind add up to about as much as all the others."""
    names, kinds = table.labels(column)
    known = (kinds >= 0) & (entries.values > 0)
    if len(names) > 5 or count_distinct(entries.items, kinds) < 1.5 * len(entries.names):
        return False
    rows = np.bincount(kinds[known], minlength=len(names))
    sums = np.bincount(kinds[known], entries.values[known], len(names))
    few = (rows >= 2) & (4 * rows <= rows.sum() - rows)
    return bool((few & (sums > 0.4 * sums.sum()) & (sums < 0.7 * sums.sum())).any())
