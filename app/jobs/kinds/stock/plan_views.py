"""The tables and charts of a plan of stock: for all items, and for one."""

from collections.abc import Sequence

from app.jobs.kinds.stock.outcomes import ItemPlan, Overview
from app.jobs.kinds.stock.summary import totals
from app.jobs.kinds.stock.timeline import Timeline
from app.results.number_formats import figure
from app.results.wording import VERDICTS, verdict_text
from oracles.views import Cell, Chart, Series, Table, View

ITEMS, ORDERS = "The plan for each item", "What to order today"
MIN_MAX, BY_DATE = "Min and max", "Min and max by date"

_BELOW, _AT_OR_BELOW = "Min (order when below)", "Min (order when at or below)"
_NOT_STOCKED = "Not worth stocking"
_ATTENTION = (
    "Runs out",
    "No plan",
    VERDICTS["fails"],
    "Order now",
    VERDICTS["too-close"],
    "Not checked",
    "New",
    "Dead",
)
"""The statuses that call for a look, the most pressing first."""
_TICKS = 5


def plan_views(overview: Overview, plans: list[ItemPlan]) -> list[View]:
    if overview.is_catalogue:
        views: list[View] = [_items_table(overview, plans)]
        views += [_cost_of_service(overview, plans)] if overview.curve else []
    else:
        views = [*item_charts(overview, plans[0])]
    views += [_orders_table(overview, plans)] if any(plan.today for plan in plans) else []
    views.append(_min_max_table(plans))
    if any(len(plan.changes) > 1 for plan in plans):
        views.append(_changes_table(overview, plans))
    if overview.assumptions:
        views.append(Table("What is assumed", [""], [[line] for line in overview.assumptions]))
    return views


def item_views(overview: Overview, plan: ItemPlan) -> list[View]:
    return [
        *item_charts(overview, plan),
        *([_changes_table(overview, [plan])] * bool(plan.changes)),
    ]


def item_charts(overview: Overview, plan: ItemPlan) -> list[Chart]:
    picture, timeline, start = plan.picture, overview.timeline, overview.start
    first, end = overview.known - len(picture.past), start + overview.length
    past = [(first + n, sold) for n, sold in enumerate(picture.past) if sold is not None]
    if not past:
        return []
    series = [Series("Sold", [n for n, _ in past], [sold for _, sold in past], "line", "context")]
    ahead, per = range(start, end), f"Units per {timeline.period}"
    if not picture.mean:
        return [Chart("History", "", per, series, ticks(timeline, first, end))]
    name = "Forecast, and 4 futures in 5"
    series.append(Series(name, ahead, picture.mean, "line", "plan", picture.low, picture.high))
    points, levels = zip(*plan.policy, strict=True)
    policy = [
        Series("Order up to", ahead, levels, "steps"),
        Series("Order when below", ahead, points, "steps", "target"),
    ]
    return [
        Chart("History and forecast", "", per, series, ticks(timeline, first, end)),
        Chart("The plan", "", "Units in stock and on order", policy, ticks(timeline, start, end)),
    ]


def ticks(timeline: Timeline, first: int, end: int) -> list[tuple[float, str]]:
    step = max(-(-(end - first) // _TICKS), 1)
    return [(float(n), timeline.words(n)) for n in range(first + step // 2, end, step)]


def status(plan: ItemPlan) -> str:
    answer, today = plan.answer, plan.today
    if plan.error:
        return "Never sold" if plan.stage == "never sold" else "No plan"
    if today and today.late:
        return "Runs out"
    if answer and answer.verdict == "fails":
        return verdict_text(answer)
    if today and today.order:
        return "Order now"
    if answer and answer.verdict != "meets":
        return verdict_text(answer)
    if answer is None or plan.stage != "selling":
        return plan.stage.capitalize()
    if all(level <= 0 for _, _, level in plan.changes):
        return _NOT_STOCKED
    return verdict_text(answer) if answer.constraints else "Stocked"


def _by_attention(plans: list[ItemPlan]) -> list[ItemPlan]:
    """Within a status, the items that cost most come first."""

    def key(plan: ItemPlan) -> tuple[int, float]:
        word = status(plan)
        rest = len(_ATTENTION) + (not plan.notes or word == "Never sold")
        return _ATTENTION.index(word) if word in _ATTENTION else rest, -(plan.cost or 0.0)

    return sorted(plans, key=key)


def _items_table(overview: Overview, plans: list[ItemPlan]) -> Table:
    period = overview.timeline.period
    rows: list[dict[str, Cell]] = []
    for plan in _by_attention(plans):
        _, point, level = plan.changes[0] if plan.changes else (None, None, None)
        checks = plan.answer.constraints if plan.answer else ()
        shares: dict[str, float | None] = {check.name: check.value.mean for check in checks}
        if plan.service:
            shares |= {"Fill rate": plan.service.fill_rate, "Waste rate": plan.service.waste_rate}
        names = "Fill rate", "Stockout rate", "Cycle service level", "Waste rate"
        textbook, is_dated = plan.textbook, bool(overview.length)
        rows.append(
            {
                "Item": plan.name,
                "Status": status(plan),
                "Order": plan.today.order if plan.today else None,
                "Order when below": point,
                "Up to": level,
                f"Demand/{period}": _rounded(plan.mean_demand),
                **{f"{name} (%)": _rounded(shares.get(name), 100, 1) for name in names},
                f"Cost/{period}": _rounded(plan.cost),
                "Textbook": _rounded(textbook.objective.mean) if textbook else None,
                "Textbook verdict": verdict_text(textbook) if textbook and not is_dated else None,
                "Note": plan.error or " ".join(plan.notes),
            }
        )
    columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    return Table(ITEMS, columns, [[row[name] for name in columns] for row in rows])


def _orders_table(overview: Overview, plans: list[ItemPlan]) -> Table:
    """What runs out first comes first, and what needs no order comes last."""
    timeline, start = overview.timeline, overview.start
    known = [(plan, plan.today) for plan in plans if plan.today]
    known.sort(key=lambda pair: (not pair[1].order, pair[1].lasts is None, pair[1].lasts))
    columns = ["Item", "Order", "Order date", "On hand", "On order", "Order when below", "Up to"]
    columns += ["Runs out", "Too late"]
    rows: list[Sequence[Cell]] = [
        [
            plan.name,
            today.order,
            timeline.name(start + today.wait) if today.order else None,
            today.on_hand,
            today.on_order,
            *plan.changes[0][1:],
            None if today.lasts is None else timeline.moment(start + today.lasts),
            "Yes" if today.late else "",
        ]
        for plan, today in known
    ]
    return Table(ORDERS, columns, rows)


def _min_max_table(plans: list[ItemPlan]) -> Table:
    """One row for an item, with the levels that hold now."""
    rows = [[plan.name, *_levels(*plan.changes[0][1:])] for plan in plans if plan.changes]
    return Table(MIN_MAX, ["Item", _BELOW, _AT_OR_BELOW, "Max"], rows)


def _changes_table(overview: Overview, plans: list[ItemPlan]) -> Table:
    rows = [
        [plan.name, overview.timeline.name(overview.start + first), *_levels(point, level)]
        for plan in plans
        for first, point, level in plan.changes
    ]
    return Table(BY_DATE, ["Item", "From", _BELOW, _AT_OR_BELOW, "Max"], rows)


def _levels(point: int, level: int) -> list[Cell]:
    return [point, point - 1, level]


def _cost_of_service(overview: Overview, plans: list[ItemPlan]) -> Chart:
    total = totals(overview, plans)
    rates, costs = zip(*overview.curve, strict=True)
    series = [Series("Least cost", [100 * rate for rate in rates], costs, "line", "other")]
    if total.fill_rate:
        series.append(Series("This plan", [100 * total.fill_rate.mean], [total.cost], "points"))
    if total.textbook_fill_rate is not None:
        place = [100 * total.textbook_fill_rate], [total.textbook_cost]
        series.append(Series("Textbook rule", *place, "points", "baseline"))
    cost = f"Cost per {overview.timeline.period}"
    return Chart("Cost against overall service", "Overall fill rate (%)", cost, series)


def _rounded(value: float | None, scale: float = 1.0, places: int | None = None) -> float | None:
    shown = figure(value, scale)
    if shown is None:
        return None
    return (
        round(shown, places) if places else float(f"{shown:.4g}" if shown < 1e3 else round(shown))
    )
