import pytest
from pydantic import ValidationError

from oracles.domain import Domain, Variable
from oracles.errors import InputError
from oracles.models.papers.flowline.settings import FlowlineSettings, FlowlineThroughputSettings
from solvers.methods.allocation.settings import ScoreSettings
from tests.solvers.support import Bowl, solve


@pytest.mark.parametrize(
    "given",
    [
        [[31, 61], [-2, 63]],
        "31, 61\n-2, 63",
        "31\t61\r\n\r\n−2\t63\r\n",
        " 31;61;\n-2.0 +63",
        "(31, 61)\n(-2, 63)",
        "[[31, 61], [-2, 63]]",
        "[\n  [31, 61],\n  [-2, 63],\n]",
    ],
)
def test_a_shortlist_may_be_typed_or_pasted(given):
    assert ScoreSettings(shortlist=given).shortlist == ((31, 61), (-2, 63))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("s, S\n31, 61", 'line 1 has "s"'),
        ("31, 61\n\n30, 62.5", 'line 3 has "62.5"'),
        ("1.000 2", 'line 1 has "1.000"'),
        ("5\t7\n1,000\t2,000", "line 2 seems to mark thousands"),
        ("31, 61\n30", "line 1 has 2 and line 2 has 1"),
        ("1" + "0" * 20, "line 1 has a number beyond"),
        ([31, 61], "plan 1 must be a list"),
        ([[1], [True]], "plan 2 must be a list of whole numbers"),
        ([[]], "plan 1 must be a list"),
        (7, "must be a list of plans"),
    ],
)
def test_a_bad_shortlist_is_refused_with_its_place(given, message):
    with pytest.raises(ValidationError, match=message):
        ScoreSettings(shortlist=given)


def test_only_the_shortlist_is_simulated_and_a_repeat_counts_once():
    settings = ScoreSettings(shortlist="1 1\n6 3\n1 1\n9 5")
    last = solve(settings, Bowl(), 500)[-1]
    assert sorted(share.plan for share in last.shares) == [(1, 1), (6, 3), (9, 5)]
    assert last.incumbent.plan == (6, 3)
    assert "shortlist" in settings.advice()


def test_a_plan_that_the_problem_forbids_is_named():
    with pytest.raises(InputError, match=r"Plan 2 of the shortlist .* x \+ y ≤ 14"):
        solve(ScoreSettings(shortlist="1 1\n11 9"), Bowl(), 500)


@pytest.mark.parametrize(("high", "reason"), [(None, "no end"), (400, "too many"), (10**9, "many")])
def test_a_domain_that_cannot_be_listed_needs_a_shortlist(high, reason):
    problem = Bowl()
    problem.domain = Domain((Variable("x", 0, high), Variable("y", 0, high)))
    assert reason in ScoreSettings().unavailable(problem)
    assert ScoreSettings(shortlist="1 1").unavailable(problem) is None
    with pytest.raises(InputError, match=reason):
        solve(ScoreSettings(shortlist=" \n"), problem, 500)


@pytest.mark.parametrize("flowline", [FlowlineSettings, FlowlineThroughputSettings])
def test_the_flowlines_can_be_listed(flowline):
    assert ScoreSettings().unavailable(flowline().build(None)) is None
