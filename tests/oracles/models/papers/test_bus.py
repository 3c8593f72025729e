import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles.models.papers.bus.settings import BusSettings
from oracles.problem import Evidence
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)


def bus(buses):
    return BusSettings(buses=buses).build(None)


def test_nine_buses_are_best_ten_apart():
    exact = bus(9).exact()
    assert exact.optimum() == tuple(range(10, 100, 10))
    assert exact.values(exact.optimum()).objective == 5_000


def test_uneven_optima_match_enumeration_and_closed_forms():
    exact = bus(2).exact()
    least = min(exact.values(plan).objective for plan in itertools.product(range(101), repeat=2))
    assert exact.values(exact.optimum()).objective == least
    for buses, wait in [(20, 5 * (16 * 25 + 5 * 16)), (50, 5 * (49 * 4 + 2 * 1)), (100, 500)]:
        exact = bus(buses).exact()
        assert exact.values(exact.optimum()).objective == wait


@pytest.mark.parametrize("plan", [(90, 10, 50, 50), (0, 100), (1,) * 9, tuple(range(1, 101))])
def test_the_wait_has_the_mean_and_variance_of_poisson_arrivals(plan):
    problem = bus(len(plan))
    assert_matches_exact(problem, plan, 20_000)
    waits = simulate(problem, plan, 20_000)[0]
    gaps = np.diff([0, *sorted(plan), 100])
    assert_mean((waits - waits.mean()) ** 2, 10 * np.sum(gaps**3) / 3)


@given(st.lists(st.integers(0, 100), min_size=2, max_size=12))
def test_order_is_no_matter_and_another_bus_never_hurts(times):
    waits = simulate(bus(len(times)), times, 5)
    np.testing.assert_array_equal(waits, simulate(bus(len(times)), times[::-1], 5))
    assert np.all(waits <= simulate(bus(len(times) - 1), times[1:], 5))


def test_the_contract_and_the_words():
    assert_keeps_the_contract(bus(9))
    assert bus(3).fixed_start() == (1, 1, 1)
    assert bus(1).describe((50,)) == "Send the bus at time 50"
    assert bus(3).describe((75, 25, 50)) == "Send buses at times 25, 50 and 75"
    assert "gaps of 4 to 5" in bus(20).describe(bus(20).exact().optimum())
    assert bus(2).views(Evidence((70, 20), (), ()))[0].series[0].y == [20, 50, 30]
