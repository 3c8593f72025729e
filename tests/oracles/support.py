"""Checks that every model's tests share."""

import pickle

import numpy as np

from oracles.streams import Block, stream_key


def simulate(problem, plan, count, seed=1):
    """One plan's outputs, as [output, replication]."""
    return problem.simulate(np.array([plan]), Block(stream_key(seed, "test"), 0, count))[0]


def assert_mean(values, truth, errors=4.0):
    standard_error = values.std(ddof=1) / np.sqrt(len(values))
    assert abs(values.mean() - truth) <= errors * standard_error + 1e-12, (values.mean(), truth)


def assert_matches_exact(problem, plan, count):
    """The objective and every limit lie within four standard errors of their exact values."""
    outputs, exact = simulate(problem, plan, count), problem.exact().values(plan)
    if problem.objective.output is not None:
        assert_mean(outputs[problem.objective.output], exact.objective)
    for limit, truth in zip(problem.limits, exact.limits, strict=True):
        weight = 1.0 if limit.per is None else outputs[limit.per]
        assert_mean(outputs[limit.output] - truth * weight, 0.0)


def assert_keeps_the_contract(problem, count=37):
    """A replication depends on its address and plan alone, also after a trip to another machine."""
    rng = np.random.default_rng(0)
    plans = np.array([problem.domain.random_plan(rng) for _ in range(3)])
    key, cut = stream_key(1, "contract"), count // 3
    whole = problem.simulate(plans, Block(key, 0, count))
    assert whole.shape == (3, problem.output_count, count)
    assert whole.dtype == np.float64
    assert np.isfinite(whole).all()

    copy = pickle.loads(pickle.dumps(problem))
    try:
        tail = copy.simulate(plans[1:2], Block(key, cut, count - cut))
    finally:
        copy.close()
    np.testing.assert_array_equal(tail[0], whole[1, :, cut:])
    assert not np.array_equal(whole, problem.simulate(plans, Block(key ^ 1, 0, count)))
    assert all(plan in problem.domain for plan in problem.starting_plans())
