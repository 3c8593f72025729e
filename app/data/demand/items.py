"""Which column names the items: the one that says so, or that tells a period's rows apart."""

import re

import numpy as np

from app.data import words
from app.data.arrays import Rows, count_distinct, joint_keys
from app.data.cells.numbers import is_blank
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.calendar_columns import calendar_columns
from app.data.tables.column import find_name, name_key
from app.data.tables.periods import row_periods, share_of_steps_that_skip
from app.data.tables.table import Table
from oracles.errors import Answer

_NOT_ITEMS = words.QUANTITY | words.AMOUNT | words.PERIOD | words.YEAR | words.HOUR
_DESCRIPTION = words.vocabulary("description")
_NO_CODES = words.IDENTIFIER - {"id"} | words.CIRCUMSTANCE
_CODE = words.NAME | words.NUMBER


def guess_item_column(table: Table, date: str | None, free: list[str]) -> str | None:
    """For a table with a row for each sale, or for each item and period."""
    plain = _possible_items(table, free)
    plain = [name for name in plain if name != table.lookup(table.stated("column") or "")]
    texts = [name for name in plain if table.kinds[name] == "text"]
    named = roles.best_named(plain, words.ITEM)
    if len(named) > 1 and not set(named) & set(texts):  # "Item 1", "Item 2", … hold quantities.
        named = [name for name in named if _says_only_item(name)]
    named.sort(key=lambda name: not _says_only_item(name))
    if found := _holding_the_item(table, named + texts + roles.best_named(plain, words.NAME)):
        return found
    named = [name for name in named if name in texts or _says_only_item(name)]
    if specific := [name for name in named if not words.says(name, words.CATEGORY)]:
        return specific[0]
    if date is None:
        first_names_rows = table.names[0] in texts and len(table.of_kind("number")) > 3
        described = roles.best_named(texts, words.NAME)
        return roles.first(named or described or _lookalikes(table, texts, first_names_rows))
    if is_one_row_a_period(table, date) and not _is_list_of_orders(table, date):
        return roles.first(named)
    return _by_values(table, date, plain, named)


def _lookalikes(table: Table, texts: list[str], first_names_rows: bool) -> list[str]:
    """Without dates: a name for each row of many numbers, or a few names that each have a run."""
    if first_names_rows:
        return texts[:1]
    counts = {name: np.unique_counts(table.labels(name)[1]).counts for name in texts}
    return [n for n, c in counts.items() if len(c) > 1 and c.min() == c.max() >= 4]


def guess_row_names(table: Table, others: list[str]) -> str | None:
    """For a table with a row for each item."""
    plain = [
        n for n in _possible_items(table, others, words.SUMMARY) if not has_fractions(table, n)
    ]
    texts = [name for name in plain if table.kinds[name] == "text"]
    ranked = roles.best_named(plain, words.ITEM, words.NAME) + texts + plain
    ranked = [name for name in ranked if not words.says(name, words.CATEGORY)] + ranked
    distinct = [name for name in ranked[:8] if len(table.column(name).cells) == len(table.rows)]
    named = [name for name in ranked if words.says(name, words.ITEM)]
    specific = [name for name in named if not words.says(name, words.CATEGORY)]
    if texts and not named:  # A cost may differ in every row, and still be no name.
        distinct = [n for n in distinct if n in texts or looks_like_codes(table, n)]
    return _holding_the_item(table, ranked) or roles.first(
        [name for name in distinct if name in named] or specific or distinct or named or ranked
    )


def _possible_items(table: Table, names: list[str], unlike: words.Words = _NOT_ITEMS) -> list[str]:
    of_dates = [] if roles.dated_columns(table) else list(calendar_columns(table).values())
    return [
        name
        for name in names[:200]
        if table.kinds[name] in ("text", "number") and name not in of_dates
        if not words.says(name, unlike)
        if not words.says(name, words.ATTRIBUTE) or _is_stock_code(name)
        if not _holds_units_of_measure(table, name)
    ]


def _is_stock_code(name: str) -> bool:
    return words.says(name, _CODE | words.ITEM) and words.says(name, words.vocabulary("stock"))


def _holds_units_of_measure(table: Table, name: str) -> bool:
    texts = {name_key(text_of(cell)) for cell in table.sample(name)}
    known = texts & words.MEASURING_UNITS
    sure = any(len(text) > 1 for text in known) and not words.says(name, words.ITEM)
    return sure and len(known) > 0.6 * len(texts)


def _says_only_item(name: str) -> bool:
    plain = words.ITEM | _CODE
    found = words.words_of(name)
    # PARTNUMBER gives its two words, and itself.
    rest = [word for word in found - plain if not any(word.startswith(w) for w in found & plain)]
    return words.says(name, words.ITEM) and not rest and not re.search(r"\d", name)


def _holding_the_item(table: Table, names: list[str]) -> str | None:
    """The first of the columns in which the item that the source asks for appears."""
    wanted = table.stated("item")
    names = list(dict.fromkeys(names))[:10] if wanted else []
    return next((n for n in names if find_name(wanted, table.labels(n)[0]) is not None), None)


def is_one_row_a_period(table: Table, date: str) -> bool:
    keys = row_periods(table, date).keys
    return count_distinct(keys) > 0.9 * int(np.count_nonzero(keys))


def _is_list_of_orders(table: Table, date: str) -> bool:
    periods = row_periods(table, date)
    days = np.unique(periods.keys[periods.keys > 0])
    return periods.names is None and len(days) > 5 and share_of_steps_that_skip(days) >= 0.5


def _by_values(table: Table, date: str, plain: list[str], categories: list[str]) -> str | None:
    periods = row_periods(table, date).keys
    texts = [name for name in plain if table.kinds[name] == "text" and _varies(table, name)]
    if not is_one_row_a_period(table, date):  # A weekday or a holiday comes with the date.
        texts = [name for name in texts if _pairs(table, periods, name) > count_distinct(periods)]
    if any(words.says(name, _DESCRIPTION) for name in texts):
        texts = [name for name in texts if not _is_stock_code(name)]
    numbers = [name for name in plain if table.kinds[name] == "number" and _varies(table, name)]
    codes = [
        name
        for name in numbers
        if not words.says(name, _NO_CODES) and not _holds_hours(table, name)
        if name in key_columns(table, date) or (not texts and looks_like_codes(table, name))
    ]
    names = roles.best_named(texts, words.NAME) + texts + codes
    ids = [name for name in roles.best_named(plain, words.NAME) if _varies(table, name)]
    names = _one_of_each_grouping(table, names or ids)
    repeating = [name for name in names if len(table.labels(name)[0]) <= 0.9 * len(periods)]
    likely = [name for name in repeating if not words.says(name, words.PLACE | words.SALE)]
    likely = likely or repeating or names[: len(names) * (len(periods) < 10)]
    complete = [name for name in likely if _fills_a_grid(table, periods, name)]
    described = [name for name in roles.best_named(likely, words.NAME) if name in texts]
    likely = complete or categories[:1] or described or likely
    together = Answer("item_column", "", "none, as all rows are one item")
    if len(likely) > 1:
        raise roles.which_column(table, "item_column", "the item", likely + names, [together])
    if likely:
        others = [name for name in repeating if name not in likely][:3]
        table.alternatives += [Answer("item_column", n, roles.example(table, n)) for n in others]
    return roles.first(likely)


def _varies(table: Table, name: str) -> bool:
    return len(table.column(name).cells) > 1


def _pairs(table: Table, periods: Rows, name: str) -> int:
    return count_distinct(periods, table.labels(name)[1])


def _fills_a_grid(table: Table, periods: Rows, name: str) -> bool:
    """Whether each value has at most one row in a period, and most periods have most values."""
    size = count_distinct(periods) * len(table.labels(name)[0])
    return _pairs(table, periods, name) == len(periods) >= 0.6 * size


def _one_of_each_grouping(table: Table, names: list[str]) -> list[str]:
    """A code and its description group the rows alike, so there is nothing to choose."""
    kept: list[str] = []
    for name in list(dict.fromkeys(names))[:20]:
        own = table.labels(name)[1]
        others = (table.labels(other)[1] for other in kept)
        size = count_distinct(own)
        if not any(count_distinct(other) == size == count_distinct(own, other) for other in others):
            kept.append(name)
    return kept


def key_columns(table: Table, date: str) -> list[str]:
    """Columns of whole numbers that come round in every period, as items, stores and hours do."""
    return table.remember(("keys", date), lambda: _key_columns(table, date))


def _key_columns(table: Table, date: str) -> list[str]:
    periods = row_periods(table, date).keys
    count = count_distinct(periods)
    numbers = roles.measures(table, [date])
    if count < 3 or len(periods) < 1.5 * count or len(table.of_kind("number")) < 2:
        return []
    keys = []
    for name in [n for n in table.of_kind("number")[:30] if n != date and _varies(table, n)]:
        few = len(table.column(name).cells) <= 2 * len(periods) / count
        if not few or words.says(name, words.QUANTITY | words.AMOUNT) or has_fractions(table, name):
            continue
        rows = np.unique_counts(joint_keys(periods, table.labels(name)[1])).counts
        size = count * len(table.labels(name)[0])
        even = np.unique_counts(rows).counts.max() >= 0.9 * size
        if size >= 8 and (even or _fills_a_grid(table, periods, name)):
            keys.append(name)
    return keys if set(numbers) - set(keys) else []


def _texts(table: Table, name: str) -> list[str]:
    return [text_of(cell) for cell in table.sample(name) if not is_blank(cell)]


def has_fractions(table: Table, name: str) -> bool:
    unnamed = table.kinds[name] == "number" and not words.says(name, words.ITEM | words.NAME)
    return unnamed and not all(re.fullmatch(r"\d+(\.0)?", text) for text in _texts(table, name))


def _holds_hours(table: Table, name: str) -> bool:
    values = sorted({int(text) for text in _texts(table, name) if text.isdecimal()})
    in_a_row = len(values) > 5 and values[-1] - values[0] == len(values) - 1
    return in_a_row and values[-1] <= 24 and (values[0] != 1 or values[-1] == 24)


def looks_like_codes(table: Table, name: str) -> bool:
    """Long numbers of one length, beside other numbers that can be the quantities."""
    lengths = {len(text) if text.isdecimal() else 0 for text in _texts(table, name)}
    long_enough = len(lengths) == 1 and min(lengths) >= 4 and len(table.of_kind("number")) > 1
    return long_enough or words.says(name, words.NAME) or _says_only_item(name)
