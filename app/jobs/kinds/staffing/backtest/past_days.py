"""The sides of a backtest, each over some of its days."""

from collections.abc import Sequence

from app.jobs.kinds.staffing import figures
from app.jobs.kinds.staffing.backtest.replay import PastDate, Replayed
from app.jobs.kinds.staffing.figures import SERVICE_LEVEL, Measure
from oracles.models.staffing.results.figures import DayFigures
from oracles.models.staffing.settings import StaffingSettings

Past = Sequence[PastDate]


def promises(days: Past) -> list[DayFigures]:
    return [day.plan.expected for day in days if day.plan.expected]


def our_replays(days: Past) -> list[Replayed]:
    return [day.ours for day in days if day.ours]


def erlang_c_replays(days: Past) -> list[Replayed]:
    return [day.erlang_c for day in days if day.erlang_c]


def realised(replays: Sequence[Replayed]) -> list[DayFigures]:
    return [replay.realised for replay in replays]


def paid_hours(replays: Sequence[Replayed]) -> float:
    return sum(replay.paid_hours for replay in replays)


def real_calls(days: Past) -> float:
    return sum(real.offered for real in realised(our_replays(days)))


def main_measure(settings: StaffingSettings) -> Measure:
    return next(iter(figures.targets(settings)), SERVICE_LEVEL)
