"""Settings, and what the inventory problem offers to solvers and readers."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from app.study.problems.inventory import InventoryWithDemand
from oracles.errors import InputError
from oracles.problem import Evidence
from oracles.views import Interval
from tests.oracles.models.inventory.support import BOTH_TARGETS, LUMPY, PAPER, SLOW_MOVER, build
from tests.oracles.support import assert_keeps_the_contract, simulate


def test_the_starter_is_runnable():
    problem = InventoryWithDemand.starter().build(None)
    assert [(limit.name, limit.share) for limit in problem.limits] == [("Fill rate", True)]
    assert_keeps_the_contract(problem)


@pytest.mark.parametrize(
    ("history", "settings", "message"),
    [
        (None, {}, "no target and no shortage cost"),
        ([0, 0], BOTH_TARGETS, '"Widget" was never sold'),
        ([], BOTH_TARGETS, "no month with a value"),
        ([3, -1], BOTH_TARGETS, "negative demand"),
        ([10**10], BOTH_TARGETS, "larger units"),
        (None, {**BOTH_TARGETS, "demand": {"poisson": 1e-9}}, "mean demand"),
        (None, {**BOTH_TARGETS, "holding_cost": 1e-9, "fixed_cost": 1e12}, "too large to simulate"),
        (None, {**PAPER, "order_up_to": (5, 19)}, "cannot be above"),
        (None, {**PAPER, "reorder_point": (0, 9), "lost_sales": True}, "start at 1"),
    ],
)
def test_bad_studies_name_their_cause(history, settings, message):
    with pytest.raises(InputError, match=message):
        build(history, **settings)


@pytest.mark.parametrize(
    "settings",
    [{"reorder_point": (9, 1)}, {"min_fill_rate": 95}, {"holding_cost": 0}, {"lead_times": (-1,)}],
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(ValidationError, match=next(iter(settings))):
        InventoryWithDemand(**settings)


def test_forms_are_told_what_is_unused_or_unwise():
    assert InventoryWithDemand(lead_times=(1, 2), shelf_life=3).unused() == {"lead_time"}
    unwise = InventoryWithDemand(lost_sales=True, unit_cost=2, lead_time=5, warm_up_periods=3)
    assert set(unwise.advice()) == {"shortage_cost", "warm_up_periods"}
    assert not InventoryWithDemand.starter().advice()


@pytest.mark.parametrize("ranges", [{"reorder_point": (500, 600)}, {"order_up_to": (2, 4)}])
def test_one_range_given_leaves_the_other_room(ranges):
    problem = build(lead_time=10, min_fill_rate=0.9, **ranges)
    assert all(plan in problem.domain for plan in problem.starting_plans())


def test_objections():
    problem = build(**PAPER)
    assert problem.objection((-5, 5_000)) is None
    assert problem.objection((61, 61)) is None
    assert "is above" in problem.objection((62, 61))
    assert "needs 2" in problem.objection((1, 2, 3))
    assert "within" in problem.objection((1, 10**30))
    assert "never places" in build(lost_sales=True, **BOTH_TARGETS).objection((0, 9))


def test_descriptions():
    words = "When stock plus orders on the way falls below 31, order up to 61"
    assert build(**PAPER).describe((31, 61)) == words
    packed = build(**PAPER, order_multiple=12, min_order=40).describe((31, 61))
    assert packed == words + ", rounded up to packs of 12, and at least 48 units"
    assert "owed" in build(**PAPER).describe((-3, 61))


def test_the_baseline_is_the_textbook_formula():
    # s = 25·4 + 1.645·√100, the EOQ is √(2·32·25) = 40, and stock falls 13 below s on average.
    baselines = build(lead_time=3, min_cycle_service_level=0.95).baselines()
    assert baselines == {"Textbook safety stock": (117, 144)}
    # With orders that last many periods, the position is spread as evenly as the formula assumes.
    problem = build(lead_time=3, fixed_cost=500, max_stockout_rate=0.05)
    (plan,) = problem.baselines().values()
    assert plan[0] < 117
    assert problem.exact().values(plan).limits[0] == pytest.approx(0.05, abs=0.01)


@pytest.mark.parametrize("target", [{"min_fill_rate": 0.95}, {"max_stockout_rate": 0.02}])
def test_the_first_starting_plan_is_close_to_the_optimum(target):
    problem = build(lead_time=2, fixed_cost=200, **target)
    exact = problem.exact()
    start, best = exact.values(problem.starting_plans()[0]), exact.values(exact.optimum())
    assert start.objective == pytest.approx(best.objective, rel=0.03)
    assert start.limits == pytest.approx(best.limits, abs=0.01)


@pytest.mark.parametrize("history", [None, LUMPY, SLOW_MOVER])
@pytest.mark.parametrize("offset", [-12, 12])
def test_adjusting_homes_in_on_the_target(history, offset):
    problem = build(history, lead_time=2, min_fill_rate=0.95)
    exact = problem.exact()
    best = exact.optimum()
    plan = (best[0] + offset, best[1] + offset)
    for _ in range(8):
        plan = problem.adjust(plan, [0.95 - exact.values(plan).limits[0]])
        assert plan in problem.domain
    assert exact.values(plan).limits[0] >= 0.95
    assert exact.values((plan[0] - 2, plan[1] - 2)).limits[0] < 0.95


def test_adjusting_keeps_stock_that_pays_for_itself():
    problem = build(shortage_cost=100, min_fill_rate=0.6)
    best = problem.exact().optimum()
    assert problem.adjust(best, [-0.39])[0] >= best[0] - 2


def evidence_for(problem, plan, **baselines):
    means = simulate(problem, plan, 64).mean(axis=1).tolist()
    limits = tuple(Interval(0.5, 0.4, 0.6) for _ in problem.limits)
    return Evidence(plan, tuple(means), limits, baselines)


def test_views_show_the_stock_and_split_the_cost():
    problem = build([10], lead_time=1, fixed_cost=30, shortage_cost=4, min_fill_rate=0.5)
    evidence = evidence_for(problem, (5, 30), Textbook=evidence_for(problem, (20, 50)))
    stock, costs, table = problem.views(evidence)
    assert set(stock.series[0].y) == {10, 0, -10}
    assert set(stock.series[1].y) == {20, 10, 0}
    assert [series.role for series in costs.series] == ["plan", "baseline"]
    assert costs.series[0].y == pytest.approx([30 / 3, 10 / 3, 40 / 3])
    assert table.columns == ["", "This plan", "Textbook"]
    assert table.rows[0] == ("Reorder point (order when below)", 5, 20)


def test_notes_state_the_data_and_the_assumptions():
    problem = build(SLOW_MOVER, lead_times=(1, 4), lost_sales=True, **BOTH_TARGETS)
    notes = " ".join(problem.notes())
    for words in ("51 months", "76% of months", "1 to 4 months", "overtake", "is lost"):
        assert words in notes
    assert problem.objective.unit == "per month"


shares = st.floats(1e-9, 1 - 1e-9)
any_settings = st.fixed_dictionaries(
    {"shortage_cost": st.floats(1e-6, 1e12)},
    optional={
        "min_fill_rate": shares,
        "max_stockout_rate": shares,
        "fixed_cost": st.floats(0, 1e6),
        "unit_cost": st.floats(0, 1e6),
        "holding_cost": st.floats(1e-4, 1e12),
        "lost_sales": st.booleans(),
        "lead_time": st.integers(0, 1_000),
        "lead_times": st.lists(st.integers(0, 1_000), max_size=3),
        "order_multiple": st.integers(1, 10**9),
        "min_order": st.integers(0, 10**9),
    },
)


@given(st.lists(st.integers(0, 10**9), min_size=1, max_size=9).filter(any), any_settings)
def test_any_allowed_study_works(history, settings):
    problem = build(history, **settings)
    plan = problem.starting_plans()[0]
    proposals = [plan, *problem.moves(plan), problem.adjust(plan, [0.01] * len(problem.limits))]
    assert all(proposal in problem.domain for proposal in proposals)
    assert all(problem.objection(baseline) is None for baseline in problem.baselines().values())
    evidence = evidence_for(problem, plan)
    assert all(math.isfinite(mean) and mean >= 0 for mean in evidence.means)
    assert len(problem.views(evidence)) == 3
