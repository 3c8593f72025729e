"""The plans proposed for one queue and one team."""

from functools import cached_property

from oracles.models.staffing.centre import Centre
from oracles.models.staffing.kernels.tally import Integers
from oracles.models.staffing.proposals.by_formula import FormulaProposals
from oracles.models.staffing.proposals.single_days import AverageTargets
from oracles.models.staffing.targets import DAYS_ON_TARGET
from oracles.problem import Floats


class OneQueueProposals:
    def __init__(self, centre: Centre) -> None:
        workforce, self._centre = centre.workforce, centre
        self._averages = AverageTargets(centre.settings, centre.queues, centre.targets)
        self._formulas = FormulaProposals(
            centre.queues[0], workforce.layout, self._averages.targets, workforce.speeds.item()
        )

    @cached_property
    def erlang_c_plan(self) -> Integers:
        targets = [target for target in self._centre.targets if target.measure != DAYS_ON_TARGET]
        return self._formulas.erlang_c_plan(targets)

    def first_plan(self) -> Integers:
        return self._formulas.first_plan()

    def starting_plans(self) -> list[Integers]:
        return [self.first_plan(), self.erlang_c_plan]

    def adjust(self, plan: Integers, shortfall: Floats) -> Integers:
        return self._formulas.adjust(plan, self._averages.shortfall(shortfall))
