"""The rules on known means, against the paper's examples and a general optimiser."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize
from scipy.special import logsumexp, rel_entr

from solvers.methods.allocation.rates import SHAPE_NODES, Bernoulli, Empirical, Normal, shape_of
from solvers.methods.allocation.rules import RULES, equal, ocba_co, optimal, score
from solvers.methods.allocation.selection import Selection


def normal_selection(h, h_variance, g=(), g_variance=()):
    """In the paper's terms, g ≥ 0, with a row of g for each constraint."""
    limits = [
        (Normal(-np.array(means, float), np.array(variances, float)), 0.0)
        for means, variances in zip(g, g_variance, strict=True)
    ]
    return Selection(Normal(np.array(h, float), np.array(h_variance, float)), limits)


def example_1(g1):
    return normal_selection([0, 2, 2], [1, 1, 1], [[g1, 1, 2]], [[1, 1, 1]])


def example_2(g2, variance=2.0):
    return normal_selection([0, 2], [variance, 1], [[10, g2]], [[1, 1]])


@pytest.mark.parametrize("g1", [1.2872, 1.5])
def test_example_1_with_room_to_spare(g1):
    selection = example_1(g1)
    assert optimal(selection) == pytest.approx([0.414214, 0.292893, 0.292893], abs=1e-6)
    assert selection.rate(optimal(selection)) == pytest.approx(0.343146, abs=1e-6)


@pytest.mark.parametrize("g1", [0.1, 0.7, 1.287])
def test_example_1_when_feasibility_binds(g1):
    selection = example_1(g1)
    first, second, third = shares = optimal(selection)
    assert first > 0.414214
    assert second == pytest.approx(third)
    assert selection.rate(shares) == pytest.approx(first * g1**2 / 2)
    assert selection.rate(shares) == pytest.approx(2 / (1 / first + 1 / second))


@pytest.mark.parametrize(
    ("g2", "variance"), [(-0.1, 2), (-1, 2), (-1.9, 2), (-1.6, 0.2), (-1.6, 1), (-1.6, 4)]
)
def test_examples_2_and_3_against_a_fine_grid(g2, variance):
    first = np.linspace(1e-6, 1 - 1e-6, 200_001)
    beaten = 2 / (variance / first + 1 / (1 - first)) + (1 - first) * g2**2 / 2
    rates = np.minimum(50 * first, beaten)
    selection = example_2(g2, variance)
    assert optimal(selection)[0] == pytest.approx(first[rates.argmax()], abs=1e-5)
    assert selection.rate(optimal(selection)) == pytest.approx(rates.max(), rel=1e-5)


def test_example_2_moves_our_shares_and_not_those_of_ocba_co():
    selections = [example_2(g2) for g2 in (-0.1, -1.0, -1.9)]
    ours = [optimal(selection)[1] for selection in selections]
    assert ours == sorted(ours)
    assert ours[-1] > 0.95
    assert [ocba_co(selection)[1] for selection in selections] == pytest.approx(
        [1 / (1 + 2**0.5)] * 3
    )


def test_example_3_keeps_our_rate_while_that_of_ocba_co_falls():
    selections = [example_2(-1.6, variance) for variance in (2, 3, 4)]
    ours = [selection.rate(optimal(selection)) for selection in selections]
    theirs = [selection.rate(ocba_co(selection)) for selection in selections]
    assert max(ours) < 1.015 * min(ours)
    assert min(ours) > theirs[0] > 1.1 * theirs[1] > 1.2 * theirs[2]


def best_by_optimiser(size, every_rate):
    """Problem Q, handed to SLSQP."""
    start = np.full(size, 1 / size)
    scale = min(every_rate(start))
    found = optimize.minimize(
        lambda v: -v[-1],
        [*start, 1.0],
        method="SLSQP",
        bounds=[(1e-9, 1)] * size + [(0, None)],
        constraints=[
            {"type": "eq", "fun": lambda v: v[:-1].sum() - 1},
            {"type": "ineq", "fun": lambda v: np.array(every_rate(v[:-1])) / scale - v[-1]},
        ],
        options={"ftol": 1e-11, "maxiter": 500},
    )
    return found.x[:-1], found.x[-1] * scale


def theorem_3(h, g, limit_rates, pairwise_rate):
    """Every way of going wrong, written out plainly. `g` is measured from its threshold."""
    feasible = (g >= 0).all(axis=0)
    best = min(np.flatnonzero(feasible), key=h.__getitem__)

    def every_rate(alpha):
        rates = list(alpha[best] * limit_rates[:, best])
        for i in set(range(len(h))) - {best}:
            rate = alpha[i] * limit_rates[g[:, i] < 0, i].sum()
            rates.append(rate + (pairwise_rate(alpha, best, i) if h[i] > h[best] else 0))
        return rates

    return every_rate


@pytest.mark.parametrize("seed", range(24))
def test_algorithm_1_agrees_with_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    size, count = rng.integers(2, 8), seed % 4
    h, h_variance = 0.5 * rng.permutation(size), rng.uniform(0.3, 3, size)
    g = rng.choice([-1, 1, 1], (count, size)) * rng.uniform(0.3, 3, (count, size))
    g[:, 0] = abs(g[:, 0])
    g_variance = rng.uniform(0.3, 3, g.shape)

    def pairwise_rate(alpha, b, i):
        return (h[b] - h[i]) ** 2 / 2 / (h_variance[b] / alpha[b] + h_variance[i] / alpha[i])

    every_rate = theorem_3(h, g, g**2 / 2 / g_variance, pairwise_rate)
    shares, rate = best_by_optimiser(size, every_rate)
    selection = normal_selection(h, h_variance, g, g_variance)
    assert optimal(selection) == pytest.approx(shares, abs=1e-4)
    assert selection.rate(optimal(selection)) == pytest.approx(rate, rel=1e-6)
    for rule in RULES.values():
        assert selection.rate(rule(selection)) == pytest.approx(min(every_rate(rule(selection))))

    flat = Empirical(h, h_variance, np.ones((size, SHAPE_NODES)))
    limits = [(Normal(-row, spread), 0.0) for row, spread in zip(g, g_variance, strict=True)]
    assert selection.rate(optimal(Selection(flat, limits))) == pytest.approx(rate, rel=2e-3)


@pytest.mark.parametrize("seed", range(8))
def test_bernoulli_allocation_agrees_with_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    h = rng.permutation([0.02, 0.1, 0.3, 0.6, 0.9])
    g = np.array([0.97, *rng.choice([0.3, 0.6, 0.9, 0.99], 4)])

    def pairwise_rate(alpha, b, i):  # Glynn and Juneja's closed form.
        total = alpha[b] + alpha[i]
        w = alpha[b] / total
        ones, zeros = h[b] ** w * h[i] ** (1 - w), (1 - h[b]) ** w * (1 - h[i]) ** (1 - w)
        return -total * math.log(ones + zeros)

    limit_rates = rel_entr(0.8, g) + rel_entr(0.2, 1 - g)
    every_rate = theorem_3(h, g[None] - 0.8, limit_rates[None], pairwise_rate)
    _, rate = best_by_optimiser(5, every_rate)
    selection = Selection(Bernoulli(h, h * (1 - h)), [(Bernoulli(-g, g * (1 - g), -1.0), -0.8)])
    assert min(every_rate(optimal(selection))) == pytest.approx(rate, rel=2e-3)


def test_the_empirical_rate_is_the_legendre_transform_of_the_sample():
    values = np.random.default_rng(1).exponential(size=5_000)
    rates = Empirical(values.mean()[None], values.var()[None], shape_of(values)[None])
    for x in (0.3, 0.8, 1.2, 2.0, 3.0):
        found = optimize.minimize_scalar(lambda t, x=x: logsumexp(t * values, b=1 / 5_000) - t * x)
        assert rates.at(np.array([0]), x)[0] == pytest.approx(-found.fun, rel=0.02)


def test_a_bernoulli_sample_of_only_zeros_is_not_certain():
    rates = Bernoulli(np.zeros(1), np.zeros(1))
    assert rates.at(np.array([0]), 0.01)[0] == pytest.approx(-math.log(0.99))


def test_score_approaches_the_optimum_as_systems_are_added():
    rng, parts_of_optimum = np.random.default_rng(0), []
    for size in (100, 1_000, 30_000):
        h, g = rng.uniform(0.5, 3, size), rng.uniform(-3, 3, size)
        h[0], g[0] = 0, 2
        selection = normal_selection(h, np.ones(size), [g], [np.ones(size)])
        scores = (h**2 + np.minimum(g, 0) ** 2)[1:] / 2
        assert np.ptp(score(selection)[1:] * scores) < 1e-12
        assert selection.rate(score(selection)) > 3 * selection.rate(equal(selection))
        parts_of_optimum.append(
            selection.rate(score(selection)) / selection.rate(optimal(selection))
        )
    assert parts_of_optimum == sorted(parts_of_optimum)
    assert parts_of_optimum[-1] > 0.97


def test_known_costs_leave_only_feasibility_in_doubt():
    selection = normal_selection([1, 2, 2, 3], [0] * 4, [[-1, 0.5, 2, 1]], [[1] * 4])
    assert selection.best == 2
    assert optimal(selection) == pytest.approx([0.8, 0, 0.2, 0], abs=1e-5)


def test_with_nothing_feasible_the_nearest_misses_get_most():
    selection = normal_selection([1, 2], [1, 1], [[-2, -1]], [[1, 1]])
    assert selection.best is None
    assert optimal(selection) == pytest.approx([0.2, 0.8])


LEVELS = st.sampled_from([-1e9, -1.0, 0.0, 1e-9, 1.0, 2.0, 1e9])
VARIANCES = st.sampled_from([0.0, 1e-12, 1.0, 1e12])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rule", RULES.values())
@given(st.lists(st.tuples(LEVELS, VARIANCES, LEVELS, VARIANCES), min_size=1, max_size=5))
def test_ties_and_zero_variances_give_shares_that_never_beat_the_optimum(rule, rows):
    h, h_variance, g, g_variance = zip(*rows, strict=True)
    for selection in (
        normal_selection(h, h_variance, [g], [g_variance]),
        normal_selection(h, h_variance),
    ):
        shares = rule(selection)
        assert shares.min() >= 0
        assert shares.sum() == pytest.approx(1)
        assert selection.rate(shares) <= 1.001 * selection.rate(optimal(selection))
