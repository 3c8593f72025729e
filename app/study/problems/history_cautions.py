"""What to say of a history that is drawn from as a whole, although it has changed."""

from dataclasses import replace

import numpy as np

from app.forecast.demand.life_cycle import LifeCycle, life_cycle, recent_change
from oracles.histories import DemandHistory
from oracles.plurals import counted

_BEYOND_DOUBT = 1e-5
"""Only zeros that chance would give less often than this are dropped from a history."""


def since_launch(history: DemandHistory) -> tuple[DemandHistory, list[str]]:
    """The history without the zeros before a launch, and cautions about what is left."""
    values, period = history.with_blanks, history.period
    life, cautions = life_cycle(values, period), []
    # Without dates, the values may have been sorted.
    launch = life_cycle(values, period, _BEYOND_DOUBT).launch if history.calendar else 0
    if idle := int(np.count_nonzero(values[:launch] == 0)):
        values[:launch] = np.nan
        history = replace(
            history,
            quantities=history.quantities[idle:],
            labels=history.labels[idle:],
            recorded=~np.isnan(values),
        )
        cautions.append(
            f"The item first sold {counted(len(values) - launch, period)} before the history "
            f"ends. The {counted(idle, period)} of zeros before its launch are left out."
        )
    if life.stage == "dead":
        cautions.append(f"{stage_sentence(life, len(values), period)} It may need no stock at all.")
    elif change := recent_change(values, period):
        count, recent, before = change
        cautions.append(
            f"Demand has changed: {_figure(recent)} a {period} in the last {counted(count, period)}"
            f", against {_figure(before)} before. This plan treats all {period}s alike; a plan "
            "for dates (a [horizon]) follows the change."
        )
    return history, cautions


def stage_sentence(life: LifeCycle, periods: int, period: str) -> str:
    """For an item that is new, dead or never sold, after a history of so many `periods`."""
    if life.stage == "new":
        return f"New: its history began {counted(periods - life.launch, period)} ago."
    if life.stage == "dead":
        return f"Dead: no sale on record for {counted(periods - 1 - life.last_sale, period)}."
    return "It was never sold." if life.stage == "never sold" else ""


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
