"""What a plan of stock comes to, as it is stored and shown."""

import math
from dataclasses import dataclass
from typing import Any

from app.forecast.demand.life_cycle import Stage
from app.jobs.kinds.stock.timeline import Timeline
from app.results.result import Assessment
from oracles.models.inventory.today import Today
from oracles.problem import Floats

Change = tuple[int, int, int]
"""From this period of the horizon on, s and S."""

_PAST_SHOWN = 60


@dataclass(frozen=True)
class Overview:
    """The plan is for `length` periods from period `start`, or without dates if `length` is 0.

    The history has `known` periods. `curve` holds (overall fill rate, least cost).
    """

    timeline: Timeline
    known: int
    start: int
    length: int
    is_catalogue: bool = True
    confidence: float = 0.95
    overall: float | None = None
    max_stock_value: float | None = None
    max_space: float | None = None
    curve: tuple[tuple[float, float], ...] = ()
    assumptions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Service:
    """Means per period on the verdict's futures. `variance` is of `met` less the overall target."""

    met: float
    demand: float
    variance: float = 0.0
    waste_rate: float | None = None

    @property
    def fill_rate(self) -> float | None:
        return self.met / self.demand if self.demand else None


@dataclass(frozen=True)
class Picture:
    """The last periods of the history, and the forecast with the range of four futures in five."""

    past: tuple[int | None, ...] = ()
    mean: tuple[float, ...] = ()
    low: tuple[int, ...] = ()
    high: tuple[int, ...] = ()


@dataclass(frozen=True)
class ItemPlan:
    """`changes` are the policy of `answer`. `periods` is 0 for a plan without dates."""

    name: str
    seed: int
    error: str = ""
    replications: int = 0
    best: Assessment | None = None
    recommended: Assessment | None = None
    textbook: Assessment | None = None
    periods: int = 0
    changes: tuple[Change, ...] = ()
    stage: Stage = "selling"
    cost: float | None = None
    mean_demand: float | None = None
    service: Service | None = None
    textbook_service: Service | None = None
    stock_value: float = 0.0
    space: float = 0.0
    today: Today | None = None
    blanks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    forecast_note: str = ""
    picture: Picture = Picture()

    @property
    def answer(self) -> Assessment | None:
        return self.recommended or self.best

    @property
    def policy(self) -> list[list[int]]:
        """[s, S] for each period."""
        ends = [*(change[0] for change in self.changes[1:]), self.periods]
        pairs = zip(self.changes, ends, strict=False)
        return [[point, level] for (first, point, level), end in pairs for _ in range(first, end)]

    def to_json(self) -> dict[str, Any]:
        line = {
            "item": self.name,
            "seed": self.seed,
            "replications": self.replications,
            "best": self.best and self.best.to_json(),
            "recommended": self.recommended and self.recommended.to_json(),
            "error": self.error or None,
            "blank": list(self.blanks),
            "notes": list(self.notes),
        }
        return line | ({"order_now": self.today.order} if self.today else {})


def recent(past: Floats, ahead: int = 0) -> tuple[int | None, ...]:
    shown = past[-max(_PAST_SHOWN, 3 * ahead) :].tolist()
    return tuple(None if math.isnan(value) else int(value) for value in shown)
