"""Where one plan for all the days of a table hides something that a planner should know."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from oracles.domain import Plan
from oracles.histories import CallHistory
from oracles.models.staffing.centre import Centre
from oracles.models.staffing.outputs import cells_of
from oracles.models.staffing.simulation import Days
from oracles.models.staffing.targets import SERVICE_LEVEL, Target, day_target
from oracles.plurals import counted
from oracles.problem import Floats
from oracles.streams import Block, stream_key

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_OFFER = "Plan for dates instead: use the Dates tab, or add a [horizon]."
_MOST_CALLS = 5_000_000
_MOST_REPLAYS = 40
_CLEAR_MISS = 1.05
"""Times the allowance: one point, at a service level of 80%."""
_FEW = 0.05
_FREAK = 1.5
"""Times the calls of the median day."""


def cautions(centre: Centre, history: CallHistory, plan: Plan) -> Iterator[str]:
    """`history` is the table with the most rows. The plan is replayed on each of them."""
    rows = len(history.counts)
    if history.forecast and len(set(history.dates)) > 1:
        yield (
            f"The forecast has {rows} dates, and this one plan treats them as equally likely "
            "days, so it fits none of them. Give the study a [horizon] for a plan for each date."
        )
    if history.forecast or rows < 2:
        return
    outputs = _on_each_day(centre, rows, plan)
    judged = [None] if day_target(centre.settings, None) else centre.outputs.queues
    targets = [target for queue in judged if (target := day_target(centre.settings, queue))]
    found = [
        *_few_days(centre, history, outputs, targets[0] if len(targets) == 1 else None),
        *_weekdays(centre, history.dates, outputs, targets),
    ]
    yield from found[:-1]
    yield from (f"{last} {_OFFER}" if history.dates else last for last in found[-1:])


def _on_each_day(centre: Centre, rows: int, plan: Plan) -> Floats:
    """As [output, day, replay]."""
    replays = int(np.clip(_MOST_CALLS / (rows * centre.mean_calls.sum()), 2, _MOST_REPLAYS))
    days = centre.simulation.days(Block(stream_key(0, "each day"), 0, rows * replays))
    in_step = [len(queue.arrivals.slots.calls) == rows for queue in centre.queues]
    chosen = np.where(in_step, np.repeat(np.arange(rows), replays)[:, None], days.rows)
    outputs = centre.simulate([plan], Days(days.seeds, chosen, days.factors))[0]
    return np.asarray(outputs.reshape(-1, rows, replays))


def _mishaps(centre: Centre, outputs: Floats, target: Target) -> tuple[Floats, Floats]:
    """What the target limits, such as late calls, and the calls that it is a share of."""
    top, calls = (
        outputs[centre.outputs.index(c)] for c in cells_of(target.measure, None, target.queue)
    )
    return calls - top if target.measure.more_is_better else top, calls


def _figure(target: Target, mishaps_a_call: float) -> str:
    value = 1 - mishaps_a_call if target.measure.more_is_better else mishaps_a_call
    if target.measure.unit:
        return f"{value:,.0f} {target.measure.unit}"
    return f"{value:.0%}" if target.measure.more_is_better else f"{value:.1%}"


def _weekdays(
    centre: Centre, dates: Sequence[date], outputs: Floats, targets: Sequence[Target]
) -> Iterator[str]:
    weekdays = np.array([day.weekday() for day in dates])
    if len(set(weekdays.tolist())) < 2:
        return
    misses = []
    for target in targets:
        mishaps, calls = _mishaps(centre, outputs, target)
        for weekday in np.unique(weekdays).tolist():
            bad, of = mishaps[weekdays == weekday], calls[weekdays == weekday]
            error = np.sqrt(bad.var(axis=1, ddof=1).sum() * bad.shape[1])
            if bad.sum() - 2 * error > _CLEAR_MISS * target.allowance * of.sum():
                misses.append((float(bad.sum() / of.sum()), weekday, target))
    if misses:
        worst, weekday, target = max(misses, key=lambda miss: miss[0] / miss[2].allowance)
        names = [f"{_WEEKDAYS[day]}s" for day in sorted({miss[1] for miss in misses})]
        which = " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
        title = centre.outputs.title(target.measure, target.queue)
        when = f" on {_WEEKDAYS[weekday]}s" if len(names) > 1 else ""
        yield (
            f"One plan for every day misses on {which}. {title}{when}: "
            f"{_figure(target, worst)} over the day, against {_figure(target, target.allowance)}."
        )


def _few_days(
    centre: Centre, history: CallHistory, outputs: Floats, target: Target | None
) -> Iterator[str]:
    """Freak days set the plan when they have most of its late calls."""
    target = target or Target(SERVICE_LEVEL, 0.0)
    mishaps, calls = (part.mean(axis=1) for part in _mishaps(centre, outputs, target))
    usual = float(np.median(calls))
    busiest = np.argsort(-calls, kind="stable")[: max(int(_FEW * len(calls)), 1)]
    freaks = busiest[calls[busiest] > _FREAK * usual]
    if len(calls) < 10 or not usual or 2 * mishaps[freaks].sum() <= mishaps.sum():
        return
    others = np.delete(mishaps, freaks).sum() / np.delete(calls, freaks).sum()
    named = f" ({history.days[freaks[0]]})" if history.days else ""
    yield (
        f"This plan is set by {counted(len(freaks), 'day')} of {len(calls):,}, with up to "
        f"{calls[freaks[0]] / usual:.1f} times the usual calls{named}. "
        f"{target.measure.name} on the other days: {_figure(target, others)}."
    )
