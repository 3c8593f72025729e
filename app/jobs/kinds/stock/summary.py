"""A plan of stock, summed up in figures and in words."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from app.jobs.kinds.stock.outcomes import ItemPlan, Overview, Service
from app.results.result import Check, Verdict
from app.results.wording import Summary, number
from oracles.plurals import counted
from oracles.views import Interval

_NAMED = 3


@dataclass(frozen=True)
class Totals:
    """Over all items, per period. The fill rates are None without a forecast of any demand."""

    items: int
    cost: float
    fill_rate: Interval | None
    stock_value: float
    space: float
    textbook_cost: float
    textbook_fill_rate: float | None

    def to_json(self) -> dict[str, Any]:
        fill = self.fill_rate
        ends = fill and {"mean": fill.mean, "low": fill.low, "high": fill.high}
        return vars(self) | {"fill_rate": ends}


def totals(overview: Overview, plans: list[ItemPlan]) -> Totals:
    services = [plan.service for plan in plans if plan.service]
    fill, interval = _fill_rate(services), None
    if fill is not None:
        error = math.sqrt(sum(each.variance for each in services)) / sum(s.demand for s in services)
        reach = NormalDist().inv_cdf((1 + overview.confidence) / 2) * error
        interval = Interval(fill, max(fill - reach, 0.0), min(fill + reach, 1.0))
    return Totals(
        len(plans),
        sum(plan.cost or 0.0 for plan in plans),
        interval,
        sum(plan.stock_value for plan in plans),
        sum(plan.space for plan in plans),
        sum(plan.textbook.objective.mean for plan in plans if plan.textbook),
        _fill_rate([plan.textbook_service for plan in plans if plan.textbook_service]),
    )


def plan_summary(overview: Overview, plans: list[ItemPlan]) -> Summary:
    if not overview.is_catalogue:
        return item_summary(overview, plans[0])
    total, period = totals(overview, plans), overview.timeline.period
    sure = [plan for plan in plans if plan.recommended]
    verdict: Verdict | None = None
    if overview.overall and total.fill_rate:
        verdict, headline, cautions = _overall(overview, total, total.fill_rate, plans)
    else:
        cost = _money(sum(plan.cost or 0.0 for plan in sure))
        headline = f"A plan is recommended for {len(sure):,} of {counted(len(plans), 'item')}"
        headline += f", at a total cost of {cost} per {period}." if sure else "."
        cautions = []
    sentences = [*_orders(plans), *_dates_and_textbook(overview, total)]
    others = {
        "Not confirmed, which more budget may settle": [
            p for p in plans if p.best and not p.recommended and p.best.verdict != "fails"
        ],
        "Missing a target": [p for p in plans if p.answer and p.answer.verdict == "fails"],
        "Could not be planned": [p for p in plans if p.error],
        "New": [p for p in plans if p.stage == "new"],
        "Dead": [p for p in plans if p.stage == "dead"],
        "Never sold": [p for p in plans if p.stage == "never sold" and not p.error],
        "With a blank cell": [p for p in plans if p.blanks],
    }
    sentences += [
        f"{words}: {counted(len(some), 'item')}." for words, some in others.items() if some
    ]
    if not overview.length:
        changed = [p for p in plans if p.changes and any("has changed" in n for n in p.notes)]
        if doubtful := changed + [p for p in plans if p.changes and p.stage == "dead"]:
            cautions.append(
                f"For {counted(len(doubtful), 'item')} ({_names(doubtful)}) the recent past is "
                "unlike the rest of the history. A plan for dates (a [horizon]) follows the change."
            )
    return Summary(verdict, headline, tuple(sentences), tuple(cautions + _stale(overview)))


def item_summary(overview: Overview, plan: ItemPlan) -> Summary:
    answer, period = plan.answer, overview.timeline.period
    if answer is None:
        headline = plan.error or "It gets no stock, and is bought only once it is owed."
        return Summary(None, headline, tuple(_order_sentences(overview, plan)), plan.notes)
    headline = f"{answer.description}."
    if len(plan.changes) > 1:
        headline += (
            f" The levels change {counted(len(plan.changes) - 1, 'time')} with the forecast."
        )
    figures = [f"a cost of {_money(answer.objective.mean)} per {period}"]
    figures += [
        f"a {check.name.lower()} of {check.value.mean:.1%} ({_bound(check)})"
        for check in answer.constraints
    ]
    if plan.service and plan.service.fill_rate is not None and "fill rate" not in str(figures):
        figures.append(f"a fill rate of {plan.service.fill_rate:.1%}")
    lead_in = f"For {_stretch(overview)}, expect" if overview.length else "Expect"
    sentences = [*_order_sentences(overview, plan), f"{lead_in} {_listed(figures)}."]
    if plan.textbook:
        fill = plan.textbook_service.fill_rate if plan.textbook_service else None
        sentences += [_textbook(plan.textbook.objective.mean, fill)]
    cautions = [*plan.notes, *_stale(overview)]
    if answer.verdict != "meets":
        names = [c.name.lower() for c in answer.constraints if c.verdict == answer.verdict]
        doubt = "No policy tried meets every target. This one misses"
        doubt = doubt if answer.verdict == "fails" else "More budget may confirm"
        cautions.insert(0, f"{doubt} the {_listed(names)}.")
    grounds = (plan.forecast_note,) if plan.forecast_note else ()
    verdict = answer.verdict if answer.constraints else None
    return Summary(verdict, headline, tuple(sentences), tuple(cautions), grounds)


def _overall(
    overview: Overview, total: Totals, fill: Interval, plans: list[ItemPlan]
) -> tuple[Verdict, str, list[str]]:
    target, cautions = overview.overall or 0.0, []
    verdict: Verdict = "meets" if fill.low >= target else "too-close"
    verdict = "fails" if fill.high < target else verdict
    caps = {
        "stock value": (total.stock_value, overview.max_stock_value),
        "space": (total.space, overview.max_space),
    }
    headline = (
        f"{counted(len(plans), 'item')}: an overall fill rate of {fill.mean:.1%} (target "
        f"{100 * target:.4g}%), at a cost of {_money(total.cost)} per {overview.timeline.period}."
    )
    for name, (used, cap) in caps.items():
        if cap:
            headline += f" The {name} is {_money(used)}, of {_money(cap)} allowed."
            if used > cap:
                verdict = "fails"
                cautions.append(f"The {name} is over its cap, as the items' floors come first.")
    if fill.high < target and not cautions:
        is_capped = any(cap and used > 0.9 * cap for used, cap in caps.values())
        why = "the cap" if is_capped else "the items' other limits, or by demand for dead items"
        cautions.append(f"The target is out of reach: service is held back by {why}.")
    if verdict == "meets" and any(plan.best and not plan.recommended for plan in plans):
        is_missed = any(plan.answer and plan.answer.verdict == "fails" for plan in plans)
        verdict = "fails" if is_missed else "too-close"
    return verdict, headline, cautions


def _dates_and_textbook(overview: Overview, total: Totals) -> list[str]:
    if not overview.length:
        return []
    said = f"The plan is for {_stretch(overview)}"
    if total.fill_rate and not overview.overall:
        said += f", with an overall fill rate of {total.fill_rate.mean:.1%}"
    textbook = [_textbook(total.textbook_cost, total.textbook_fill_rate)]
    return [f"{said}.", *(textbook if total.textbook_cost else [])]


def _textbook(cost: float, fill_rate: float | None) -> str:
    service = "" if fill_rate is None else f" and fill {fill_rate:.1%}"
    return f"The textbook rule would cost {_money(cost)}{service}."


def _bound(check: Check) -> str:
    sense = "most" if check.name in ("Stockout rate", "Waste rate") else "least"
    return f"target: at {sense} {100 * check.limit:.4g}%"


def _orders(plans: list[ItemPlan]) -> list[str]:
    known = [(plan, plan.today) for plan in plans if plan.today]
    if not known:
        return []
    orders = [today.order for _, today in known if today.order]
    said = f"To order: {counted(sum(orders), 'unit')} of {counted(len(orders), 'item')}."
    sentences = [said if orders else "Nothing needs ordering."]
    if late := [plan for plan, today in known if today.late]:
        sentences.append(f"Likely to run out before an order can arrive: {_names(late)}.")
    return sentences


def _order_sentences(overview: Overview, plan: ItemPlan) -> list[str]:
    if (today := plan.today) is None:
        return []
    timeline, start = overview.timeline, overview.start
    when = f"on {timeline.words(start + today.wait)}" if today.wait else "now"
    said = f"Order {counted(today.order, 'unit')} {when}." if today.order else "Order nothing yet."
    if today.lasts is not None:
        word = "on" if timeline.period == "day" and timeline.is_dated else "in"
        word = "in the week of" if timeline.period == "week" and timeline.is_dated else word
        said += f" With no order, stock runs out {word} {timeline.words(start + int(today.lasts))}"
        said += ", before a delivery can arrive." if today.late else "."
    return [said]


def _stale(overview: Overview) -> list[str]:
    gap, timeline = overview.start - overview.known, overview.timeline
    if gap <= max(overview.length // 2, 3):
        return []
    ends = f"The history ends with {timeline.words(overview.known - 1)}"
    return [f"{ends}, {counted(gap, timeline.period)} before the plan starts."]


def _stretch(overview: Overview) -> str:
    if overview.timeline.is_dated:
        return overview.timeline.stretch(overview.start, overview.length)
    return f"the next {counted(overview.length, overview.timeline.period)}"


def _fill_rate(services: list[Service]) -> float | None:
    demand = sum(service.demand for service in services)
    return sum(service.met for service in services) / demand if demand else None


def _money(amount: float) -> str:
    return number(amount, amount / 200)


def _names(plans: list[ItemPlan]) -> str:
    more = f" and {len(plans) - _NAMED:,} more" * (len(plans) > _NAMED)
    return ", ".join(plan.name for plan in plans[:_NAMED]) + more


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
