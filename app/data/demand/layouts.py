"""Works out how a table of demand is laid out, and lists its entries."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from app.data import words
from app.data.arrays import Floats, Mask
from app.data.cells.dates import split_stamp
from app.data.cells.kinds import cell_kind
from app.data.demand import year_grid
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.date_columns import are_dates
from app.data.tables.headings import is_total
from app.data.tables.number_columns import read_numbers, try_numbers
from app.data.tables.periods import Periods, numbered, read_periods, row_periods
from app.data.tables.roll_ups import roll_up_column
from app.data.tables.table import Column, Table, name_key
from oracles.errors import AmbiguousInputError, InputError

_PIECES = words.vocabulary("units pieces pcs stück unidades")


@dataclass(frozen=True, eq=False)
class Entries:
    """Entry i is `values[i]` units of item `names[items[i]]`. A blank is NaN, and no item is -1."""

    names: list[str]
    items: NDArray[np.intp]
    periods: Periods
    values: Floats
    wrong: Mask
    """The entries whose cell in `column` is not a number."""
    column: Column | None


@dataclass(frozen=True)
class Layout:
    name: str
    date: str | None = None
    item: str | None = None
    values: tuple[str, ...] = ()
    """The columns with quantities. Without any, each row is one unit."""
    by_year: bool = False
    """Whether a cell's period is given by its row and its column together."""


def resemblance(table: Table) -> int:
    """How much a sheet looks like demand."""
    try:
        layout = find_layout(table)
    except InputError as error:
        return 2 if isinstance(error, AmbiguousInputError) and roles.dated_columns(table) else 0
    named = roles.best_named(layout.values, words.QUANTITY, words.AMOUNT)
    sure = layout.date or layout.name == "items-in-rows"
    return 1 if len(table.rows) < 2 and not sure else 3 if sure else 2 if named else 1


def find_layout(table: Table, attributes: Sequence[str] = ()) -> Layout:
    """`attributes` are columns that are known not to hold demand."""
    stated = table.stated("layout")
    quantity = table.stated("column")
    free = [name for name in table.names if name not in attributes]
    if stated in (None, "items-in-columns") and (grid := _years_across(table, free)):
        table.settled["date_column"] = grid[0]
        return Layout("items-in-columns", grid[0], None, grid[1], by_year=True)
    across = _periods_across(table, free)
    if stated == "items-in-rows" or (not stated and not quantity and across):
        return _items_in_rows(table, free, across)
    date = roles.choose_column(table, "date_column", lambda: _guess_date(table, free))
    free = [name for name in free if name != date]
    if stated == "items-in-columns":
        return _items_in_columns(table, date, free)
    item = None
    if stated != "column":
        item = roles.choose_column(table, "item_column", lambda: _guess_item(table, date, free))
    likely = _likely_quantities(table, date, item, free)
    if not stated and quantity is None:
        if not item and _has_item_columns(table, likely, free):
            return _items_in_columns(table, date, free)
        if item and not date and len(likely) > 2:
            return _items_in_rows(table, free, likely)
    column = roles.choose_column(
        table, "column", lambda: roles.one_of(table, likely, "column", "the demand")
    )
    if column and table.kinds[column] == "text":
        read_numbers(table, table.column(column))  # Raises, unless only a sample looked like text.
    if column is None:
        _check_rows_are_sales(table, date, item, free)
    name = stated or ("transactions" if column is None else "long" if item else "column")
    return Layout(name, date, item, (column,) if column else ())


def _likely_quantities(
    table: Table, date: str | None, item: str | None, free: list[str]
) -> list[str]:
    measures = [name for name in roles.measures(table, [date, item]) if name in free]
    numbers = [name for name in measures if not words.says(name, words.ATTRIBUTE)]
    if not numbers and not item:
        numbers = measures
    if not numbers and not item and date and _is_one_row_a_day(table, date):
        # "Store A" or "Order" would be an identifier in a list of sales, but here it is demand.
        numbers = [name for name in free if table.kinds[name] == "number"]
        numbers = [name for name in numbers if not roles.is_row_number(table, name)]
    return roles.best_named(numbers, words.QUANTITY, _PIECES, words.AMOUNT) or numbers


def _check_rows_are_sales(
    table: Table, date: str | None, item: str | None, free: list[str]
) -> None:
    """Without a quantity each row counts as one unit, which must not hide a column that failed."""
    if date and (table.stated("column") == "" or table.stated("layout") == "transactions"):
        return
    for name in roles.best_named([n for n in free if n != item], words.QUANTITY):
        read_numbers(table, table.column(name))
        raise InputError(f'{table.where}: the column "{name}" has no values.')
    if date is None or (item is None and _is_one_row_a_day(table, date)):
        raise InputError(
            f"{table.where} has no column of quantities. Its columns are: "
            f"{', '.join(table.names[:12])}{', …' * (len(table.names) > 12)}."
        )


def _periods_across(table: Table, free: list[str]) -> list[str]:
    """The headings that name periods, if the table runs across the page."""
    names = [name for name in free if table.kinds[name] in ("number", "blank")]
    if table.choice("header_row") == 0:
        return names if len(table.rows) == 1 and len(names) > 2 else []
    dated = [name for name in free if cell_kind(name) == "date"]
    if len(dated) > 1:
        return dated
    if roles.dated_columns(table) or roles.period_columns(table):
        return []
    digits = [name for name in names if name.isdecimal()]
    if len(digits) > 1 and are_dates(list(digits)):
        return digits
    named = [name for name in names if roles.is_period_name(name)]
    return named if len(named) > 2 else []


def _years_across(table: Table, free: list[str]) -> tuple[str, tuple[str, ...]] | None:
    one_year = table.stated("column") or table.lookup(table.stated("item") or "")
    return None if one_year else year_grid.years_across(table, free)


def _items_in_rows(table: Table, free: list[str], across: list[str]) -> Layout:
    others = [name for name in free if name not in set(across)] if across else free
    spare = [name for name in others if name != table.lookup(table.stated("item_column") or "")]
    year = roles.choose_column(
        table, "date_column", lambda: year_grid.year_column(table, spare, across)
    )
    others = [name for name in others if name != year]
    if year and len(table.column(year).cells) == len(table.rows):
        others = roles.best_named(others, words.ITEM, words.NAME)
    item = roles.choose_column(table, "item_column", lambda: _guess_row_names(table, others))
    across = across or [
        name
        for name in roles.measures(table, [item, year])
        if name in free and not words.says(name, words.ATTRIBUTE | words.SUMMARY)
    ]
    if not set(across) - {item}:
        raise InputError(f"{table.where} has no columns of demand beside the items.")
    values = tuple(name for name in across if name != item)
    return Layout("items-in-rows", year, item, values, by_year=year is not None)


def _guess_row_names(table: Table, others: list[str]) -> str | None:
    others = [name for name in others if table.kinds[name] in ("text", "number")]
    plain = [name for name in others if not words.says(name, words.ATTRIBUTE | words.SUMMARY)]
    texts = [name for name in plain if table.kinds[name] == "text"]
    ranked = roles.best_named(plain, words.ITEM, words.NAME) + texts + plain
    distinct = [name for name in ranked[:5] if len(table.column(name).cells) == len(table.rows)]
    named = roles.best_named(plain, words.ITEM)
    return _holding_item(table, ranked) or roles.first(
        [n for n in distinct if n in named] or named or distinct or ranked
    )


def _has_item_columns(table: Table, likely: list[str], free: list[str]) -> bool:
    wanted = table.stated("item")
    if wanted and table.lookup(wanted) in free:
        return True
    rivals = roles.best_named(likely, words.QUANTITY, words.AMOUNT)  # Such as ordered and shipped.
    return len(likely) > 1 and not rivals and table.choice("header_row") != 0


def _items_in_columns(table: Table, date: str | None, free: list[str]) -> Layout:
    wanted = table.lookup(table.stated("item") or "")
    numbers = {*(roles.measures(table, [date]) or table.of_kind("number")), wanted}
    names = [
        name
        for name in free
        if (name in numbers or table.kinds[name] == "blank") and not is_total(name)
    ]
    if not names:
        raise InputError(f"{table.where} has no columns of numbers.")
    if (total := _sum_of_columns(table, names)) and total != wanted:
        table.note(f'Skipped the column "{total}", which is the sum of the others.')
        names.remove(total)
    return Layout("items-in-columns", date, None, tuple(names))


def _sum_of_columns(table: Table, names: list[str]) -> str | None:
    if not roles.best_named(names, words.ALL | words.TOTAL):
        return None
    values = try_numbers(table, table.block(names))[0]
    return roll_up_column(names, np.nan_to_num(values).reshape(-1, len(names)))


def _guess_date(table: Table, free: list[str]) -> str | None:
    dated = [name for name in roles.dated_columns(table) if name in free]
    named = roles.best_named(dated, words.SALE | words.QUANTITY, words.DATE)
    return roles.first(named or dated or [n for n in roles.period_columns(table) if n in free])


def _guess_item(table: Table, date: str | None, free: list[str]) -> str | None:
    not_items = words.QUANTITY | words.ATTRIBUTE | words.PERIOD | words.AMOUNT
    names = [n for n in free if table.kinds[n] in ("text", "number")]
    names = [n for n in names if name_key(n) != name_key(table.stated("column") or "")]
    plain = [name for name in names if not words.says(name, not_items)]
    named = roles.best_named(plain, words.ITEM)
    texts = [name for name in plain if table.kinds[name] == "text"]
    if len(named) > 1 and not set(named) & set(texts):  # "Item 1", "Item 2", … hold quantities.
        named = [name for name in named if _is_only(name, words.ITEM)]
    named.sort(key=lambda name: not _is_only(name, words.ITEM))
    if found := _holding_item(table, named + texts + roles.best_named(plain, words.NAME)):
        return found
    if named and (named[0] in texts or _is_only(named[0], words.ITEM)):
        return named[0]
    if date and _is_one_row_a_day(table, date):
        return None
    ids = [name for name in plain if words.says(name, words.NAME)]
    if date is None:
        return roles.first(roles.best_named(texts, words.NAME) or texts[:1] * _runs_across(table))
    varied = [name for name in texts if len(table.column(name).cells) > 1]
    return roles.one_of(
        table, roles.best_named(varied, words.NAME) or varied or ids, "item_column", "the item"
    )


def _is_one_row_a_day(table: Table, date: str) -> bool:
    days = {split_stamp(text_of(cell))[0] for cell in table.column(date).cells}
    return len(days) > 0.9 * len(table.rows)


def _runs_across(table: Table) -> bool:
    return table.kinds[table.names[0]] == "text" and len(table.of_kind("number")) > 3


def _is_only(name: str, meaning: words.Words) -> bool:
    plain = meaning | words.NAME | {"no", "nr", "number", "#"}
    found = words.words_of(name)
    # PARTNUMBER gives its two words, and itself.
    rest = [word for word in found - plain if not any(word.startswith(w) for w in found & plain)]
    return words.says(name, meaning) and not rest and not re.search(r"\d", name)


def _holding_item(table: Table, names: list[str]) -> str | None:
    """The first of the columns in which the item that the source asks for appears."""
    wanted = name_key(table.stated("item") or "")
    if not wanted:
        return None
    holding = (n for n in names[:6] if wanted in map(name_key, table.column(n).labels()[0]))
    return next(holding, None)


def list_entries(table: Table, layout: Layout) -> Entries:
    rows, width = len(table.rows), max(len(layout.values), 1)
    column = table.block(layout.values) if layout.values else None
    values, wrong = try_numbers(table, column) if column else (np.ones(rows), np.zeros(rows, bool))
    names, items = row_items(table, layout)
    if layout.by_year and layout.date:
        by_row = layout.name == "items-in-rows"
        read = year_grid.periods_by_row if by_row else year_grid.periods_by_column
        periods = read(table, layout.date, layout.values)
        return Entries(names, np.repeat(items, width), periods, values, wrong, column)
    if layout.name == "items-in-rows":
        across = read_periods(table, table.heading_cells(layout.values, "period"))
        periods = replace(across, keys=np.tile(across.keys, rows), seconds=None)
        return Entries(names, np.repeat(items, width), periods, values, wrong, column)
    periods = row_periods(table, layout.date) if layout.date else numbered(_turns(items))
    if layout.name == "items-in-columns":
        names, items = list(layout.values), np.tile(np.arange(width), rows)
    if not layout.item and layout.values and _names_come_round(periods):
        periods = numbered(_turns(np.zeros(rows, np.intp)))
    periods = replace(periods, keys=np.repeat(periods.keys, width))
    return Entries(names, items, periods, values, wrong, column)


def row_items(table: Table, layout: Layout) -> tuple[list[str], NDArray[np.intp]]:
    """The items' names, and the item of each row."""
    rows = len(table.rows)
    if layout.item:
        return table.column(layout.item).labels()
    if layout.by_year:
        return ["Demand"], np.zeros(rows, np.intp)
    if layout.name == "items-in-rows":
        return [f"Row {row + 1}" for row in table.rows.tolist()], np.arange(rows)
    return [layout.values[0] if layout.values else "Demand"], np.zeros(rows, np.intp)


def _turns(items: NDArray[np.intp]) -> NDArray[np.int64]:
    """1 for an item's first row, 2 for its second, and so on."""
    order = np.argsort(items, kind="stable")
    turns = np.empty(len(items), np.int64)
    turns[order] = np.arange(len(items)) - np.searchsorted(items[order], items[order]) + 1
    return turns


def _names_come_round(periods: Periods) -> bool:
    """Whether names such as "Mon" or week 1 come back later, as new periods."""
    if periods.names is None or periods.question:
        return False
    keys = periods.keys[periods.keys > 0]
    return int((np.diff(keys) != 0).sum()) >= len(np.unique(keys)) > 0
