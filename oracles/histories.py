"""What a user's table comes to once it is read: demand by period, or calls by time slot."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class DemandHistory:
    """One item's demand in whole units, in the periods that have a value."""

    item: str
    quantities: NDArray[np.int64]
    period: str = "period"
    """"day", "week", "month", or "period" when the table does not say."""
    labels: tuple[str, ...] = ()
    """The name of each period, such as its ISO date, when the table has them."""
    notes: tuple[str, ...] = ()
    """What was read, skipped, rounded or merged, in sentences."""


@dataclass(frozen=True, eq=False)
class CallHistory:
    """Calls by day and time slot. Slot j starts `first_minute + j * slot_minutes` after midnight.

    Slots run on past midnight when the working day does. A `forecast` is one row of expected
    calls; otherwise the counts are whole calls that happened.
    """

    counts: NDArray[np.float64]
    first_minute: int
    slot_minutes: int
    forecast: bool = False
    days: tuple[str, ...] = ()
    handle_seconds: NDArray[np.float64] | None = None
    """From a call log: the handle time of each answered call."""
    wait_seconds: NDArray[np.float64] | None = None
    """From a call log: each call's wait. An answered call's patience is only known to exceed it."""
    hung_up: NDArray[np.bool_] | None = None
    """Beside `wait_seconds`: whether the wait ended with the caller hanging up."""
    notes: tuple[str, ...] = ()
