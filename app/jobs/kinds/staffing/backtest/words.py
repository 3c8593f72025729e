"""What a backtest comes to, in sentences and in totals."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from app.forecast.days import long_text
from app.jobs.kinds.staffing import figures
from app.jobs.kinds.staffing.backtest.past_days import (
    Past,
    erlang_c_replays,
    main_measure,
    our_replays,
    promises,
    real_calls,
    realised,
)
from app.jobs.kinds.staffing.backtest.replay import Replayed
from app.jobs.kinds.staffing.figures import MEASURES, SERVICE_LEVEL, Measure
from app.results.result import Verdict
from app.results.wording import Summary
from oracles.models.staffing.results.figures import DayFigures
from oracles.models.staffing.settings import StaffingSettings
from oracles.plurals import counted

_NEAR = 0.1
"""A miss by less than this share of what a target allows is near: two points under 80%."""
_BAD_DAY = 2
"""A bad day has this many times the late calls that the target allows: under 60% for 80%."""
_FREAK = 1.5


def _strain(measure: Measure, value: float, bound: float) -> float:
    """1 on the target, and more on the wrong side of it."""
    return (1 - value) / (1 - bound) if measure == SERVICE_LEVEL else value / bound


def summary(
    settings: StaffingSettings, finished: Past, length: int, cautions: list[str]
) -> Summary:
    days, measure = [day for day in finished if day.ours], main_measure(settings)
    if not days:
        return Summary(None, "The backtest could plan no date.", cautions=tuple(cautions))
    real, promised = (
        measure.text(measure.over(d)) for d in (realised(our_replays(days)), promises(days))
    )
    headline = (
        f"Backtest on {counted(len(days), 'past day')}: {measure.name.lower()} {real}, "
        f"against {promised} promised."
    )
    method = (
        f"{long_text(days[0].plan.date)} to {long_text(days[-1].plan.date)} was planned "
        f"{counted(length, 'day')} at a time, each time from the calls before, and replayed on "
        "the calls that came."
    )
    sentences = (
        *_on_days(settings, days),
        *_on_erlang_c(measure, days),
        *_on_freaks(measure, days),
    )
    return Summary(_verdict(settings, days), headline, sentences, tuple(cautions), (method,))


def _queue_strains(settings: StaffingSettings, days: Past) -> Iterator[tuple[float, str]]:
    """For each target of each queue, with what came true in words."""
    for i, bounds in enumerate(figures.queue_targets(settings)):
        for measure, bound in bounds.items():
            value = measure.over([replay.queues[i] for replay in our_replays(days)])
            if not math.isnan(value):
                words = f"{measure.name.lower()} {measure.text(value)}"
                yield _strain(measure, value, bound), f"{settings.queue_names[i]}, with {words}"


def _verdict(settings: StaffingSettings, days: Past) -> Verdict | None:
    strains = [strain for strain, _ in _queue_strains(settings, days)]
    if len(settings.queue_names) == 1 or settings.targets_for != "each":
        real, bounds = realised(our_replays(days)), figures.targets(settings)
        strains += [_strain(m, m.over(real), bound) for m, bound in bounds.items()]
    if not strains:
        return None
    return "meets" if max(strains) <= 1 else "too-close" if max(strains) <= 1 + _NEAR else "fails"


def _on_days(settings: StaffingSettings, days: Past) -> Iterator[str]:
    measure = main_measure(settings)
    if bound := figures.targets(settings).get(measure):
        strains = [_strain(measure, measure.over([d]), bound) for d in realised(our_replays(days))]
        level = 1 - _BAD_DAY * (1 - bound) if measure == SERVICE_LEVEL else _BAD_DAY * bound
        side = "under" if measure == SERVICE_LEVEL else "over"
        bad_days = sum(strain > _BAD_DAY for strain in strains)
        bad = f", and {bad_days or 'none'} came {side} {measure.text(level)}"
        yield (
            f"{sum(s <= 1 for s in strains):,} of {counted(len(days), 'day')} met the target of "
            f"{measure.text(bound)}{bad * (level > 0)}."
        )
    if worst := max(_queue_strains(settings, days), default=None):
        yield f"The queue that fared worst against its target: {worst[1]}."
    if calls := real_calls(days):
        missed = sum(abs(day.forecast.calls - real_calls([day])) for day in days) / calls
        yield f"The forecast missed a day's calls by {missed:.1%} on average."


def _on_erlang_c(measure: Measure, days: Past) -> Iterator[str]:
    if both := [day for day in days if day.erlang_c]:
        ours, theirs = (sum(r.cost for r in side(both)) for side in (our_replays, erlang_c_replays))
        real = measure.text(measure.over(realised(erlang_c_replays(both))))
        yield f"Erlang C on the same forecast: {real}, costing {figures.compared(theirs, ours)}."


def _on_freaks(measure: Measure, days: Past) -> Iterator[str]:
    rest = [day for day in days if real_calls([day]) <= _FREAK * day.forecast.high]
    if 0 < len(rest) < len(days):
        yield (
            f"{counted(len(days) - len(rest), 'day')} had far more calls than forecast. The other "
            f"days came to {measure.text(measure.over(realised(our_replays(rest))))}."
        )


def totals(finished: Past) -> dict[str, Any]:
    def measured(days: Sequence[DayFigures]) -> dict[str, float | None]:
        values = {measure.field: measure.over(days) for measure in MEASURES}
        return {key: None if math.isnan(value) else value for key, value in values.items()}

    def added(replays: Sequence[Replayed]) -> dict[str, Any]:
        keys = ("paid_hours", "cost", "agent_intervals")
        sums = {key: sum(getattr(replay, key) for replay in replays) for key in keys}
        return {**sums, "realised": measured(realised(replays))}

    return {
        "days": len(our_replays(finished)),
        "promised": measured(promises(finished)),
        **added(our_replays(finished)),
        "erlang_c": added(erlang_c_replays(finished)),
    }
