"""An item's costs, supply and targets as plain numbers, with every time in periods."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from oracles.errors import InputError
from oracles.models.inventory.durations import DAYS_IN, in_periods
from oracles.models.inventory.settings import LONGEST_TIME, WEEKDAYS, InventorySettings


@dataclass(frozen=True)
class Terms:
    period: str
    fixed_cost: float
    unit_cost: float
    holding_cost: float
    shortage_cost: float
    waste_cost: float
    lost_sales: bool
    whole_leads: tuple[int, ...]
    """Each order takes one of these at random, plus `part_lead`."""
    part_lead: float
    review_period: int
    order_days: tuple[int, ...]
    """Weekdays, with 0 for Monday. Where there are any, they replace the review period."""
    shelf_life: int
    """0 for goods that keep."""
    order_multiple: int
    smallest_order: int
    min_fill_rate: float | None
    max_stockout_rate: float | None
    min_cycle_service_level: float | None
    max_waste_rate: float | None
    reorder_points: tuple[int, int] | None
    """The range that the user allows, like `levels`."""
    levels: tuple[int, int] | None

    @classmethod
    def of(cls, settings: InventorySettings, period: str = "period") -> Self:
        """`period` is what the demand's table says of itself."""
        period = _period(settings, period)
        whole_leads, part_lead = _leads(settings, period)
        pack, life = settings.order_multiple, _shelf_life(settings, period)
        terms = cls(
            period,
            float(settings.fixed_cost),
            float(settings.unit_cost),
            _holding_cost(settings, period),
            float(settings.shortage_cost),
            float(settings.waste_cost),
            settings.lost_sales,
            whole_leads,
            part_lead,
            1 if settings.order_days else _review_period(settings, period),
            _order_days(settings, period),
            life,
            pack,
            -(-max(settings.min_order, 1) // pack) * pack,
            settings.min_fill_rate,
            settings.max_stockout_rate,
            settings.min_cycle_service_level,
            settings.max_waste_rate if life else None,
            settings.reorder_point,
            settings.order_up_to,
        )
        if settings.yearly_holding_rate and terms.lost_sales:
            # A lost sale saves buying a unit, which must not make running out look like a gain.
            return replace(terms, shortage_cost=max(terms.shortage_cost, terms.unit_cost))
        return terms

    def without_the_goods(self) -> Self:
        """The price of what is sold is left out. No policy changes it, and it would hide the rest.

        A wasted unit still costs its price, and a lost sale costs what it would have earned.
        """
        lost_margin = max(self.shortage_cost - self.unit_cost, 0.0)
        return replace(
            self,
            unit_cost=0.0,
            waste_cost=self.waste_cost + self.unit_cost,
            shortage_cost=lost_margin if self.lost_sales else self.shortage_cost,
        )

    @property
    def mean_lead(self) -> float:
        return sum(self.whole_leads) / len(self.whole_leads) + self.part_lead

    @property
    def longest_lead(self) -> int:
        return max(self.whole_leads) + math.ceil(self.part_lead)

    @property
    def longest_wait(self) -> int:
        """The most periods from one chance to order to the next."""
        if not self.order_days:
            return self.review_period
        return int(np.diff([*self.order_days, self.order_days[0] + 7]).max())

    @property
    def is_plain(self) -> bool:
        """Whether it is the classical model, for which there are a faster kernel and formulas."""
        extras = (self.part_lead, self.shelf_life, self.min_cycle_service_level)
        return self.longest_wait == 1 and not any(extras)

    def reviews(self, periods: int, first_weekday: int = 0) -> NDArray[np.bool_]:
        """Whether an order may be placed, in each period."""
        if self.order_days:
            return np.isin((first_weekday + np.arange(periods)) % 7, self.order_days)
        return np.asarray(np.arange(periods) % self.review_period == 0)

    def economic_order(self, mean_demand: float) -> float:
        """The economic order quantity, EOQ, but no more than sells within the shelf life."""
        order = math.sqrt(2 * self.fixed_cost * mean_demand / self.holding_cost)
        return min(order, (self.shelf_life - 1) * mean_demand) if self.shelf_life else order


def _period(settings: InventorySettings, of_table: str) -> str:
    if of_table in DAYS_IN and settings.period not in (None, of_table):
        raise InputError(
            f'period is "{settings.period}", but the demand has a value for each {of_table}. '
            "Leave period out; to plan in longer periods, set the demand's group_by."
        )
    return settings.period or of_table


def _leads(settings: InventorySettings, period: str) -> tuple[tuple[int, ...], float]:
    key = "lead_times" if settings.lead_times else "lead_time"
    leads = [in_periods(lead, period, key) for lead in settings.lead_times or [settings.lead_time]]
    if max(leads) > LONGEST_TIME:
        raise InputError(f"{key} is above the limit of {LONGEST_TIME:,} {period}s.")
    # All deliveries come at one point of a period, which is where the mean lead time puts it.
    part = 0.0 if all(lead == int(lead) for lead in leads) else sum(leads) / len(leads) % 1
    return tuple(max(round(lead - part), 0) for lead in leads), part


def _review_period(settings: InventorySettings, period: str) -> int:
    periods = in_periods(settings.review_period, period, "review_period")
    # A month of days or weeks is never whole, and the nearest whole number is what is meant.
    if not 1 <= periods <= LONGEST_TIME or abs(periods - round(periods)) > periods / 10:
        raise InputError(
            f'review_period is "{settings.review_period}", but the demand is known by the '
            f"{period}, so it must be a whole number of {period}s from 1 to {LONGEST_TIME:,}."
        )
    return round(periods)


def _order_days(settings: InventorySettings, period: str) -> tuple[int, ...]:
    days = sorted({WEEKDAYS.index(day) for day in settings.order_days})
    if not days or (period == "week" and len(days) == 1):
        return ()
    if period != "day":
        raise InputError(
            f"order_days needs demand by the day, but this demand is by the {period}. "
            + ('Set period = "day" if it is daily.' if period == "period" else "Leave it out.")
        )
    return tuple(days)


def _shelf_life(settings: InventorySettings, period: str) -> int:
    if settings.shelf_life is None:
        return 0
    periods = in_periods(settings.shelf_life, period, "shelf_life")
    if periods < 1:
        raise InputError(
            f'shelf_life is "{settings.shelf_life}", which is less than one {period}. '
            "Goods that spoil so fast need a history in shorter periods."
        )
    return math.floor(periods)


def _holding_cost(settings: InventorySettings, period: str) -> float:
    if settings.yearly_holding_rate is None:
        return float(settings.holding_cost)
    if period not in DAYS_IN:
        raise InputError(
            "yearly_holding_rate needs to know how long a period is, and the demand has no dates. "
            'Set period to "day", "week" or "month".'
        )
    if not settings.unit_cost:
        raise InputError("yearly_holding_rate is a share of the unit cost, so set unit_cost too.")
    return settings.yearly_holding_rate * settings.unit_cost * DAYS_IN[period] / DAYS_IN["year"]
