"""An inventory plan in words and pictures."""

from collections.abc import Mapping

from oracles.domain import Plan
from oracles.histories import DemandHistory
from oracles.models.inventory.item import Item
from oracles.models.inventory.kernel import COST, HOLDING, SHORTAGE
from oracles.models.inventory.simulator import Horizon
from oracles.problem import Evidence, Floats, Limit
from oracles.views import Cell, Chart, Series, Table

_PARTS = ("Ordering", "Holding", "Shortage")


def description(item: Item, plan: Plan) -> str:
    point, level = plan
    when = f"When stock plus orders on the way falls below {point:,}"
    if point < 0:
        when = f"When units owed exceed stock plus orders on the way by more than {-point:,}"
    words = f"{when}, order up to {level:,}"
    if item.settings.order_multiple > 1:
        words += f", rounded up to packs of {item.settings.order_multiple:,}"
    if item.smallest_order > max(item.settings.order_multiple, level - point + 1):
        words += f", and at least {item.smallest_order:,} units"
    return words


def notes(item: Item, history: DemandHistory | None, horizon: Horizon, period: str) -> list[str]:
    def periods(count: int) -> str:
        return f"{count:,} {period}{'' if count == 1 else 's'}"

    demand, lead = item.demand, item.lead
    if history is None:
        said = [f"Demand is Poisson, with a mean of {_figure(demand.mean)} per {period}."]
    else:
        said = [
            *history.notes,
            f"Demand over {periods(len(history.quantities))} has a mean of {_figure(demand.mean)}, "
            f"a standard deviation of {_figure(demand.variance**0.5)} and a peak of "
            f"{demand.most:,}; {max(1 - demand.chance_of_any, 0):.0%} of {period}s have none.",
            f"Each simulated {period} is drawn at random from that history, so trends, seasons "
            "and demand above its peak are left out.",
        ]
    if lead.variance:
        arrival = (
            f"after {lead.least:,} to {periods(lead.most)} ({_figure(lead.mean)} on average), "
            "and may overtake an earlier one"
        )
    else:
        arrival = f"after {periods(lead.most)}" if lead.most else "at once"
    fate = "is lost" if item.settings.lost_sales else "waits for the next delivery"
    return [
        *said,
        f"Stock is checked at the start of each {period}. An order arrives {arrival}.",
        f"Demand that finds no stock {fate}.",
        f"A replication warms up for {periods(horizon.warm_up)} and measures {horizon.measured:,}.",
    ]


def stock_chart(item: Item, plan: Plan, sample: Floats, period: str) -> Chart:
    stock, position = sample.tolist()
    times = list(range(1, len(stock) + 1))
    ends = (times[0], times[-1] + 1)
    series = [Series("Stock", times, stock, "steps")]
    if item.lead.most:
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
    ticks = list(zip(series[0].x, _PARTS, strict=False))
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
    parts = _PARTS if SHORTAGE in measures else _PARTS[:2]
    labels = [
        "Reorder point",
        "Order-up-to level",
        *(f"{part} cost {unit}" for part in (*parts, "Total")),
        *(f"{limit.name} (%)" for limit in limits),
    ]
    return Table("The plan in figures", ["", *plans], list(zip(labels, *columns, strict=True)))


def _cost_parts(evidence: Evidence, measures: list[int]) -> list[float]:
    mean = dict(zip(measures, evidence.means, strict=True))
    carried = [mean[measure] for measure in (HOLDING, SHORTAGE) if measure in mean]
    return [max(mean[COST] - sum(carried), 0.0), *carried]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
