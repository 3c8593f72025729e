import importlib.util
import sys
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError

from oracles.errors import InputError
from oracles.models.simopt import adapter
from oracles.models.simopt.settings import ProblemName, SimOptSettings
from oracles.streams import Block, stream_key
from tests.oracles.support import assert_keeps_the_contract, assert_mean, simulate

needs_simopt = pytest.mark.skipif(not importlib.util.find_spec("simopt"), reason="an extra")


@pytest.fixture
def build():
    problems = []

    def built(name, **keys):
        problems.append(SimOptSettings(problem=name, **keys).build(None))
        return problems[-1]

    yield built
    for problem in problems:
        problem.close()


def test_without_the_extra_the_message_says_what_to_install(build, monkeypatch):
    monkeypatch.setitem(sys.modules, "simopt.models.contam", None)
    with pytest.raises(InputError, match=r'pip install "\.\[simopt\]"'):
        build("CONTAM-1")


@needs_simopt
def test_contam_has_its_known_optimum(build):
    problem = build("CONTAM-1")
    plans = sorted(problem.domain.plans(), key=problem.known_objective)
    shares = problem.simulate(np.array(plans), Block(stream_key(1, "test"), 0, 400)).mean(axis=2)
    bounds = [limit.bound for limit in problem.limits]
    feasible = [plan for plan, row in zip(plans, shares, strict=True) if (row >= bounds).all()]
    assert feasible == [(0, 1, 1, 1, 1), (1, 1, 1, 1, 1)]
    assert problem.known_objective(feasible[0]) == 4
    assert_keeps_the_contract(problem)


@needs_simopt
def test_our_streams_agree_with_simopts_own(build):
    from mrg32k3a.mrg32k3a import MRG32k3a
    from simopt.base import Solution

    theirs, plan, count = adapter.their_problem("RMITD-1", {}, {}), (100, 50, 30), 1500
    solution = Solution(plan, theirs)
    solution.attach_rngs([MRG32k3a(s_ss_sss_index=[0, i, 0]) for i in range(2)])
    theirs.simulate(solution, count)
    assert_mean(simulate(build("RMITD-1"), plan, count)[0] - solution.objectives[:, 0], 0)


@needs_simopt
@pytest.mark.parametrize("name", get_args(ProblemName))
def test_the_domain_is_simopts_within_its_bounds(build, name):
    problem, theirs = build(name), adapter.their_problem(name, {}, {})
    assert problem.fixed_start() == theirs.factors["initial_solution"]
    rng = np.random.default_rng(0)
    for plan in (problem.fixed_start() + rng.integers(-2, 3, (300, theirs.dim))).tolist():
        sides = zip(theirs.lower_bounds, plan, theirs.upper_bounds, strict=True)
        inside = all(low <= x <= high for low, x, high in sides)
        allowed = inside and theirs.check_deterministic_constraints(plan)
        assert (tuple(plan) in problem.domain) == allowed


@needs_simopt
def test_factors_reach_the_worker(build):
    problem = build("CONTAM-1", factors={"upper_thres": [1.0] * 5, "prev_cost": [1, 2, 3, 4, 5]})
    assert simulate(problem, (0,) * 5, 20).all()
    assert problem.known_objective((0, 1, 0, 0, 1)) == 7


@needs_simopt
@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ("capacty = 60", 'Did you mean "capacity"'),
        ("capacity = -1", "SimOpt refuses"),
        ("initial_solution = [-1, 0, 0, 0]", "below its lowest value"),
        ("capacity 60", "a line for each"),
    ],
)
def test_bad_factors_are_named(build, factors, words):
    with pytest.raises((InputError, ValidationError), match=words):
        build("TABLEALLOCATION-1", factors=factors)
