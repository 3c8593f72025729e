import numpy as np
import pytest

from oracles.domain import Domain, LinearConstraint, Variable
from oracles.errors import InputError

VARIABLES = tuple(Variable(f"x{i}", 0, 1_000) for i in range(5))


def test_a_random_plan_keeps_to_an_equality_that_chance_would_never_meet():
    domain = Domain(VARIABLES, (LinearConstraint("seven in all", (1,) * 5, 7, 7),))
    assert sum(domain.random_plan(np.random.default_rng(1))) == 7
    assert domain.objection((1,) * 5) == "it breaks the rule: seven in all"


def test_rules_that_leave_no_plan_are_an_input_error():
    domain = Domain(VARIABLES, (LinearConstraint("too many", (1,) * 5, low=5_001),))
    with pytest.raises(InputError, match="No plan"):
        domain.random_plan(np.random.default_rng(1))


def test_an_open_side_has_no_size_but_has_plans():
    domain = Domain((Variable("x", 500, None), Variable("y", None, None)))
    assert domain.box_size is None
    assert domain.random_plan(np.random.default_rng(1)) in domain
    assert domain.neighbours((500, 0)) == [(501, 0), (500, -1), (500, 1)]
