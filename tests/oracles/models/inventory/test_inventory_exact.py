"""The exact values against published figures, and the search ranges against the exact values."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.data.inputs import FileInputs
from app.study.problems.inventory import InventoryWithDemand
from oracles.errors import InputError
from tests.oracles.models.inventory.support import BOTH_TARGETS, LUMPY, PAPER, build
from tests.oracles.support import assert_matches_exact, assert_mean, simulate

PAPER_FIGURES = [
    ((31, 61), "117.342840", "0.00998096667459"),
    ((30, 63), "117.5337", "0.008890"),
    ((31, 62), "117.5814", "0.008609"),
    ((30, 62), "117.034", "0.01062"),
]


def rounds_to(value, figure):
    return f"{value:.{len(figure.split('.')[1])}f}" == figure


@pytest.mark.parametrize(("plan", "cost", "stockout_rate"), PAPER_FIGURES)
def test_paper_values(plan, cost, stockout_rate):
    problem = build(**PAPER)
    values = problem.exact().values(plan)
    assert rounds_to(values.objective, cost)
    assert rounds_to(values.limits[0], stockout_rate)
    assert_matches_exact(problem, plan, 400_000)


def test_paper_landscape():
    problem = build(**PAPER)
    exact, domain = problem.exact(), problem.domain
    values = {plan: exact.values(plan) for plan in domain.plans()}
    cost = {x: v.objective for x, v in values.items() if v.limits[0] <= PAPER["max_stockout_rate"]}
    minima = [x for x in cost if all(cost.get(y, np.inf) >= cost[x] for y in domain.neighbours(x))]
    assert (len(values), len(cost), len(minima)) == (2860, 2284, 11)
    assert sorted(cost, key=cost.get)[:3] == [(31, 61), (30, 63), (31, 62)]
    assert exact.optimum() == (31, 61)


def tulips(folder, **more):
    demand = {"file": "demand_tulips_daily_de.csv", "column": "SoldTulips"}
    costs = {"fixed_cost": 60, "holding_cost": 0.1}
    chosen = InventoryWithDemand(demand=demand, lead_time=1, min_fill_rate=0.95, **costs, **more)
    return chosen.build(FileInputs(folder))


def test_tulips_optimum(real_data):
    problem = tulips(real_data)
    assert problem.exact().optimum() == (330, 733)
    values = problem.exact().values((330, 733))
    assert rounds_to(values.objective, "46.7004")
    assert rounds_to(values.limits[0], "0.95003")
    assert_matches_exact(problem, (330, 733), 400_000)


def test_tulips_outside_the_search_range(real_data):
    problem = tulips(real_data, max_stockout_rate=0.5, reorder_point=(300, 400))
    plan = (450, 900)
    assert plan not in problem.domain
    assert problem.objection(plan) is None
    values = problem.exact().values(plan)
    figures = ["58.9735", "0.022008", "0.98886"]
    assert all(map(rounds_to, [values.objective, *values.limits], figures))
    assert_matches_exact(problem, plan, 400_000)


def test_constant_demand_has_the_sawtooth_cost():
    # Stock ends periods at 40, 30, 20, 10, 0, and then the order comes.
    values = build([10], fixed_cost=35, min_fill_rate=0.9).exact().values((1, 50))
    assert values.objective == pytest.approx(35 / 5 + 20)
    assert values.limits == pytest.approx((1.0,))


@pytest.mark.parametrize(
    "rules", [{"lead_time": 2}, {"lost_sales": True}, {"order_multiple": 4, "min_order": 9}]
)
def test_optimum_is_the_cheapest_plan_that_meets_the_targets(rules):
    problem = build(LUMPY, fixed_cost=5, unit_cost=1, shortage_cost=2, **BOTH_TARGETS, **rules)
    exact = problem.exact()
    values = [exact.values(plan) for plan in problem.domain.plans()]
    cheapest = min(v.objective for v in values if v.limits[0] <= 0.1 and v.limits[1] >= 0.9)
    assert exact.values(exact.optimum()).objective == pytest.approx(cheapest)


def test_no_optimum_when_the_range_misses_the_target():
    problem = build(min_fill_rate=0.99, reorder_point=(1, 5), order_up_to=(6, 10))
    assert problem.exact().optimum() is None


@pytest.mark.parametrize(
    "rules",
    [
        {"lead_times": (1, 3)},
        {"lost_sales": True, "lead_time": 1},
        {"order_multiple": 10_000},
        {"demand": {"poisson": 1e6}, "lead_time": 5},
    ],
)
def test_no_exact_values_where_the_theory_stops(rules):
    assert build(min_fill_rate=0.9, **rules).exact() is None


def test_an_enormous_plan_is_simulated_but_has_no_exact_values():
    problem, plan = build(min_fill_rate=0.9), (0, 10**10)
    assert_mean(simulate(problem, plan, 4_000)[0], 5e9)
    with pytest.raises(InputError, match="too large"):
        problem.exact().values(plan)


histories = st.lists(st.integers(0, 5) | st.integers(0, 40), min_size=1, max_size=30).filter(any)
service = st.fixed_dictionaries(
    {},
    optional={
        "min_fill_rate": st.sampled_from([0.5, 0.8, 0.95, 0.999]),
        "max_stockout_rate": st.sampled_from([0.4, 0.05, 0.001]),
        "shortage_cost": st.sampled_from([0.5, 5, 100]),
    },
).filter(bool)
supply = st.sampled_from(
    [{"lead_time": lead} for lead in (0, 1, 3, 12)] + [{"lost_sales": True}, {"order_multiple": 3}]
)


@settings(max_examples=120)
@given(histories, service, supply, st.sampled_from([0, 2, 30, 300]))
def test_worked_out_ranges_hold_the_optimum(history, targets, rules, fixed_cost):
    chosen = {"fixed_cost": fixed_cost, **targets, **rules}
    problem = build(history, **chosen)
    (least_s, least_level), (most_s, most_level) = problem.domain.lows, problem.domain.highs
    extra = (most_level - least_s) // 2
    wide = build(
        history,
        reorder_point=(1 if "lost_sales" in rules else least_s - extra, most_s + extra),
        order_up_to=(least_level - extra, most_level + extra),
        **chosen,
    )
    found, best = (p.exact().values(p.exact().optimum()).objective for p in (problem, wide))
    assert found == pytest.approx(best, abs=1e-9)


def test_worked_out_ranges_are_not_absurdly_wide():
    problem = build(lead_time=20, min_fill_rate=0.95)
    point, level = problem.exact().optimum()
    assert problem.domain.lows[0] > 0.5 * point
    assert problem.domain.highs[1] < 1.5 * level
