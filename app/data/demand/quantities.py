"""Which columns of numbers hold demand, and not prices, codes or parts of the date."""

from collections.abc import Sequence

import numpy as np

from app.data import words
from app.data.arrays import count_distinct
from app.data.demand.items import has_fractions, is_one_row_a_period, key_columns
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.headings import is_total
from app.data.tables.number_columns import try_numbers
from app.data.tables.periods import row_periods
from app.data.tables.roll_ups import roll_up_column, subtotals
from app.data.tables.table import Table
from oracles.errors import Answer, InputError

_NOT_DEMAND = words.NOT_NOW | words.STOCK_IN - {"in"} | words.vocabulary("promo returned returns")
_WORTH = words.vocabulary("value amount wert betrag valor importe montant eur usd gbp")


def named_as_demand(names: Sequence[str]) -> list[str]:
    """The headings that say best that they are units sold."""
    names = [name for name in names if not words.says(name, words.ATTRIBUTE)]
    named = [name for name in names if not words.says(name, _NOT_DEMAND)]
    leaving = [n for n in named if words.says(n, words.STOCK_OUT)]
    if any(words.says(name, words.STOCK_IN) for name in names) and leaving:
        named = leaving  # A ledger's "Qty in" and "Qty out".
    found = roles.best_named(named, words.QUANTITY, words.PIECES, words.AMOUNT)
    found = [name for name in found if not words.says(name, _WORTH)] or found
    return found or (leaving if named == leaving else [])


def numbers_to_choose_from(
    table: Table, date: str | None, item: str | None, free: list[str]
) -> list[str]:
    keys = key_columns(table, date) if date else []
    names = [name for name in roles.measures(table, [date, item]) if name in free]
    return [name for name in names if name not in keys]


def likely_quantities(
    table: Table, date: str | None, item: str | None, free: list[str]
) -> list[str]:
    measures = numbers_to_choose_from(table, date, item, free)
    numbers = [name for name in measures if not words.says(name, words.ATTRIBUTE)]
    if not numbers and not item:
        numbers = measures
    if not numbers and not item and date and is_one_row_a_period(table, date):
        # "Store A" or "Order" would be an identifier in a list of sales, but here it is demand.
        numbers = [name for name in free if table.kinds[name] == "number"]
        numbers = [name for name in numbers if not roles.is_row_number(table, name)]
    if named := named_as_demand(numbers):
        return named
    numbers = [name for name in numbers if not _is_circumstance(name)] or numbers
    if item and date and len(numbers) > 1:
        return [n for n in numbers if not _is_fixed_by(table, n, date, item)] or numbers
    return numbers


def choose_quantity(
    table: Table, likely: list[str], date: str | None, item: str | None, free: list[str]
) -> str | None:
    """The one column of demand, or none if each row is one unit. A real choice is the user's."""
    rest = [n for n in numbers_to_choose_from(table, date, item, free) if n not in likely]
    unnamed = len(likely) == 1 and not named_as_demand(likely)
    if len(likely) > 1 or (unnamed and date and _may_be_no_quantity(table, likely[0], date, item)):
        others = []
        if table.stated("layout") is None and len(likely) > 1:
            others.append(Answer("layout", "items-in-columns", "each column is an item"))
        if date and not is_one_row_a_period(table, date):
            others.append(Answer("column", "", "none, as each row is one unit"))
        raise roles.which_column(table, "column", "the demand", likely + rest, others)
    rest = [name for name in rest if not words.says(name, words.ATTRIBUTE)]
    counts = [n for n in rest if not (has_fractions(table, n) or words.says(n, words.SUMMARY))]
    rest = roles.best_named(rest, words.QUANTITY | words.AMOUNT) or counts
    table.alternatives += [Answer("column", name, roles.example(table, name)) for name in rest[:4]]
    return roles.first(likely)


def _may_be_no_quantity(table: Table, name: str, date: str, item: str | None) -> bool:
    """In a list with a row for each unit sold, the only number may be a price or a customer."""
    if item is None:
        return False
    repeats = count_distinct(row_periods(table, date).keys, table.labels(item)[1]) < len(table.rows)
    lengths = {len(text_of(cell)) for cell in table.sample(name)}
    unlike_counts = has_fractions(table, name) or (len(lengths) == 1 and min(lengths) >= 4)
    return _is_fixed_by(table, name, date, item) or (repeats and unlike_counts)


def _is_fixed_by(table: Table, name: str, date: str, item: str) -> bool:
    """Whether a column has one value for each item, as a price has, or for each day."""
    values = table.column(name).index
    if len(table.column(name).cells) < 2:
        return False
    return any(
        count_distinct(keys, values) == count_distinct(keys) <= len(keys) / least_rows
        and count_distinct(keys) > 1
        and len(keys) >= 12
        for keys, least_rows in ((table.labels(item)[1], 4), (row_periods(table, date).keys, 2))
    )


def _is_circumstance(name: str) -> bool:
    """True of "Price" and "Max temp", but not of an item such as "Chicken stock"."""
    meaning = words.ATTRIBUTE | words.CIRCUMSTANCE
    plain = meaning | words.SUMMARY | words.vocabulary("is on hand unit time min max public school")
    return words.says(name, words.MONEY) or (
        words.says(name, meaning) and words.words_of(name) <= plain
    )


def item_columns(table: Table, date: str | None, free: list[str]) -> list[str]:
    """In a table with a column for each item, those columns."""
    wanted = table.lookup(table.stated("item") or "")
    numbers = numbers_to_choose_from(table, date, None, free) or table.of_kind("number")
    numbers = _main_block(table, [n for n in numbers if not _is_circumstance(n)] or numbers, date)
    kept = {*numbers, wanted}
    names = [n for n in free if (n in kept or table.kinds[n] == "blank") and not is_total(n)]
    if not names:
        raise InputError(f"{table.where} has no columns of numbers. {roles.listed_columns(table)}")
    for total in _sums_of_columns(table, names):
        if total != wanted:
            table.note(f'Skipped the column "{total}", which is the sum of others.')
            names.remove(total)
    unused = [n for n in free if table.kinds[n] == "number" and n not in kept and not is_total(n)]
    unused = [name for name in unused if not table.is_noted(name)]
    roles.note_unused(table, unused, "They do not look like items. Set item to read one as such.")
    return names


def _main_block(table: Table, numbers: list[str], date: str | None) -> list[str]:
    """Items stand side by side. What follows columns of years and months is more of their kind."""
    places = [table.names.index(name) for name in roles.calendar_numbers(table) if name != date]
    if len(places) < 2:
        return numbers
    before = [name for name in numbers if table.names.index(name) < min(places)]
    return before if len(before) > len(numbers) - len(before) else numbers


def _sums_of_columns(table: Table, names: list[str]) -> list[str]:
    if len(names) < 2:
        return []
    values = np.nan_to_num(try_numbers(table, table.block(names))[0]).reshape(-1, len(names))
    if total := roll_up_column(names, values):
        return [total]
    return [name for name, is_sum in zip(names, subtotals(values.T), strict=True) if is_sum]
