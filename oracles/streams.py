"""The address of a replication, which alone fixes its random numbers.

(seed, purpose, sample path) is hashed to a 64-bit key, and replication i takes the i-th output of
SplitMix64 from that key as its seed. So any replication can be drawn at any time, anywhere.
"""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

GOLDEN = np.uint64(0x9E3779B97F4A7C15)
MIX_1 = np.uint64(0xBF58476D1CE4E5B9)
MIX_2 = np.uint64(0x94D049BB133111EB)

SamplePath = tuple[str | int, ...]


def stream_key(seed: int, purpose: str, path: SamplePath = ()) -> int:
    address = "/".join(str(part) for part in (seed, purpose, *path))
    return int.from_bytes(hashlib.blake2b(address.encode(), digest_size=8).digest(), "little")


def generator(seed: int, purpose: str, path: SamplePath = ()) -> np.random.Generator:
    """A generator for choices that are not replications, such as a solver's starting plans."""
    return np.random.default_rng(stream_key(seed, purpose, path))


@dataclass(frozen=True, slots=True)
class Block:
    """Replications `start` to `start + count - 1` of the sample path that `key` names."""

    key: int
    start: int
    count: int

    def seeds(self) -> NDArray[np.uint64]:
        """One seed a replication. Kernels get the same from `draws.replication_seed`."""
        index = np.arange(self.start + 1, self.start + self.count + 1, dtype=np.uint64)
        z = np.uint64(self.key) + index * GOLDEN
        z = (z ^ (z >> np.uint64(30))) * MIX_1
        z = (z ^ (z >> np.uint64(27))) * MIX_2
        return np.asarray(z ^ (z >> np.uint64(31)), dtype=np.uint64)

    def spread_uniforms(self) -> NDArray[np.float64]:
        """One uniform number a replication, in steps of the golden ratio from a random start.

        Any run of replications covers (0, 1) more evenly than independent draws would.
        """
        index = np.arange(self.start, self.start + self.count, dtype=np.uint64)
        turns = np.uint64(self.key) + index * GOLDEN
        return ((turns >> np.uint64(12)).astype(np.float64) + 0.5) * 2.0**-52
