import numpy as np
import pytest

from benchmarks.baselines import flowline_simpy
from oracles.models.papers.flowline.settings import FlowlineSettings, FlowlineThroughputSettings
from tests.oracles.support import (
    assert_keeps_the_contract,
    assert_matches_exact,
    assert_mean,
    simulate,
)

PUBLISHED = {
    (10, 10, 10, 10): (8.8583713597, 1e-10),
    (10, 10, 10, 9): (8.8475, 1e-4),
    (11, 9, 14, 11): (8.820996, 1e-6),
    (9, 12, 11, 10): (8.851234, 1e-6),
    (10, 10, 12, 16): (8.881974, 1e-6),
    (10, 11, 10, 12): (9.096757, 1e-6),
}


@pytest.fixture(scope="module")
def line():
    return FlowlineSettings().build(None)


@pytest.mark.parametrize("plan", PUBLISHED)
def test_exact_and_simulated_throughput(line, plan):
    truth, digit = PUBLISHED[plan]
    assert line.exact().values(plan).limits[0] == pytest.approx(truth, abs=digit)
    assert_matches_exact(line, plan, 4_000)


def test_one_replication_spreads_as_published(line):
    assert simulate(line, (10, 10, 10, 10), 4_000).std() == pytest.approx(0.068, abs=0.003)


@pytest.mark.parametrize("plan", [(8, 20, 8, 1), (20, 8, 20, 19), (20, 20, 20, 1)])
def test_extreme_plans(line, plan):
    assert_matches_exact(line, plan, 1_000)


def test_counts_of_feasible_plans_and_local_minima(line):
    exact, bound, feasible, minima = line.exact(), line.limits[0].bound, set(), 0
    plans = list(line.domain.plans())
    for plan in plans:
        slower = {tuple(np.subtract(plan, step)) for step in np.eye(4, dtype=int)[:3]}
        if slower & feasible:  # A faster machine never slows the line.
            feasible.add(plan)
        elif min(plan[:3]) > bound and exact.values(plan).limits[0] >= bound:
            feasible.add(plan)
            minima += 1
    assert (len(plans), len(feasible), minima) == (41_743, 27_181, 205)
    assert exact.optimum() == (10, 10, 10, 10)


def test_most_throughput():
    line = FlowlineThroughputSettings().build(None)
    best = [(6, 7, 7, 12), (7, 7, 6, 8)]
    assert line.exact().optimum() in best
    for plan in best:
        assert line.exact().values(plan).objective == pytest.approx(5.776122, abs=1e-6)
        assert_matches_exact(line, plan, 4_000)
    assert (7, 7, 7, 10) not in line.domain


def test_the_kernel_agrees_with_an_event_by_event_simpy_model(line):
    plan = (12, 9, 11, 3)
    events = np.array([flowline_simpy.throughput(plan, seed) for seed in range(8)])
    assert_mean(events, simulate(line, plan, 4_000).mean())


def test_contract(line):
    assert_keeps_the_contract(line)
