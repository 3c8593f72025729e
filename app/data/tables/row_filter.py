"""Keeps only the rows with certain values, as `only_rows` states or as a reader finds it must."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from app.data import words
from app.data.tables.column import find_name
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError, Answer, InputError, suggestion
from oracles.plurals import counted

_EVERY_VALUE = "*"
_MOST_KINDS = 20
_CODED_KINDS = words.CATEGORY | words.PLACE | words.DIRECTION


def keep_stated_rows(table: Table) -> None:
    for column, wanted in _conditions(table):
        if wanted == _EVERY_VALUE:
            continue
        names = table.labels(column)[0]
        values = [wanted] if find_name(wanted, names) is not None else wanted.split("|")
        for value in map(str.strip, values):
            if value and find_name(value, names) is None:
                raise InputError(
                    f'{table.where}: only_rows asks for "{value}", but no row has that under '
                    f'"{column}". {suggestion(value, names[:5000])}'
                )
        keep_values(table, column, [value.strip() for value in values])
        if not len(table.rows):
            raise InputError(f'{table.where}: only_rows leaves no row. Look at "{column}".')


def _conditions(table: Table) -> Iterator[tuple[str, str]]:
    for condition in filter(str.strip, re.split(r";(?=[^;]*=)", table.source.only_rows or "")):
        column, equals, wanted = condition.partition("=")
        if not equals:
            raise InputError(
                f'only_rows has "{condition}". Write a column and a value, such as "Type = Sale".'
            )
        yield table.find(column.strip()), wanted.strip()


def keep_values(table: Table, column: str, values: Sequence[str]) -> None:
    """The value "" stands for a blank."""
    names, index = table.labels(column)
    places = [find_name(value, names) if value else -1 for value in values]
    keep = np.isin(index, [place for place in places if place is not None])
    others = [name for n, name in enumerate(names) if n not in places] or ["nothing"]
    if left_out := int((~keep).sum()):
        table.note(
            f"Left out {counted(left_out, 'row')} with {', '.join(others[:4])}"
            f'{", …" * (len(others) > 4)} under "{column}", which leaves {keep.sum():,}.'
        )
    table.keep(keep)


def guess_values(table: Table, column: str, values: Sequence[str]) -> None:
    """Like `keep_values`, but tells the user how to have every row."""
    keep_values(table, column, values)
    table.alternatives.append(_answer(table, column, _EVERY_VALUE, "every row"))


def kind_columns(table: Table) -> list[str]:
    """The columns that sort the rows into a few kinds, and that `only_rows` leaves open."""
    if table.source.only_rows == "":
        return []
    stated = [column for column, _ in _conditions(table)]
    coded = [name for name in table.of_kind("number")[:30] if words.says(name, _CODED_KINDS)]
    return [
        name
        for name in table.of_kind("text")[:30] + coded
        if name not in stated and "=" not in name and len(set(table.sample(name))) <= _MOST_KINDS
        if 1 < len(table.labels(name)[0]) <= _MOST_KINDS
    ]


def row_choices(table: Table, column: str, together: Sequence[str] = ()) -> list[Answer]:
    """Each value of a column alone, after any that are likely `together`."""
    names, index = table.labels(column)
    rows = dict(zip(names, np.bincount(index[index >= 0]).tolist(), strict=True))
    if len(together) > 1:
        rows = {" | ".join(together): sum(rows[value] for value in together)} | rows
    return [_answer(table, column, value, counted(count, "row")) for value, count in rows.items()]


def which_rows(
    table: Table, column: str, what: str, together: Sequence[str] = ()
) -> AmbiguousInputError:
    answers = [
        *row_choices(table, column, together),
        _answer(table, column, _EVERY_VALUE, "every row"),
    ]
    return AmbiguousInputError(
        f'{table.where}: the rows differ under "{column}". Which of them are {what}?',
        "only_rows",
        [(answer.value, answer.words) for answer in answers],
    )


def _answer(table: Table, column: str, values: str, about: str) -> Answer:
    conditions = (table.source.only_rows, f"{column} = {values}")
    return Answer("only_rows", "; ".join(filter(None, conditions)), about)
