"""A plan and its service as plain values, which can be stored with a job."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Schedule:
    """By interval, for all queues and teams together. Agents are the mean people scheduled.

    A shift's paid hours and cost are shared among the intervals in which it is on the phones.
    """

    labels: tuple[str, ...]
    minutes: tuple[int, ...]
    calls: tuple[float, ...]
    agents: tuple[float, ...]
    paid_hours: tuple[float, ...]
    cost: tuple[float, ...]
    teams: tuple[tuple[str, tuple[float, ...]], ...]
    """Each team's name and agents. A study without teams has none."""
    shifts: tuple[tuple[str, int], ...]
    """The shifts in use, with their people."""

    @property
    def total_hours(self) -> float:
        return round(sum(self.paid_hours), 9)

    @property
    def total_cost(self) -> float:
        return round(sum(self.cost), 9)


@dataclass(frozen=True)
class DayFigures:
    """Means over simulated days. The service level is `in_time` ÷ `counted`.

    `counted` are the calls `offered`, less any abandons that the study leaves out.
    """

    offered: float
    counted: float
    in_time: float
    service_level: float
    abandoned: float
    mean_wait_seconds: float
    occupancy: float
    chance_of_missing: float
    """That a single day, taken as a whole, misses its target."""


@dataclass(frozen=True)
class Replay:
    """A plan on a real day's calls. The last three are by interval."""

    day: DayFigures
    queues: tuple[DayFigures, ...]
    offered: tuple[float, ...]
    counted: tuple[float, ...]
    in_time: tuple[float, ...]
