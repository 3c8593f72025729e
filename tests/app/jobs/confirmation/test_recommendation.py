"""Which plan is recommended, and the words for it."""

import pytest

from app.jobs.confirmation.assessment import unconfirmed
from app.jobs.confirmation.evaluation import evaluate, parse_plan
from app.jobs.confirmation.recommendation import confirm
from app.jobs.search.preparation import build_problem
from app.results import wording
from app.study import InputError, Study, evaluate_plan, run_study
from solvers.estimate import Estimate
from solvers.progress import Progress, Standing
from solvers.sampling.sampler import Sampler
from tests.solvers.support import Bowl


def confirmed(problem, finalists, fallbacks=(), seed=1, budget=6_000):
    incumbent = Estimate(finalists[0], 9, 0.0, 1.0, (0.0,), (1.0,))
    last = Progress(0, "", incumbent, finalists=tuple(finalists), fallbacks=tuple(fallbacks))
    return confirm(Sampler(problem, seed, budget), last, 0.95, ("confirm",), None)


def study(budget=20_000, **problem):
    return Study.from_dict({"problem": problem, "run": {"budget": budget}})


def test_the_best_may_be_too_close_while_a_dearer_plan_is_recommended():
    outcome = confirmed(Bowl(5.0), [(6, 3), (5, 3), (4, 3), (3, 3)])
    assert (outcome.best.plan, outcome.best.verdict) == ((5, 3), "too-close")
    assert (outcome.recommended.plan, outcome.recommended.verdict) == ((4, 3), "meets")
    assert outcome.saving.low < 9 - 4 < outcome.saving.high


def test_a_solvers_own_answer_stays_its_best_even_when_it_fails():
    outcome = confirmed(Bowl(5.0), [(6, 3)], fallbacks=[(2, 3)])
    assert (outcome.best.verdict, outcome.recommended.plan) == ("fails", (2, 3))


def best_of_two(cap, searched_excess, seed):
    """(5, 3) beside the safe (4, 3), after a search that gave each 3,000 replications."""
    standing = tuple(
        Estimate((x, 3), 3_000, (x - 7) ** 2, 1.0, (searched_excess + x - 5,), (1.0,))
        for x in (5, 4)
    )
    last = Progress(
        0, "", standing[0], finalists=((5, 3), (4, 3)), standing=Standing(standing, 0.4)
    )
    return confirm(Sampler(Bowl(cap), seed, 2_000), last, 0.95, ("confirm",), None)


def test_a_plan_on_its_limit_stays_the_best_when_the_check_alone_is_unlucky():
    outcomes = [best_of_two(5.0, 0.0, seed) for seed in range(300)]
    assert any(outcome.best.verdict == "fails" for outcome in outcomes)
    assert {outcome.best.plan for outcome in outcomes} == {(5, 3)}
    assert all(outcome.recommended.verdict == "meets" for outcome in outcomes)


def test_a_plan_that_both_samples_put_outside_is_not_the_best():
    """It misses by 0.05, which the check alone sees in fewer than half of the runs."""
    outcomes = [best_of_two(4.95, 0.05, seed) for seed in range(100)]
    assert sum(outcome.best.plan == (4, 3) for outcome in outcomes) >= 90


def test_pooled_estimates_are_those_of_the_joined_sample():
    first = Estimate((1,), 100, 10.0, 3.0, (0.2,), (1.0,))
    second = Estimate((1,), 300, 14.0, 3.0, (-0.2,), (1.0,))
    assert first.pooled_with(second) == ((1,), 400, 13.0, 3.0, (pytest.approx(-0.1),), (1.0,))


class Independent(Bowl):
    """Each plan has luck of its own: the worst case for trying many."""

    def simulate(self, plans, block):
        outputs = super().simulate(plans, block)
        for row, plan in zip(outputs, plans, strict=True):
            own = type(block)(block.key ^ int(plan[1]), block.start, block.count)
            row[:] = super().simulate(plan[None], own)[0]
        return outputs


def test_the_confidence_holds_however_many_candidates_are_tried():
    just_outside, runs = [(5, y) for y in range(8)], 400
    outcomes = [confirmed(Independent(4.9999), just_outside, (), s, 400) for s in range(runs)]
    assert sum(outcome.recommended is not None for outcome in outcomes) / runs <= 0.05


def test_when_nothing_meets_the_words_name_the_nearest_plan_and_its_miss():
    result = run_study(study(6_000, name="flowline", min_throughput=12, rates=[8, 11]))
    summary = wording.summarise(result)
    assert (result.recommended, result.best.plan[:3]) == (None, (11, 11, 11))
    assert summary.headline == "No plan was found that meets the targets."
    words = " ".join(summary.sentences)
    assert "against a target of at least 12" in words
    assert "edge of the search range for Rate 1, Rate 2, Rate 3." in words


def test_a_natural_end_of_a_range_is_no_edge():
    result = run_study(study(name="boundary-demo"))
    words = " ".join(wording.summarise(result).sentences)
    assert (result.best.plan, result.recommended.plan) == ((5, 0), (6, 0))
    assert "The borderline plan would save 1, but is too close to call" in words
    assert "edge" not in words


def test_my_plan_against_the_recommendation_has_a_paired_interval():
    case = study(name="flowline")
    found = evaluate(case, (10, 10, 10, 9), 2_000, reference=(10, 10, 10, 10))
    cost, throughput = found.differences
    assert (cost.low, cost.high) == (0, 0)
    assert throughput.low - 2e-4 < 8.8475 - 8.8584 < throughput.high + 2e-4
    alone = found.plan.constraints[0].value
    assert throughput.high - throughput.low < (alone.high - alone.low) / 3


@pytest.mark.parametrize(
    ("plan", "cause"),
    [((1,), "needs 2 numbers"), ((5, 99), "x2 is 99, above"), ((5.5, 1), "whole numbers")],
)
def test_a_plan_that_cannot_be_evaluated_says_why(plan, cause):
    with pytest.raises(InputError, match=cause):
        evaluate_plan(study(name="boundary-demo"), plan)


def test_plans_are_read_as_people_paste_them():
    assert parse_plan("(31, 61)") == parse_plan("31\t61\r\n") == parse_plan("31;61") == (31, 61)
    with pytest.raises(InputError, match=r"3\.5"):
        parse_plan("3.5, 2")


@pytest.mark.parametrize(
    ("value", "within", "text"),
    [
        (117.34284, 0.12, "117.34"),
        (4559.0, 0, "4,559"),
        (-0.0001, 3.0, "0.0"),
        (12345.6, 400, "12,346"),
    ],
)
def test_numbers_keep_the_digits_that_mean_something(value, within, text):
    assert wording.number(value, within) == text


def inventory(budget, **targets):
    return study(budget, name="inventory", fixed_cost=60, holding_cost=0.1, **targets)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("budget", "target"), [(1_000, {"min_fill_rate": 0.95}), (20_000, {"min_fill_rate": 0.999})]
)
def test_a_tight_budget_goes_to_one_plan_that_it_can_confirm(budget, target, seed):
    case = inventory(budget, **target)
    result, exact = run_study(case, seed=seed), build_problem(case).exact()
    assert result.replications <= budget
    assert exact.values(result.recommended.plan).limits[0] >= target["min_fill_rate"]


def test_a_target_too_strict_for_the_budget_says_what_it_would_take():
    result = run_study(inventory(5_000, max_stockout_rate=1e-5))
    assert result.recommended is None
    assert "a budget of about 2,000,000" in " ".join(wording.summarise(result).sentences)


def test_an_unchecked_share_stays_between_none_and_all():
    settings = {"name": "inventory", "min_fill_rate": 0.95}
    problem = build_problem(Study.from_dict({"problem": settings}))
    wild = Estimate((20, 60), 2, 40.0, 1.0, (0.03,), (0.5,))
    share = unconfirmed(problem, wild, 0.025).constraints[0].value
    assert (share.low, share.mean, share.high) == pytest.approx((0, 0.92, 1))
