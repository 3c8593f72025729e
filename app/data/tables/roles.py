"""What the two kinds of table share in working out the part that each column plays."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from app.data import words
from app.data.cells.dates import MONTHS
from app.data.cells.numbers import number
from app.data.files.grid import text_of
from app.data.sources import weekday_number
from app.data.tables.calendar_columns import calendar_columns, repeating_the_date
from app.data.tables.date_columns import are_dates
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError, Answer

_PERIOD_NAME = re.compile(
    r"((week|wk|w|kw|month|m|period|p|day|d|t|q|woche|monat|tag)[ _.-]?)?\d{1,4}([ /-]\d+)?"
    r"|\d{4}[ -]?q\d|\d\d?[ ./-]*[^\W\d]{3,9}|[^\W\d]{3}[ -]\d\d?"
)
_NUMBERING = re.compile(r"[^\W\d][ _.-]+(no|nr|nbr|num|number)\.?$", re.IGNORECASE)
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


def which_column(
    table: Table, key: str, what: str, names: Sequence[str], others: Sequence[Answer] = ()
) -> AmbiguousInputError:
    choices = [(name, example(table, name)) for name in list(dict.fromkeys(names))[:20]]
    return AmbiguousInputError(f"{table.where}: which column holds {what}?", key, choices, others)


def example(table: Table, name: str) -> str:
    texts = dict.fromkeys(text_of(cell)[:30] for cell in table.sample(name))
    return "such as " + ", ".join(list(texts)[:2])


def note_unused(table: Table, names: Sequence[str], advice: str) -> None:
    if names:
        listed = ", ".join(f'"{name}"' for name in names[:6]) + ", …" * (len(names) > 6)
        table.note(f"Not used: {listed}. {advice}")


def listed_columns(table: Table) -> str:
    return f"Its columns are: {', '.join(table.names[:12])}{', …' * (len(table.names) > 12)}."


def check_most_rows_have(table: Table, key: str, lost: int, rows: int, rivals: list[str]) -> None:
    """A guessed column that is blank in most of the rows is probably the wrong one."""
    name = table.choice(key)
    if 2 * lost > rows and name and table.stated(key) is None:
        raise AmbiguousInputError(
            f'{table.where}: {lost:,} of {rows:,} values have nothing under "{name}", and would '
            "be left out. Which column should be read?",
            key,
            [(n, example(table, n)) for n in dict.fromkeys([*rivals[:9], name])] + [("", "none")],
        )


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
    parts = calendar_columns(table)
    by_values = [name for name in reversed(parts.values()) if name != table.choice("column")]
    by_heading = headed_as_periods(table)
    return by_values + by_heading if len(parts) > 1 else by_heading + by_values


def headed_as_periods(table: Table) -> list[str]:
    plain = words.PERIOD | words.NAME | words.NUMBER | {"t"}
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
    values = [number(cell, "point") for cell in table.cells(name, table.rows[:20])]
    known = [value for value in values if value is not None]
    # A long run still counts up where a number or two are missing.
    slips = len(values) // 8
    steps = sum(b - a == 1 for a, b in pairwise(known))
    counts_up = steps >= len(values) - 1 - slips
    return counts_up and (name == table.names[0] or known[0] in (0, 1))


def calendar_numbers(table: Table) -> list[str]:
    """The columns of numbers that are years, months and the like."""
    if dated := dated_columns(table):
        return repeating_the_date(table, dated[0])
    return [name for name in calendar_columns(table).values() if table.kinds[name] == "number"]


def measures(table: Table, taken: Sequence[str | None]) -> list[str]:
    """The columns of numbers that are not `taken`, nor part of a date, nor a row's number."""
    left_out = {*taken, *calendar_numbers(table)}
    names = [name for name in table.of_kind("number") if name not in left_out]
    calendar = words.PERIOD | words.YEAR | words.HOUR | words.NUMBER | {"minute", "time"}
    plain = [
        name
        for name in names
        if not words.says(name, words.IDENTIFIER) or words.says(name, words.QUANTITY)
        if words.words_of(name) <= {"number", "num"} or not words.words_of(name) <= calendar
    ]
    named = words.QUANTITY | words.AMOUNT | words.CALLS
    plain = [name for name in plain if words.says(name, named) or not _NUMBERING.search(name)]
    kept = [name for name in plain if words.says(name, named) or not is_row_number(table, name)]
    kept = [name for name in kept if not _numbers_the_sales(table, name)]
    return kept or [name for name in plain if len(plain) == 1 and is_row_number(table, name)]


def _numbers_the_sales(table: Table, name: str) -> bool:
    """Whether a column only ever rises beside one that varies, as receipt numbers do."""
    if words.says(name, words.QUANTITY | words.AMOUNT | words.CALLS) or not _only_rises(
        table, name
    ):
        return False
    others = [n for n in table.of_kind("number")[:10] if n not in calendar_numbers(table)]
    others = [other for other in others if not is_row_number(table, other)]
    return bool(table.of_kind("text")) or not all(_only_rises(table, other) for other in others)


def _only_rises(table: Table, name: str) -> bool:
    values = [number(cell, "point") or 0 for cell in table.sample(name)]
    return len(set(values)) >= 20 and values in (sorted(values), sorted(values, reverse=True))
