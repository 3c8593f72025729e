import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from app.jobs.confirmation.intervals import limit_interval, student_interval
from oracles.problem import Limit
from oracles.streams import Block, stream_key
from solvers.sampling.stratification import neighbour_order

SHARE = Limit("Share", 0, "<=", 0.01, share=True)
RATIO = Limit("Ratio", 0, ">=", 0.9, per=1, share=True)
MEAN = Limit("Mean", 0, "<=", 5.0)


def test_students_interval():
    found = student_interval(3.0, 2.0, 16, 0.025)
    assert (found.low, found.high) == pytest.approx(stats.t.interval(0.95, 15, 3.0, 0.5))


@pytest.mark.parametrize(("events", "count"), [(0, 8), (0, 500), (1, 500), (7, 2_000)])
def test_rare_yes_or_no_events_get_the_upper_end_of_clopper_and_pearson(events, count):
    found = limit_interval(SHARE, (np.arange(count) < events)[None].astype(float), 0.025)
    assert found.high == pytest.approx(stats.binomtest(events, count).proportion_ci().high)


def _clumped(rng, count):
    """Mostly quiet, but one replication in fifty is half out of stock."""
    return SHARE, 0.01, 0.5 * (rng.random((1, count)) < 0.02)


def _lumpy_ratio(rng, count):
    demand = rng.geometric(0.3, count).astype(float)
    return RATIO, 0.96, np.array([demand * (rng.random(count) < 0.96), demand])


def _skewed(rng, count):
    return MEAN, 2.0, rng.exponential(2.0, (1, count))


@pytest.mark.parametrize("count", [20, 300])
@pytest.mark.parametrize("draw", [_clumped, _lumpy_ratio, _skewed])
def test_the_bad_end_is_rarely_too_hopeful(draw, count):
    rng, runs, wrong = np.random.default_rng(1), 1_000, 0
    for _ in range(runs):
        limit, truth, outputs = draw(rng, count)
        found = limit_interval(limit, outputs, 0.025)
        wrong += found.high < truth if limit.sense == "<=" else found.low > truth
    assert wrong / runs <= 0.05


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=2, max_size=30))
def test_an_interval_holds_its_estimate_and_a_share_stays_a_share(pairs):
    outputs = np.array([(good, good + bad) for good, bad in pairs], dtype=float).T
    share, mean = limit_interval(RATIO, outputs, 0.025), limit_interval(MEAN, outputs, 0.025)
    assert 0 <= share.low <= share.mean <= share.high <= 1
    assert mean.low < mean.mean < mean.high


def test_an_interval_without_calls_meets_its_target_once_that_is_believable():
    assert limit_interval(RATIO, np.zeros((2, 100)), 0.025).low == 1
    assert limit_interval(RATIO, np.zeros((2, 3)), 0.025).low == 0


def test_waiting_with_nobody_served_is_no_idle_ratio():
    wait = Limit("Wait", 0, "<=", 1.0, per=1)
    assert limit_interval(wait, np.array([[500.0] * 40, [0.0] * 40]), 0.025).low > 1


@pytest.mark.parametrize(("days", "count"), [(3, 64), (40, 100), (40, 1_000), (500, 300)])
def test_stratified_intervals_are_narrower_and_still_hold(days, count):
    """Each day has a service level of its own, which falls with its volume, but not evenly."""
    rng = np.random.default_rng(days)
    levels = np.clip(np.linspace(0.98, 0.4, days) + rng.normal(0, 0.05, days), 0, 1)
    calls, misses, widths = np.linspace(200, 400, days).astype(int), 0, []
    truth = levels @ calls / calls.sum()
    for seed in range(300):
        key = stream_key(seed, "test")
        day = (Block(key, 0, count).spread_uniforms() * days).astype(int)
        outputs = np.array([rng.binomial(calls[day], levels[day]), calls[day]], dtype=float)
        found = limit_interval(RATIO, outputs, 0.025, neighbour_order(key, count))
        plain = limit_interval(RATIO, outputs, 0.025)
        misses += not found.low <= truth <= found.high
        widths.append((found.high - found.low) / (plain.high - plain.low))
    assert misses <= 0.05 * 300
    assert np.mean(widths) < 0.8
