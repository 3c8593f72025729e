"""Whether a date without a row is a closed day, or a day on which nothing was ordered."""

from typing import Literal

import numpy as np

from app.data.demand.entries import Entries
from app.data.demand.layouts import Layout
from app.data.tables.periods import period_length, share_of_steps_that_skip
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError

_FEWEST_DATES = 6
# Shares of the steps from one date to the next that skip a period. Closed days cause only a few.
_DOUBTFUL, _PLAIN = 0.3, 0.5


def absent_days(table: Table, layout: Layout, entries: Entries) -> Literal["skip", "zero"]:
    """A list of orders has no zeros, and its dates come at uneven steps."""
    days = np.unique(entries.periods.keys[entries.periods.keys > 0])
    is_list = layout.name in ("column", "long", "transactions") and entries.periods.names is None
    if not is_list or len(days) < _FEWEST_DATES or not np.abs(entries.values).min() > 0:
        return "skip"
    length = period_length(days)
    skipping = share_of_steps_that_skip(days)
    if skipping < _DOUBTFUL:
        return "skip"
    noun = length if length in ("week", "month") else "day"
    if skipping >= _PLAIN and noun == "day":
        table.settled["absent_days"] = "zero"
        table.note(
            "The rows look like orders, so a day without a row has no demand. "
            'If nothing is known of those days, set absent_days = "skip".'
        )
        return "zero"
    every = round(int(np.ptp(days)) / {"day": 1, "week": 7, "month": 30.44}[noun]) + 1
    total = entries.values.sum()
    raise AmbiguousInputError(
        f"{table.where} has rows for {len(days):,} of {every:,} {noun}s. What of the others?",
        "absent_days",
        [
            ("zero", f"nothing was sold: mean {total / every:,.1f} a {noun}"),
            ("skip", f"closed or not recorded: mean {total / len(days):,.1f} a {noun}"),
        ],
    )
