"""Which column, or sum of columns, holds the calls that were offered."""

from itertools import combinations

import numpy as np

from app.data import words
from app.data.arrays import Floats
from app.data.calls.queues import names_queues
from app.data.cells.calendar_parts import part_shown_by
from app.data.tables import roles
from app.data.tables.column import Column
from app.data.tables.number_columns import read_numbers, try_numbers
from app.data.tables.table import Table
from app.data.words import says
from oracles.errors import Answer, InputError

_NOT_COUNTS = (
    words.CALL_TIMES
    | words.WAIT - {"queue", "queued"}
    | words.vocabulary("time level rate % percent average avg agents staff priority occupancy")
)
_ANSWERED = words.ANSWERED - {"agent", "transferred"}


def count_columns(table: Table, keys: list[str | None]) -> list[str]:
    """The columns that may count calls."""
    names = [name for name in roles.measures(table, keys) if not says(name, _NOT_COUNTS)]
    incoming = [n for n in names if not says(n, words.OUTBOUND) and not names_queues(n)]
    return incoming or names


def named_as_offered(names: list[str]) -> list[str]:
    offered = [name for name in names if not says(name, words.ANSWERED | words.ABANDONED)]
    actual = [name for name in offered if not says(name, words.NOT_NOW)]
    calls = roles.best_named(actual, words.OFFERED, words.CALLS) or roles.best_named(
        offered, words.OFFERED, words.CALLS, words.FORECAST, words.TOTAL
    )
    return roles.best_named(calls, words.TOTAL) or calls


def read_offered(table: Table, numbers: list[str], may_list_calls: bool) -> Floats | None:
    """The calls in each row, if any of the `numbers` counts them."""
    stated = table.stated("column")
    if stated is None:
        names = _guess(table, numbers, may_list_calls)
    elif table.lookup(stated):
        names = [table.find(stated)]
    else:
        names = [table.find(name.strip()) for name in stated.split("+") if name.strip()]
    table.settled["column"] = " + ".join(names)
    if not names:
        return None
    table.note('Calls from "' + '" + "'.join(names) + '".')
    terms = np.array([read_counts(table, table.column(name)) for name in names])
    return np.where(np.isnan(terms).all(axis=0), np.nan, np.nansum(terms, axis=0))


def read_counts(table: Table, column: Column) -> Floats:
    expected = says(column.name, words.FORECAST) or table.stated("forecast")
    calls = read_numbers(table, column, whole=not expected and bool(table.choice("date_column")))
    column.refuse(calls < 0, "is negative, which a number of calls cannot be")
    return calls


def _guess(table: Table, numbers: list[str], may_list_calls: bool) -> list[str]:
    if (queue := table.lookup(table.stated("queue") or "")) in numbers:
        return [str(queue)]
    if len(numbers) > 2 and part_shown_by(numbers) == "month":
        raise InputError(
            f"{table.where} has a total for each month, which is too coarse to staff a day from. "
            "Export the calls by day or by interval."
        )
    named = named_as_offered(numbers)
    if not numbers or (len(named) == 1 and not _includes_outgoing(table, named[0])):
        others = [name for name in numbers if name not in named and says(name, words.CALLS)]
        others = [name for name in others if not says(name, _ANSWERED | words.ABANDONED)]
        table.alternatives += [Answer("column", n, roles.example(table, n)) for n in others[:3]]
        return named
    values = {name: _values(table, name) for name in numbers[:12]}
    total = _sum_of_others(values)
    if total and (not named or total in named):
        return [total]
    # "Answered in 20 s" is a part of "Answered", so the largest of each kind comes first.
    by_size = sorted(values, key=lambda name: -values[name].sum())
    lost = [name for name in by_size if says(name, words.ABANDONED)]
    answered = [name for name in by_size if says(name, _ANSWERED) and name not in lost]
    if len(named) < 2 and len(lost) == len(answered) == 1:
        table.note("The calls offered are those answered and those abandoned together.")
        rest = [name for name in numbers if name not in (*answered, *lost, *named)]
        roles.note_unused(table, rest, "If those are further calls, add them to the sum in column.")
        return [answered[0], lost[0]]
    if numbers == answered[:1]:
        table.note("The table has only answered calls, so any who hung up are missing.")
    if len(numbers) == 1 and (answered or named or not may_list_calls):
        return numbers
    likely = named or numbers
    sums = [answered[:1] + lost[:1], likely]
    sums += map(list, combinations(likely, 2)) if len(likely) in (3, 4) else []
    more = [Answer("column", " + ".join(names), "their sum") for names in sums if len(names) > 1]
    more += [Answer("column", "", "none, as each row is one call")] * may_list_calls
    raise roles.which_column(
        table, "column", "the calls offered", likely + numbers, list(dict.fromkeys(more))
    )


def _values(table: Table, name: str) -> Floats:
    return np.nan_to_num(try_numbers(table, table.column(name), whole=True)[0])


def _includes_outgoing(table: Table, name: str) -> bool:
    """Whether a column such as "Total calls" may count the calls that agents made as well."""
    numbers = [other for other in table.of_kind("number") if not says(other, _NOT_COUNTS)]
    outgoing = [other for other in numbers if says(other, words.OUTBOUND) and other != name]
    if not outgoing or says(name, words.OFFERED):
        return False
    values = {other: _values(table, other) for other in numbers[:12]}
    without = {other: own for other, own in values.items() if other not in outgoing}
    return _sum_of_others(values) == name != _sum_of_others(without)


def _sum_of_others(values: dict[str, Floats]) -> str | None:
    """In any language, the calls offered are the sum of what became of them."""
    total = max(values, key=lambda name: values[name].sum())
    others = [column for name, column in values.items() if name != total and column.any()]
    if np.count_nonzero(values[total]) < 4:
        return None
    for count in {2, 3, len(others)} - {0, 1}:
        if any(np.allclose(sum(terms), values[total]) for terms in combinations(others, count)):
            return total
    return None
