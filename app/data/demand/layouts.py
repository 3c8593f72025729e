"""Works out how a table of demand is laid out."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.data import words
from app.data.cells.calendar_parts import part_shown_by
from app.data.demand import quantities
from app.data.demand.across import (
    Across,
    days_across,
    numbered_series,
    periods_across,
    year_column,
    years_across,
)
from app.data.demand.items import guess_item_column, guess_row_names, is_one_row_a_period
from app.data.tables import roles
from app.data.tables.number_columns import read_numbers
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError, InputError


@dataclass(frozen=True)
class Layout:
    name: str
    date: str | None = None
    item: str | None = None
    values: tuple[str, ...] = ()
    """The columns with quantities. Without any, each row is one unit."""
    across: Across | None = None
    """Where the `values` are periods. A `date` column then gives the year, or the part of it."""


def resemblance(table: Table) -> int:
    """How much a sheet looks like demand."""
    try:
        layout = find_layout(table)
    except AmbiguousInputError:
        return 3 if roles.dated_columns(table) else 2 * (len(table.rows) > 2)
    except InputError:
        return 3 * bool(len(table.rows) > 9 and table.of_kind("date") and table.of_kind("number"))
    named = roles.best_named(layout.values, words.QUANTITY, words.AMOUNT)
    sure = layout.date or layout.name == "items-in-rows"
    return 1 if len(table.rows) < 2 and not sure else 3 if sure else 2 if named else 1


def find_layout(table: Table, attributes: Sequence[str] = ()) -> Layout:
    """`attributes` are columns that are known not to hold demand."""
    stated, quantity = table.stated("layout"), table.stated("column")
    free = [name for name in table.names if name not in attributes]
    one_column = quantity or table.lookup(table.stated("item") or "")
    grid = years_across(table, free) if stated in (None, "items-in-columns") else None
    if grid and not one_column:
        return _with_periods_down_too(table, *grid, free)
    across = periods_across(table, free) if stated in (None, "items-in-rows") else None
    if across or stated == "items-in-rows":
        return _items_in_rows(table, free, across)
    date = roles.choose_column(table, "date_column", lambda: _guess_date(table, free))
    free = [name for name in free if name != date]
    if stated in (None, "items-in-columns") and not one_column and date:
        across = days_across(table, free, date)
    if across and date:
        return _with_periods_down_too(table, date, across, free)
    if stated == "items-in-columns":
        return Layout(stated, date, None, tuple(quantities.item_columns(table, date, free)))
    item = None
    if stated != "column":
        item = roles.choose_column(
            table, "item_column", lambda: guess_item_column(table, date, free)
        )
    likely = quantities.likely_quantities(table, date, item, free)
    if not stated and quantity is None:
        if not item and _has_item_columns(table, likely, free):
            values = tuple(quantities.item_columns(table, date, free))
            return Layout("items-in-columns", date, None, values)
        if item and not date and len(likely) > 2:
            return _items_in_rows(table, free, Across(numbered_series(likely)))
    column = roles.choose_column(
        table, "column", lambda: quantities.choose_quantity(table, likely, date, item, free)
    )
    if column and table.kinds[column] == "text":
        read_numbers(table, table.column(column))  # Raises, unless only a sample looked like text.
    if column is None:
        _check_rows_are_sales(table, date, item, free)
    name = stated or ("transactions" if column is None else "long" if item else "column")
    return Layout(name, date, item, (column,) if column else ())


def _guess_date(table: Table, free: list[str]) -> str | None:
    dated = [name for name in roles.dated_columns(table) if name in free]
    named = roles.best_named(dated, words.SALE | words.QUANTITY, words.DATE)
    return roles.first(named or dated or [n for n in roles.period_columns(table) if n in free])


def _has_item_columns(table: Table, likely: list[str], free: list[str]) -> bool:
    wanted = table.stated("item")
    if wanted and table.lookup(wanted) in free:
        return True
    rivals = roles.best_named(likely, words.QUANTITY, words.AMOUNT)  # Such as ordered and shipped.
    return len(likely) > 1 and not rivals and table.choice("header_row") != 0


def _with_periods_down_too(table: Table, down: str, across: Across, free: list[str]) -> Layout:
    table.settled["date_column"] = down
    others = [name for name in free if name not in (down, *across.names)]
    repeated = not is_one_row_a_period(table, down)
    item = roles.choose_column(
        table, "item_column", lambda: guess_row_names(table, others) if repeated else None
    )
    return Layout("items-in-columns", down, item, tuple(across.names), across)


def _items_in_rows(table: Table, free: list[str], across: Across | None) -> Layout:
    periods = set(across.names if across else ()) - {
        table.lookup(table.stated("item_column") or "")
    }
    others = [name for name in free if name not in periods and len(table.levels.get(name, ())) < 2]
    spare = [name for name in others if name != table.lookup(table.stated("item_column") or "")]
    year = roles.choose_column(
        table, "date_column", lambda: year_column(table, spare, across) if across else None
    )
    others = [name for name in others if name != year]
    if year and len(table.column(year).cells) == len(table.rows):
        others = roles.best_named(others, words.ITEM, words.NAME)
    item = roles.choose_column(table, "item_column", lambda: guess_row_names(table, others))
    if across is None or item in across.names:
        names = [
            name
            for name in (across.names if across else roles.measures(table, [year]))
            if name in free and name != item
            if not words.says(name, words.ATTRIBUTE | words.SUMMARY)
        ]
        if not names:
            raise InputError(
                f"{table.where} has no columns of demand beside the items. "
                "Set header_row to the row that names the periods, or set another layout."
            )
        across = Across(numbered_series(names))
    _check_rows_are_not_periods(table, others)
    return Layout("items-in-rows", year, item, tuple(across.names), across)


def _check_rows_are_not_periods(table: Table, others: list[str]) -> None:
    may_be = table.stated("layout") is None and len(others) == 1 and len(table.rows) > 2
    if may_be and part_shown_by(table.labels(others[0])[0]) == "month":
        raise InputError(
            f'{table.where} has months under "{others[0]}", and periods across the top too. '
            "Give it one date for each row, or one period for each column."
        )


def _check_rows_are_sales(
    table: Table, date: str | None, item: str | None, free: list[str]
) -> None:
    """Without a quantity each row counts as one unit, which must not hide a column that failed."""
    if date and (table.stated("column") == "" or table.stated("layout") == "transactions"):
        return
    for name in roles.best_named([n for n in free if n != item], words.QUANTITY):
        read_numbers(table, table.column(name))
        raise InputError(
            f'{table.where}: the column "{name}" has no values. Fill it in, or set column.'
        )
    if date is None or (item is None and is_one_row_a_period(table, date)):
        raise InputError(
            f"{table.where} has no column of quantities. {roles.listed_columns(table)} "
            "Set column to the one with the units sold, or header_row if those are no headings."
        )
