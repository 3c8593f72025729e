import numpy as np
from scipy import stats

from oracles.kernels.compiled import kernel
from oracles.kernels.draws import (
    fill_exponentials,
    fill_words,
    normal,
    replication_seed,
    seed_lanes,
    uniform,
)
from oracles.kernels.lanes import LANES
from oracles.streams import Block, stream_key


@kernel
def _scalar_draws(key, count):
    seeds, draws = np.empty(count, dtype=np.uint64), np.empty((2, count))
    for i in range(count):
        seeds[i] = replication_seed(key, i)
        draws[0, i], draws[1, i] = uniform(seeds[i], 0), normal(seeds[i], 1)
    return seeds, draws


def _lanes(fill, dtype, count):
    state, out = np.empty((4, LANES), dtype=np.uint32), np.empty(count * LANES, dtype=dtype)
    seed_lanes(state, np.uint64(stream_key(1, "test")), 0)
    fill(state, out)
    return out.reshape(count, LANES)


def test_seeds_are_the_reference_splitmix64():
    assert Block(1234567, 0, 2).seeds().tolist() == [6457827717110365317, 3203168211198807973]


def test_kernels_and_python_agree_on_seeds_and_draw_the_right_laws():
    key = stream_key(1, "test")
    seeds, (uniforms, normals) = _scalar_draws(np.uint64(key), 50_000)
    np.testing.assert_array_equal(seeds[7:], Block(key, 7, 49_993).seeds())
    assert stats.kstest(uniforms, "uniform").pvalue > 0.001
    assert stats.kstest(normals, "norm").pvalue > 0.001


def test_exponentials_are_the_logarithm_of_the_words():
    words = _lanes(fill_words, np.uint32, 20_000)
    drawn = _lanes(fill_exponentials, np.float32, 20_000)
    np.testing.assert_allclose(drawn, -np.log(((words >> 1) | 1) * 2.0**-31), rtol=1e-6, atol=3e-7)
    assert stats.kstest(drawn.ravel(), "expon").pvalue > 0.001
    between_lanes = np.corrcoef(drawn.T) - np.eye(LANES)
    assert np.abs(between_lanes).max() < 4.5 / np.sqrt(20_000)


def test_every_part_of_an_address_matters():
    addresses = [(1, "a", ()), (2, "a", ()), (1, "b", ()), (1, "a", (1, 12)), (1, "a", (11, 2))]
    assert len({stream_key(*address) for address in addresses}) == len(addresses)
