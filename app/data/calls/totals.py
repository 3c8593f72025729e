"""Tables of totals, which lack the time of day or even the day."""

import re

import numpy as np

from app.data import words
from app.data.calls.layouts import CallEntries
from app.data.cells.calendar_parts import part_shown_by
from app.data.sources import CallSource
from app.data.tables.periods import period_length, share_of_steps_that_skip
from app.data.tables.table import Table


def period_of_totals(table: Table, entries: CallEntries) -> str:
    """Whether each of the table's dates stands for a "day", "week", "month" or longer "period"."""
    if stated := table.stated("totals_per"):
        return str(stated)
    if entries.layout == "log":
        return "day"
    heading = table.choice("date_column") or ""
    days = np.unique(entries.days.keys[entries.days.keys > 0])
    names_days = words.says(heading, words.DATE | {"weekday"})
    if entries.days.names is not None and not entries.days.question:
        shown = part_shown_by(list(entries.days.names.values()))
        headed = (p for p in ("week", "month") if words.says(heading, words.TIME_UNITS[p]))
        if shown in ("quarter", "year"):
            return "period"
        return shown if shown in ("week", "month") else "day" if names_days else next(headed, "day")
    if entries.days.question:
        names = (entries.days.names or {}).values()
        fields = zip(*(re.findall(r"\d+", name)[:2] for name in names if name), strict=False)
        # 01/01, 02/01 and 03/01 are three days of January, or else three months.
        if (
            entries.seconds is None
            and len(days) > 2
            and any(set(map(int, f)) == {1} for f in fields)
        ):
            raise entries.days.question
        return "day"
    length = period_length(days)
    if length == "week" and entries.seconds is not None:  # Every Monday, by the half hour.
        return "week" if words.says(heading, words.WEEK) and not names_days else "day"
    enough = len(days) > 2 or not names_days
    if length == "period" and (np.diff(days).min() < 28 or share_of_steps_that_skip(days)):
        return "day"
    return length if enough else "day"


def what_is_lacking(period: str, entries: CallEntries, source: CallSource) -> str | None:
    """The rest of a sentence about the table, unless staff can be planned from it."""
    if period != "day":
        return (
            f"has a total for each {period}, which is too coarse to staff a day from. Export the "
            "calls by day or by interval. If each date is a single day's calls, set "
            'totals_per = "day".'
        )
    if entries.seconds is None and not source.profile:
        return (
            "has a total for each day but no time of day. To plan staff from it, give a profile: a "
            "line for each time slot, with its start and its share of the calls, such as "
            '"08:00 12".'
        )
    return None
