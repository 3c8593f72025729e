import itertools
from fractions import Fraction

import pytest

from oracles.domain import values_of
from oracles.errors import ModelError
from tests.oracles.models.custom.support import NOISY
from tests.oracles.support import assert_keeps_the_contract, simulate

PRICE = {"name": "price", "low": 0.1, "high": 0.52, "step": 0.05}
RULE = {"name": "rule", "choices": ["fifo", "lifo", "by size"]}
CASES = {"name": "cases", "low": 12, "high": 48, "step": 12}


def test_the_model_gets_real_values(model):
    source = """
        def simulate(x, rng):
            return {"cost": (repr(tuple(x)) == "(0.3, 'by size', 24)") + rng.random()}
        def feasible(x):
            return x.rule != "lifo" or x.price > 0.45
    """
    problem = model(source, variables=[PRICE, RULE, CASES])
    assert problem.domain.box_size == 9 * 3 * 4
    assert (simulate(problem, (4, 2, 1), 3) > 1).all()
    assert problem.describe((4, 2, 1)) == "price = 0.3, rule = by size, cases = 24"
    assert [(k, 1, 0) in problem.domain for k in (7, 8)] == [False, True]
    assert_keeps_the_contract(problem)


def test_costs_starts_and_rules_are_in_real_values(model):
    problem = model(
        NOISY,
        variables=[
            PRICE | {"cost": 10, "start": 0.25},
            RULE | {"start": "lifo"},
            CASES | {"cost": 2, "start": 24},
        ],
        objective=None,
        limits=[{"output": "cost", "at_most": 1}],
        linear=[{"weights": [3, 0, 0.025], "at_least": 1.2, "at_most": 1.5}],
    )
    assert problem.fixed_start() == (3, 1, 1)
    assert problem.known_objective((3, 1, 1)) == 50.5
    prices = [Fraction(k, 20) for k in range(2, 11)]
    allowed = {
        (float(price), rule, cases)
        for price, rule, cases in itertools.product(prices, RULE["choices"], (12, 24, 36, 48))
        if Fraction(6, 5) <= 3 * price + Fraction(cases, 40) <= Fraction(3, 2)
    }
    assert {values_of(problem.domain.variables, p) for p in problem.domain.plans()} == allowed


def test_a_fault_gives_real_values_and_names_an_unknown_variable(model):
    problem = model("def simulate(x, rng): return {'cost': x.prize}", variables=[PRICE, RULE])
    words = r'(?s)price = 0\.15, rule = fifo.*no variable "prize".*which are: price, rule'
    with pytest.raises(ModelError, match=words) as caught:
        simulate(problem, (1, 0), 1)
    assert "runner.py" not in str(caught.value)
