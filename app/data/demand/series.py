"""Turns a table's entries into one series of whole quantities for each item."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.data import limits, words
from app.data.arrays import Floats, Integers, Mask
from app.data.demand.entries import Entries
from app.data.demand.gaps import absent_days
from app.data.demand.layouts import Layout
from app.data.sources import DemandSource
from app.data.summary import summary_line
from app.data.tables import roles
from app.data.tables.date_columns import iso
from app.data.tables.periods import Periods, group_bounds, kept_by_filters, period_length
from app.data.tables.rounding import count_fractions, rounded_in_turn
from app.data.tables.table import Table
from oracles.errors import InputError
from oracles.histories import DemandHistory
from oracles.plurals import counted

_LENGTHS = ("day", "week", "month")
_DISTORTING = 0.05
"""The share of demand that rounding may move before a smaller unit is advised."""


@dataclass(frozen=True, eq=False)
class Calendar:
    """The periods to plan in. The table's period `keys[i]` is part of `labels[groups[i]]`."""

    keys: Integers
    groups: Integers
    labels: tuple[str, ...]
    length: str


class DemandTable:
    """The demand of every item in a table, each worked out when it is asked for."""

    def __init__(
        self, table: Table, source: DemandSource, layout: Layout, entries: Entries
    ) -> None:
        self.table, self.entries, self.names = table, entries, entries.names
        usable = _usable(table, entries)
        keys = entries.periods.keys
        if source.absent_days is None:
            source = source.model_copy(update={"absent_days": absent_days(table, layout, entries)})
        self.calendar = _calendar(table, source, entries.periods, np.unique(keys[keys > 0]))
        size = len(self.names) * len(self.calendar.keys)
        limits.check(table.where, size, limits.HISTORY_VALUES, "pairs of an item and a period")
        self.dates, self._places = _unbroken(self.calendar, entries.periods)
        size = len(self.names) * len(self.dates)
        limits.check(table.where, size, limits.HISTORY_VALUES, "pairs of an item and a period")
        kept = np.flatnonzero(usable & np.isin(keys, self.calendar.keys))
        self._order = kept[np.argsort(entries.items[kept], kind="stable")]
        self._starts = np.searchsorted(entries.items[self._order], np.arange(len(self.names) + 1))
        sales = source.layout is None and _are_sales(table, layout, entries, usable)
        self.layout = "transactions" if sales else layout.name
        self._absent = np.full(len(self.calendar.keys), np.nan)
        if self.layout == "transactions":
            self._absent[:] = 0
            table.note(_sales_note(layout))
        elif source.absent_days == "zero":
            self._absent[~np.isin(self.calendar.keys, keys)] = 0
        table.settled["layout"] = self.layout

    def history(self, item: int) -> DemandHistory:
        name, calendar = self.names[item], self.calendar
        notes = list(self.table.notes)
        values = self._by_period(item, notes)
        if (blank := int(np.isnan(values).sum())) and blank < len(values):
            notes.append(
                f"{counted(blank, 'period')} without a value: left out, not taken as zero."
            )
        inside = calendar.groups >= 0
        totals = np.bincount(calendar.groups[inside], values[inside], len(calendar.labels))
        known = ~np.isnan(totals)
        if not known.any():
            raise InputError(f'{self.table.where}: "{name}" has no {calendar.length} with a value.')
        quantities = _whole_units(totals[known].astype(float), notes)
        labels = calendar.labels
        if not known.all():
            labels = tuple(labels[n] for n in np.flatnonzero(known).tolist())
        summary = (
            f"{name}: {counted(len(labels), calendar.length)}, {counted(quantities.sum(), 'unit')}."
        )
        places = self._places[known]
        recorded = np.zeros(len(self.dates) or len(known), bool)
        recorded[places] = True
        ends = [self.dates[place] for place in places[[0, -1]]] if self.dates else []
        among = f"1 of {counted(len(self.names), 'item')}" * (len(self.names) > 1)
        return DemandHistory(
            name,
            quantities,
            calendar.length,
            labels,
            (summary, *notes),
            self.dates,
            recorded,
            summary_line(len(labels), calendar.length, ends, float(quantities.mean()), among),
        )

    def histories(self) -> Iterator[DemandHistory | InputError]:
        for item in range(len(self.names)):
            try:
                yield self.history(item)
            except InputError as error:
                yield error

    def _by_period(self, item: int, notes: list[str]) -> Floats:
        entries = self.entries
        own = self._order[self._starts[item] : self._starts[item + 1]]
        if entries.column and len(wrong := own[entries.wrong[own]]):
            raise InputError(
                f"{entries.column.quote(int(wrong[0]))} is not a number, or is too large. "
                "Correct it, or leave the cell empty."
            )
        period = np.searchsorted(self.calendar.keys, entries.periods.keys[own])
        values = entries.values[own]
        filled = ~np.isnan(values)
        lines = np.bincount(period[filled], minlength=len(self._absent))
        sums = np.bincount(period[filled], values[filled], len(self._absent))
        if self.layout != "transactions" and (repeated := int((lines > 1).sum())):
            notes.append(
                f"{counted(repeated, 'period')} with several rows: the rows were added up."
            )
        if unseen := int((lines[period[~filled]] > 0).sum()):
            notes.append(f"{counted(unseen, 'row')} without a quantity: left out.")
        if returns := int((values < 0).sum()):
            notes.append(f"{counted(returns, 'negative value')}: set against that period's demand.")
        result = self._absent.copy()
        result[period] = np.nan
        return np.where(lines > 0, sums, result)


def _usable(table: Table, entries: Entries) -> Mask:
    filled = ~np.isnan(entries.values) | entries.wrong
    placed = {"a date": entries.periods.keys > 0, "an item": entries.items >= 0}
    rivals = {"date_column": roles.dated_columns(table), "item_column": table.of_kind("text")}
    for (what, has), key in zip(placed.items(), rivals, strict=True):
        if not has.any():
            raise InputError(f"{table.where}: no row has {what}. Set {key} to another column.")
        if lost := int((filled & ~has).sum()):
            roles.check_most_rows_have(table, key, lost, int(filled.sum()), rivals[key])
            table.note(f"Skipped {counted(lost, 'value')} without {what}.")
    return placed["a date"] & placed["an item"]


def _are_sales(table: Table, layout: Layout, entries: Entries, usable: Mask) -> bool:
    """Whether a long table lists only what was sold, so that a missing row means none."""
    if layout.name != "long" or layout.date is None:
        return False
    periods = np.unique(entries.periods.keys[usable], return_inverse=True)[1]
    count = int(periods.max(initial=0)) + 1
    pairs = len(np.unique_counts(entries.items[usable] * count + periods).values)
    values = entries.values[usable]
    if not len(values) or ((values == 0) | np.isnan(values)).mean() > 0.02:
        return False
    timed = table.of_kind("time") or roles.best_named(table.names, words.SALE - {"order"})
    if timed or pairs < 0.9 * len(values):
        return True
    # An item that starts late or ends early has no gaps between its own first and last rows.
    firsts, lasts = np.full(len(entries.names), count), np.full(len(entries.names), -1)
    np.minimum.at(firsts, entries.items[usable], periods)
    np.maximum.at(lasts, entries.items[usable], periods)
    return bool(pairs < 0.9 * np.maximum(lasts - firsts + 1, 0).sum())


def _sales_note(layout: Layout) -> str:
    each = "Each row is a sale" + ("" if layout.values else " of one unit")
    return f"{each}. On a trading day without a row for an item, its demand is zero."


def _calendar(table: Table, source: DemandSource, periods: Periods, keys: Integers) -> Calendar:
    if source.group_by and not (source.group_by == "day" and periods.question):
        periods.need_dates(table, f"adding up by {source.group_by}")
    if source.absent_days == "zero":
        periods.need_dates(table, "filling in the days without a row")
    length = period_length(keys) if periods.names is None else source.group_by or "period"
    if source.absent_days == "zero":
        keys = _every_period(keys, length)
    elif periods.names is None and (absent := len(_every_period(keys, length)) - len(keys)):
        noun = "day" if length == "period" else length
        table.note(f"{counted(absent, noun)} without any row: left out, not taken as zero.")
    if length == "period" and periods.names is None and source.absent_days == "zero":
        length = "day"
    keys = keys[kept_by_filters(table, periods, keys)]
    if source.group_by in (None, length) or (source.group_by, length) == ("day", "period"):
        labels = tuple(periods.label(key) for key in keys.tolist())
        if length == "month":
            labels = tuple(label[:7] for label in labels)
        return Calendar(keys, np.arange(len(keys)), labels, source.group_by or length)
    if length in _LENGTHS[1:]:
        raise InputError(
            f"{table.where} has a value a {length}, which cannot be added up by {source.group_by}."
        )
    return _grouped(table, keys, str(source.group_by))


def _unbroken(calendar: Calendar, periods: Periods) -> tuple[tuple[datetime.date, ...], Integers]:
    """The first day of every period, with or without a row, and where the table's periods are."""
    if periods.names is not None:
        return (), np.arange(len(calendar.labels))
    days = (datetime.date.fromisoformat(f"{label}-01"[:10]) for label in calendar.labels)
    starts = np.array([day.toordinal() for day in days])
    if periods.ending and calendar.length == "week" and np.isin(starts, calendar.keys).all():
        starts -= 6
    every = starts if calendar.length == "period" else _every_period(starts, calendar.length)
    return tuple(map(datetime.date.fromordinal, every.tolist())), np.searchsorted(every, starts)


def _every_period(keys: Integers, length: str) -> Integers:
    days = np.arange(keys[0], keys[-1] + 1, 7 if length == "week" else 1)
    if length != "month":
        return days
    months = np.setdiff1d(group_bounds(days, "month")[0], group_bounds(keys, "month")[0])
    return np.union1d(keys, months)


def _grouped(table: Table, days: Integers, length: str) -> Calendar:
    firsts, lasts = group_bounds(days, length)
    trading = np.unique(days % 7)
    whole = np.ones(len(days), bool)
    for edge, outside in ((0, range(firsts[0], days[0])), (-1, range(days[-1] + 1, lasts[-1] + 1))):
        if np.isin(np.array(outside, np.int64) % 7, trading).any():
            whole &= firsts != firsts[edge]
    if not whole.any():
        raise InputError(f"{table.where} does not cover one whole {length}.")
    if not whole.all():
        partial = counted(len(np.unique(firsts[~whole])), length)
        table.note(f"Left out {partial} at the start or end that the table covers only in part.")
    table.note(f"Days were added up by {length}. A {length} with a blank day has no value.")
    starts = np.unique(firsts[whole])
    labels = tuple(iso(day)[: 7 if length == "month" else 10] for day in starts.tolist())
    return Calendar(days, np.where(whole, np.searchsorted(starts, firsts), -1), labels, length)


def _whole_units(totals: Floats, notes: list[str]) -> Integers:
    if below := int((totals < 0).sum()):
        notes.append(f"{counted(below, 'period')} with more returned than sold: taken as zero.")
    totals = np.maximum(totals, 0)
    rounded = rounded_in_turn(totals)
    if fractions := count_fractions(totals):
        note = (
            f"{counted(fractions, 'period')} with a fraction: rounded to whole units, with each "
            "remainder carried to the next period so that the running total is kept "
            f"({totals.sum():,.2f} becomes {rounded.sum():,.0f})."
        )
        if np.abs(rounded - totals).sum() > _DISTORTING * totals.sum():
            note += (
                " Whole units distort quantities this small: give the demand and the costs in a "
                "smaller unit, such as grams for kilograms."
            )
        notes.append(note)
    return rounded.astype(np.int64)
