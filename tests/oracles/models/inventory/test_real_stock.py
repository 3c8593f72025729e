"""Review days, part periods, shelf life, units of time, and s = S."""

import itertools
import math

import numpy as np
import pytest
from scipy.stats import poisson

from app.study import InputError, Study, run_study
from oracles.models.inventory.settings import InventorySettings
from oracles.models.inventory.simulation import path_kernel as measured
from oracles.models.inventory.simulation.paths import Paths
from oracles.models.inventory.terms import Terms
from tests.oracles.models.inventory.support import LUMPY, ZHENG_FEDERGRUEN, build
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)


def shelf(terms, policy, demands, early, reviews):
    """Unit by unit, each with its age: (cost, met, wasted, cycles, sound cycles) in all."""
    units, owed, coming, lost = [0] * policy[0][1], 0, {}, 0
    cost = met = wasted = cycles = sound = 0
    short = False
    for period, (point, level) in enumerate(policy):
        position = len(units) - owed + sum(coming.values())
        if reviews[period] and position < point:
            size = max(level - position, terms.smallest_order)
            coming[period + terms.whole_leads[0]] = size + -size % terms.order_multiple
            cost += terms.fixed_cost
        events = ["arrive", demands[period], "count"]
        if terms.part_lead:
            events = [early[period], "count", "arrive", demands[period] - early[period]]
        for event in events:
            if event == "arrive" and period in coming:
                cycles, sound, short = cycles + 1, sound + (not short), False
                size = coming.pop(period)
                units, owed = units + [0] * max(size - owed, 0), max(owed - size, 0)
            elif event == "count":
                # The opening stock is as fresh as the first period's delivery.
                aged = [age + (period > 0 or not terms.part_lead) for age in units]
                units = [age for age in aged if age < (terms.shelf_life or math.inf)]
                wasted += len(aged) - len(units)
                cost += terms.holding_cost * len(units) + terms.shortage_cost * (owed + lost)
                lost = 0
            elif event != "arrive":
                sold = min(event, len(units))
                units, met, short = units[sold:], met + sold, short or sold < event
                lost, owed = (
                    (event - sold + lost, 0) if terms.lost_sales else (0, owed + event - sold)
                )
    used = wasted + (met if terms.lost_sales else sum(demands))
    cost += terms.waste_cost * wasted + terms.unit_cost * used
    return cost, met, wasted, cycles + short, sound


SUPPLIES = {}, {"review_period": 3, "order_multiple": 4}, {"order_days": "Mon Thu", "min_order": 9}


@pytest.mark.parametrize(
    ("lost_sales", "lead_time", "shelf_life", "supply"),
    list(itertools.product((False, True), (0, 2, 0.4, 1.5), (None, 1, 3), SUPPLIES)),
)
def test_the_kernel_agrees_with_a_shelf_of_single_units(lost_sales, lead_time, shelf_life, supply):
    costs = {"fixed_cost": 7, "unit_cost": 2, "shortage_cost": 3, "waste_cost": 5}
    given = {"lost_sales": lost_sales, "lead_time": lead_time, "shelf_life": shelf_life}
    terms = Terms.of(InventorySettings(**costs, **given, **supply), "day")
    rng = np.random.default_rng(1)
    demand, luck = rng.choice(LUMPY, (16, 40)), rng.random((16, 40))
    points = rng.integers(1, 12, 40)
    policy, reviews = np.array([points, points + rng.integers(0, 9, 40)]), terms.reviews(40, 5)
    outputs = Paths(terms, demand * 1.0, reviews, lambda: luck).outputs(policy[None])[0] * 40
    rows = [measured.COST, measured.MET, measured.WASTED, measured.CYCLES, measured.SOUND_CYCLES]
    early = np.floor(terms.part_lead * demand + luck).astype(int)
    for path in range(16):
        truth = shelf(terms, policy.T.tolist(), demand[path], early[path], reviews)
        assert outputs[rows, path] == pytest.approx(truth)


def test_a_dear_spare_is_replaced_one_for_one():
    spare = {"demand": {"poisson": 0.04}, "lead_time": 1, "fixed_cost": 5, "holding_cost": 10}
    problem = build(**spare, min_fill_rate=0.9)
    assert problem.exact().optimum() == (1, 1)
    values = problem.exact().values((1, 1))
    assert values.objective == pytest.approx(10 * math.exp(-0.08) + 5 * (1 - math.exp(-0.04)))
    assert values.limits[0] == pytest.approx(0.942, abs=5e-4)
    assert_matches_exact(problem, (1, 1), 500)
    assert_matches_exact(build(LUMPY, min_fill_rate=0.9, order_multiple=4), (9, 9), 500)


def test_a_review_period_gives_the_cycle_service_level_of_the_formula():
    weekly = {"demand": {"poisson": 6}, "period": "day", "lead_time": 2}
    for reviews in ({"review_period": "1 week"}, {"order_days": ["monday"]}):
        problem = build(**weekly, **reviews, min_cycle_service_level=0.9)
        outputs = simulate(problem, (62, 62), 2_000)
        assert_mean(outputs[1] - poisson.cdf(62, 6 * 9) * outputs[2], 0)
    assert_keeps_the_contract(problem)


def test_one_day_of_shelf_life_is_the_newsvendor():
    bread = {"demand": {"poisson": 20}, "lost_sales": True, "shelf_life": 1, "fixed_cost": 0}
    bread |= {"name": "inventory", "waste_cost": 1, "shortage_cost": 3}
    found = run_study(Study.from_dict({"problem": bread}), budget=4_000).best
    level, sold = found.plan[1], np.arange(100)
    assert level == poisson.ppf(3 / 4, 20)
    cost = poisson.pmf(sold, 20) @ np.maximum(level - sold, 3 * (sold - level))
    assert found.objective.low <= cost <= found.objective.high


def test_part_of_a_period_lies_between_its_neighbours():
    def fill_rate(lead_time):
        outputs = simulate(build(LUMPY, min_fill_rate=0.9, lead_time=lead_time), (10, 16), 2_000)
        return outputs[1].sum() / outputs[2].sum()

    rates = [fill_rate(lead) for lead in (1, 1.001, "45 days", 1.999, 2)]
    assert rates[0] == pytest.approx(rates[1], abs=0.006)
    assert rates[3] == pytest.approx(rates[4], abs=0.006)
    assert rates[1] - 0.03 > rates[2] > rates[3] + 0.03


@pytest.mark.parametrize(
    ("given", "period", "periods"),
    [
        ("30 days", "month", 1),
        ("90d", "month", 3),
        ("2 Weeks", "day", 14),
        ("10 days", "week", 10 / 7),
        ("5 working days", "week", 1),
        ("3", "period", 3),
    ],
)
def test_times_are_converted_to_the_periods_of_the_data(given, period, periods):
    assert Terms.of(InventorySettings(lead_time=given), period).mean_lead == pytest.approx(periods)


def test_a_yearly_rate_sets_the_holding_cost():
    settings = InventorySettings(yearly_holding_rate=0.24, unit_cost=50)
    assert Terms.of(settings, "month").holding_cost == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"lead_time": "soon"}, "number of days, weeks or months"),
        ({"lead_time": "2 days"}, "no dates to say how long"),
        ({"yearly_holding_rate": 0.2, "period": "day"}, "set unit_cost"),
        ({"order_days": ["Mon"], "period": "month"}, "needs demand by the day"),
        ({"review_period": "10 days", "period": "week"}, "whole number of weeks"),
        ({"shelf_life": "2 days", "period": "week"}, "less than one week"),
    ],
)
def test_times_that_do_not_fit_the_data_are_refused(settings, message):
    problem = {"name": "inventory", "min_fill_rate": 0.9, **settings}
    with pytest.raises(InputError, match=message):
        run_study(Study.from_dict({"problem": problem}))


@pytest.mark.parametrize(("mean", "order", "shortage"), [(6, 5, 4), (25, 64, 9), (75, 64, 9)])
def test_the_textbook_is_near_the_optimum_with_only_a_shortage_cost(mean, order, shortage):
    problem = build(demand={"poisson": mean}, fixed_cost=order, shortage_cost=shortage)
    exact, (textbook,) = problem.exact(), problem.baselines().values()
    assert exact.values(textbook).objective < 1.05 * exact.values(exact.optimum()).objective


@pytest.mark.parametrize(("mean", "cost"), ZHENG_FEDERGRUEN.items())
def test_zheng_and_federgruens_instances_are_solved_to_a_thousandth(mean, cost):
    settings = {"demand": {"poisson": mean}, "fixed_cost": 64, "shortage_cost": 9}
    exact = build(**settings).exact()
    assert exact.values(exact.optimum()).objective == pytest.approx(cost, abs=1e-3)
    found = run_study(Study.from_dict({"problem": {"name": "inventory", **settings}}))
    assert exact.values(found.best.plan).objective <= 1.001 * cost
