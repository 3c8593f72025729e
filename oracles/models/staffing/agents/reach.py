"""What the shifts and the limits on heads leave within reach."""

from collections.abc import Iterator, Sequence

import numpy as np

from oracles.errors import InputError
from oracles.models.staffing.agents.workforce import Workforce
from oracles.models.staffing.calls.queues import QueueModel
from oracles.models.staffing.settings.limits import MOST_HEADS
from oracles.models.staffing.targets import OCCUPANCY, Target
from oracles.problem import Floats


def ample_agents(queues: Sequence[QueueModel], workforce: Workforce) -> Floats:
    """As [queue, period], enough that hardly anyone waits even on the busiest day."""
    edges, day = workforce.layout.edges, workforce.day
    occupancy, loads = workforce.settings.max_occupancy, []
    for queue in queues:
        # Agents who are to be idle for some of the time hold few chats at once.
        seconds = queue.callers.handle_seconds if occupancy else queue.work_seconds
        seconds_each = seconds * queue.arrivals.handle_factors_between(edges)
        loads.append(queue.arrivals.peak_calls(edges) * seconds_each / (60 * np.diff(edges)))
    spilled = np.roll(loads, 1, axis=1)  # Calls spill into the next period.
    spilled[:, 0] *= day.round_the_clock
    load = np.maximum(loads, spilled)
    ample: Floats = np.ceil(load / (occupancy or 1.0) + 5 * np.sqrt(load) + 3)
    if (total := ample.sum(axis=0)).max() > MOST_HEADS:
        raise InputError(
            f"At {day.time(int(edges[total.argmax()]))} the calls could need "
            f"{total.max():,.0f} agents, and at most {MOST_HEADS:,} can be simulated. "
            "Check the call counts and the handle time."
        )
    return ample


def notes_on_empty_hours(queues: Sequence[QueueModel], workforce: Workforce) -> Iterator[str]:
    layout, edges = workforce.layout, np.array(workforce.day.edges)
    empty = ~np.any([queue.arrivals.calls_between(edges).any(axis=0) for queue in queues], axis=0)
    if empty.any():
        yield (
            f"The table has no calls {layout.spans(empty[layout.interval_of_period])}, so "
            "service then shows as perfect even with nobody on duty. If calls do come then, "
            "add them to the table."
        )


def check_cover(
    queues: Sequence[QueueModel], workforce: Workforce, targets: Sequence[Target]
) -> list[str]:
    """Refuse a target that nobody can be there to meet. Other gaps in the cover get a note."""
    layout, intervals = workforce.layout, workforce.layout.interval_of_period
    if not workforce.most_on_duty.any():
        raise InputError("max_heads and shrinkage leave nobody on duty at any time.")
    all_gaps = np.zeros(len(intervals), dtype=bool)
    for number, queue in enumerate(queues):
        reached = workforce.most_on_duty[workforce.speeds[:, number] > 0].any(axis=0)
        if not reached.any():
            raise InputError(f'max_heads and shrinkage leave nobody on duty for "{queue.name}".')
        gaps = queue.arrivals.calls_between(layout.edges).any(axis=0) & ~reached
        judged = {
            target.interval
            for target in targets
            if target.measure != OCCUPANCY and target.queue in (None, number)
        }
        staffed = set(intervals[reached].tolist())
        if hopeless := sorted(set(intervals[gaps].tolist()) & judged - staffed):
            raise InputError(
                f"No shift puts anyone on duty {layout.spans(np.isin(intervals, hopeless))}, when "
                "there are calls and a target to meet. Add a shift, move a break, or change the "
                f"opening hours ({workforce.day.hours_text})."
            )
        all_gaps |= gaps
    if all_gaps.any():
        return [f"No shift is on duty {layout.spans(all_gaps)}, so calls then go unanswered."]
    return []
