from oracles.models.papers.boundary_demo.settings import BoundaryDemoSettings
from tests.oracles.support import assert_keeps_the_contract, assert_matches_exact


def test_the_optimum_is_on_the_limit():
    problem = BoundaryDemoSettings().build(None)
    assert problem.exact().optimum() == (5, 0)
    assert problem.exact().values((5, 0)).limits == (0.0,)
    assert_matches_exact(problem, (5, 0), 10_000)
    assert_matches_exact(problem, (2, 3), 10_000)
    assert_keeps_the_contract(problem)
