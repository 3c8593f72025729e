"""Periods that run across the top of a table, perhaps with their years down the side."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from app.data import words
from app.data.arrays import count_distinct
from app.data.cells.calendar_parts import PARTS, Part, month_of, part_shown_by, value_of, year_of
from app.data.cells.kinds import cell_kind
from app.data.demand.quantities import named_as_demand
from app.data.files.grid import text_of
from app.data.tables import roles
from app.data.tables.column import Column, find_name
from app.data.tables.date_columns import are_dates
from app.data.tables.periods import Periods, group_bounds, joined_periods, read_periods, row_periods
from app.data.tables.table import Table
from oracles.errors import AmbiguousInputError, Answer

_WORDS_AND_YEAR = re.compile(r"([^\d]*)\b((?:19|20)\d\d)\b([^\d]*)")


@dataclass(frozen=True)
class Across:
    """The columns that are periods, and what their headings say where that is more than a name."""

    names: list[str]
    parts: dict[Part, list[str]] = field(default_factory=dict)
    """For each column, its year, its month and so on."""
    labels: list[str] = field(default_factory=list)
    """Or else its period, without the name of what is measured."""


def periods_across(table: Table, free: list[str]) -> Across | None:
    names = [name for name in free if table.kinds[name] in ("number", "blank")]
    if table.choice("header_row") == 0:
        return Across(names) if len(table.rows) == 1 and len(names) > 2 else None
    stacked = {name: table.levels[name] for name in names if len(table.levels[name]) > 1}
    stacked = _with_years_apart(stacked)
    if across := _from_levels(table, stacked):
        return across
    if table.lookup(table.stated("column") or "") and table.stated("layout") != "items-in-rows":
        return None
    dated = [name for name in free if cell_kind(name) == "date"]
    if len(dated) > 1:
        return Across(_with_days_that_lack_a_year(dated, names))
    if roles.headed_as_periods(table):
        return None
    dated_rows = roles.dated_columns(table)
    if any(len(set(table.sample(name))) > 1 and name == table.names[0] for name in dated_rows):
        return None
    digits = [name for name in names if name.isdecimal()]
    if not dated_rows and len(digits) > 1 and are_dates(list(digits)):
        return Across(digits)
    named = _shortest_periods([name for name in names if roles.is_period_name(name)])
    if dated_rows:  # Such as the day of an item's launch, beside its weeks.
        return Across(named) if len(named) > 5 and part_shown_by(named) else None
    if len(named) > 2:
        return Across(_with_the_newest(named, names))
    return _from_levels(table, {name: pair for name in names if (pair := _split(name))})


def _with_years_apart(levels: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    """A group such as "Sales 2023" names both a measure and a year."""
    apart = {}
    for name, (group, *lower) in levels.items():
        found = _WORDS_AND_YEAR.fullmatch(group)
        if not found or cell_kind(group) == "date" or part_shown_by([found[1] + found[3]]):
            return levels
        apart[name] = (found[2], f"{found[1]}{found[3]}".strip(), *lower)
    return apart


def _with_days_that_lack_a_year(dated: list[str], names: list[str]) -> list[str]:
    """Beside "10-Jan", which passes for a month of 2010, "9-Jan" is a period as well."""
    days = [name for name in names if re.fullmatch(r"\d\W*[^\W\d]{3,}|[^\W\d]{3,}\W*\d", name)]
    days = [name for name in days if month_of(re.sub(r"[\d\W]", "", name))]
    return [name for name in names if name in {*dated, *days}] if days else dated


def _shortest_periods(names: list[str]) -> list[str]:
    """Without the quarters and years that add up the months or weeks between them."""
    shorter = [name for name in names if part_shown_by([name]) not in ("year", "quarter")]
    return shorter if part_shown_by(shorter, 0.5) in ("month", "week") else names


def _split(heading: str) -> tuple[str, str] | None:
    """The period and the measure in "Jan 2024 Qty" or "Sales_2024_01"."""
    cuts = [found.span() for found in re.finditer(r"[ _]+", heading)][:8]
    ends = [(heading[after:], heading[:before]) for before, after in cuts]
    ends += [(heading[:before], heading[after:]) for before, after in reversed(cuts)]
    for period, measure in sorted(ends, key=lambda pair: -len(pair[0])):
        period = period.replace("_", "-")
        is_period = cell_kind(period) == "date" or part_shown_by([period]) in ("month", "week")
        if is_period and not re.search(r"\d", measure):
            return period, measure.strip("()- ")
    return None


def _from_levels(table: Table, levels: dict[str, tuple[str, ...]]) -> Across | None:
    """Sorts the rows of the headings into parts of the calendar and names of measures."""
    levels = {n: texts for n, texts in levels.items() if not words.says(n, words.SUMMARY - {"qtd"})}
    if len(levels) < 2:
        return None
    dates: int | None = None
    parts: dict[Part, int] = {}
    measures: list[int] = []
    for level, texts in enumerate(zip(*levels.values(), strict=True)):
        if 2 * sum(cell_kind(text) == "date" for text in texts) > len(texts):
            dates = level
        elif part := _part_of_level(texts, parts, under_dates=dates is not None):
            parts[part] = level
        else:
            measures.append(level)
    if dates is None and not parts:
        return None
    for part, level in parts.items():  # Such as "Q1" among months, which is their sum.
        if part_shown_by([texts[level] for texts in levels.values()], 0.5) == part:
            levels = {n: t for n, t in levels.items() if value_of(t[level], part) is not None}
    if dates is not None:
        levels = {n: texts for n, texts in levels.items() if cell_kind(texts[dates]) == "date"}
    levels = _of_one_measure(table, levels, measures)
    if len(levels) < 2:
        return None
    by_part = {p: [texts[parts[p]] for texts in levels.values()] for p in PARTS if p in parts}
    if dates is None:
        return Across(list(levels), by_part)
    labels = [texts[dates] for texts in levels.values()]
    if len(set(labels)) < len(labels) and by_part:  # Days or weeks under their month.
        shortest = list(by_part.values())[-1]
        labels = [f"{own} {label}" for own, label in zip(shortest, labels, strict=True)]
    return Across(list(levels), labels=labels)


def _part_of_level(texts: Sequence[str], above: dict[Part, int], under_dates: bool) -> Part | None:
    if part := part_shown_by(texts, 0.5):
        return part
    numbers = [int(text) for text in texts if text.isdecimal()]
    if 2 * len(numbers) > len(texts):
        if under_dates or "month" in above:
            return "day" if max(numbers) > 6 else "week"
        return "week" if max(numbers) > 13 else "month" if max(numbers) == 12 else "quarter"
    unknown_months = set(above) == {"year"} and len(set(texts)) > 3
    return (
        "month" if unknown_months and not any(words.says(t, words.KNOWN) for t in texts) else None
    )


def _of_one_measure(
    table: Table, levels: dict[str, tuple[str, ...]], measure_levels: list[int]
) -> dict[str, tuple[str, ...]]:
    """Where each period has columns for units and for value, say, those that are the demand."""
    measure_of = {n: " ".join(t[i] for i in measure_levels).strip() for n, t in levels.items()}
    measures = list(dict.fromkeys(measure_of.values()))
    if len(measures) < 2:
        return levels
    stated = find_name(table.stated("column") or "", measures)
    likely = named_as_demand(measures) if stated is None else [measures[stated]]
    counts = Counter(measure_of.values())
    choices = [(name, f"{counts[name]} columns") for name in measures]
    if len(likely) != 1:
        raise AmbiguousInputError(
            f"{table.where} has several numbers for each period. Which is the demand?",
            "column",
            choices,
        )
    table.note(f'Of each period\'s columns, "{likely[0]}" is the demand.')
    if stated is None:
        table.alternatives += [Answer("column", *c) for c in choices if c[0] != likely[0]]
    return {name: texts for name, texts in levels.items() if measure_of[name] == likely[0]}


def numbered_series(names: list[str]) -> list[str]:
    """Headings such as "Viikko 1" and "Viikko 2", where they are most of them."""
    stems = [re.sub(r"\d+", "0", name) for name in names]
    stem, count = Counter(stems).most_common(1)[0]
    if count < 3 or "0" not in stem:
        return names
    return _with_the_newest([n for n, own in zip(names, stems, strict=True) if own == stem], names)


def _with_the_newest(series: list[str], names: list[str]) -> list[str]:
    """The period that the others count back from has no number: "latest", "last -1", "last -2"."""
    latest = words.vocabulary("latest current this now today")
    like_the_series = words.words_of(series[0]) | words.PERIOD
    first, last = names.index(series[0]), names.index(series[-1])

    def is_newest(name: str) -> bool:
        unknown = " -" in series[1] and not words.says(name, words.KNOWN | words.SUMMARY)
        own = words.words_of(name)
        if own & latest:
            return own <= latest | like_the_series
        return unknown or ("-" in series[1] and bool(own) and own <= like_the_series)

    before = list(filter(is_newest, names[max(first - 1, 0) : first]))
    after = list(filter(is_newest, names[last + 1 : last + 2]))
    return before + series + after


def year_column(table: Table, others: Sequence[str], across: Across) -> str | None:
    """The column that gives the year to headings such as Jan or Q1."""
    labels = across.labels or across.names
    if "year" in across.parts or any(cell_kind(name) == "date" or year_of(name) for name in labels):
        return None
    for name in others:
        cells = table.sample(name)
        if not cells or not all(year_of(text_of(cell)) for cell in cells):
            continue
        unnamed = not words.says(name, words.ITEM | words.NAME | words.ATTRIBUTE)
        repeated = len(set(cells)) < len(cells) and len(set(cells)) > 1
        first_or_repeated = name == table.names[0] or repeated
        if words.says(name, words.YEAR) or (unnamed and first_or_repeated and _part_of(labels)):
            return name
    return None


def years_across(table: Table, names: Sequence[str]) -> tuple[str, Across] | None:
    """The column of months or weeks, and the headings that are years, in a grid that runs down."""
    years = [name for name in names if year_of(name)]
    if len(years) < 2:
        return None
    for name in [name for name in names if name not in years][:5]:
        labels = table.labels(name)[0] if len(set(table.sample(name))) < 55 else []
        counts = words.says(name, words.WEEK | words.QUARTER) and all(map(str.isdecimal, labels))
        if len(labels) > 1 and (_part_of(labels) or counts):
            return name, Across(years, {"year": years})
    return None


def days_across(table: Table, names: Sequence[str], months: str | None) -> Across | None:
    """The headings 1 to 31, in a table with a row for each month."""
    days = [name for name in names if name.isdecimal()]
    if not months or days not in ([str(day) for day in range(1, end)] for end in (29, 30, 31, 32)):
        return None
    periods = row_periods(table, months)
    keys = periods.keys[periods.keys > 0]
    if periods.names is not None or (group_bounds(keys, "month")[0] != keys).any():
        return None
    return Across(days, {"day": days})


def _part_of(labels: Sequence[str], heading: str = "") -> Part | None:
    if words.says(heading, words.WEEK):
        return "week"
    if list(labels) == [str(n) for n in range(1, len(labels) + 1)]:
        return "month" if len(labels) == 12 else "week" if len(labels) in (52, 53) else None
    return part_shown_by(labels)


def cell_periods(table: Table, across: Across, down: str | None) -> Periods:
    """The period of each cell, row after row. A column `down` the side may give a part of it."""
    rows, width = len(table.rows), len(across.names)
    headings = table.heading_cells(across.names, "period")
    if across.labels:
        headings = replace(headings, cells=across.labels)
    parts = {part: replace(headings, cells=texts) for part, texts in across.parts.items()}
    if down is None:
        if len(parts) > 1:
            periods = joined_periods(table, parts)
        else:
            periods = read_periods(table, next(iter(parts.values()), headings))
        if periods.names is not None and count_distinct(periods.keys) < width:
            # A second "Jan" is next year's, and not more of the first.
            periods = Periods(np.arange(1, width + 1), dict(enumerate(across.names, 1)))
        return replace(periods, keys=np.tile(periods.keys, rows), seconds=None)
    if set(parts) == {"day"}:
        firsts = row_periods(table, down).keys[:, None]
        days = firsts + np.arange(width)
        in_month = (firsts > 0) & (days <= group_bounds(firsts, "month")[1])
        return Periods(np.where(in_month, days, 0).ravel())
    table.note("The years follow one another, as one series.")
    parts = parts or {_part_of(list(map(text_of, headings.cells))) or "quarter": headings}
    parts = {part: replace(c, index=np.tile(c.index, rows)) for part, c in parts.items()}
    side = table.column(down)
    own: Part = "year"
    if "year" in parts:
        own = _part_of(table.labels(down)[0], down) or "quarter"
    else:
        is_year = np.array([year_of(text_of(cell)) is not None for cell in side.cells])
        side.refuse(~is_year[side.index], "is not a year")
    parts[own] = Column(down, side.cells, np.repeat(side.index, width), side.place)
    return joined_periods(table, {part: parts[part] for part in PARTS if part in parts})
