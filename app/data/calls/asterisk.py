"""Asterisk's two logs, which have no headings: call detail records, and the queue's events."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.data.arrays import joint_keys
from app.data.cells.kinds import cell_kind
from app.data.files.grid import Cell, Grid, encode, text_of
from app.data.sources import TableSource
from app.data.tables import row_filter
from app.data.tables.column import name_key
from app.data.tables.number_columns import try_numbers
from app.data.tables.table import Table
from oracles.errors import InputError
from oracles.plurals import counted

_RECORD_HEADINGS = (
    *("accountcode", "src", "dst", "dcontext", "clid", "channel", "dstchannel", "lastapp"),
    *("lastdata", "start", "answer", "end", "duration", "billsec", "disposition", "amaflags"),
)
_DISPOSITIONS = {"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION", "CANCEL"}
_ENDINGS = {
    # The outcome, and which of the event's parameters are the wait and the talk time.
    "CONNECT": ("Answered", 0, None),
    "COMPLETEAGENT": ("Answered", 0, 1),
    "COMPLETECALLER": ("Answered", 0, 1),
    "TRANSFER": ("Answered", 2, 3),
    "BLINDTRANSFER": ("Answered", 2, 3),
    "ATTENDEDTRANSFER": ("Answered", 2, 3),
    "ABANDON": ("Abandoned", 2, None),
    "EXITWITHTIMEOUT": ("Timed out", 2, None),
    "EXITEMPTY": ("Queue empty", 2, None),
    "EXITWITHKEY": ("Left by key", 3, None),
}
_EVENTS = {*_ENDINGS, "ENTERQUEUE", "RINGNOANSWER", "QUEUESTART", "CONFIGRELOAD", "ADDMEMBER"}
_EVENTS |= {"REMOVEMEMBER", "PAUSE", "UNPAUSE", "PAUSEALL", "UNPAUSEALL", "AGENTLOGIN", "DID"}


def make_table(grid: Grid, source: TableSource, where: str) -> Table:
    """The table in a grid, whether it comes from Asterisk or not."""
    top = [list(map(text_of, grid.row(row))) for row in range(min(len(grid.codes), 200))]
    first = next((n for n, row in enumerate(top[:20]) if _is_call_record(row)), None)
    has_headings = first and sum(map(bool, top[first - 1])) >= len(_RECORD_HEADINGS)
    if first is not None and not has_headings and not source.header_row:
        # Which further fields there are depends on the exchange's settings.
        more = top[first][len(_RECORD_HEADINGS) :]
        more = ["uniqueid" * bool(re.search(r"\d{9}\.\d+$", text)) for text in more]
        table = Table(grid, source, where, [*_RECORD_HEADINGS, *more])
        table.drop(table.rows[table.rows < first], "above the records")
        table.note("Read as Asterisk's call detail records.")
        return table
    top = [row for row in top if any(row)]
    for column in range(4, min(grid.codes.shape[1], 8)):
        events = [row[column] for row in top if row[column] in _EVENTS]
        if 2 * len(events) > len(top) and set(events) - {"ABANDON", "TRANSFER", "CONNECT"}:
            return _calls_from_events(grid, column, source, where)
    return Table(grid, source, where)


def _is_call_record(row: list[str]) -> bool:
    if len(row) < len(_RECORD_HEADINGS):
        return False
    record = dict(zip(_RECORD_HEADINGS, row, strict=False))
    stamps = all(cell_kind(record[name]) in ("date", "number") for name in ("start", "end"))
    return stamps and record["disposition"] in _DISPOSITIONS


def keep_one_record_a_call(table: Table) -> None:
    """Call detail records cover every call of the exchange, and each phone that a call rang."""
    if not all(map(table.lookup, ("billsec", "disposition"))):
        return
    table.settled["layout"] = "log"
    application = table.lookup("lastapp") or ""
    if application in row_filter.kind_columns(table) and "Queue" in table.labels(application)[0]:
        row_filter.guess_values(table, application, ["Queue"])
    table.note(
        "If the exchange answers before a caller joins the queue, these records count the wait "
        "as talk. Its queue_log tells the two apart."
    )
    identity = table.lookup("uniqueid") or table.lookup("channel")
    if identity is None:
        return
    names, calls = table.labels(identity)
    # A line such as DAHDI/1-1 serves call after call, whereas SIP/trunk-0000002a is one call's.
    is_unique = [bool(re.search(r"\d{9}|-[0-9a-f]{8}", name)) for name in [*names, ""]]
    calls = np.where(np.array(is_unique)[calls], calls, len(names) + np.arange(len(calls)))
    if caller := table.lookup("src"):
        calls = joint_keys(calls, table.labels(caller)[1])
    talked = np.nan_to_num(try_numbers(table, table.column(table.find("billsec")))[0])
    outcomes, outcome = table.labels(table.find("disposition"))
    answered = np.array([name_key(name) == "answered" for name in [*outcomes, ""]])[outcome]
    best_first = np.lexsort((-talked, ~answered))
    kept = best_first[np.unique(calls[best_first], return_index=True)[1]]
    table.drop(np.delete(table.rows, kept), "of further records of the same calls")


@dataclass
class _Call:
    arrival: Cell
    queue: str
    outcome: str = "Not ended"
    wait: str = ""
    talk: str = ""


def _calls_from_events(grid: Grid, event_column: int, source: TableSource, where: str) -> Table:
    calls = list(_follow_calls(grid, event_column))
    if not calls:
        raise InputError(
            f"{where} is an Asterisk queue_log without any call: no line says ENTERQUEUE. "
            "Choose a log that covers opening hours."
        )
    rows = [
        ("Arrival", "Queue", "Outcome", "Wait seconds", "Talk seconds"),
        *((call.arrival, call.queue, call.outcome, call.wait, call.talk) for call in calls),
    ]
    table = Table(encode(rows, list, where), source.model_copy(update={"header_row": 1}), where)
    table.settled["header_row"] = None
    table.note(
        f"Read as Asterisk's queue_log: {counted(len(calls), 'call')} "
        f"from {counted(len(grid.codes), 'event')}."
    )
    return table


def _follow_calls(grid: Grid, event_column: int) -> Iterator[_Call]:
    """Each call as it enters a queue. Later events fill in what became of it."""
    codes = grid.codes[:, event_column]
    wanted = [c for c in np.unique(codes).tolist() if grid.cells[c] in (*_ENDINGS, "ENTERQUEUE")]
    lines = grid.cells[grid.codes[np.isin(codes, wanted), event_column - 4 :]].tolist()
    if len(lines) > 1 and text_of(lines[0][0]) > text_of(lines[-1][0]):
        lines.reverse()  # A database may list the newest first.
    waiting: dict[tuple[Cell, Cell], _Call] = {}
    for time, identity, queue, _, event, *rest in lines:
        if event == "ENTERQUEUE":
            waiting[identity, queue] = call = _Call(time, text_of(queue))
            yield call
        elif (identity, queue) in waiting:
            call, (outcome, wait, talk) = waiting[identity, queue], _ENDINGS[event]
            parameters = "|".join(map(text_of, rest)).split("|") + [""] * 4
            call.outcome = outcome
            if parameters[wait].isdecimal():
                call.wait = call.wait or parameters[wait]
            if talk is not None and parameters[talk].isdecimal():
                call.talk = parameters[talk]
