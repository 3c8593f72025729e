import math
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles.domain import shifted
from oracles.models.papers.newsvendor.settings import NewsvendorSettings
from oracles.problem import Evidence
from tests.oracles.support import assert_keeps_the_contract, assert_matches_exact, assert_mean


def newsvendor(products):
    return NewsvendorSettings(products=products).build(None)


@cache
def earned_by_recursion(stock, customers):
    appeals = {j: math.exp(j) for j, units in enumerate(stock) if units}
    if not customers or not appeals:
        return 0.0
    return sum(
        appeal
        * (10 * (j + 1) / len(stock) + earned_by_recursion(shifted(stock, j, -1), customers - 1))
        for j, appeal in appeals.items()
    ) / sum(appeals.values())


@given(st.tuples(*[st.integers(0, 15)] * 3))
def test_exact_values_match_a_recursion_over_the_stock(plan):
    earned = np.mean([earned_by_recursion(plan, customers) for customers in range(10, 16)])
    value = newsvendor(3).exact().values(plan).objective
    assert value == pytest.approx(earned - 3 * sum(plan), abs=1e-7)


def test_exact_values_match_customers_with_gumbel_tastes():
    rng, plan = np.random.default_rng(1), (6, 0, 9, 2, 4)

    def day():
        stock, earned = np.array(plan), 0.0
        for utilities in np.arange(2, 7) + rng.gumbel(size=(rng.integers(10, 26), 5)):
            if stock.any():
                choice = np.argmax(np.where(stock > 0, utilities, -np.inf))
                stock[choice] -= 1
                earned += 2 * (choice + 1)
        return earned - 3 * sum(plan)

    assert_mean(
        np.array([day() for _ in range(2_000)]), newsvendor(5).exact().values(plan).objective
    )


@pytest.mark.parametrize("products", [2, 5, 50])
def test_the_simulation_matches_exact_values(products):
    problem = newsvendor(products)
    overstocked = problem.domain.random_plan(np.random.default_rng(0))
    for plan in (problem.fixed_start(), overstocked, (0,) * products, (1,) * products):
        assert_matches_exact(problem, plan, 10_000)
    assert_keeps_the_contract(problem)


@pytest.mark.parametrize(("products", "units"), [(5, 21), (15, 56), (50, 178)])
def test_the_optimum_stocks_one_product_and_beats_its_neighbours(products, units):
    problem = newsvendor(products)
    exact, best = problem.exact(), problem.exact().optimum()
    assert best == (*[0] * (products - 1), units)
    sales = np.minimum(np.arange(10, 5 * products + 1), units).mean()
    assert exact.values(best).objective == pytest.approx(10 * sales - 3 * units, abs=1e-6)
    rivals = [*problem.domain.neighbours(best)[-4:], (*best[:-2], 1, units - 1)]
    assert all(exact.values(near).objective < exact.values(best).objective for near in rivals)


def test_the_words():
    assert newsvendor(3).describe((0, 2, 14)) == "Stock 2 of product 2, 14 of product 3"
    assert newsvendor(2).describe((0, 0)) == "Stock nothing"
    assert newsvendor(9).describe((5,) * 9) == "Stock 45 units, spread over 9 products"
    assert newsvendor(2).views(Evidence((1, 9), (), ()))[0].series[0].y == (1, 9)


def test_the_authors_variant_matches_customers_with_wide_gumbel_tastes():
    problem = NewsvendorSettings(products=5, variant="authors").build(None)
    rng, plan = np.random.default_rng(1), (6, 0, 9, 2, 4)

    def day():
        stock = np.array(plan)
        for utilities in np.arange(2, 7) + rng.gumbel(0, 100, (rng.integers(10, 26), 5)):
            stock[np.argmax(np.where(stock > 0, utilities, -np.inf))] -= stock.any()
        return (plan - stock) @ [0, 0.125, 0.25, 0.375, 0.5] - 0.1 * sum(plan)

    assert_mean(np.array([day() for _ in range(1_000)]), problem.exact().values(plan).objective)
    assert_matches_exact(problem, problem.fixed_start(), 10_000)
    # The 22nd unit sells on 4 days in 16 and the 23rd on 3, and it takes 1 in 5 to pay.
    assert problem.exact().optimum() == (0, 0, 0, 0, 22)
    assert (50,) * 5 == problem.fixed_start() in problem.domain
