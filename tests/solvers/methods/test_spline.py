import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles.domain import Domain, Variable
from oracles.problem import Objective, Problem
from solvers.methods.r_spline.sample_path import SamplePathProblem
from solvers.methods.r_spline.settings import RSplineSettings
from solvers.methods.r_spline.spline import enumerate_neighbours, interpolate, search_lines, spline
from solvers.sampling.sampler import Sampler
from tests.solvers.support import Bowl, solve


class Formula(Problem):
    """A function without noise, which notes each plan that it is asked about."""

    objective = Objective("Cost", 0)
    output_count = 1

    def __init__(self, function, dimension, low=-500, high=500):
        self.domain = Domain(tuple(Variable(f"x{i}", low, high) for i in range(dimension)))
        self.function, self.asked = function, []

    def simulate(self, plans, block):
        if block.start == 0:
            self.asked += map(tuple, plans.tolist())
        return np.array([[[float(self.function(*plan))] * block.count] for plan in plans])


def sample_path(*arguments, **options):
    return SamplePathProblem(Sampler(Formula(*arguments, **options), 1, 10**7), ("test",), 1, ())


def test_pli_on_the_papers_example():
    problem = sample_path(lambda x, y, z: x * x + y * z, 3)
    vertices, value, gradient = interpolate(problem, (1.8, 2.3, 3.6))
    assert vertices == [(1, 2, 3), (2, 2, 3), (2, 2, 4), (2, 3, 4)]
    assert value == pytest.approx(0.2 * 7 + 0.2 * 10 + 0.3 * 12 + 0.3 * 16)
    assert gradient == [3, 4, 2]


@given(st.lists(st.floats(-50, 50), min_size=3, max_size=3))
def test_pli_is_exact_for_a_plane(point):
    _, value, gradient = interpolate(sample_path(lambda x, y, z: 2 * x - y + 5 * z, 3), point)
    assert value == pytest.approx(np.dot([2, -1, 5], point), abs=1e-9)
    assert gradient == [2, -1, 5]


def test_pli_has_no_gradient_at_the_edge_and_no_value_beyond_it():
    problem = sample_path(lambda x: x, 1, low=0, high=5)
    assert interpolate(problem, (5.4,))[1:] == (5, None)
    assert interpolate(problem, (7.4,))[1:] == (math.inf, None)


def test_ne_takes_the_best_neighbour_and_keeps_the_plan_on_a_tie():
    assert enumerate_neighbours(sample_path(lambda x, y: x - 3 * y, 2), (0, 0)) == (0, 1)
    assert enumerate_neighbours(sample_path(lambda x, y: 1, 2), (0, 0)) == (0, 0)


def test_spli_doubles_its_step_while_it_improves():
    problem = sample_path(lambda x: abs(x - 40), 1)
    search_lines(problem, (0,), math.inf, np.random.default_rng(1))
    asked = [x for (x,) in problem.sampler.problem.asked]
    assert [x - max(asked[:2]) for x in asked[2:8]] == [2, 4, 8, 16, 32, 64]


def test_the_call_limit_ends_a_chase_to_infinity():
    problem = sample_path(lambda x, y: x + y, 2, low=None, high=None)
    assert list(spline(problem, (0, 0), 20, np.random.default_rng(1)))[-1] != (0, 0)
    assert 20 < problem.calls <= 20 + 3 + 4


@given(st.tuples(st.integers(-90, 90), st.integers(-90, 90)), st.booleans())
def test_spline_ends_at_a_local_minimum_no_worse_than_its_start(start, line_search):
    def bumpy(x, y):
        return (x * x + 2 * y * y + x * y) / 50 + 7 * math.sin(x) * math.cos(y)

    problem = sample_path(bumpy, 2)
    *_, end = spline(problem, start, math.inf, np.random.default_rng(0), line_search)
    assert bumpy(*end) <= min(bumpy(*plan) for plan in [start, *problem.domain.neighbours(end)])


def test_without_spli_every_move_is_one_unit():
    records = solve(RSplineSettings(line_search=False, start=(0, 9)), Bowl(spread=0.1), 2_000)
    steps = np.diff([record.incumbent.plan for record in records], axis=0)
    assert np.abs(steps).sum(axis=1).max() == 1
    assert records[-1].incumbent.plan == (7, 3)


def test_sample_sizes_follow_the_paper():
    sizes = [RSplineSettings(first_sample=8).sample_size(k) for k in range(1, 7)]
    assert sizes == [8, 9, 10, 11, 13, 15]
