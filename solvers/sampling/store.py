"""The sampler's memory: what has been paid for, and as many of the outputs as fit."""

import itertools
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from oracles.domain import Plan
from oracles.problem import Floats
from oracles.streams import Block

_EMPTY = np.empty((0, 0))


class Journal(Protocol):
    """Outputs kept outside this process, so that a resumed run need not simulate them again."""

    def recall(self, key: int, plan: Plan) -> Floats | None:
        """The plan's [output, replication] from the start of a sample path, as far as is kept."""

    def keep(self, plans: list[Plan], block: Block, outputs: Floats, seconds: float) -> None: ...


@dataclass(slots=True)
class Record:
    """One plan on one sample path. `paid` outlives the outputs, so forgetting costs no budget."""

    outputs: Floats
    filled: int = 0
    paid: int = 0
    last_used: int = 0


class Store:
    def __init__(self, most_bytes: int, journal: Journal | None) -> None:
        self._most_bytes = most_bytes
        self._journal = journal
        self._paths: dict[int, dict[Plan, Record]] = {}
        self._bytes = 0
        self._clock = itertools.count()

    def record(self, key: int, plan: Plan) -> Record:
        records = self._paths.setdefault(key, {})
        record = records.get(plan)
        if record is None:
            record = records[plan] = Record(_EMPTY)
            if self._journal and (recalled := self._journal.recall(key, plan)) is not None:
                self.append(record, recalled)
        record.last_used = next(self._clock)
        return record

    def append(self, record: Record, outputs: Floats) -> None:
        before, filled = record.outputs.nbytes, record.filled + outputs.shape[1]
        if not record.filled:
            record.outputs = outputs.copy()
        else:
            if filled > record.outputs.shape[1]:
                grown = np.empty((len(outputs), max(filled, record.filled * 3 // 2)))
                grown[:, : record.filled] = record.outputs[:, : record.filled]
                record.outputs = grown
            record.outputs[:, record.filled : filled] = outputs
        record.filled = filled
        self._bytes += record.outputs.nbytes - before

    def release(self, key: int) -> None:
        self._bytes -= sum(record.outputs.nbytes for record in self._paths.pop(key, {}).values())

    def trim(self) -> None:
        """When over the bound, forget the outputs that have gone unused longest."""
        if self._bytes <= self._most_bytes:
            return
        held = [r for records in self._paths.values() for r in records.values() if r.filled]
        for record in sorted(held, key=lambda record: record.last_used):
            if self._bytes <= 0.75 * self._most_bytes:
                break
            self._bytes -= record.outputs.nbytes
            record.outputs, record.filled = _EMPTY, 0
