"""One steady (s, S) on an item's futures, for judging a planner's own levels over a horizon."""

from dataclasses import replace

import numpy as np

from oracles.domain import Domain, Plan, Variable
from oracles.models.inventory import explain
from oracles.models.inventory.horizon.choice import Outlook
from oracles.models.inventory.settings import MOST_UNITS
from oracles.models.inventory.simulation.path_kernel import MEASURES
from oracles.models.inventory.targets import limits_of
from oracles.problem import Floats, Objective, Plans, Problem, Vocabulary
from oracles.streams import Block

_BATCH = 1024
"""Futures are drawn this many at a time, so that a replication's address alone fixes its future."""


class SteadyOverHorizon(Problem):
    vocabulary = Vocabulary("simulation")
    lanes, output_count = _BATCH, MEASURES

    def __init__(self, outlook: Outlook) -> None:
        self._outlook = outlook
        names = "Reorder point", "Order-up-to level"
        self.domain = Domain(tuple(Variable(name, -MOST_UNITS, MOST_UNITS) for name in names))
        self.objective = Objective("Cost", output=0, unit=f"per {outlook.terms.period}")
        self.limits = limits_of(outlook.terms)

    def simulate(self, plans: Plans, block: Block) -> Floats:
        first, last = block.start // _BATCH, (block.start + block.count - 1) // _BATCH
        policies, batches = plans[:, :, None].astype(np.float64), []
        for batch in range(first, last + 1):
            outlook = replace(self._outlook, seed=block.key + batch, count=_BATCH)
            batches.append(outlook.unseen()[0].outputs(policies))
        return np.concatenate(batches, axis=2)[:, :, block.start % _BATCH :][:, :, : block.count]

    def objection(self, plan: Plan) -> str | None:
        if len(plan) == self.domain.dimension and plan[0] > plan[1]:
            return f"its reorder point, {plan[0]}, is above its order-up-to level, {plan[1]}"
        return self.domain.objection(plan)

    def describe(self, plan: Plan) -> str:
        return explain.description(self._outlook.terms, plan)
