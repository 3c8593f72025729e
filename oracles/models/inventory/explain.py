"""An inventory plan in words and pictures."""

from collections.abc import Mapping

from oracles.domain import Plan
from oracles.histories import DemandHistory
from oracles.models.inventory.item import Item
from oracles.models.inventory.settings import WEEKDAYS
from oracles.models.inventory.simulation.long_run import RunLength
from oracles.models.inventory.simulation.path_kernel import COST, HOLDING, SHORTAGE, WASTE_COST
from oracles.models.inventory.terms import Terms
from oracles.models.inventory.today import Today
from oracles.plurals import counted
from oracles.problem import Evidence, Floats, Limit
from oracles.views import Cell, Chart, Series, Table

_PARTS = {HOLDING: "Holding", SHORTAGE: "Shortage", WASTE_COST: "Waste"}


def description(terms: Terms, plan: Plan) -> str:
    point, level = plan
    when = f"When stock plus orders on the way falls below {point:,}"
    if point < 0:
        when = f"When units owed exceed stock plus orders on the way by more than {-point:,}"
    words = f"{when}, order up to {level:,}"
    if terms.order_multiple > 1:
        words += f", rounded up to packs of {terms.order_multiple:,}"
    if terms.smallest_order > max(terms.order_multiple, level - point + 1):
        words += f", and at least {terms.smallest_order:,} units"
    return words


def notes(item: Item, history: DemandHistory | None, length: RunLength) -> list[str]:
    demand, period = item.demand, item.terms.period
    if history is None:
        said = [f"Demand is Poisson, with a mean of {_figure(demand.mean)} per {period}."]
    else:
        said = [
            *history.notes,
            f"Demand over {counted(len(history.quantities), period)} has a mean of "
            f"{_figure(demand.mean)}, a standard deviation of {_figure(demand.variance**0.5)} and "
            f"a peak of {demand.most:,}; {max(1 - demand.chance_of_any, 0):.0%} of {period}s have "
            "none.",
            f"Each simulated {period} is drawn at random from that history, so trends, seasons "
            "and demand above its peak are left out.",
        ]
    return [
        *said,
        *supply_notes(item.terms),
        f"A replication warms up for {counted(length.warm_up, period)} and measures "
        f"{length.measured:,}.",
    ]


def supply_notes(terms: Terms) -> list[str]:
    """When orders are placed and arrive, and what becomes of unmet demand and of old stock."""
    period, leads = terms.period, terms.whole_leads
    checked = f"at the start of each {period}"
    if terms.order_days:
        checked = f"on {', '.join(WEEKDAYS[day] for day in terms.order_days)}, before any sale"
    elif terms.review_period > 1:
        checked = f"every {counted(terms.review_period, period)}"
    arrival = f"after {_time(terms.mean_lead, period)}" if terms.mean_lead else "at once"
    if min(leads) < max(leads):
        arrival = (
            f"after {_figure(min(leads) + terms.part_lead)} to "
            f"{_time(max(leads) + terms.part_lead, period)} ({_figure(terms.mean_lead)} on "
            "average), and may overtake an earlier one"
        )
    fate = "is lost" if terms.lost_sales else "waits for the next delivery"
    said = [
        f"Stock is checked {checked}. An order arrives {arrival}.",
        f"Demand that finds no stock {fate}.",
    ]
    if terms.part_lead:
        said.append(
            f"Demand is taken to be spread evenly over a {period}, and stock is counted just "
            "before deliveries are due."
        )
    if terms.shelf_life:
        said.append(
            f"The oldest units are sold first, and a unit that is unsold after "
            f"{counted(terms.shelf_life, period)} is thrown away."
        )
    return said


def today_table(now: Today, period: str) -> Table:
    columns = ["On hand", "On order", "Order at this review", f"Stock lasts ({period}s)"]
    lasts = None if now.lasts is None else round(now.lasts, 1)
    return Table("What to order today", columns, [[now.on_hand, now.on_order, now.order, lasts]])


def stock_chart(item: Item, plan: Plan, sample: Floats, period: str) -> Chart:
    stock, position = sample.tolist()
    times = list(range(1, len(stock) + 1))
    ends = (times[0], times[-1] + 1)
    series = [Series("Stock", times, stock, "steps")]
    if item.terms.longest_lead:
        series.append(Series("Stock plus orders on the way", times, position, "steps", "other"))
    series += [
        Series("Reorder point", ends, (plan[0], plan[0]), "dashed", "target"),
        Series("Order-up-to level", ends, (plan[1], plan[1]), "dashed", "context"),
    ]
    y_label = "Units"
    return Chart("A sample of stock over time", period.capitalize(), y_label, series)


def cost_chart(plans: Mapping[str, Evidence], measures: list[int], unit: str) -> Chart:
    """A bar for each part of our plan's cost, which comes first, and points for the baselines'."""
    series: list[Series] = []
    for name, evidence in plans.items():
        parts = _cost_parts(evidence, measures)
        places = list(range(len(parts)))
        if series:
            series.append(Series(name, places, parts, "points", "baseline"))
        else:
            series.append(Series(name, places, parts, "bars"))
    ticks = list(zip(series[0].x, _part_names(measures), strict=True))
    return Chart("Where the cost goes", "", f"Cost {unit}", series, ticks)


def comparison_table(
    plans: Mapping[str, Evidence], measures: list[int], limits: tuple[Limit, ...], unit: str
) -> Table:
    columns: list[list[Cell]] = [
        [
            *evidence.plan,
            *_cost_parts(evidence, measures),
            evidence.means[measures.index(COST)],
            *(100 * interval.mean for interval in evidence.limits),
        ]
        for evidence in plans.values()
    ]
    parts = _part_names(measures)
    labels = [
        "Reorder point (order when below)",
        "Order-up-to level",
        *(f"{part} cost {unit}" for part in (*parts, "Total")),
        *(f"{limit.name} (%)" for limit in limits),
    ]
    return Table("The plan in figures", ["", *plans], list(zip(labels, *columns, strict=True)))


def _part_names(measures: list[int]) -> list[str]:
    return ["Ordering", *(name for measure, name in _PARTS.items() if measure in measures)]


def _cost_parts(evidence: Evidence, measures: list[int]) -> list[float]:
    mean = dict(zip(measures, evidence.means, strict=True))
    carried = [mean[measure] for measure in _PARTS if measure in mean]
    return [max(mean[COST] - sum(carried), 0.0), *carried]


def _time(periods: float, period: str) -> str:
    return f"{_figure(periods)} {period}{'' if periods == 1 else 's'}"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
