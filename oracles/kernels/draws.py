"""Random numbers inside kernels, one at a time or a vector at a time.

Scalar draws are counter-based: `word(seed, n)` is the n-th output of SplitMix64 (Steele, Lea and
Flood), so no state is passed around. Vector draws run one xoshiro128+ (Blackman and Vigna) a lane.
"""

import math

import numpy as np
from numpy.typing import NDArray

from oracles.kernels.compiled import helper, kernel
from oracles.kernels.lanes import LANES, Lanes, bits_of, float_from_bits, load, store, to_float
from oracles.streams import GOLDEN, MIX_1, MIX_2

_BITS_OF_ROOT_HALF = 0x3F3504F3
_BITS_OF_ONE = 0x3F800000
_MANTISSA = 0x007FFFFF
_LN2 = math.log(2)


@helper
def word(seed: np.uint64, n: int) -> np.uint64:
    """64 random bits. A word can seed a stream of its own."""
    z = np.uint64(seed) + np.uint64(n + 1) * GOLDEN
    z = (z ^ (z >> np.uint64(30))) * MIX_1
    z = (z ^ (z >> np.uint64(27))) * MIX_2
    return z ^ (z >> np.uint64(31))


@helper
def replication_seed(key: np.uint64, index: int) -> np.uint64:
    """The seed of replication `index` of the sample path `key`, as `Block.seeds` gives it."""
    return word(key, index)


@helper
def uniform(seed: np.uint64, n: int) -> float:
    """Strictly between 0 and 1."""
    return (float(np.int64(word(seed, n) >> np.uint64(12))) + 0.5) * 2.0**-52


@helper
def normal(seed: np.uint64, n: int) -> float:
    """Standard normal, by Box and Muller. It uses up words 2n and 2n + 1."""
    radius = math.sqrt(-2.0 * math.log(uniform(seed, 2 * n)))
    return radius * math.cos(2.0 * math.pi * uniform(seed, 2 * n + 1))


@helper
def new_lane_state() -> NDArray[np.uint32]:
    return np.empty((4, LANES), dtype=np.uint32)


@kernel
def seed_lanes(state: NDArray[np.uint32], key: np.uint64, first: int) -> None:
    """Start lane i from `word(key, first + i)`: with a path's key, replication `first + i`."""
    for lane in range(LANES):
        seed = word(key, first + lane)
        for half in range(2):
            bits = word(seed, half)
            state[2 * half, lane] = np.uint32(bits & np.uint64(0xFFFFFFFF))
            state[2 * half + 1, lane] = np.uint32(bits >> np.uint64(32))


@kernel
def fill_words(state: NDArray[np.uint32], out: NDArray[np.uint32]) -> None:
    """Fill a contiguous array with 32 random bits each; its flat element i comes from lane i % 16.

    The size must be a multiple of 16. The high bits are the best ones.
    """
    a, b, c, d = load(state, 0), load(state, LANES), load(state, 2 * LANES), load(state, 3 * LANES)
    for at in range(0, out.size, LANES):
        store(out, at, a + d)
        carried = b << 9
        c = c ^ a
        d = d ^ b
        b = b ^ c
        a = a ^ d
        c = c ^ carried
        d = (d << 11) | (d >> 21)
    store(state, 0, a)
    store(state, LANES, b)
    store(state, 2 * LANES, c)
    store(state, 3 * LANES, d)


@helper
def _minus_log(u: Lanes) -> Lanes:
    """−ln u to single precision: u = 2^e · m with m near 1, and ln m = 2 artanh((m−1)/(m+1))."""
    shifted = bits_of(u) + (_BITS_OF_ONE - _BITS_OF_ROOT_HALF)
    exponent = to_float((shifted >> 23) - 127)
    mantissa = float_from_bits((shifted & _MANTISSA) + _BITS_OF_ROOT_HALF)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    square = s * s
    return exponent * -_LN2 - s * (2.0 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7))))


@kernel
def fill_exponentials(state: NDArray[np.uint32], out: NDArray[np.float32]) -> None:
    """As `fill_words`, with exponential draws of mean 1."""
    words = out.view(np.uint32)
    fill_words(state, words)
    for at in range(0, out.size, LANES):
        store(out, at, _minus_log(to_float((load(words, at) >> 1) | 1) * 2.0**-31))
