"""A plan, and how Erlang C differs from it, in sentences."""

import math
from collections.abc import Iterator

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.results.figures import Schedule

_MOST_NAMED = 4
_TELLING_SWING = 0.01


def describe(schedule: Schedule, with_hours: bool) -> str:
    paid = f"{schedule.total_hours:,.2f}".rstrip("0").rstrip(".")
    hours = f": {paid} paid hours" if with_hours else ""
    if not schedule.total_hours:
        return "Schedule nobody"
    used = sum(any(agents) for _, agents in schedule.teams)
    teams = f" in {used} teams" if used > 1 else ""
    if shifts := schedule.shifts:
        if len(shifts) <= _MOST_NAMED:
            return f"Schedule {', '.join(f'{n:,} on {label}' for label, n in shifts)}{hours}"
        return (
            f"Schedule {sum(n for _, n in shifts):,} people{teams} on {len(shifts)} shifts{hours}"
        )
    fewest, most = min(schedule.agents), max(schedule.agents)
    if fewest == most:
        return f"Schedule {most:,.0f}{teams} in every interval{hours}"
    peak = schedule.labels[schedule.agents.index(most)]
    return f"Schedule {fewest:,.0f} to {most:,.0f} agents{teams}, with the most at {peak}{hours}"


def notes_on_skills(centre: Centre) -> Iterator[str]:
    if len(centre.queues) > 1:
        yield (
            "A queue alone is staffed by its cheapest team, right on its targets and with no room "
            "for confirmation, so the saving errs on the low side."
        )
    if centre.workforce.speeds.size > 1:
        yield (
            "No formula covers several skills, so first plans come from short pilot simulations "
            "outside the budget. No verdict rests on them."
        )


def why_erlang_c_differs(centre: Centre) -> str:
    queues, settings = centre.queues, centre.settings
    too_few = {
        "every day brings exactly the mean calls": any(
            queue.arrivals.swing > _TELLING_SWING for queue in queues
        ),
        "nobody calls again": any(queue.redial_share for queue in queues),
    }
    scopes = {target.interval is None for target in centre.targets}
    too_many = {
        "nobody hangs up": any(math.isfinite(queue.callers.patience_seconds) for queue in queues),
        "queues share no agents": any(len(team.serves) > 1 for team in settings.teams),
        "a target for the day holds in every interval": scopes == {True},
    }
    parts = [
        f"that {' and '.join(assumed)}, which asks for too {amount} agents"
        for amount, reasons in (("few", too_few), ("many", too_many))
        if (assumed := [reason for reason, applies in reasons.items() if applies])
    ]
    parts = parts or ["that each interval is in a steady state, with no calls from the one before"]
    return f"Erlang C differs because it assumes {', and '.join(parts)}."
