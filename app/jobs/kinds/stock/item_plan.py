"""How a worker settles one item's plan for dates, and judges it on futures that it has not seen."""

import numpy as np

from app.jobs.confirmation.assessment import judged
from app.jobs.kinds.stock.items import FaultyItem, StockItem
from app.jobs.kinds.stock.outcomes import Change, ItemPlan, Picture, Service, recent
from app.jobs.kinds.stock.planner import Case
from app.results.result import Assessment
from app.study.problems.history_cautions import stage_sentence
from oracles.histories import DemandHistory
from oracles.models.inventory import explain
from oracles.models.inventory.item import Item
from oracles.models.inventory.simulation.path_kernel import COST, DEMAND, MET, ON_HAND, USED, WASTED
from oracles.models.inventory.targets import limits_of
from oracles.models.inventory.textbook import Textbook
from oracles.models.inventory.today import today
from oracles.problem import Floats
from solvers.sampling.reserve import tail_risk

_BAND = (0.1, 0.9)
_PATHS_FOR_BAND = 512


def plan_item(case: Case | FaultyItem, confidence: float, overall: float | None) -> ItemPlan:
    """`overall` is the catalogue's fill-rate target, if it has one."""
    if isinstance(case, FaultyItem):
        return ItemPlan(case.name, case.seed, case.error)
    item, outlook, length = case.item, case.outlook, case.outlook.horizon
    candidates = outlook.finalists() if case.candidate is None else [case.candidate]
    policies = [outlook.policy(candidate)[:, :length] for candidate in candidates]
    textbook = textbook_for(item, case.past, overall)
    if textbook:
        policies.append(np.repeat(np.array(textbook.safety_stock_plan())[:, None], length, axis=1))
    paths, demand = outlook.unseen()
    outputs, tail = paths.outputs(np.array(policies)), tail_risk(confidence, len(candidates))
    found = [_assessed(item, *pair, tail) for pair in zip(policies, outputs, strict=True)]
    confirmed = next((p for p in range(len(candidates)) if found[p].verdict == "meets"), None)
    chosen = confirmed or 0
    policy, means = policies[chosen], outputs[chosen].mean(axis=1)
    stage = stage_sentence(case.life, len(case.past), item.terms.period)
    highest = max(float(policy[1].max()) + item.terms.smallest_order - 1, 0)
    return ItemPlan(
        item.name,
        item.seed,
        replications=outlook.replications,
        best=found[0] if outlook.stocked else None,
        recommended=found[chosen] if outlook.stocked and confirmed is not None else None,
        textbook=found[-1] if textbook else None,
        periods=length,
        changes=_changes(policy),
        stage=case.life.stage,
        cost=float(means[COST]),
        mean_demand=float(means[DEMAND]),
        service=_service(outputs[chosen], overall, bool(item.terms.shelf_life)),
        textbook_service=_service(outputs[-1], overall, False) if textbook else None,
        stock_value=float(means[ON_HAND]) * item.settings.unit_cost,
        space=highest * item.settings.unit_space,
        today=today(item.settings, item.terms, policy[:, 0], outlook.expected, outlook.reviews),
        blanks=item.blanks,
        notes=(*filter(None, [stage]), *item.notes),
        forecast_note=_forecast_note(case),
        picture=_picture(case.past, outlook.expected[:length], demand[:_PATHS_FOR_BAND]),
    )


def textbook_for(item: StockItem, past: Floats, overall: float | None) -> Textbook | None:
    """On the whole history, and asked for the overall fill rate where that is the higher."""
    values = past[~np.isnan(past)].astype(np.int64)
    if not values.any():
        return None
    fill_rate = max(overall or 0.0, item.settings.min_fill_rate or 0.0) or None
    settings = item.settings.model_copy(update={"min_fill_rate": fill_rate})
    return Textbook(Item.of(settings, DemandHistory(item.name, values, item.history.period)))


def _assessed(item: StockItem, policy: Floats, outputs: Floats, tail: float) -> Assessment:
    plan = int(policy[0, 0]), int(policy[1, 0])
    return judged(plan, explain.description(item.terms, plan), limits_of(item.terms), outputs, tail)


def _changes(policy: Floats) -> tuple[Change, ...]:
    firsts = [0, *(np.flatnonzero(np.diff(policy).any(axis=0)) + 1).tolist()]
    return tuple((first, int(policy[0, first]), int(policy[1, first])) for first in firsts)


def _service(outputs: Floats, overall: float | None, spoils: bool) -> Service:
    met, demand, used = outputs[MET], outputs[DEMAND], float(outputs[USED].sum())
    variance = float((met - (overall or 0.0) * demand).var()) / len(met)
    waste = float(outputs[WASTED].sum()) / used if spoils and used else None
    return Service(float(met.mean()), float(demand.mean()), variance, waste)


def _picture(past: Floats, expected: Floats, demand: Floats) -> Picture:
    ranks = [int(share * len(demand)) for share in _BAND]
    low, high = np.sort(demand, axis=0)[ranks].astype(np.int64).tolist()
    mean = [float(f"{value:.4g}") for value in expected.tolist()]
    return Picture(recent(past, len(expected)), tuple(mean), tuple(low), tuple(high))


def _forecast_note(case: Case) -> str:
    if not case.outlook.stocked:
        return ""
    chosen = case.calibration
    source = {
        0.0: "its own recent past, around its level, trend and seasons",
        1.0: "what followed similar moments in the history",
    }.get(chosen.analogue_share, "its own recent past, and what followed similar moments")
    if not chosen.trials:
        return f"Its futures come from {source}. The history is too short to test that."
    change = "widened" if chosen.widening > 1 else "narrowed"
    widened = f", {change} by {abs(chosen.widening - 1):.0%}" * (chosen.widening != 1)
    return f"Its futures come from {source}{widened}, as backtests inside the history advise."
