"""What a backtest of stock comes to: promised beside realised, and ours beside the textbook's."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from app.jobs.kinds.stock.timeline import Timeline
from app.results.number_formats import figure
from app.results.result import Verdict
from app.results.wording import Summary, number
from oracles.plurals import counted
from oracles.views import Cell, Chart, Series, Table, View

SAFETY_FACTORS = tuple(step / 8 for step in (*range(-24, 32), *range(32, 81, 4)))
"""The values of z at which the textbook rule is replayed, to find the one that serves as we did."""

_KEPT, _BROKEN = 0.02, 0.05
"""By how much a fill rate may fall short of its promise, and still count as kept or as in doubt."""


@dataclass(frozen=True)
class Tally:
    cost: float
    met: float
    demand: float

    @property
    def fill_rate(self) -> float | None:
        return self.met / self.demand if self.demand else None


@dataclass(frozen=True)
class Replayed:
    name: str
    promised: Tally
    realised: Tally
    textbook: Tally


@dataclass(frozen=True)
class Round:
    """`ladder` is the textbook's (cost, units met) at each of `SAFETY_FACTORS`.

    `unforeseen` counts the units of items that had never sold before, which no plan covers.
    """

    start: int
    length: int
    items: tuple[Replayed, ...]
    ladder: tuple[tuple[float, float], ...]
    unforeseen: int


@dataclass(frozen=True)
class Rounds:
    timeline: Timeline
    length: int
    target: float | None
    is_catalogue: bool


@dataclass(frozen=True)
class Figures:
    """Costs are per period."""

    promised_fill_rate: float | None
    fill_rate: float | None
    promised_cost: float
    cost: float
    textbook_fill_rate: float | None
    textbook_cost: float
    textbook_cost_at_same_fill_rate: float | None


def figures(rounds: Sequence[Round]) -> Figures:
    promised, realised, textbook = _sums(item for each in rounds for item in each.items)
    periods = sum(each.length for each in rounds)
    costs, met = np.sum([each.ladder for each in rounds], axis=0).T
    matched = None
    if realised.demand and met.max() >= realised.met:
        # The cheapest way to that service, along the ladder or at any rung beyond it.
        between = np.interp(realised.met, np.maximum.accumulate(met), costs)
        matched = float(min(between, costs[met >= realised.met].min())) / periods
    if realised.demand and textbook.met >= realised.met:
        matched = min(matched or math.inf, textbook.cost / periods)
    return Figures(
        promised.fill_rate,
        realised.fill_rate,
        promised.cost / periods,
        realised.cost / periods,
        textbook.fill_rate,
        textbook.cost / periods,
        matched,
    )


def summary(overview: Rounds, rounds: list[Round]) -> Summary:
    found, timeline = figures(rounds), overview.timeline
    first, end = rounds[0].start, rounds[-1].start + rounds[-1].length
    stretch = timeline.stretch(first, end - first)
    if found.fill_rate is None or found.promised_fill_rate is None:
        return Summary(None, f"Backtest: from {stretch} there was no demand to judge a plan on.")
    headline = (
        f"Backtest: from {stretch} the plans filled {found.fill_rate:.1%} of demand, against "
        f"{found.promised_fill_rate:.1%} promised"
    )
    if matched := found.textbook_cost_at_same_fill_rate:
        headline += f", at {found.cost / matched:.0%} of the textbook's cost for that fill rate"
    sentences = (
        f"They cost {_money(found.cost)} per {timeline.period}, against "
        f"{_money(found.promised_cost)} promised.",
        f"The textbook rule filled {found.textbook_fill_rate or 0:.1%} at a cost of "
        f"{_money(found.textbook_cost)}.",
    )
    grounds = [
        f"{counted(len(rounds), 'round')} of {counted(overview.length, timeline.period)}, each "
        "planned from the sales before it, and begun at the first order-up-to level with nothing "
        "on order. For the same fill rate, the textbook's safety factor is chosen in hindsight."
    ]
    if unforeseen := sum(each.unforeseen for each in rounds):
        grounds.append(f"Not counted: {counted(unforeseen, 'unit')} of items that had never sold.")
    short = min(found.promised_fill_rate, overview.target or 1.0) - found.fill_rate
    verdict: Verdict = "meets" if short <= _KEPT else "too-close" if short <= _BROKEN else "fails"
    caution = f"Service fell {100 * short:.1f} points short: allow for that in the target."
    return Summary(verdict, f"{headline}.", sentences, (caution,) * (short > _KEPT), tuple(grounds))


def views(overview: Rounds, rounds: list[Round]) -> list[View]:
    timeline = overview.timeline
    shown: list[View] = [_by_round(overview, rounds), _cost_of_service(overview, rounds)]
    rows = [
        _row(timeline.name(each.start), each.items, each.length) for each in rounds if each.items
    ]
    shown.append(Table("Each round", _columns("From"), rows))
    if overview.is_catalogue:
        by_name: dict[str, list[Replayed]] = {}
        for item in (item for each in rounds for item in each.items):
            by_name.setdefault(item.name, []).append(item)
        periods = sum(each.length for each in rounds)
        rows = [_row(name, items, periods) for name, items in by_name.items()]
        rows.sort(key=lambda row: -float(row[2] or 0))
        shown.append(Table("Each item, by units short", _columns("Item"), rows))
    return shown


def _by_round(overview: Rounds, rounds: list[Round]) -> Chart:
    each = [(float(one.start), figures([one])) for one in rounds]
    style = "line" if len(rounds) > 1 else "points"
    series = []
    for name, key, role in (
        ("Realised", "fill_rate", "plan"),
        ("Promised", "promised_fill_rate", "target"),
        ("Textbook rule", "textbook_fill_rate", "baseline"),
    ):
        known = [(x, y) for x, found in each if (y := getattr(found, key)) is not None]
        series.append(Series(name, [x for x, _ in known], [y for _, y in known], style, role))  # type: ignore[arg-type]
    names = [(x, overview.timeline.words(int(x))) for x, _ in each[:: len(each) // 5 + 1]]
    return Chart("Fill rate in each round", "", "Fill rate", series, names, percent=True)


def _cost_of_service(overview: Rounds, rounds: list[Round]) -> Chart:
    found, periods = figures(rounds), sum(each.length for each in rounds)
    demand = sum(item.realised.demand for each in rounds for item in each.items) or 1.0
    costs, met = np.sum([each.ladder for each in rounds], axis=0).T
    rates, ours = 100 * met / demand, 100 * (found.fill_rate or 0.0)
    near = (rates >= ours - 15) & (rates <= max(ours + 0.6 * (100 - ours), rates.min()))
    curve = rates[near].tolist(), (costs[near] / periods).tolist()
    promise = [100 * (found.promised_fill_rate or 0.0)], [found.promised_cost]
    series = [
        Series("Textbook rule, at any safety factor", *curve, "line", "baseline"),
        Series("Promised", *promise, "points", "target"),
        Series("Realised", [ours], [found.cost], "points"),
    ]
    cost = f"Cost per {overview.timeline.period}"
    return Chart("Cost against service, on the real sales", "Fill rate (%)", cost, series)


def _columns(first: str) -> list[str]:
    rates = ["Promised (%)", "Filled (%)", "Textbook (%)"]
    return [first, "Demand", "Short", *rates, "Promised cost", "Cost", "Textbook cost"]


def _row(name: str, items: Iterable[Replayed], periods: int) -> list[Cell]:
    tallies = _sums(items)
    rates = [None if t.fill_rate is None else round(100 * t.fill_rate, 1) for t in tallies]
    units = round(tallies[1].demand), round(tallies[1].demand - tallies[1].met)
    return [name, *units, *rates, *(figure(tally.cost / periods) for tally in tallies)]


def _sums(items: Iterable[Replayed]) -> list[Tally]:
    """As promised, as realised, and by the textbook."""
    sums = np.zeros((3, 3))
    for item in items:
        sums += [(t.cost, t.met, t.demand) for t in (item.promised, item.realised, item.textbook)]
    return [Tally(*row) for row in sums.tolist()]


def _money(amount: float) -> str:
    return number(amount, amount / 200)
