"""The kernel against exact values, closed forms and an independent simulator."""

import numpy as np
import pytest

from app.study.problems.inventory import InventoryWithDemand
from benchmarks.baselines.inventory_loop import replicate
from oracles.models.inventory.simulation.long_run import RunLength
from tests.oracles.models.inventory.support import (
    BOTH_TARGETS,
    LUMPY,
    PAPER,
    SLOW_MOVER,
    build,
    plain_run,
)
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)

COSTS = {"fixed_cost": 20, "unit_cost": 1, "shortage_cost": 3, **BOTH_TARGETS}
EXTENSIONS = [
    {"lead_time": 3},
    {"lost_sales": True},
    {"lost_sales": True, "lead_time": 3},
    {"lead_times": (0, 1, 1, 7)},
    {"order_multiple": 12, "lead_time": 2},
    {"min_order": 30, "lead_time": 1},
    {"lost_sales": True, "lead_times": (1, 4), "order_multiple": 5, "min_order": 17},
]


@pytest.mark.parametrize("rules", EXTENSIONS)
def test_keeps_the_contract(rules):
    assert_keeps_the_contract(build(LUMPY, **COSTS, **rules))


@pytest.mark.parametrize("rules", EXTENSIONS)
def test_agrees_with_a_plain_simulator(rules):
    plan, settings = (9, 20), InventoryWithDemand(**COSTS, **rules)
    problem = build(LUMPY, **COSTS, **rules)
    ours = simulate(problem, plan, 20_000)[:4]
    plain = np.array([plain_run(LUMPY, settings, plan, 2_000, seed) for seed in range(30)]).T
    error = np.sqrt(ours.var(axis=1) / 20_000 + plain.var(axis=1, ddof=1) / 30)
    assert (abs(ours.mean(axis=1) - plain.mean(axis=1)) < 4 * error).all()
    if problem.exact() is not None:
        assert_matches_exact(problem, plan, 100_000)


@pytest.mark.parametrize(
    ("history", "rules", "plan"),
    [
        (SLOW_MOVER, {"lead_time": 2}, (3, 9)),
        (SLOW_MOVER, {"lead_time": 2}, (-2, 400)),
        (SLOW_MOVER, {"lead_time": 150}, (80, 95)),
        ([10], {"lead_time": 1}, (12, 140)),
        ([10] * 30 + [11], {}, (5, 700)),
        ([0, 6, 12], {"order_multiple": 4}, (7, 20)),
        ([1] * 9 + [2], {"order_multiple": 6}, (1, 13)),
        ([3], {"min_order": 40}, (2, 5)),
        (None, {"demand": {"poisson": 0.02}}, (0, 2)),
        (None, {"demand": {"poisson": 1e5}}, (100_000, 750_000)),
    ],
)
def test_the_start_does_not_show(history, rules, plan):
    assert_matches_exact(build(history, **COSTS, **rules), plan, 50_000)


@pytest.mark.parametrize("plan", [(20, 57), (25, 100), (10, 260)])
def test_the_very_first_period_is_in_the_steady_state(plan):
    problem = build(**PAPER, warm_up_periods=1, measured_periods=1)
    assert_matches_exact(problem, plan, 200_000)


def test_large_quantities_stay_exact():
    scale, plan = 70_000_001, np.array((9, 20))
    chosen = {"fixed_cost": 0, "lead_time": 3, "measured_periods": 64, **BOTH_TARGETS}
    small = simulate(build(LUMPY, **chosen), plan, 200)
    large = simulate(build([d * scale for d in LUMPY], **chosen), plan * scale, 200)
    np.testing.assert_array_equal(large, small * [[scale], [1], [scale], [scale], [scale]])


@pytest.mark.parametrize("mean", [0.3, 25, 1e6])
def test_poisson_demand_has_its_mean_and_variance(mean):
    problem = build(
        demand={"poisson": mean}, min_fill_rate=0.9, warm_up_periods=0, measured_periods=1
    )
    demand = simulate(problem, (1, 2), 400_000)[problem.limits[0].per]
    assert_mean(demand, mean)
    assert_mean((demand - mean) ** 2, mean)


def test_periods_grow_with_the_item_unless_the_user_sets_them():
    assert build(**PAPER).run_length == RunLength(100, 30)
    assert build(SLOW_MOVER, **COSTS).run_length.measured > 100
    assert build(lead_time=200, **COSTS).run_length.warm_up > 200
    assert build(SLOW_MOVER, lost_sales=True, lead_time=6, **COSTS).run_length.warm_up > 100
    assert build(warm_up_periods=0, measured_periods=7, **COSTS).run_length == RunLength(0, 7)


def test_the_speed_baseline_simulates_the_same_problem():
    rng = np.random.default_rng(1)
    costs, stockout_rates = np.array([replicate((31, 61), rng) for _ in range(5_000)]).T
    assert_mean(costs, 117.342840)
    assert_mean(stockout_rates, 0.009981)


def test_steady_demand_in_packs_keeps_to_the_cycle_that_starts_at_the_top():
    rules = {"order_multiple": 25, "lead_time": 3, "min_fill_rate": 0.95}
    _, _, met, demand = plain_run([10], InventoryWithDemand(**rules), (32, 66), 1_000, 0)
    problem = build([10], **rules, measured_periods=100)
    ours = simulate(problem, (32, 66), 500)[problem.limits[0].output]
    assert met / demand == pytest.approx(0.92)
    np.testing.assert_allclose(ours, met)


@pytest.mark.parametrize("seed", range(60))
def test_demand_in_regular_steps_with_packs_and_minimums(seed):
    rng = np.random.default_rng(seed)
    step, offset = rng.choice([2, 3, 6, 10, 12]), rng.choice([0, 0, 1, 31])
    history = [*(offset + step * rng.integers(1, 5, rng.integers(1, 4))), *[0] * rng.integers(2)]
    rules = {
        "order_multiple": int(rng.choice([1, 4, 10, 15, 25, 48])),
        "min_order": int(rng.choice([1, 1, 20, 45, 130])),
        "lead_time": int(rng.integers(3)),
    }
    problem = build(history, **COSTS, **rules)
    for gap in rng.integers(1, 120, 3).tolist():
        point = int(np.mean(history) * (rules["lead_time"] + 0.5))
        assert_matches_exact(problem, (point, point + gap), 4_000)
