import numpy as np
import pytest

from oracles.models.papers.quadratic.model import tilted_matrix
from oracles.models.papers.quadratic.settings import QuadraticSettings
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)


@pytest.mark.parametrize(("dimensions", "condition"), [(2, 1), (25, 100), (200, 1e6)])
def test_the_matrix_is_symmetric_with_the_condition_number_asked_for(dimensions, condition):
    matrix = tilted_matrix(dimensions, condition, 1)
    np.testing.assert_array_equal(matrix, matrix.T)
    eigenvalues = np.linalg.eigvalsh(matrix)
    assert eigenvalues[[0, -1]] == pytest.approx([1, condition], rel=1e-3)


def test_the_seed_alone_fixes_the_matrix():
    np.testing.assert_array_equal(tilted_matrix(5, 10, 1), tilted_matrix(5, 10, 1))
    assert not np.allclose(tilted_matrix(5, 10, 1), tilted_matrix(5, 10, 2))


@pytest.mark.parametrize("plan", [(0, 0, 0, 0), (1, 0, -2, 0), (10, 10, 10, 10)])
def test_the_noise_grows_with_the_slope(plan):
    problem = QuadraticSettings(dimensions=4).build(None)
    assert_matches_exact(problem, plan, 20_000)
    heights, slope = simulate(problem, plan, 20_000)[0], tilted_matrix(4, 100, 1) @ plan
    assert_mean((heights - heights.mean()) ** 2, 25 * slope @ slope + 25)


def test_the_contract_and_the_words():
    problem = QuadraticSettings().build(None)
    assert_keeps_the_contract(problem)
    assert problem.domain.box_size is None
    assert problem.exact().values(problem.exact().optimum()).objective == 0
    assert problem.describe(problem.exact().optimum()) == "Set every variable to 0"
    assert "distance of 50.0" in problem.describe(problem.fixed_start())
    assert problem.objection(problem.fixed_start()) is None
    assert "digits" in problem.objection((10**30,) * 25)


def test_uniform_eigenvalues_fill_their_range_evenly():
    eigenvalues = np.linalg.eigvalsh(tilted_matrix(200, 21, 1, uniform=True))
    assert np.abs(eigenvalues - np.linspace(1, 21, 200)).max() < 20 * 1.63 / 200**0.5  # Kolmogorov
