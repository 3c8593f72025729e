import numpy as np
import pytest

from oracles.domain import Domain, LinearConstraint, Variable, typed_plan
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


PRICE = Variable("price", 0, 40, origin=1.0, step=0.05)
RULE = Variable("rule", 0, 2, choices=("fifo", "lifo", "shortest"))


def test_steps_give_the_values_that_a_person_would_write():
    assert [PRICE.value(k) for k in (0, 3, 40)] == [1.0, 1.15, 3.0]
    assert repr(Variable("pallets", 0, 9, origin=10, step=5.0).value(2)) == "20"
    rng = np.random.default_rng(1)
    for origin, step, position in rng.integers((-999, 1, 0), (999, 999, 10**6), (200, 3)).tolist():
        variable = Variable("x", 0, 10**6, origin=origin / 100, step=step / 1000)
        assert variable.value(position) == (10 * origin + step * position) / 1000
        assert variable.position(variable.value(position)) == position


def test_every_other_choice_is_a_neighbour():
    assert Domain((PRICE, RULE)).neighbours((0, 0)) == [(1, 0), (0, 1), (0, 2)]


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ((1.17, "fifo"), "price is 1.17, between its steps 1.15 and 1.2"),
        ((3.05, "fifo"), "price is 3.05, above its highest value 3.0"),
        ((2, "short"), 'no choice "short". Did you mean "shortest"'),
        (("fifo", 2), "price must be a number"),
        ((2,), "needs 2 values"),
    ],
)
def test_a_typed_plan_is_refused_in_the_users_own_values(values, words):
    domain = Domain((PRICE, RULE))
    assert typed_plan(domain, (1.1 + 0.05, "lifo"), "No") == (3, 1)
    with pytest.raises(InputError, match=words):
        typed_plan(domain, values, "No")
