"""The [horizon] table: the dates to plan for, and what the planner knows about them."""

from collections import Counter
from typing import Self

from pydantic import field_validator, model_validator

from app.data.sources import CallSource
from app.forecast.public_holidays import checked_region
from app.study.tables.dates import Date, Dates
from oracles.settings import Settings, setting


class ScaledDate(Settings):
    date: Date = setting(..., "Date", "The date whose forecast changes, such as 2024-01-31.")
    change: float = setting(
        ...,
        "Change",
        "How much more than the forecast to expect. Less is negative.",
        editor="percent",
        gt=-1,
        le=10,
    )
    reason: str = setting("", "Reason", "A word for the plan, such as campaign.", max_length=80)


class HorizonSettings(Settings):
    start: Date | None = setting(
        None,
        "First date",
        "Left out, the plan starts right after the history. Nothing from this date on is used.",
    )
    periods: int | None = setting(
        None,
        "Length",
        "How far to plan: days for staffing (7 if left out), and the history's own days, weeks "
        "or months for stock.",
        ge=1,
        le=366,
    )
    closed: Dates = setting((), "Closed on", "Dates on which you are closed, which get no plan.")
    holidays: str | None = setting(
        None,
        "Public holidays",
        "The country (such as US) or region (DE-BY). Its holidays are forecast from past ones.",
    )
    scale: tuple[ScaledDate, ...] = setting(
        (), "Busier or quieter dates", "Dates on which you expect more or less than the forecast."
    )
    set_aside: Dates = setting(
        (), "Days set aside", "Past days that the forecast must not learn from.", advanced=True
    )
    put_back: Dates = setting(
        (), "Days put back", "Past days to learn from although they look freakish.", advanced=True
    )
    forecast: CallSource | None = setting(
        None,
        "Own forecast",
        "For staffing: a table of expected calls by date, which replaces the forecast for those "
        "dates. The history still says how wrong a forecast can be.",
        advanced=True,
    )

    @field_validator("holidays")
    @classmethod
    def _known_region(cls, value: str | None) -> str | None:
        return None if value is None else checked_region(value)

    @model_validator(mode="after")
    def _one_wish_for_a_date(self) -> Self:
        if both := set(self.set_aside) & set(self.put_back):
            raise ValueError(f"{min(both)} is both set aside and put back")
        for day, times in Counter(scaled.date for scaled in self.scale).items():
            if times > 1:
                raise ValueError(f"{day} is scaled more than once")
        return self
