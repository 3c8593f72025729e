import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from oracles.problem import Limit
from oracles.streams import Block, stream_key
from solvers.control import BudgetSpentError, StoppedError
from solvers.sampling.executor import Threads
from solvers.sampling.sampler import Sampler
from tests.solvers.support import Bowl

PATH = ("search", 1)
REQUESTS = st.lists(
    st.tuples(st.lists(st.tuples(st.integers(0, 2), st.just(1)), max_size=4), st.integers(1, 60)),
    max_size=8,
)


@given(REQUESTS, st.sampled_from([0, 500, 10**6]))
def test_outputs_and_spending_do_not_depend_on_memory_or_order(requests, most_bytes):
    sampler, longest = Sampler(Bowl(), 3, 10**6, most_bytes=most_bytes), {}
    for plans, count in requests:
        for plan, outputs in zip(plans, sampler.observe(plans, PATH, count), strict=True):
            block = Block(stream_key(3, "search", (1,)), 0, count)
            np.testing.assert_array_equal(outputs, Bowl().simulate(np.array([plan]), block)[0])
            longest[plan] = max(count, longest.get(plan, 0))
    assert sampler.spent == sum(longest.values())


def test_a_request_past_the_budget_spends_nothing_and_a_hit_is_free():
    sampler = Sampler(Bowl(), 1, 100)
    sampler.reserve = 20
    sampler.observe([(1, 1), (2, 2)], PATH, 40)
    with pytest.raises(BudgetSpentError):
        sampler.observe([(1, 1)], PATH, 41)
    assert sampler.estimate([(1, 1)], PATH, 40)[0].count == 40
    assert sampler.spent == sum(sampler.problem.calls) == 80


def test_an_allowance_ends_its_block_and_nothing_more():
    sampler = Sampler(Bowl(), 1, 100)
    with sampler.allowance(25):
        for count in range(10, 100, 10):
            sampler.observe([(1, 1)], PATH, count)
    assert (sampler.spent, sampler.remaining) == (20, 80)


def test_estimates_are_the_textbook_ones_for_means_and_ratios():
    problem = Bowl()
    problem.limits = (Limit("Size", 1, "<=", 4.0), Limit("Ratio", 1, ">=", 0.1, per=0))
    sampler = Sampler(problem, 1, 10**4)
    (cost, size), (other_cost, _) = sampler.observe([(2, 1), (3, 1)], PATH, 500)
    estimate = sampler.estimate([(2, 1)], PATH, 500)[0]
    ratio = size.mean() / cost.mean()
    assert (estimate.cost, estimate.cost_sd) == pytest.approx((cost.mean(), cost.std(ddof=1)))
    assert estimate.excess == pytest.approx((size.mean() - 4, 0.1 - ratio))
    spread = (size - ratio * cost).std(ddof=1) / cost.mean()
    assert estimate.excess_sd == pytest.approx((size.std(ddof=1), spread))
    gaps, spreads = sampler.differences([(3, 1)], (2, 1), PATH, 500)
    assert gaps[0, :2] == pytest.approx([(other_cost - cost).mean(), 1.0])
    assert spreads[0, 0] == pytest.approx((other_cost - cost).std(ddof=1))


def test_a_constant_has_no_spread_at_all():
    estimate = Sampler(Bowl(0.1, spread=0.0), 1, 99).estimate([(3, 1)], PATH, 77)[0]
    assert (estimate.cost_sd, estimate.excess_sd) == (0.0, (0.0,))


def test_a_pause_holds_the_sampler_and_a_stop_ends_it():
    threads = Threads(2)
    sampler, errors = Sampler(Bowl(), 1, 10**4, executor=threads), []

    def work():
        try:
            sampler.observe([(1, 1)], PATH, 10)
        except StoppedError as error:
            errors.append(error)

    sampler.control.pause()
    worker = threading.Thread(target=work)
    worker.start()
    worker.join(0.1)
    assert worker.is_alive()
    sampler.control.stop()
    worker.join()
    threads.close()
    assert (len(errors), sampler.spent) == (1, 0)
