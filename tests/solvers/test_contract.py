"""What every solver in the catalogue must do."""

import pytest

from solvers.registry import SOLVERS
from tests.solvers.support import CONTRACT, Bowl, solve

CASES = [
    pytest.param(settings(), cap, id=f"{name}-{'limited' if cap else 'free'}")
    for name, settings in SOLVERS.items()
    for cap in (None, 5.5)
    if settings().unavailable(Bowl(cap)) is None
]


@pytest.mark.parametrize("check", CONTRACT)
@pytest.mark.parametrize(("settings", "cap"), CASES)
def test_contract(settings, cap, check):
    check(settings, lambda: Bowl(cap))


@pytest.mark.parametrize(("settings", "cap"), CASES)
def test_an_easy_problem_is_solved_and_no_limit_is_ignored(settings, cap):
    last = solve(settings, Bowl(cap), 40_000)[-1]
    assert last.incumbent.plan == ((5, 3) if cap else (7, 3))
