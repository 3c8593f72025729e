import itertools

from oracles.models.papers.tour.model import order
from oracles.models.papers.tour.settings import TourSettings
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)

TOUR = TourSettings().build(None)


def test_plans_are_the_720_orders():
    orders = [tuple(order(plan)) for plan in TOUR.domain.plans()]
    assert orders == list(itertools.permutations(range(6)))


def test_the_best_order_costs_36_and_the_next_37():
    exact = TOUR.exact()
    assert TOUR.describe(exact.optimum()) == "Visit the stops in the order 4, 1, 3, 2, 5, 6"
    assert sorted(exact.values(plan).objective for plan in TOUR.domain.plans())[:2] == [36, 37]


def test_five_legs_swing_by_four_and_tours_share_their_legs():
    assert_keeps_the_contract(TOUR)
    assert_matches_exact(TOUR, (3, 0, 1, 0, 0), 20_000)
    costs, leg_variance = simulate(TOUR, (3, 0, 1, 0, 0), 20_000)[0], 8**2 / 12
    assert_mean((costs - 36) ** 2, 5 * leg_variance)
    last_two_swapped = simulate(TOUR, (3, 0, 1, 0, 1), 20_000)[0]
    assert_mean((last_two_swapped - costs - 2) ** 2, 4 * leg_variance)
