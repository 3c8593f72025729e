"""Plans past stretches from what was known before them, and replays the plans on the real sales."""

import math
from dataclasses import asdict
from functools import partial
from typing import Any

from app.jobs.kinds.stock.backtest import views
from app.jobs.kinds.stock.backtest.views import Round, Rounds
from app.jobs.kinds.stock.items import Stock, is_inventory, read_stock
from app.jobs.kinds.stock.timeline import horizon_of, names_dates, usual_length
from app.jobs.many_runs import ManyRuns, Work
from app.results.wording import Summary
from app.study.study import Study
from app.study.tables.backtest import BacktestSettings
from oracles.errors import InputError
from oracles.plurals import counted
from oracles.views import View

_USUAL_ROUNDS = 12
_ITEMS_IN_USUAL_ROUNDS = 2_000
_FEWEST_TO_LEARN_FROM = 6


class StockBacktest(ManyRuns[Rounds, int, Round]):
    kind, title, unit = "stock-backtest", "Backtest", "rounds"
    purpose, verb, follows_horizon = "backtest", "Backtesting", True

    @classmethod
    def serves(cls, study: Study) -> bool:
        demand = getattr(study.problem, "demand", None)
        return is_inventory(study) and demand is not None and demand.poisson is None

    def _prepare(self) -> Work[Rounds, int, Round]:
        from app.jobs.kinds.stock.backtest.replay import replay_round

        study, horizon = self.study, horizon_of(self.study)
        wanted = study.tables.get("backtest") or BacktestSettings()
        assert isinstance(wanted, BacktestSettings)
        stock = read_stock(study, dated=names_dates(horizon) or bool(wanted.start))
        timeline, end = stock.timeline, stock.periods
        if horizon.start:
            end = min(end, max(timeline.number(horizon.start), 0))
        length = wanted.periods or horizon.periods
        length = length or max(min(usual_length(timeline.period), end // 3), 1)
        starts = _starts(wanted, stock, end, length)
        targets = {item.terms.min_fill_rate for item in stock.sound}
        target = stock.catalogue.min_overall_fill_rate or (len(targets) == 1 and targets.pop())
        overview = Rounds(timeline, length, target or None, "catalogue" in study.tables)
        # What the planner knows of coming dates says nothing of past ones.
        past = horizon.model_copy(update={"closed": (), "scale": ()})
        do = partial(replay_round, stock, past, study.run, length, end)
        return Work(overview, do, starts, 1, stock.readings)

    def _views(self, overview: Rounds, finished: list[Round]) -> list[View]:
        return views.views(overview, finished)

    def _summary(self, overview: Rounds, finished: list[Round]) -> Summary:
        return views.summary(overview, finished)

    def _json(self, outcome: Round) -> dict[str, Any]:
        assert self.overview is not None
        start = self.overview.timeline.name(outcome.start)
        figures = asdict(views.figures([outcome]))
        return {"start": start, "periods": outcome.length, **figures}

    def _closing_json(self, overview: Rounds, finished: list[Round]) -> list[dict[str, Any]]:
        headline = self._summary(overview, finished).headline
        return [{"summary": headline, **asdict(views.figures(finished))}]


def _starts(wanted: BacktestSettings, stock: Stock, end: int, length: int) -> list[int]:
    """The first period of each round. Only the periods before `end` may be used."""
    timeline, period = stock.timeline, stock.timeline.period
    if wanted.start:
        first = timeline.number(wanted.start)
        if not _FEWEST_TO_LEARN_FROM <= first < end:
            raise InputError(
                f"[backtest] start: {wanted.start} must leave "
                f"{counted(_FEWEST_TO_LEARN_FROM, period)} to learn from and one to replay. The "
                f"history that may be used is {timeline.stretch(0, max(end, 1))}: nothing from "
                "the horizon's first date on counts."
            )
        count = math.ceil((end - first) / length)
        return [first + n * length for n in range(min(wanted.rounds or count, count))]
    most = (end - _FEWEST_TO_LEARN_FROM) // length
    if most < 1:
        raise InputError(
            f"A backtest of {counted(length, period)} needs a history of at least "
            f"{counted(length + _FEWEST_TO_LEARN_FROM, period)}, and this one has {end:,}."
        )
    usual = min(_USUAL_ROUNDS, end // 2 // length, _ITEMS_IN_USUAL_ROUNDS // len(stock.items))
    return [end - n * length for n in range(min(wanted.rounds or max(usual, 1), most), 0, -1)]
