"""Every output of one sample path, also those that neither the objective nor a limit uses."""

import math
import threading
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from oracles.domain import Plan
from oracles.models.custom.workers.protocol import LARGEST_OUTPUT, Outputs, printable
from oracles.problem import Floats

MOST_OUTPUTS = 100
MOST_REPLICATIONS = 50_000

_LONGEST_NAME = 200


class Recording:
    """Pieces may arrive in any order, from several threads."""

    def __init__(self, key: int) -> None:
        self.key = key
        self._lock = threading.Lock()
        self._pieces: dict[Plan, dict[range, dict[str, Floats]]] = defaultdict(dict)

    def add(self, plan: Plan, start: int, replies: Sequence[Outputs]) -> None:
        if start >= MOST_REPLICATIONS:
            return
        names = list(dict.fromkeys(name for reply in replies for name in reply))[:MOST_OUTPUTS]
        columns = {name: np.array([_number(r.get(name)) for r in replies]) for name in names}
        with self._lock:
            self._pieces[plan][range(start, start + len(replies))] = columns

    def missing(self, plan: Plan, count: int) -> list[int]:
        """Which of the first `count` replications have not been recorded."""
        absent = np.ones(min(count, MOST_REPLICATIONS), dtype=bool)
        for places, _ in self._in_order(plan):
            absent[places.start : places.stop] = False
        return [int(place) for place in np.flatnonzero(absent)]

    def columns(self, plan: Plan, count: int) -> dict[str, Floats]:
        """By output, a value for each replication that was recorded: NaN where it was no number."""
        count = min(count, MOST_REPLICATIONS)
        columns: dict[str, Floats] = {}
        for places, piece in self._in_order(plan):
            for name, values in piece.items():
                if name not in columns and len(columns) < MOST_OUTPUTS:
                    columns[name] = np.full(count, math.nan)
                if name in columns:
                    part = columns[name][places.start : places.stop]
                    part[:] = values[: len(part)]
        absent = self.missing(plan, count)
        return {
            printable(name[:_LONGEST_NAME]): np.delete(values, absent)
            for name, values in columns.items()
        }

    def _in_order(self, plan: Plan) -> list[tuple[range, dict[str, Floats]]]:
        with self._lock:
            return sorted(self._pieces[plan].items(), key=lambda piece: piece[0].start)


def _number(value: object) -> float:
    usable = isinstance(value, int | float) and abs(value) <= LARGEST_OUTPUT
    return float(value) if usable else math.nan  # type: ignore[arg-type]
