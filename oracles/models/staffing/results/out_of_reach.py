"""Names a target that the limits on heads rule out."""

import numpy as np

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.targets import DAYS_ON_TARGET, SERVICE_LEVEL
from oracles.streams import Block, stream_key

_DAYS = 64
_STANDARD_ERRORS = 4


def target_out_of_reach(centre: Centre) -> str | None:
    """Simulate a few days with every team at its most.

    No plan may have more, so a target that is clearly missed then cannot be met.
    """
    workforce, settings = centre.workforce, centre.settings
    capped = [team for team in workforce.teams if team.max_heads is not None]
    if not (capped or settings.max_heads or any(s.max_heads is not None for s in workforce.shifts)):
        return None
    days = centre.simulation.days(Block(stream_key(0, "reach"), 0, _DAYS))
    addresses = centre.simulation.addresses(centre.outputs.cells)
    outputs = centre.simulation.run(workforce.most_on_duty[None], days, addresses)[0]
    misses = []
    for target, limit in zip(centre.targets, centre.limits, strict=True):
        if target.measure != DAYS_ON_TARGET and limit.per is not None:
            top, bottom = outputs[limit.output], outputs[limit.per]
            excess = limit.sign * (top - limit.bound * bottom)
            if excess.mean() > _STANDARD_ERRORS * excess.std() / np.sqrt(_DAYS) + 1e-9:
                value = float(top.sum() / bottom.sum())
                misses.append((abs(value - limit.bound) / target.allowance, value, target, limit))
    if not misses:
        return _too_few_seats(centre)
    _, value, target, limit = max(misses, key=lambda miss: miss[0])
    queue = None if target.queue is None else settings.queue_names[target.queue]
    names = [f'"{t.name}"' for t in capped if t.name and (queue is None or queue in t.serves)]
    whose = f" of {' or '.join(names)}" if names else ""
    best, wanted = (
        f"{x:,.0f} {limit.unit}" if limit.unit else f"{x:.0%}" for x in (value, limit.bound)
    )
    more = f", and {len(misses) - 1} more" if len(misses) > 1 else ""
    return (
        f'The limits on heads rule out the target "{limit.name}"{more}. With the most people '
        f"allowed it is {best}, against {wanted}. Raise max_heads{whose}, or ease the target."
    )


def _too_few_seats(centre: Centre) -> str | None:
    """Each team may fit on its own, while the calls that must be answered fill more seats."""
    workforce, seats = centre.workforce, centre.settings.max_heads
    if seats is None or len(workforce.teams) == 1:
        return None
    edges, busy = np.array(centre.day.edges), np.zeros(centre.day.count)
    for target in centre.targets:
        if target.measure == SERVICE_LEVEL and (i := target.interval) is not None:
            for number in range(len(centre.queues)) if target.queue is None else [target.queue]:
                queue = centre.queues[number]
                seconds = queue.work_seconds * queue.arrivals.handle_factors_between(edges)[i]
                seconds /= workforce.speeds[:, number].max()
                # Calls that end in the next interval take none of this one's time.
                length = 60 * centre.day.lengths[i] + 2 * seconds + queue.settings.answer_seconds
                busy[i] += target.bound * centre.mean_calls[number, i] * seconds / length
    settings = centre.settings
    if settings.targets_for == "all" or settings.abandons_left_out != "none":
        return None
    if busy.max() <= seats * (1 - settings.shrinkage):
        return None
    return (
        f"The limits on heads rule out the service levels at {centre.day.labels[busy.argmax()]}. "
        f"The calls to be answered in time would keep {busy.max():,.0f} agents busy without a "
        f"pause, and max_heads is {seats:,}. Raise it, or ease the targets."
    )
