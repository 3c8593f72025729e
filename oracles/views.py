"""Charts and tables as plain data, so that the window and the report show the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Cell = str | int | float | None
Role = Literal["plan", "other", "baseline", "target", "context"]


@dataclass(frozen=True)
class Interval:
    """An estimate with its confidence interval."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Series:
    """One curve. `role` picks the colour, and `low` and `high` draw a band around it.

    Steps hold each y from its x to the next x; the last step is as wide as the one before.
    """

    name: str
    x: Sequence[float]
    y: Sequence[float]
    style: Literal["line", "steps", "bars", "points", "dashed"] = "line"
    role: Role = "plan"
    low: Sequence[float] | None = None
    high: Sequence[float] | None = None


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. `x_ticks` names positions, such as times of day."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_ticks: Sequence[tuple[float, str]] = ()
    percent: bool = False
    y_range: tuple[float, float] | None = None
    """What to show at first, where a few wild values would flatten the rest."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


View = Chart | Table
