"""Where a study's data comes from, and the choices made in reading it.

A choice that is left out is worked out from the table. A column named "" means "there is none".
"""

import datetime
from collections.abc import Mapping
from typing import Any, Literal, Self, get_args

from pydantic import field_validator, model_validator

from oracles.settings import Settings, setting
from oracles.times_of_day import tidy_time

Weekday = Literal["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)
DemandLayout = Literal["column", "long", "transactions", "items-in-rows", "items-in-columns"]
CallLayout = Literal["counts", "days-in-rows", "days-in-columns", "log", "daily"]

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def weekday_number(name: str) -> int | None:
    """0 for Monday, from an English name or its first two letters or more."""
    start = name.strip(" .").casefold()
    days = (n for n, day in enumerate(_DAY_NAMES) if len(start) > 1 and day.startswith(start))
    return next(days, None)


def _optional(group: str, title: str, hint: str, **more: Any) -> Any:
    return setting(None, title, hint, group=group, advanced=True, **more)


class TableSource(Settings):
    """What reading any table takes."""

    file: str | None = setting(
        None, "File", "The table: CSV, TSV, xlsx, xls or ods.", editor="file"
    )
    cells: str | None = setting(
        None,
        "Pasted cells",
        "Instead of a file: cells copied from a spreadsheet, with tabs between them.",
        editor="lines",
        advanced=True,
    )
    weekdays: tuple[Weekday, ...] | None = _optional(
        "Days", "Weekdays", 'Use only these days of the week, such as ["Mon", "Tue"].', min_length=1
    )
    from_date: str | None = _optional("Days", "From", "The first day to use, such as 2024-01-31.")
    to_date: str | None = _optional("Days", "To", "The last day to use, such as 2024-12-31.")
    only_rows: str | None = _optional(
        "Columns",
        "Only the rows with",
        'Such as "Type = Sale | Shipment; Store = North". "Type = *" keeps every type.',
    )
    sheet: str | None = _optional("Format", "Sheet", "Which sheet of a workbook holds the table.")
    header_row: int | None = _optional(
        "Format", "Row of headings", "The row with the column names, or 0 if there is none.", ge=0
    )
    encoding: str | None = _optional(
        "Format", "Encoding", "How a text file stores its letters, such as utf-8 or cp1252."
    )
    separator: Literal["comma", "semicolon", "tab", "bar", "space", "none"] | None = _optional(
        "Format", "Separator", "What stands between the cells of a text file."
    )
    decimal_mark: Literal["point", "comma"] | None = _optional(
        "Format", "Decimal mark", "Whether one and a half is written 1.5 or 1,5."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = _optional(
        "Format", "Date order", "The order of day, month and year in dates such as 03/04/24."
    )
    date_column: str | None = _optional(
        "Columns", "Date column", "The column with each row's date, or the name of its period."
    )

    @field_validator("weekdays", mode="before")
    @classmethod
    def _any_spelling_of_weekdays(cls, value: object) -> object:
        if isinstance(value, str):
            value = value.replace(",", " ").split()
        if not isinstance(value, list | tuple):
            return value
        numbers = [weekday_number(str(day)) for day in value]
        return [day if n is None else WEEKDAYS[n] for day, n in zip(value, numbers, strict=True)]

    @field_validator("from_date", "to_date", mode="before")
    @classmethod
    def _iso_date(cls, value: object) -> object:
        if isinstance(value, datetime.date):
            return value.isoformat()[:10]
        try:
            return datetime.date.fromisoformat(value).isoformat() if type(value) is str else value
        except ValueError:
            raise ValueError("write the date as year-month-day, such as 2024-01-31") from None

    @model_validator(mode="after")
    def _one_origin_and_dates_in_order(self) -> Self:
        origins = [key for key in ("file", "cells", "poisson") if key in type(self).model_fields]
        if sum(getattr(self, key) is not None for key in origins) != 1:
            raise ValueError(f"give exactly one of {', '.join(origins[:-1])} or {origins[-1]}")
        if self.from_date and self.to_date and self.from_date > self.to_date:
            raise ValueError("from_date is after to_date")
        return self


class DemandSource(TableSource):
    column: str | None = setting(
        None, "Quantity column", "The column with the units sold.", group="Columns"
    )
    item: str | None = setting(None, "Item", "Which item to plan, when the table has several.")
    poisson: float | None = setting(
        None, "Mean demand", "Instead of a file: Poisson demand with this mean.", gt=0, le=1e6
    )
    layout: DemandLayout | None = _optional(
        "Columns",
        "Layout",
        "One column of demand; a row per item and period (long); a row per sale (transactions); "
        "or a grid with the items in its rows or in its columns.",
    )
    item_column: str | None = _optional(
        "Columns", "Item column", "The column with each item's name or number."
    )
    group_by: Literal["day", "week", "month"] | None = _optional(
        "Days", "Add up by", "The period to plan in. Weeks run from Monday to Sunday."
    )
    absent_days: Literal["skip", "zero"] | None = _optional(
        "Days",
        "Days without a row",
        "Whether a date that is nowhere in the table is left out or is a day of no demand.",
    )
    sales_sign: Literal["positive", "negative"] | None = _optional(
        "Format",
        "Sales are",
        "Negative in a stock ledger, whose positive rows are then left out as receipts.",
    )
    time_order: Literal["oldest-first", "newest-first"] | None = _optional(
        "Days", "Order of periods", "Which way time runs, where the periods have no dates."
    )

    @field_validator("item", mode="before")
    @classmethod
    def _item_number_is_a_name(cls, value: object) -> object:
        return str(value) if type(value) is int else value

    def unused(self) -> frozenset[str]:
        if self.poisson is None:
            return frozenset()
        return frozenset(type(self).model_fields) - {"file", "cells", "poisson"}


class ItemSource(TableSource):
    """A table of numbers about items, such as the stock on hand."""

    item_column: str | None = _optional(
        "Columns", "Item column", "The column with each item's name or number."
    )

    def unused(self) -> frozenset[str]:
        return frozenset({"weekdays", "from_date", "to_date", "date_order", "date_column"})


class CallSource(TableSource):
    column: str | None = setting(
        None,
        "Calls column",
        'The column with the calls offered, or a sum such as "Answered + Abandoned".',
        group="Columns",
    )
    queue: str | None = setting(
        None, "Queue", "Which queue to plan, when the table has several. Otherwise all together."
    )
    queue_column: str | None = _optional(
        "Columns", "Queue column", "The column with the name or number of each row's queue."
    )
    layout: CallLayout | None = _optional(
        "Columns",
        "Layout",
        "A row per time slot (counts); a grid with the days in its rows or in its columns; "
        "a row per call (log); or a total per day (daily).",
    )
    time_column: str | None = _optional(
        "Columns", "Time column", "The column with the start of the slot, or the call's arrival."
    )
    outcome_column: str | None = _optional(
        "Columns", "Outcome column", "In a log: the column that says if the call was answered."
    )
    handle_column: str | None = _optional(
        "Columns", "Handle time column", "How long a call kept an agent busy, or a slot's average."
    )
    wait_column: str | None = _optional(
        "Columns", "Wait column", "In a log: how long the caller waited in the queue."
    )
    answer_column: str | None = _optional(
        "Columns", "Answer time column", "In a log without durations: when an agent answered."
    )
    end_column: str | None = _optional(
        "Columns", "End time column", "In a log without durations: when the call ended."
    )
    answered_outcomes: tuple[str, ...] | None = _optional(
        "Columns", "Answered outcomes", "The outcomes that mean an agent answered."
    )
    abandoned_outcomes: tuple[str, ...] | None = _optional(
        "Columns", "Abandoned outcomes", "The outcomes that mean the caller hung up while waiting."
    )
    duration_unit: Literal["seconds", "minutes", "hours", "days", "milliseconds"] | None = (
        _optional(
            "Format", "Unit of durations", "For handle times and waits that are bare numbers."
        )
    )
    forecast: bool | None = _optional(
        "Days",
        "Forecast",
        "The numbers are expected calls, not calls that happened. Assumed for one day of counts.",
    )
    totals_per: Literal["day", "week", "month"] | None = _optional(
        "Days", "Each date stands for", "Dates a week apart may be weeks, or single days."
    )
    day_starts: str | None = _optional(
        "Days",
        "Day starts",
        "For a working day that runs past midnight: earlier calls belong to the day before.",
        editor="time",
    )
    profile: str | None = _optional(
        "Days",
        "Profile of the day",
        'For daily totals: a line per time slot with its start and its share, such as "08:00 12".',
        editor="lines",
    )

    @field_validator("queue", mode="before")
    @classmethod
    def _queue_number_is_a_name(cls, value: object) -> object:
        return str(value) if type(value) is int else value

    @field_validator("day_starts", mode="before")
    @classmethod
    def _time_of_day(cls, value: object) -> object:
        time = tidy_time(value)
        return "00:00" if time == "24:00" else time

    @field_validator("profile", mode="before")
    @classmethod
    def _profile_as_lines(cls, value: object) -> object:
        if isinstance(value, Mapping):
            return "\n".join(f"{start} {share}" for start, share in value.items())
        return value
