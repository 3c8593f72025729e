"""Tells apart the queues that share a table."""

import numpy as np

from app.data import words
from app.data.arrays import Mask
from app.data.tables import roles
from app.data.tables.column import find_name
from app.data.tables.table import Table
from oracles.errors import InputError, suggestion
from oracles.plurals import counted

_MOST_QUEUES = 500
_NAMING = words.QUEUE | words.NAME | words.vocabulary("call acd group no nr number # of")
_ALSO_QUEUES = words.vocabulary("line team group department language campaign site")


def choose_queue(table: Table) -> tuple[tuple[str, ...], Mask]:
    """The table's queues, and the rows of the one that the source asks for, or else of all."""
    wanted = table.stated("queue")
    every_row = np.ones(len(table.rows), bool)
    column = roles.choose_column(table, "queue_column", lambda: _guess_column(table, wanted))
    if column is None:
        if wanted and table.lookup(wanted) != table.choice("column"):
            raise InputError(
                f'{table.where} has no queue "{wanted}". Set queue_column to the column that '
                "names the queues, or leave queue out."
            )
        return (), every_row
    names, queues = table.labels(column)
    if not wanted:
        if len(names) > 1:
            table.note(
                f'The {counted(len(names), "queue")} under "{column}" were added up. '
                "Set queue to read only one."
            )
        return tuple(names), every_row
    queue = find_name(wanted, names)
    if queue is None:
        raise InputError(
            f'{table.where} has no queue "{wanted}" under "{column}". '
            f"{suggestion(wanted, names[:_MOST_QUEUES])}"
        )
    table.note(f'Only the rows with "{names[queue]}" under "{column}".')
    return tuple(names), queues == queue


def names_queues(heading: str) -> bool:
    return words.says(heading, words.QUEUE) and words.words_of(heading) <= _NAMING


def _guess_column(table: Table, wanted: str | None) -> str | None:
    taken = [table.choice(key) for key in ("column", "date_column", "wait_column")]
    free = [name for name in table.of_kind("text", "number") if name not in taken]
    texts = [name for name in free if table.kinds[name] == "text"]
    named = [name for name in free if names_queues(name)]
    named += [name for name in texts if words.says(name, words.QUEUE)]
    named += [n for n in texts if words.words_of(n) - words.NAME <= _ALSO_QUEUES]
    named = [name for name in named if words.words_of(name) - words.NAME and _has_few(table, name)]
    if wanted:
        for name in named + [name for name in texts if _has_few(table, name)]:
            if find_name(wanted, table.labels(name)[0]) is not None:
                return name
    return roles.first(named)


def _has_few(table: Table, name: str) -> bool:
    return len(table.column(name).cells) <= _MOST_QUEUES
