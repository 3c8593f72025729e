"""Each queue staffed on its own, by the team that does it most cheaply."""

import numpy as np

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.one_queue import OneQueueProposals
from oracles.models.staffing.settings import Team
from oracles.problem import Floats
from oracles.streams import Block, stream_key

_CALLS = 1_500_000
_DAYS = (100, 2_000)
_CORRECTIONS = 4


class QueueAlone:
    """No limit on heads applies. `teams` are those with the skill, the cheapest first."""

    def __init__(self, centre: Centre, number: int) -> None:
        workforce, queue = centre.workforce, centre.queues[number]
        speeds = workforce.speeds[:, number]
        self.teams: list[int] = sorted(
            np.flatnonzero(speeds).tolist(),
            key=lambda t: (workforce.wages[t] / speeds[t], len(workforce.teams[t].serves)),
        )
        wage, speed = float(workforce.wages[self.teams[0]]), float(speeds[self.teams[0]])
        unlimited = {"min_heads": 0, "max_heads": None}
        own = {
            "teams": (Team.model_construct(name="", serves=("",), wage=wage, speed={"": speed}),),
            "shifts": tuple(shift.model_copy(update=unlimited) for shift in centre.settings.shifts),
        }
        self._centre = Centre(
            queue.settings.model_copy(update=own | unlimited), [queue], centre.day
        )
        self.proposals = OneQueueProposals(self._centre)

    def cost(self) -> float:
        """Of the cheapest proposal that simulation finds on target, with no room to spare."""
        centre, plan, met = self._centre, self.proposals.first_plan(), []
        count = int(np.clip(_CALLS / centre.mean_calls.sum(), *_DAYS))
        days = centre.simulation.days(Block(stream_key(0, "alone"), 0, count))
        for _ in range(_CORRECTIONS):
            shortfall = self._shortfall(centre.simulate([plan], days)[0].mean(axis=1))
            if shortfall.max() <= 0:
                met.append(plan)
            plan, before = self.proposals.adjust(plan, shortfall), plan
            if np.array_equal(plan, before):
                break
        return min(float(centre.workforce.costs @ each) for each in met or [plan])

    def _shortfall(self, means: Floats) -> Floats:
        shortfall = np.zeros(len(self._centre.limits))
        for place, limit in enumerate(self._centre.limits):
            if per := 1.0 if limit.per is None else means[limit.per]:
                shortfall[place] = limit.sign * (means[limit.output] / per - limit.bound)
        return shortfall


def handed_out(centre: Centre, plans: list[tuple[QueueAlone, Integers]]) -> Integers:
    """Each queue's people go to its cheapest team, and to the next where that one is full."""
    workforce = centre.workforce
    room = workforce.by_team(workforce.highs)
    heads = np.zeros_like(room)
    for queue, plan in sorted(plans, key=lambda pair: len(pair[0].teams)):
        left = plan.copy()
        for team in queue.teams:
            taken = np.minimum(left, room[team] - heads[team])
            heads[team] += taken
            left -= taken
    return workforce.nearest(heads.ravel())
