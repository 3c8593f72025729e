"""Shows what a table comes to, so that a user can check it and correct the guesses."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from app.data.calls.reader import call_file, calls_in
from app.data.demand.reader import catalogue_summary, demand_file, demand_in, find_item
from app.data.demand.series import DemandTable
from app.data.sources import CallSource, DemandSource
from app.data.tables.roles import ROLES
from app.data.tables.table import Table
from app.data.tables.table_file import TableFile
from oracles.errors import AmbiguousInputError, Answer, InputError
from oracles.histories import CallHistory, DemandHistory
from oracles.plurals import counted
from oracles.times_of_day import time_text
from oracles.views import Chart, Series

Source = TypeVar("Source", bound=CallSource | DemandSource)
_CHOICES_OF_MEANING = ("sheet", "layout", "only_rows", "sales_sign")
_CELLS_TO_TRY = 6_000_000
"""How much may be read again to give other readings their totals: a few seconds' work."""


@dataclass(frozen=True)
class Inspection(Generic[Source]):
    periods: int
    """The periods that have a value."""
    total: int | float
    """A fraction only for a forecast."""
    notes: tuple[str, ...]
    resolved: Source
    """The source with every guess written in."""
    items: tuple[str, ...]
    """The table's items, or its queues."""
    charts: tuple[Chart, ...]
    unit: str
    """"day", "week", "month", or "period" when the table does not say."""
    dates: tuple[datetime.date, ...]
    """When the first and the last of the periods begin, if the table has dates."""
    summary: str
    alternatives: tuple[Answer, ...] = ()
    """Less likely readings."""


def inspect_table(source: Source, folder: Path) -> Inspection[Source]:
    """Without an `item`, a table of several items is inspected as their sum.

    The answers to a question, and the alternatives to a reading, are tried for their totals.
    """
    file = (
        demand_file(source, folder)
        if isinstance(source, DemandSource)
        else call_file(source, folder)
    )
    try:
        found = _inspect(file, source)
    except AmbiguousInputError as error:
        if not (error.key in _CHOICES_OF_MEANING or error.key.endswith("column")):
            raise
        answers = _with_totals(file, source, error.answers) or error.answers
        own = [(value, words) for key, value, words in answers if key == error.key]
        others = [answer for answer in answers if answer.key != error.key]
        raise AmbiguousInputError(error.question, error.key, own, others) from None
    return replace(found, alternatives=_with_totals(file, source, found.alternatives))


def _with_totals(file: TableFile, source: Source, answers: Sequence[Answer]) -> tuple[Answer, ...]:
    """Without the answers that give no reading at all."""
    described, cells = [], file.cells
    for tried, answer in enumerate(answers, 1):
        try:
            if tried * cells <= _CELLS_TO_TRY:
                found = _inspect(file, source.model_copy(update={answer.key: answer.value}))
                items = f"{len(found.items):,} items, " * (len(found.items) > 1)
                items *= isinstance(source, DemandSource) and source.item is None
                size = f"{items}{counted(found.periods, found.unit)}, total {found.total:,}"
                answer = answer._replace(words=f"{answer.words}; {size}")
        except AmbiguousInputError:
            pass
        except InputError:
            continue
        described.append(answer)
    return tuple(described)


def _inspect(file: TableFile, source: Source) -> Inspection[Source]:
    if isinstance(source, DemandSource):
        demand = demand_in(file, source)[0]
        kind, table, items, unit = "demand", demand.table, demand.names, demand.calendar.length
        histories, notes = _histories(demand, source.item)
        sums: Counter[str] = Counter()
        for history in histories:
            sums.update(dict(zip(history.labels, history.quantities.tolist(), strict=True)))
        labels = [label for label in demand.calendar.labels if label in sums]
        values: list[float] = [sums[label] for label in labels]
        recorded = np.any([~np.isnan(history.with_blanks) for history in histories], axis=0)
        dates = [date for date, has in zip(demand.dates, recorded, strict=False) if has]
        summary, title = catalogue_summary(histories), histories[0].item
        if source.item is None and len(items) > 1:
            size = (counted(len(items), "item"), counted(len(sums), unit))
            notes = (f"{', '.join(size)}, {counted(sums.total(), 'unit')}.", *notes)
            title = "All items"
        charts = [_over_time(title, unit, "Units", labels, values)]
    else:
        calls = calls_in(file, source)
        kind, table, items, unit = "calls", calls.table, list(calls.queues), calls.period
        labels, values = list(calls.history.days), calls.totals.tolist()
        dates, summary, notes = (
            list(calls.history.dates),
            calls.history.summary,
            calls.history.notes,
        )
        charts = [] if calls.lack else [_across_the_day(calls.history)]
        if len(labels) > 1 or not charts:
            charts.append(_over_time(f"Calls by {unit}", unit, "Calls", labels, values))
        if calls.lack:
            notes += (f"The table {calls.lack}",)
    total = round(sum(values), 6)
    return Inspection(
        len(labels),
        int(total) if total == int(total) else total,
        notes,
        _resolved(source, kind, table),
        tuple(items),
        tuple(charts),
        unit,
        (*dates[:1], *dates[-1:]),
        summary,
        tuple(dict.fromkeys(table.alternatives)),
    )


def _resolved(source: Source, kind: str, table: Table) -> Source:
    in_use = ROLES[kind][table.settled["layout"]]
    guesses = {
        key: value
        for key, value in table.settled.items()
        if value is not None and (key in in_use or not key.endswith("column"))
    }
    return source.model_copy(update=guesses)  # type: ignore[return-value]


def _histories(
    demand: DemandTable, item: str | None
) -> tuple[list[DemandHistory], tuple[str, ...]]:
    """The one item's history or else all that can be read, and the notes."""
    if item is not None or len(demand.names) == 1:
        history = demand.history(find_item(demand, item))
        return [history], history.notes
    outcomes = list(demand.histories())
    errors = [outcome for outcome in outcomes if isinstance(outcome, InputError)]
    histories = [outcome for outcome in outcomes if isinstance(outcome, DemandHistory)]
    if not histories:
        raise errors[0]
    shared = 1 + len(demand.table.notes)
    adjusted = [
        f"{history.item}: {note}" for history in histories for note in history.notes[shared:]
    ]
    return histories, (
        *_a_few([f"Not in the total: {error}" for error in errors], "such item"),
        *demand.table.notes,
        *_a_few(adjusted, "such note"),
    )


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
