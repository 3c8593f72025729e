"""The outputs that were slow to get, so that a resumed run need not simulate them again."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats
from oracles.streams import Block

_SECONDS_PER_NUMBER = 10e-6
"""Outputs that come faster than this are simulated again instead."""
_NUMBERS_PER_ROW = 40
"""What writing a row costs, beyond its outputs."""
_MEMORY_SECONDS = 0.5
_MOST_BYTES = 300 * 2**20
_DOUBLE = np.dtype("<f8")


class Row(NamedTuple):
    """One plan's [output, replication] over a block, as the history stores it."""

    path: str
    plan: str
    start: int
    size: int
    doubles: bytes


class SlowOutputs:
    """The sampler's `Journal`. `rows` only grows, so another thread can write out its end."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.rows = list(rows)
        self._earlier: dict[tuple[int, Plan], list[Row]] = defaultdict(list)
        for row in sorted(self.rows, key=lambda row: row.start):
            self._earlier[int(row.path, 16), tuple(map(int, row.plan.split(",")))].append(row)
        self._bytes = sum(len(row.doubles) for row in self.rows)
        self._slowness = 0.0

    def recall(self, key: int, plan: Plan) -> Floats | None:
        """Pieces finish in any order, so there may be gaps, and overlaps where one was filled."""
        if not self._earlier:
            return None
        pieces, filled = [], 0
        for row in self._earlier.get((key, plan), ()):
            if row.start <= filled < row.start + row.size:
                outputs = np.frombuffer(row.doubles, _DOUBLE).reshape(-1, row.size)
                pieces.append(outputs[:, filled - row.start :])
                filled = row.start + row.size
        return np.hstack(pieces, dtype=np.float64) if pieces else None

    def keep(self, plans: list[Plan], block: Block, outputs: Floats, seconds: float) -> None:
        """Goes by recent pieces together, as one quick piece must not leave a gap."""
        worth = (outputs.size + _NUMBERS_PER_ROW * len(plans)) * _SECONDS_PER_NUMBER
        slowness = self._slowness + seconds - worth
        if slowness < 0 or self._bytes > _MOST_BYTES:
            self._slowness = max(slowness, -_MEMORY_SECONDS)
            return
        self._slowness = min(slowness, _MEMORY_SECONDS)
        self._bytes += outputs.nbytes + 8 * _NUMBERS_PER_ROW * len(plans)
        for plan, doubles in zip(plans, outputs.astype(_DOUBLE, copy=False), strict=True):
            name = ",".join(map(str, plan))
            row = Row(f"{block.key:x}", name, block.start, block.count, doubles.tobytes())
            self.rows.append(row)
