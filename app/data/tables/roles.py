"""What the two kinds of table share in working out the part that each column plays."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from app.data import words
from app.data.cells.dates import MONTHS
from app.data.cells.numbers import number
from app.data.files.grid import text_of
from app.data.sources import weekday_number
from app.data.tables.date_columns import are_dates
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError

_PERIOD_NAME = re.compile(
    r"((week|wk|w|kw|month|m|period|p|day|d|t|q|woche|monat|tag)[ _.-]?)?\d{1,4}([ /-]\d+)?"
    r"|\d{4}[ -]?q\d|\d\d?[ ./-]*[^\W\d]{3,9}|[^\W\d]{3}[ -]\d\d?"
)
_LOG = ("outcome_column", "handle_column", "wait_column", "answer_column", "end_column")
ROLES: dict[str, dict[str, tuple[str, ...]]] = {
    "demand": {
        "column": ("date_column", "column"),
        "long": ("date_column", "item_column", "column"),
        "transactions": ("date_column", "item_column", "column"),
        "items-in-rows": ("date_column", "item_column"),
        "items-in-columns": ("date_column",),
    },
    "calls": {
        "counts": ("date_column", "time_column", "column", "handle_column", "queue_column"),
        "days-in-rows": ("date_column", "queue_column"),
        "days-in-columns": ("time_column", "queue_column"),
        "log": ("date_column", "time_column", *_LOG, "queue_column"),
        "daily": ("date_column", "column", "queue_column"),
    },
}
"""By kind of data and layout, the source's fields that name a column."""


def choose_column(table: Table, key: str, guess: Callable[[], str | None]) -> str | None:
    """The column that the source names for `key`, or else the guess. None if there is none."""
    stated = table.stated(key)
    name = guess() if stated is None else table.find(stated) if stated else None
    table.settled[key] = name or ""
    return name


def best_named(names: Sequence[str], *meanings: words.Words) -> list[str]:
    """The names that have the first of the `meanings` that any of them has."""
    for meaning in meanings:
        if found := [name for name in names if words.says(name, meaning)]:
            return found
    return []


def first(names: Sequence[str]) -> str | None:
    return names[0] if names else None


def one_of(table: Table, names: Sequence[str], key: str, what: str) -> str | None:
    """The one column in question. A choice among several is the user's."""
    if len(names) > 1:
        raise AmbiguousInputError(
            f"{table.where}: which column holds {what}?",
            key,
            [(name, _example(table, name)) for name in names[:20]],
        )
    return first(names)


def _example(table: Table, name: str) -> str:
    return "such as " + ", ".join(text_of(cell) for cell in table.sample(name)[:2])


def dated_columns(table: Table) -> list[str]:
    """Columns of dates, whether they look like dates or are bare numbers under a telling name."""
    telling = words.PERIOD | words.ARRIVAL | words.vocabulary("time")
    bare = [
        name
        for name in table.of_kind("number")
        if (words.says(name, telling) or _is_unnamed_first(table, name))
        and not words.says(name, words.QUANTITY | words.AMOUNT | words.CALLS | words.IDENTIFIER)
        and are_dates(table.sample(name))
    ]
    return [name for name in table.names if table.kinds[name] == "date" or name in bare]


def _is_unnamed_first(table: Table, name: str) -> bool:
    values = [number(cell, "point") or 0 for cell in table.sample(name)]
    in_order = values in (sorted(values), sorted(values, reverse=True))
    return (
        name == table.names[0] and name.startswith("Column ") and table.names != [name] and in_order
    )


def period_columns(table: Table) -> list[str]:
    """Columns that name periods without dates, the shortest period first."""
    plain = words.PERIOD | words.NAME | words.vocabulary("no nr number of # t")
    names = [
        name
        for name in table.of_kind("number", "text")
        if words.words_of(name) <= plain and name != table.choice("column")
        if not re.search(r"\d", name)
    ]
    return best_named(names, words.DATE, words.WEEK, words.MONTH, words.PERIOD)


def is_period_name(name: str) -> bool:
    text = re.sub(r" \(\d+\)$", "", words.fold(name))
    return bool(_PERIOD_NAME.fullmatch(text)) or text in MONTHS or weekday_number(text) is not None


def is_row_number(table: Table, name: str) -> bool:
    if len(table.rows) < 3:
        return False
    values = [number(cell, "point") for cell in table.head(name)]
    known = [value for value in values if value is not None]
    counts_up = len(known) == len(values) and all(b - a == 1 for a, b in pairwise(known))
    return counts_up and (name == table.names[0] or known[0] in (0, 1))


def measures(table: Table, taken: Sequence[str | None]) -> list[str]:
    """The columns of numbers that are not `taken`, nor part of a date, nor a row's number."""
    names = [name for name in table.of_kind("number") if name not in taken]
    calendar = words.PERIOD | words.YEAR
    plain = [
        name
        for name in names
        if not words.says(name, words.IDENTIFIER) or words.says(name, words.QUANTITY)
        if not words.words_of(name) or not words.words_of(name) <= calendar | {"#", "no", "nr"}
    ]
    named = words.QUANTITY | words.AMOUNT | words.CALLS
    kept = [name for name in plain if words.says(name, named) or not is_row_number(table, name)]
    kept = [name for name in kept if not _numbers_the_sales(table, name)]
    return kept or [name for name in plain if len(plain) == 1 and is_row_number(table, name)]


def _numbers_the_sales(table: Table, name: str) -> bool:
    """Whether a column only ever rises beside a column of names, as receipt numbers do."""
    if not table.of_kind("text") or words.says(name, words.QUANTITY | words.AMOUNT | words.CALLS):
        return False
    values = [number(cell, "point") or 0 for cell in table.sample(name)]
    return len(set(values)) >= 20 and values in (sorted(values), sorted(values, reverse=True))
