"""Whether a date without a row is a closed day, or a day on which nothing was ordered."""

from typing import Literal

import numpy as np

from app.data.arrays import Integers
from app.data.demand.layouts import Entries, Layout
from app.data.tables.periods import period_length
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
    skipping = _share_of_steps_that_skip(days, length)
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


def _share_of_steps_that_skip(days: Integers, length: str) -> float:
    steps = np.diff(days)
    if length in ("week", "month"):
        return float((steps > (7 if length == "week" else 35)).mean())
    usual = np.median(steps)
    if usual >= 5 and (np.abs(steps - usual) <= 0.15 * usual).mean() >= 0.7:
        return 0.0  # Fortnights, quarters, or weeks that holidays shift by a day.
    open_days = np.cumsum(np.isin(np.arange(days[0], days[-1] + 1) % 7, _usual_weekdays(days)))
    return float((np.diff(open_days[days - days[0]]) > 1).mean())


def _usual_weekdays(days: Integers) -> Integers:
    """Without those on which a shop opens only now and then."""
    counts = np.bincount(days % 7, minlength=7)
    return np.flatnonzero(counts > counts.max() / 4)
