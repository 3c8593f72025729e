"""Choices have no order, so a local method must not stop at a choice between two worse ones."""

import numpy as np
import pytest

from oracles.domain import Domain, Variable
from oracles.problem import Objective, Problem
from solvers.methods.adaline.settings import AdalineSettings
from solvers.methods.r_spline.settings import RSplineSettings
from tests.solvers.support import noise, solve


class Suppliers(Problem):
    domain = Domain((Variable("supplier", 0, 4, choices=tuple("abcde")), Variable("units", 0, 60)))
    objective = Objective("Cost", 0)
    output_count = 1

    def simulate(self, plans, block):
        surcharge = np.array([5, 40, 40, 40, 0])[plans[:, :1]]
        return (surcharge + (plans[:, 1:] - 41) ** 2 + noise(block))[:, None, :]

    def fixed_start(self):
        return (0, 3)


@pytest.mark.parametrize("settings", [RSplineSettings(), AdalineSettings()])
@pytest.mark.parametrize("seed", range(3))
def test_a_local_method_finds_the_best_choice_wherever_it_is_listed(settings, seed):
    assert solve(settings, Suppliers(), 1_500, seed)[-1].incumbent.plan == (4, 41)
