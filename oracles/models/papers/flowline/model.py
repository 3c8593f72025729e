"""The flowline problems. A plan is (rate 1, rate 2, rate 3, buffer 2); buffer 3 gets the rest."""

import numpy as np

from oracles.domain import Domain, LinearConstraint, Plan, Variable
from oracles.kernels.lanes import LANES
from oracles.models.papers.flowline.exact import ExactLeastCapacity, ExactMostThroughput
from oracles.models.papers.flowline.kernel import throughputs
from oracles.problem import Exact, Floats, Limit, Objective, Plans, Problem
from oracles.streams import Block

_UNIT = "jobs per time unit"


class _Flowline(Problem):
    output_count = 1
    lanes = LANES

    def __init__(self, rates: tuple[int, int], total_buffer: int, *rules: LinearConstraint) -> None:
        self._total_buffer = total_buffer
        machines = (Variable(f"Rate {k}", *rates, natural_low=rates[0] == 1) for k in (1, 2, 3))
        buffer = Variable("Buffer 2", 1, total_buffer - 1, natural_low=True, natural_high=True)
        self.domain = Domain((*machines, buffer), rules)

    def simulate(self, plans: Plans, block: Block) -> Floats:
        key = np.uint64(block.key)
        return throughputs(plans, self._total_buffer, key, block.start, block.count)

    def describe(self, plan: Plan) -> str:
        return (
            f"Run the machines at rates {plan[0]}, {plan[1]} and {plan[2]}, "
            f"with buffers of {plan[3]} and {self._total_buffer - plan[3]}"
        )


class LeastCapacity(_Flowline):
    objective = Objective("Total rate", output=None)

    def __init__(self, rates: tuple[int, int], total_buffer: int, min_throughput: float) -> None:
        super().__init__(rates, total_buffer)
        self.limits = (Limit("Throughput", 0, ">=", min_throughput, unit=_UNIT),)
        self._rates = rates

    def known_objective(self, plan: Plan) -> float:
        return float(plan[0] + plan[1] + plan[2])

    def exact(self) -> Exact:
        return ExactLeastCapacity(self._rates, self._total_buffer, self.limits[0].bound)


class MostThroughput(_Flowline):
    objective = Objective("Throughput", output=0, maximise=True, unit=_UNIT)

    def __init__(self, total_rate: int, total_buffer: int) -> None:
        words = f"the rates add up to at most {total_rate}"
        rule = LinearConstraint(words, (1, 1, 1, 0), high=total_rate)
        super().__init__((1, total_rate), total_buffer, rule)
        self._total_rate = total_rate

    def exact(self) -> Exact:
        return ExactMostThroughput(self._total_rate, self._total_buffer)
