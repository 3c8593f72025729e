"""Rows that are not calls offered: outgoing and internal calls, and a report's other measures."""

import numpy as np

from app.data import words
from app.data.tables import row_filter
from app.data.tables.column import name_key
from app.data.tables.table import Table
from app.data.words import says

_INBOUND = words.OFFERED | words.vocabulary("in entrant entrante entrada entrata inkomend входящий")
_OTHER_MEASURES = words.ANSWERED | words.ABANDONED | words.CALL_TIMES | words.WAIT | words.NOT_NOW


def keep_incoming_calls(table: Table) -> None:
    for column in row_filter.kind_columns(table):
        values, kinds = table.labels(column)
        is_direction = says(column, words.DIRECTION)
        leaving = [value for value in values if _is_outgoing(value, is_direction)]
        coming = [value for value in values if says(value, _INBOUND) and value not in leaving]
        rest = [value for value in values if value not in leaving]
        if leaving and rest and (coming or is_direction or _is_about_type(column)):
            row_filter.guess_values(table, column, rest + [""] * bool((kinds < 0).any()))
        elif is_direction and len(coming) < len(values):
            raise row_filter.which_rows(table, column, "incoming calls")
        elif offered := _offered_among_measures(table, column):
            row_filter.guess_values(table, column, offered)


def _is_about_type(column: str) -> bool:
    return says(column, words.vocabulary("type typ tipo")) and not says(column, words.OUTCOME)


def _is_outgoing(value: str, under_direction: bool) -> bool:
    """Not "Timed out" or "Out of hours", which became of incoming calls."""
    if name_key(value) == "out" or (under_direction and name_key(value) in ("o", "local")):
        return True
    return says(value, words.OUTBOUND - {"out"}) and not says(value, words.vocabulary("inbound"))


def _offered_among_measures(table: Table, column: str) -> list[str]:
    """A report may give each day a row for calls offered, one for those answered, and so on."""
    values, kinds = table.labels(column)
    rows = np.unique_counts(kinds).counts
    others = [value for value in values if says(value, _OTHER_MEASURES)]
    offered = [v for v in values if says(v, words.OFFERED | words.CALLS) and v not in others]
    is_report = others and rows.min() == rows.max() and table.of_kind("number")
    return offered if is_report and len(offered) == 1 else []
