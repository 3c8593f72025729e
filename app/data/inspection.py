"""Shows what a table comes to, so that a user can check it and correct the guesses."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from app.data.calls.reader import NEEDS_PROFILE, open_calls
from app.data.demand.reader import find_item, open_demand
from app.data.demand.series import DemandTable
from app.data.sources import CallSource, DemandSource
from app.data.tables.roles import ROLES
from app.data.tables.table import Table
from oracles.errors import InputError
from oracles.histories import CallHistory
from oracles.plurals import counted
from oracles.times_of_day import time_text
from oracles.views import Chart, Series

Source = TypeVar("Source", bound=CallSource | DemandSource)


@dataclass(frozen=True)
class Inspection(Generic[Source]):
    periods: int
    """Days for calls; for demand, the periods that have a value."""
    total: int | float
    """A fraction only for a forecast."""
    notes: tuple[str, ...]
    resolved: Source
    """The source with every guess written in."""
    items: tuple[str, ...]
    charts: tuple[Chart, ...]


def inspect_table(source: Source, folder: Path) -> Inspection[Source]:
    """Without an `item`, a table of several items is inspected as their sum."""
    if isinstance(source, DemandSource):
        demand = open_demand(source, folder)[0]
        kind, table, items = "demand", demand.table, tuple(demand.names)
        name, period, totals, notes = _demand_totals(demand, source.item)
        labels, values = list(totals), list(totals.values())
        charts = [_over_time(name, period, "Units", labels, values)]
    else:
        calls = open_calls(source, folder)
        kind, table, items, notes = "calls", calls.table, (), calls.history.notes
        labels, values = list(calls.days), calls.day_totals.tolist()
        charts = [] if calls.needs_profile else [_across_the_day(calls.history)]
        if len(labels) > 1 or not charts:
            charts.append(_over_time("Calls by day", "day", "Calls", labels, values))
        if calls.needs_profile:
            notes += (f"The table {NEEDS_PROFILE}",)
    total = round(sum(values), 6)
    total = int(total) if total == int(total) else total
    return Inspection(
        len(labels), total, notes, _resolved(source, kind, table), items, tuple(charts)
    )


def _resolved(source: Source, kind: str, table: Table) -> Source:
    in_use = ROLES[kind][table.settled["layout"]]
    guesses = {
        key: value
        for key, value in table.settled.items()
        if value is not None and (key in in_use or not key.endswith("column"))
    }
    return source.model_copy(update=guesses)  # type: ignore[return-value]


def _demand_totals(
    demand: DemandTable, item: str | None
) -> tuple[str, str, dict[str, float], tuple[str, ...]]:
    """A title, the length of a period, the units in each period, and the notes."""
    if item is not None or len(demand.names) == 1:
        history = demand.history(find_item(demand, item))
        units = dict(zip(history.labels, history.quantities.tolist(), strict=True))
        return history.item, history.period, units, history.notes
    sums: Counter[str] = Counter()
    errors, adjusted = [], []
    for outcome in demand.histories():
        if isinstance(outcome, InputError):
            errors.append(outcome)
            continue
        sums.update(dict(zip(outcome.labels, outcome.quantities.tolist(), strict=True)))
        adjusted += [
            f"{outcome.item}: {note}" for note in outcome.notes[1 + len(demand.table.notes) :]
        ]
    if not sums:
        raise errors[0]
    length = demand.calendar.length
    notes = (
        f"{counted(len(demand.names), 'item')}, {counted(len(sums), length)}, "
        f"{counted(sums.total(), 'unit')}.",
        *_a_few([f"Not in the total: {error}" for error in errors], "such item"),
        *demand.table.notes,
        *_a_few(adjusted, "such note"),
    )
    return "All items", length, {p: sums[p] for p in demand.calendar.labels if p in sums}, notes


def _a_few(notes: list[str], noun: str) -> list[str]:
    return notes if len(notes) <= 4 else [*notes[:3], f"… and {counted(len(notes) - 3, noun)}."]


def _over_time(
    title: str, period: str, unit: str, labels: Sequence[str], values: Sequence[float]
) -> Chart:
    series = Series(
        title, list(range(len(values))), values, "bars" if len(values) <= 120 else "line"
    )
    ticks = list(enumerate(labels))[:: len(labels) // 6 + 1]
    return Chart(title, period.capitalize(), unit, [series], ticks)


def _across_the_day(history: CallHistory) -> Chart:
    counts = history.counts
    minutes = history.first_minute + history.slot_minutes * np.arange(counts.shape[1])
    low, high = (
        np.quantile(counts, [0.1, 0.9], axis=0).tolist() if len(counts) > 1 else (None, None)
    )
    name = "Mean, with the range of 8 days in 10" if len(counts) > 1 else "Calls"
    series = Series(
        name, (minutes / 60).tolist(), counts.mean(axis=0).tolist(), "steps", "plan", low, high
    )
    hours = range(
        -(-minutes[0] // 60), minutes[-1] // 60 + 2, len(minutes) * history.slot_minutes // 600 + 1
    )
    ticks = [(float(hour), time_text(hour * 60)) for hour in hours]
    unit = f"Calls per {counted(history.slot_minutes, 'minute')}"
    return Chart("Calls across the day", "Time of day", unit, [series], ticks)
