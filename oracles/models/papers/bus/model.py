"""A plan is the departure time of each bus, in any order. Buses also leave at 0 and at 100."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.models.papers.bus.kernel import ARRIVAL_RATE, DAY, total_waits
from oracles.problem import Evidence, Exact, ExactValues, Floats, Objective, Plans, Problem
from oracles.streams import Block
from oracles.views import Chart, Series, View

_MOST_LISTED = 12


def _gaps(plan: Plan) -> list[int]:
    return [later - earlier for earlier, later in itertools.pairwise([0, *sorted(plan), DAY])]


class Bus(Problem):
    objective = Objective("Total wait", output=0, unit="time units a day")
    output_count = 1

    def __init__(self, buses: int) -> None:
        self.domain = Domain(
            tuple(
                Variable(f"Bus {n}", 0, DAY, natural_low=True, natural_high=True)
                for n in range(1, buses + 1)
            )
        )

    def simulate(self, plans: Plans, block: Block) -> Floats:
        return total_waits(np.sort(plans), np.uint64(block.key), block.start, block.count)

    def fixed_start(self) -> Plan:
        return (1,) * self.domain.dimension

    def describe(self, plan: Plan) -> str:
        if len(plan) == 1:
            return f"Send the bus at time {plan[0]}"
        if len(plan) > _MOST_LISTED:
            gaps = _gaps(plan)
            return f"Send {len(plan)} buses, with gaps of {min(gaps)} to {max(gaps)} between them"
        *earlier, last = sorted(plan)
        return f"Send buses at times {', '.join(map(str, earlier))} and {last}"

    def views(self, evidence: Evidence) -> Sequence[View]:
        gaps = _gaps(evidence.plan)
        bars = Series("Gap", range(1, len(gaps) + 1), gaps, "bars")
        return [Chart("Gaps between buses", "Departure", "Time since the bus before", [bars])]

    def exact(self) -> Exact:
        return _Exact(self.domain.dimension)


@dataclass(frozen=True)
class _Exact(Exact):
    buses: int

    def values(self, plan: Plan) -> ExactValues:
        return ExactValues(ARRIVAL_RATE / 2 * sum(gap**2 for gap in _gaps(plan)))

    def optimum(self) -> Plan:
        """Gaps as even as whole numbers allow."""
        return tuple(n * DAY // (self.buses + 1) for n in range(1, self.buses + 1))
